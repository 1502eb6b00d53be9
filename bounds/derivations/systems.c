/* One gain on two systems. Only the two ends enter, so Theta need not be convex
 * and the chord need not be stable. */
#include "bounds/derivations/derivations.h"

/* The other system is T + diam D, of which nothing else is known. */
script transfer_steps = {
    "scalar diam > 0, < 1/(2 kappa)",
    "matrix D x z",
    "define D_cap: D' D <= 1",
    "let G = F + diam D L",
    "let left = 1 - 2 kappa diam",
    "have F_tight: F' P F <= (kappa - 1) QK by P_eq + P_cap + kappa QK_floor",
    "have DL_energy: on(D L, P) <= kappa QK by on(D L, P_cap) + p on(L, D_cap) + kappa QK_gain",
    ("have decay: P - G' P G >= left QK by P_eq + diam (on(F - D L, P_psd) + F_tight"
     " + (1 + diam) DL_energy + (1 - kappa diam) QK_psd)"),
    "have stable G by P_psd, decay + left QK_floor, left q",
    "symmetric Z x",
    "define Z_eq: Z == QK + G' Z G",
    "have grown: left Z <= P by lyapunov(G, P - left Z, decay - left Z_eq)",
    "have claim: tr(Z W) <= stated by (tr(grown, W_psd) + cost)/left",
    NULL,
};

script system_difference = {
    "scalar d > 0",
    "let D = (T1 - T2)/d",
    "define D_unit: tr(D' D) <= 1",
    "let phi = phi1",
    "have D_cap: D' D <= 1 by top(gram(D), D_unit)",
    "have DL_cap: gram(D L) <= QK/q by on(L, D_cap) + QK_gain/q",
    "let a = 2 kappa phi d",
    NULL,
};

/* With X = D L or its negative, `drift` certifies (F + d X)' P (F + d X) - F'PF >= -a QK. */
script cost_to_go_drift = {
    ("let drift#(X) = d phi (on(X + F#/phi, P_psd#) + on(X, P_cap#) + p DL_cap)"
     " + d/phi F_energy# + d^2 on(X, P_psd#)"),
    NULL,
};

script gradient_lipschitz_steps = {
    ("have dP_low: P1 - P2 >= -a p"
     " by lyapunov(F1, (1 + a) P1 - P2, (1 + a) P_eq1 - P_eq2 + drift2(D L)) + a P_cap1"),
    ("have dP_high: P1 - P2 <= a p"
     " by lyapunov(F2, (1 + a) P2 - P1, (1 + a) P_eq2 - P_eq1 + drift1(-D L)) + a P_cap2"),
    "have DU_size: tr(gram(D Iu U) S1) <= s by tr(on(Iu U, D_cap) + U_cap, S_psd1) + S_trace1",
    "have BU_size: tr(gram(B2 U) S1) <= B_bar^2 s by tr(BU_cap, S_psd1) + B_bar^2 S_trace1",
    "have DL_size: tr(gram(D L) S1) <= s by tr(on(L, D_cap), S_psd1) + L_size1",
    ("have through_B: -tr((D Iu U)' P1 F1 S1) <= phi p s"
     " by pair(-D Iu U, 1, DU_size, F1, phi, F_size1, p, P_cap1, P_psd1 + p, S_psd1)"),
    ("have through_P: -tr((B2 U)' (P1 - P2) F1 S1) <= B_bar phi a p s"
     " by pair(-B2 U, B_bar, BU_size, F1, phi, F_size1, a p, dP_high, dP_low, S_psd1)"),
    ("have through_F: -tr((B2 U)' P2 D L S1) <= B_bar p s"
     " by pair(-B2 U, B_bar, BU_size, D L, 1, DL_size, p, P_cap2, P_psd2 + p, S_psd1)"),
    ("have shift: tr(N (S1 - S2)) == d tr((D L)' Y (F1 + F2) S1)"
     " by tr(Y (S_eq1 - S_eq2)) - tr(Y_eq (S1 - S2))"),
    "let weighted(X, size) = tr(on(X, P_cap2), S_psd1) + p size",
    ("let along(F, size) = pair(D L, 1, weighted(D L, DL_size), F, phi, size, b,"
     " Y_high, Y_low, S_psd1)"),
    ("have through_S: tr(N (S1 - S2)) <= 2 d phi b p s by -shift"
     " + d along(F1, weighted(F1, F_size1))"
     " + d along(F2, tr(F_energy2, S_psd1) + phi^2 kappa dual1)"),
    "let derived = 2 p s (phi + B_bar + 2 kappa B_bar phi^2 + phi b)",
    "let change = tr(U' (2 E1 S1 - 2 E2 S2))",
    "have upper: change <= derived d by 2 (d through_B + through_P + d through_F) + through_S",
    "have dominates: derived <= stated -- that the formula is at least the derived bound",
    "have claim: change <= stated d by upper + d dominates",
    NULL,
};

/* U is measured by H on the second system, which absorbs B2 and so ||B||. */
script residual_spread_steps = {
    "matrix U u x",
    "define U_size: tr(U' H2 U S1) <= 1",
    "let r = sqrt(kappa J)",
    "let share = B_bar^2 kappa/(1 + B_bar^2 kappa)",
    ("have dP_high: P1 - P2 <= a P2"
     " by lyapunov(F2, (1 + a) P2 - P1, (1 + a) P_eq2 - P_eq1 + drift1(-D L))"),
    ("have dP_low: P1 - P2 >= -a P2 by (a^2 P_psd2"
     " + lyapunov(F1, (1 + a) P1 - P2, (1 + a) P_eq1 - P_eq2 + drift2(D L)))/(1 + a)"),
    ("have B_share: B2' P2 B2 <= share H2"
     " by (1 - share) (on(B2, P_cap2) + p B_cap2) + share on(Iu, C_floor)"),
    "have BU_size: tr(on(B2 U, P2) S1) <= share by tr(on(U, B_share), S_psd1) + share U_size",
    ("have DU_size: tr(on(D Iu U, P1) S1) <= kappa by kappa U_size"
     " + tr(on(D Iu U, P_cap1) + p on(Iu U, D_cap) + kappa on(U, H_floor2), S_psd1)"),
    "have F_own: tr(F1' P1 F1 S1) <= r^2 by tr(F_energy1, S_psd1) + kappa dual1",
    "have F_other: tr(F1' P2 F1 S1) <= r^2 by tr(on(F1, P_cap2), S_psd1) + p F_size1",
    ("have DL_size: tr(on(D L, P2) S1) <= r^2"
     " by tr(on(D L, P_cap2) + p on(L, D_cap), S_psd1) + p L_size1"),
    ("have through_B: -tr((D Iu U)' P1 F1 S1) <= sqrt(kappa) r"
     " by pair(-D Iu U, sqrt(kappa), DU_size, F1, r, F_own, 1, 0 P_psd1, 2 P_psd1, S_psd1)"),
    ("have through_P: -tr((B2 U)' (P1 - P2) F1 S1) <= sqrt(share) a r"
     " by pair(-B2 U, sqrt(share), BU_size, F1, r, F_other, a, dP_high, dP_low, S_psd1)"),
    ("have through_F: -tr((B2 U)' P2 D L S1) <= sqrt(share) r"
     " by pair(-B2 U, sqrt(share), BU_size, D L, r, DL_size, 1, 0 P_psd2, 2 P_psd2, S_psd1)"),
    ("have claim: 2 tr(U' (E1 - E2) S1) <= stated d"
     " by 2 (d through_B + through_P + d through_F)"),
    NULL,
};
