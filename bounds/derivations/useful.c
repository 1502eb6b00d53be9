/* Coercivity and the seven useful inequalities. */
#include "bounds/derivations/derivations.h"

script coercivity_steps = {
    "have dominates: stated <= q w -- the formula is at most q w",
    "have claim: J >= stated tr(K' K) by energy + dominates tr(gram(K))",
    NULL,
};

script useful_P = {"have claim: P <= stated by P_cap", NULL};
script useful_Sigma = {"have claim: S <= stated by top(S_psd, S_trace)", NULL};
script useful_gain = {"have claim: L' L <= stated by (QK_gain + P_floor + P_cap)/q", NULL};

/* Given 0 <= X <= m, `square` certifies X^2 <= m^2. Given X'X <= m, `flip` certifies XX' <= m. */
script block_norm = {
    "scalar P_norm > 0",
    "scalar Sigma_norm > 0",
    "define P_top: P <= P_norm",
    "define S_top: S <= Sigma_norm",
    "let square(X, m, psd, cap) = (on(X, cap) + on(m - X, psd))/m + m cap",
    "let flip(X, m, cap) = (gram(m - X X') + on(X', cap))/m",
    "let m = q_bar + theta_bar^2 P_norm",
    "have M_cap: M <= m by C_cap + on(T, P_top) + P_norm T_cap",
    "have L_cap: L' L <= 1 + K_norm^2 by K_cap",
    "have nonnegative: stated >= 0",
    NULL,
};

script useful_E = {
    "have M_square: M M <= m^2 by square(M, m, M_psd, M_cap)",
    "have claim: E' E <= stated^2 by gram((1 - Iu Iu') M L) + on(L, M_square) + m^2 L_cap",
    NULL,
};

script useful_H = {
    "have H_psd: H >= 0 by on(Iu, M_psd)",
    "have claim: H <= stated by on(Iu, M_cap)",
    NULL,
};

script useful_cross = {
    "let f = theta_bar^2 (1 + K_norm^2)",
    "have F_cap: F' F <= f by on(L, T_cap) + theta_bar^2 L_cap",
    ("have SF_cap: S F F' S <= f Sigma_norm^2"
     " by on(S, flip(F, f, F_cap)) + f square(S, Sigma_norm, S_psd, S_top)"),
    "have BU_size: tr(gram(B U)) <= B_bar^2 by tr(on(U, B_cap)) + B_bar^2 U_unit",
    "have claim: tr(gram(B U S F)) <= stated^2 by tr(gram(B U), SF_cap) + f Sigma_norm^2 BU_size",
    NULL,
};

script useful_dlyap = {
    "symmetric X x",
    "symmetric Z x",
    "define X_high: X <= 1",
    "define Z_eq: Z == X + F Z F'",
    "have Z_high: Z <= S/w by lyapunov(F', S/w - Z, (S_eq + W_floor)/w + X_high - Z_eq)",
    "have claim: Z <= stated by Z_high + top(S_psd, S_trace)/w -- and likewise for -X",
    NULL,
};
