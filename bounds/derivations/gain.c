/* What happens on one system when the gain, or the discount, changes. */
#include "bounds/derivations/derivations.h"

script smoothness_steps = {
    "let hessian = 2 tr(U' H U S) - 4 tr((B U)' Y F S) -- the Hessian identity",
    "have H_term: tr(U' H U S) <= h s by tr(on(U, H_cap) + h U_cap, S_psd) + h S_trace",
    "have BU_size: tr(gram(B U) S) <= B_bar^2 s by tr(BU_cap, S_psd) + B_bar^2 S_trace",
    ("let cross(X) = pair(X, B_bar, BU_size, F, phi, F_size, b p,"
     " Y_high + b P_cap, Y_low + b P_cap, S_psd)"),
    "let derived = 2 h s + 4 B_bar phi b p s",
    "have upper: hessian <= derived by 2 H_term + 4 cross(-B U)",
    "have lower: hessian >= -derived by 2 tr(on(Iu U, M_psd), S_psd) + 4 cross(B U)",
    "have dominates: derived <= stated -- that the formula is at least the derived bound",
    "have claim_below: hessian >= -stated by lower + dominates",
    "have claim: hessian <= stated by upper + dominates",
    NULL,
};

script gradient_bound_steps = {
    "have claim: tr(U' (2 E S)) <= stated by tr(N_high, S_psd) + 2 e S_trace",
    NULL,
};

/* The gain moves to K + d U, with U of unit spectral norm. By Young's inequality with weight t,
 * `decay` certifies P - G'PG >= margin QK for the new loop G = F - d B U. */
script moved_gain = {
    "matrix U u x",
    "define U_cap: U' U <= 1",
    "have F_tight: F' P F <= (kappa - 1) QK by P_eq + P_cap + kappa QK_floor",
    ("have BU_energy: (B U)' P B U <= kappa B_bar^2 QK"
     " by on(B U, P_cap) + p (on(U, B_cap) + B_bar^2 U_cap) + kappa B_bar^2 QK_floor"),
    "let decay(d, t) = P_eq + on(t F + d B U, P_psd)/t + t F_tight + (1 + 1/t) d^2 BU_energy",
    "let margin(d, t) = 1 - t (kappa - 1) - (1 + 1/t) d^2 kappa B_bar^2",
    NULL,
};

/* The gain moves by u/B_bar. The margin is positive just below the limit, which a scalar system
 * attains. */
script radius_steps = {
    "let limit = 1 - sqrt(1 - 1/kappa)",
    "scalar u > 0, < limit",
    "let t = u/(1 - u)",
    "let room = (kappa (1 - u)^2 - (kappa - 1))/(1 - u)",
    ("have stable F - u/B_bar B U by P_psd, decay(u/B_bar, t) + room QK_floor, q room"),
    "scalar F_norm >= 0",
    NULL,
};

/* Three ways to keep the formula below that limit. The first has no root in its comparison, and the
 * last suits a formula in which q and w are 1. */
script within_plain_radius = {
    "have below_limit: 1/(2 kappa) < limit",
    "have claim: stated B_bar <= 1/(2 kappa) -- that the formula is below the derived radius",
    NULL,
};

script within_sharp_radius = {
    "have claim: stated B_bar < limit -- that the formula is below the derived radius",
    NULL,
};

script within_unit_radius = {
    "let unit_limit = 1 - sqrt(1 - 1/J)",
    "have below_limit: unit_limit <= limit",
    "have claim: stated B_bar < unit_limit -- that the formula is below the derived radius",
    NULL,
};

script cost_lipschitz_steps = {
    "scalar d >= 0, <= repaired(c_g)",
    "let G = F - d B U",
    "let t = 1/(4 kappa)",
    "have halved: P - G' P G >= QK/2 by decay(d, t) + (margin(d, t) - 1/2) QK_psd",
    "have stable G by P_psd, halved + QK_floor/2, q/2",
    "symmetric Z x",
    "define Z_eq: Z == W + G Z G'",
    "have Z_psd: Z >= 0 by lyapunov(G', Z, Z_eq + W_psd)",
    ("have Z_trace: tr(Z) <= 2 s"
     " by (2 (tr(halved, Z_psd) - tr(P Z_eq) + cost) + tr(QK_floor, Z_psd))/q"),
    "let change = tr(on(L - d Iu U, C) Z) - tr(P W)",
    "let X = d N + d^2 U' H U",
    "have difference: change == tr(X Z) by tr(P Z_eq) - tr(P_eq Z)",
    "let m = 9/4 e d",
    "have X_high: X <= m by d N_high + d^2 (on(U, H_cap) + h U_cap)",
    "have X_low: X >= -m by d N_low + d^2 on(Iu U, M_psd)",
    "have dominates: 9/2 e s <= stated -- that the formula is at least the derived bound",
    ("have claim_below: change >= -stated d"
     " by tr(X_low, Z_psd) + m Z_trace + difference + d dominates"),
    "have claim: change <= stated d by tr(X_high, Z_psd) + m Z_trace - difference + d dominates",
    NULL,
};

script printed_slope_steps = {
    "scalar q_bar >= q",
    "scalar R_norm >= q, <= q_bar",
    "scalar theta_bar > 0",
    "scalar B_bar > 0, <= theta_bar",
    "scalar K_norm >= 0",
    "scalar J >= q w",
    "use cost_lipschitz -- on that system",
    "have claim: repaired(L_cost) <= printed(L_cost)",
    NULL,
};

/* The other gain is K + U. Gm and Rm stand for the means of 2 E S and E (S - Z), so that `noise`
 * has mean zero. */
script approximate_dominance_steps = {
    "matrix U u x",
    "let G = F - B U",
    "define stable G",
    "symmetric Z x",
    "define Z_eq: Z == W + G Z G'",
    "have Z_psd: Z >= 0 by lyapunov(G', Z, Z_eq + W_psd)",
    "have Z_floor: Z >= 1 by Z_eq + W_floor + on(G', Z_psd)",
    "have H_one: H >= 1 by H_floor",
    "let gap = tr(P W) - tr(on(L - Iu U, C) Z)",
    "have difference: gap == -2 tr(U' E Z) - tr(U' H U Z) by tr(P_eq Z) - tr(P Z_eq)",
    "matrix Gm u x",
    "matrix Rm u x",
    "let noise = tr(U' (Gm - 2 E S)) + 2 tr(U' (E (S - Z) - Rm))",
    "argue -- The mean over Theta is linear and keeps inequalities.",
    ("have claim: gap <= 2 (tr(Gm' Gm) + 2 tr(Rm' Rm)) + noise"
     " by -difference + tr(on(U, H_one), Z_psd) + tr(gram(U), Z_floor)"
     " + tr(gram(U + Gm/2 - Rm) + gram(Gm/2 + Rm) + 3/2 gram(Gm) + 2 gram(Rm))"),
    NULL,
};

/* T is the discounted system. It grows by the factor f, or by its root, which is less. */
script annealing_growth_steps = {
    "have QK_one: QK >= 1 by QK_floor",
    "scalar P_norm >= 1",
    "define P_top: P <= P_norm",
    "have F_tight: F' P F <= (P_norm - 1) QK by P_eq + P_top + P_norm QK_one",
    "scalar f >= 1, <= stated",
    ("have room: 2 P - 2 f^2 F' P F >= QK"
     " by 2 P_eq + 2 (f^2 - 1) F_tight + (1 - 2 (f^2 - 1) (P_norm - 1)) QK_psd"),
    "have stable f F by 2 P_psd, room + QK_one, 1",
    "symmetric Z x",
    "define Z_eq: Z == QK + f^2 F' Z F",
    "have doubled: Z <= 2 P by lyapunov(f F, 2 P - Z, room - Z_eq)",
    "have claim_cost: tr(Z W) <= 2 tr(P W) by tr(doubled, W_psd)",
    "have claim: tr(Z) <= 2 tr(P) by tr(doubled)",
    NULL,
};
