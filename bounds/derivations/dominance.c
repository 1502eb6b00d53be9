/* Gradient dominance, on a whole sublevel set and near the optimum, and the Hessian there.
 *
 * The gain K is held against a second one, K + U, whose covariance is Z. The size v of U is taken
 * in the norm that the cost difference of the two gains suggests. */
#include "bounds/derivations/derivations.h"

script second_gain = {
    "matrix U u x",
    "let G = F - B U",
    "define stable G",
    "symmetric Z x",
    "define Z_eq: Z == W + G Z G'",
    "scalar J_best > 0, <= J",
    "define Z_cost: tr(on(L - Iu U, C) Z) <= J_best",
    "scalar v > 0",
    "define v_eq: tr(U' H U Z) == v^2",
    "let gap = tr(P W) - tr(on(L - Iu U, C) Z)",
    "have Z_psd: Z >= 0 by lyapunov(G', Z, Z_eq + W_psd)",
    "have Z_floor: Z >= w by Z_eq + W_floor + on(G', Z_psd)",
    ("have Z_trace: tr(Z) <= J_best/q"
     " by (Z_cost + tr(on(L - Iu U, C_floor), Z_psd))/q + tr(gram(K + U), Z_psd)"),
    "have U_under_H: tr(U' H U) <= v^2/w by (tr(on(Iu U, M_psd), Z_floor) - v_eq)/w",
    "have U_under_Z: tr(U' U Z) <= v^2/q by (tr(on(U, H_floor), Z_psd) - v_eq)/q",
    "have gap_eq: gap == -2 tr(U' E Z) - v^2 by tr(P_eq Z) - tr(P Z_eq) - v_eq",
    NULL,
};

/* X is any symmetric matrix of norm at most 1, so the claim bounds the norm of S - Z. */
script covariance_shift_steps = {
    "symmetric X x",
    "symmetric Y x",
    "define X_high: X <= 1",
    "define X_low: X >= -1",
    "define Y_eq: Y == X + F' Y F",
    "have Y_high: Y <= P/q by lyapunov(F, P/q - Y, (P_eq + QK_floor)/q + X_high - Y_eq)",
    "have Y_low: Y >= -P/q by lyapunov(F, P/q + Y, (P_eq + QK_floor)/q + X_low + Y_eq)",
    "have moved: tr(X (S - Z)) == tr((B U)' Y (F + G) Z) by tr(Y (S_eq - Z_eq)) - tr(Y_eq (S - Z))",
    "let r = sqrt(kappa J_best)",
    "have PZ_size: tr(P Z) <= r^2 by tr(P_cap, Z_psd) + p Z_trace",
    "have BU_size: tr((B U)' P B U Z) <= v^2 by tr(on(Iu U, C_psd), Z_psd) - v_eq",
    "have F_size: tr(F' P F Z) <= r^2 by PZ_size + tr(P_eq + QK_psd, Z_psd)",
    "have G_size: tr(G' P G Z) <= r^2 by PZ_size + tr(P_psd, Z_eq + W_psd)",
    "let along(A, size) = pair(B U, v, BU_size, A, r, size, 1/q, Y_high, Y_low, Z_psd)",
    "have claim: tr(X (S - Z)) <= stated v by along(F, F_size) + along(G, G_size) - moved",
    NULL,
};

/* Sm, Zm and Gm are the means of S, Z and the gradient over Theta, and m^2 is that of v^2. Lam
 * is chosen so that Y has mean zero. E0 and H0 belong to one fixed system. */
script means_over_systems = {
    "scalar J_star > 0",
    "scalar m > 0",
    "symmetric Sm x",
    "symmetric Zm x",
    "matrix Gm u x",
    "matrix Lam x x",
    "define Lam_eq: Sm Lam == Zm",
    "let Y = Z - S Lam",
    "argue Sm_floor: Sm >= w -- The mean over Theta is linear and keeps inequalities.",
    "argue Zm_psd: Zm >= 0 -- The mean over Theta is linear and keeps inequalities.",
    "argue Zm_trace: tr(Zm) <= J_star/q -- The mean over Theta is linear and keeps inequalities.",
    ("argue U_under_Zm: tr(U' U Zm) <= m^2/q"
     " -- The mean over Theta is linear and keeps inequalities."),
    "let most = J_star/q",
    "have Sm_square: Sm Sm >= w^2 by gram(Sm - w) + 2 w Sm_floor",
    ("have Zm_square: Zm Zm <= most Zm"
     " by (on(Zm, top(Zm_psd, Zm_trace)) + on(most - Zm, Zm_psd))/most"),
    ("have Lam_size: tr(gram(Lam U')) <= most m^2/(q w^2) by (tr(on(Lam U', Sm_square))"
     " + tr(on(U', Zm_square)) + most U_under_Zm - tr(U (Lam_eq' Sm Lam + Zm Lam_eq) U'))/w^2"),
    "matrix E0 u x",
    "symmetric H0 u",
    "define H0_psd: H0 >= 0",
    "argue U_under_H0: tr(U' H0 U) <= m^2/w -- On some system a quantity is at most its mean.",
    NULL,
};

/* Only the spread of E about E0, times the shift of the covariance, spoils the one-system argument.
 * That product is at most rho m^2 in the mean. Each term of `noise` has mean zero. */
script sublevel_dominance_steps = {
    "scalar rho > 0, <= 99/100",
    "let diam_allowed = repaired(diam_allowed)",
    "let diam = 100/99 rho diam_allowed",
    "let shift = repaired(covariance_shift)",
    "let reach = rho w/shift",
    "have reach_eq: diam repaired(residual_spread) == reach",
    "matrix Psi x x",
    "define Psi_eq: S Psi == Z",
    "let Xi = Psi - Lam",
    "use covariance_shift shifted: gram(Z - S) <= shift^2 v^2 -- on this system",
    ("have Psi_size: on(Psi - 1, S) <= shift^2 v^2/w by (shifted"
     " + on(Psi - 1, gram(S - w) + w S_floor) - Psi_eq' S (Psi - 1) - (Z - S) Psi_eq)/w"),
    ("have Xi_size: Xi' S Xi <= shift^2 v^2/w - (Lam - 1)' Y - Y' (Lam - 1)"
     " by Psi_size + on(Lam - 1, S_psd) + (Lam - 1)' Psi_eq + Psi_eq' (Lam - 1)"),
    "scalar n >= 0",
    "define n_eq: tr(U' H0 U Xi' S Xi) == n^2",
    ("use residual_spread spread: -2 tr(U' (E - E0) S Xi) <= reach n"
     " -- between this system and the fixed one, along -U Xi'"),
    "let tilt = tr(U' H0 U (Lam - 1)' Y)",
    ("have n_size: n^2 <= (shift v m/w)^2 - 2 tilt"
     " by tr(on(U, H0_psd), Xi_size) + shift^2 v^2/w U_under_H0 + n_eq"),
    "let t = shift m^2/w",
    "have young: n <= (n^2/t + t)/2",
    "let D = most/(4 q w^2 (1 - rho))",
    ("have lead: -tr(U' Gm Lam) <= D tr(Gm' Gm) + (1 - rho) m^2"
     " by (tr(gram(2 D Gm + U Lam')) + Lam_size)/(4 D)"),
    ("let noise = (1 - rho/2) (m^2 - v^2) + tr(U' (Gm - 2 E S) Lam) - 2 tr(U' E0 Y)"
     " - reach/t tilt"),
    "argue -- The mean over Theta is linear and keeps inequalities.",
    ("have claim: gap <= stated tr(Gm' Gm) + noise by lead + spread + reach (young + n_size/(2 t))"
     " - gap_eq - 2 tr(U' (E - E0) Psi_eq) + (stated - D) tr(gram(Gm))"),
    NULL,
};

/* K costs at most `excess` more than the system's own optimum. The Newton step to K - X saves at
 * least X'HX, which is therefore small. */
script small_excess = {
    "scalar bend > 0, < 1",
    "let root = bend sqrt(q w)/(4 kappa)",
    "let excess = root^2",
    "matrix X u x",
    "define X_eq: H X == E",
    "let Fn = F + B X",
    "let Qn = on(L + Iu X, C)",
    "have H_psd: H >= 0 by on(Iu, M_psd)",
    "have newton: P - Fn' P Fn == Qn + X' H X by P_eq - X' X_eq - X_eq' X",
    ("have stable Fn by P_psd, newton + on(L + Iu X, C_floor) + q gram(K - X) + on(X, H_psd), q"),
    "symmetric Pn x",
    "define Pn_eq: Pn == Qn + Fn' Pn Fn",
    "define no_better: tr((P - Pn) W) <= excess",
    ("have saved: P - Pn >= X' H X by newton - Pn_eq"
     " + on(Fn, lyapunov(Fn, P - Pn, newton - Pn_eq + on(X, H_psd)))"),
    ("have X_cap: X' H X <= excess/w"
     " by top(on(X, H_psd), (no_better + tr(saved, W_psd) + tr(on(X, H_psd), W_floor))/w)"),
    NULL,
};

/* The Hessian's first term is 2 v^2. */
script own_direction = {
    "matrix U u x",
    "scalar v > 0",
    "define v_eq: tr(U' H U S) == v^2",
    "have U_under_H: tr(U' H U) <= v^2/w by (tr(on(Iu U, M_psd), S_floor) - v_eq)/w",
    NULL,
};

script slope_by_excess = {
    "let e = v root/w",
    "let N = U' E + E' U",
    ("let young(A) = root/v top(on(U, H_psd), U_under_H)"
     " + v/root (X_cap + on(root/v A - X, H_psd)) + A' X_eq + X_eq' A"),
    "have N_high: N <= 2 e by young(U)",
    "have N_low: N >= -2 e by young(-U)",
    NULL,
};

script hessian_error_steps = {
    "let cross = 4 tr((B U)' Y F S) -- by the Hessian identity, the Hessian is 2 v^2 less this",
    "have BU_size: tr((B U)' P B U S) <= v^2 by tr(on(Iu U, C_psd), S_psd) - v_eq",
    "let r = kappa sqrt(q w)",
    "have F_part: tr(F' P F S) <= r^2 by tr(F_energy, S_psd) + kappa dual",
    "let along(A) = 4 pair(A, v, BU_size, F, r, F_part, b, Y_high, Y_low, S_psd)",
    "have claim_below: cross >= -2 stated v^2 by along(-B U)",
    "have claim: cross <= 2 stated v^2 by along(B U)",
    NULL,
};

/* Gm is the mean gradient, so `noise` has mean zero. */
script local_dominance_steps = {
    ("use covariance_shift shifted: tr(N (S - Z)) <= 2 e repaired(covariance_shift) v"
     " -- with X = N/(2 e)"),
    "have small: 2 e repaired(covariance_shift) v <= bend v^2",
    "have U_size: tr(U' U) <= v^2/(q w) by (U_under_Z + tr(gram(U), Z_floor))/w",
    "matrix Gm u x",
    "let noise = tr(U' (Gm - 2 E S))",
    "let a = q w (1 - bend)",
    "argue -- The mean over Theta is linear and keeps inequalities.",
    ("have claim: gap <= stated tr(Gm' Gm) + noise by shifted + small + a U_size - gap_eq"
     " + tr(gram(Gm + 2 a U))/(4 a) + (stated - 1/(4 a)) tr(gram(Gm))"),
    NULL,
};

script curvature_steps = {
    "have claim: tr(U' H U S) <= stated by tr(on(U, H_cap) + h U_cap, S_psd) + h S_trace",
    NULL,
};
