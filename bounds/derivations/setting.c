/* The definitions that the derivations share, and what follows from them for one system.
 *
 * C is the cost matrix [Q S; S' R], W is Sigma_w, T is [A B] and S is the state covariance.
 * Dimensions: x states, u inputs, z both. */
#include "bounds/derivations/derivations.h"

script definite_floors = {"scalar q > 0", "scalar w > 0", NULL};
script dominating_floors = {"scalar q >= 1", "scalar w >= 1", NULL};

script shared_data = {
    "scalar q_bar >= q",
    "scalar q_state >= q, <= q_bar",
    "scalar R_norm >= q, <= q_bar",
    "scalar w_trace >= w",
    "scalar theta_bar > 0",
    "scalar B_bar > 0, <= theta_bar",
    "scalar K_norm >= 0",
    "scalar J > 0",
    "block Ix z x",
    "block Iu z u",
    "symmetric C z",
    "symmetric W x",
    "matrix K u x",
    "matrix V x v -- a unit vector at which K attains its norm",
    "define C_floor: C >= q",
    "define C_cap: C <= q_bar",
    "define R_cap: Iu' C Iu <= R_norm",
    "define W_floor: W >= w",
    "define W_trace: tr(W) == w_trace",
    "define K_cap: K' K <= K_norm^2",
    "define V_unit: tr(V' V) == 1",
    "define V_attains: tr(gram(K V)) == K_norm^2",
    "let L = Ix - Iu K",
    "let QK = L' C L",
    "let p = J/w",
    "let s = J/q",
    "let kappa = J/(q w)",
    "let h = R_norm + B_bar^2 p",
    "have W_psd: W >= 0 by W_floor",
    "have C_psd: C >= 0 by C_floor",
    "have QK_gain: QK >= q L' L by on(L, C_floor)",
    "have QK_floor: QK >= q by QK_gain + q gram(K)",
    "have QK_psd: QK >= 0 by QK_floor",
    "have K_frobenius: tr(K' K) >= K_norm^2 by tr(gram(K), top(gram(V'), -V_unit)) + V_attains",
    NULL,
};

script one_system = {
    "matrix T# x z",
    "symmetric P# x",
    "symmetric S# x",
    "let F# = T# L",
    "let B# = T# Iu",
    "let M# = C + T#' P# T#",
    "let H# = Iu' M# Iu",
    "let E# = -Iu' M# L",
    "define stable F#",
    "define P_eq#: P# == QK + F#' P# F#",
    "define S_eq#: S# == W + F# S# F#'",
    "define cost#: tr(P# W) <= J",
    "define T_cap#: T#' T# <= theta_bar^2",
    "define B_cap#: B#' B# <= B_bar^2",
    "have P_psd#: P# >= 0 by lyapunov(F#, P#, P_eq# + QK_psd)",
    "have S_psd#: S# >= 0 by lyapunov(F#', S#, S_eq# + W_psd)",
    "have S_floor#: S# >= w by S_eq# + W_floor + on(F#', S_psd#)",
    "have P_floor#: P# >= QK by P_eq# + on(F#, P_psd#)",
    "have P_cap#: P# <= p by top(P_psd#, (cost# + tr(P_psd#, W_floor))/w)",
    "have dual#: tr(QK S#) <= J by cost# + tr(P_eq# S#) - tr(P# S_eq#)",
    "have L_size#: tr(L' L S#) <= s by (dual# + tr(QK_gain, S_psd#))/q",
    "have S_trace#: tr(S#) <= s by L_size# + tr(gram(K), S_psd#)",
    "have M_psd#: M# >= 0 by C_psd + on(T#, P_psd#)",
    "have H_floor#: H# >= q by on(Iu, C_floor) + on(B#, P_psd#)",
    "have H_cap#: H# <= h by R_cap + on(B#, P_cap#) + p B_cap#",
    ("have energy#: J >= q w_trace + q w tr(K' K)"
     " by cost# + tr(P_floor# + QK_gain, W_psd) + q (W_trace + tr(gram(K), W_floor))"),
    NULL,
};

/* The first keeps the prover's polynomials small; a formula with K_norm or w_trace needs the
 * second. */
script cost_floor = {"narrow J >= q w by energy# + q w tr(gram(K))", NULL};
script sharp_cost_floor = {"narrow J >= q w_trace + q w K_norm^2 by energy# + q w K_frobenius",
                           NULL};

/* Two bounds on the closed loop, with a factor phi that is 1 or theta_bar. */
script contracting_loop = {
    "let phi# = 1",
    "have F_size#: tr(F#' F# S#) <= s by S_trace# + tr(S_eq# + W_psd)",
    "have F_energy#: F#' P# F# <= kappa QK by P_eq# + QK_psd + P_cap# + kappa QK_floor",
    NULL,
};

script small_loop = {
    "let phi# = theta_bar",
    "have F_size#: tr(F#' F# S#) <= phi#^2 s by tr(on(L, T_cap#), S_psd#) + phi#^2 L_size#",
    ("have F_energy#: F#' P# F# <= phi#^2 kappa QK"
     " by on(F#, P_cap#) + p on(L, T_cap#) + phi#^2 kappa QK_gain"),
    NULL,
};

/* Given -m G <= Y <= m G, tr(X'GXS) <= a^2 n and tr(Z'GZS) <= c^2 n, `pair` certifies
 * tr(X'YZS) <= a c m n. */
script cauchy_schwarz = {
    ("let pair(X, a, X_size, Z, c, Z_size, m, high, low, S_psd) = a c ("
     "tr(on(X/a + Z/c, high) + on(X/a - Z/c, low), S_psd)/4 + m (X_size/a^2 + Z_size/c^2)/2)"),
    NULL,
};

/* U is a direction of unit Frobenius norm. */
script gain_direction = {
    "matrix U u x",
    "define U_unit: tr(U' U) <= 1",
    "have U_cap: U' U <= 1 by top(gram(U), U_unit)",
    NULL,
};

/* Two bounds e on ||E||, by Cauchy-Schwarz in M from bounds on H and on L'ML = P. */
script slope_by_cost = {
    "let e = sqrt(h p)",
    "let weight = e/h",
    "have H_part: U' H# U <= h by on(U, H_cap#) + h U_cap",
    "have L_part: L' M# L <= p by P_eq# + P_cap#",
    NULL,
};

script slope_by_gain = {
    "let m = q_bar + theta_bar^2 p",
    "let weight = sqrt(1 + K_norm^2)",
    "let e = m weight",
    "have M_cap: M# <= m by C_cap + on(T#, P_cap#) + p T_cap#",
    "have H_part: U' H# U <= m by on(Iu U, M_cap) + m U_cap",
    "have L_part: L' M# L <= m weight^2 by on(L, M_cap) + m K_cap",
    NULL,
};

/* N is the first-order change of the stage cost along U. */
script slope = {
    "let N = U' E# + E#' U",
    "let young(X) = (on(weight Iu X - L, M_psd#) + L_part)/weight + weight H_part",
    "have N_low: N >= -2 e by young(U)",
    "have N_high: N <= 2 e by young(-U)",
    "have BU_cap: U' B#' B# U <= B_bar^2 by on(U, B_cap#) + B_bar^2 U_cap",
    NULL,
};

/* In place of both: a bound on the system's own gradient, in which ||R|| has no part. */
script slope_by_gradient = {
    "scalar grad_bound > 0",
    "define gradient_size: tr(gram(2 E# S#)) <= grad_bound^2",
    "let e = grad_bound/(2 w)",
    ("have E_cap: E#' E# <= e^2 by top(gram(E#),"
     " (gradient_size/4 + tr(gram(E#), gram(S# - w) + 2 w S_floor#))/w^2)"),
    "let N = U' E# + E#' U",
    "have N_low: N >= -2 e by e U_cap + (E_cap + gram(e U + E#))/e",
    "have N_high: N <= 2 e by e U_cap + (E_cap + gram(e U - E#))/e",
    "have BU_cap: U' B#' B# U <= B_bar^2 by on(U, B_cap#) + B_bar^2 U_cap",
    NULL,
};

/* Y is the derivative of P along U. */
script gain_derivative = {
    "symmetric Y x",
    "define Y_eq: Y == N + F#' Y F#",
    "let b = 2 e/q",
    "have Y_high: Y <= b P# by lyapunov(F#, b P# - Y, b (P_eq# + QK_floor) + N_high - Y_eq)",
    "have Y_low: Y >= -b P# by lyapunov(F#, b P# + Y, b (P_eq# + QK_floor) + N_low + Y_eq)",
    NULL,
};
