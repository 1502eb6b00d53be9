/* What the paper's heterogeneity bound implies: its lemmas on gradient dominance, and its
 * Theorem 2 at the largest step.
 *
 * The cost matrix and Sigma_w dominate I, so each lemma may be used with q = w = 1. */
#include "bounds/derivations/derivations.h"

/* If a gain costs at most J on one system, it costs at most worst(J) on all. */
#define WORST "let transferred(J, q, w) = repaired(transfer)", "let worst(J) = transferred(J, 1, 1)"

/* The appendix has B_bar where the main text has theta_bar, so its limit is the wider. */
script narrow_optimum_steps = {
    "scalar theta_bar > 0",
    "scalar J_lqr_max >= 1",
    "let main_text = printed(diam_allowed)",
    "scalar B_bar > 0, <= theta_bar",
    "let limit = 1/(50000 max(B_bar, 1) J_lqr_max^6)",
    "have covers_main_text: main_text <= limit",
    "scalar diam >= 0, <= limit",
    WORST,
    "use transfer -- to the optimal gain of any one system, which bounds J_star",
    "scalar J_star >= 1, <= worst(J_lqr_max)",
    "have claim: diam <= stated",
    NULL,
};

script narrow_domain = {
    "scalar B_bar > 0",
    "scalar J_star >= 1",
    "use narrow_optimum -- for the range of diam",
    "scalar diam >= 0, <= repaired(narrow_optimum)",
    WORST,
    "use transfer -- from a system on which the gain costs at most J_DR",
    "argue -- On some system a quantity is at most its mean.",
    NULL,
};

script boundedness_steps = {
    "scalar J0 >= J_star, <= 8 J_star",
    "have sharper: worst(J0) <= 2501/2500 J0",
    "have claim: worst(J0) <= 2 J0",
    NULL,
};

/* J0 is the cost of a gain in S. The lemma holds with any bound on the diameter, so with half of
 * what it allows. */
script near_gap_steps = {
    "scalar J0 >= J_star, <= 8 J_star",
    "let q = 1",
    "let w = 1",
    "let J = 9 J_star",
    "let J_best = J",
    "have covers: worst(J0) <= J",
    "have narrow: 2 diam <= repaired(diam_allowed)",
    "let constant(diam, diam_allowed) = repaired(dominance)",
    "scalar slope >= 0, <= printed(grad_allowed)",
    "scalar gap",
    "use sublevel_dominance dominated: gap <= constant(1, 2) slope^2 -- against the optimal gain",
    "have claim: gap <= stated by dominated",
    NULL,
};

/* The gains within `near` of the optimal cost, which include S. Each costs at most c on every
 * system, and so at most `spare` more than that system's own optimum. */
script near_optimum = {
    "use near_gap -- so that S lies among these gains",
    "let near = repaired(near_gap)",
    "let c = 501/500 J_star",
    "have covers: worst(J_star + near) <= c",
    "let least = J_star/(1 + 2 diam J_star)",
    "have least_eq: worst(least) == J_star -- so no system has an optimal cost below it",
    "let spare = 1/(900 J_star^2)",
    "have within: worst(J_star + near) - least <= spare",
    "let bend(J, excess, q, w) = repaired(hessian_error)",
    "have flat: bend(c, spare, 1, 1) <= 1/7",
    "let local(J, excess, q, w) = repaired(local_dominance)",
    "have dominated: local(c, spare, 1, 1) <= 3/10",
    "use local_dominance -- against the optimal gain",
    NULL,
};

script dominance_in_set_steps = {
    "scalar slope >= 0",
    "scalar gap <= local(c, spare, 1, 1) slope^2",
    "have sharper: gap <= 3/10 slope^2",
    "have claim: gap <= 4 slope^2",
    NULL,
};

/* The instance's own norms, with the printed constants taken at any cost J0 >= J_star. */
script printed_symbols = {
    "scalar q >= 1",
    "scalar w >= 1",
    "scalar q_bar >= q",
    "scalar R_norm >= q, <= q_bar",
    "scalar theta_bar >= B_bar",
    "scalar J0 >= J_star",
    NULL,
};

script smoothness_in_set_steps = {
    "use hessian_error -- each system's Hessian lies between 2 (1 -+ 1/7) v^2",
    "use curvature -- which bounds v^2",
    "let first_term(J) = repaired(curvature)",
    "let J = J0",
    "have claim: 2 (1 + 1/7) first_term(c) <= printed(L_K)/3",
    NULL,
};

/* The gradient is a vector G. A step of length eta adds -eta Hm G to it, where Hm is the mean of
 * the Hessian along the step. */
script invariance_steps = {
    "use smoothness_in_set -- at each point of the step",
    CONTINUATION,
    "scalar L_K > 0",
    "scalar eta > 0, <= printed(eta)",
    "scalar B_bar > 0",
    "scalar before >= 1",
    "scalar after >= 1, <= before",
    "let allowed(J0) = printed(grad_allowed)",
    "have cost_falls: L_K eta^2/2 < eta -- in Taylor's theorem, with the factor |G|^2",
    "have limit_rises: allowed(after) >= allowed(before)",
    "matrix G n o",
    "symmetric Hm n",
    "argue Hm_psd: Hm >= 0 -- The mean along a segment keeps inequalities.",
    "argue Hm_cap: Hm <= L_K -- The mean along a segment keeps inequalities.",
    "have Hm_square: Hm Hm <= L_K Hm by (on(Hm, Hm_cap) + on(L_K - Hm, Hm_psd))/L_K",
    ("have claim: tr(gram(G - eta Hm G)) <= tr(gram(G))"
     " by eta^2 tr(on(G, Hm_square)) + eta (2 - eta L_K) tr(on(G, Hm_psd))"),
    NULL,
};

/* The exact gradient has norm `slope`, and a system's gradient lies `error` away from it. */
script small_errors_steps = {
    "let spread(J, grad_bound, q, w) = repaired(gradient_spread)",
    "let a = 1/(5000 J_star^3)",
    "let growth = diam (spread(c, 1, 1, 1) - spread(c, 0, 1, 1))",
    "have offset: diam spread(c, 0, 1, 1) <= a",
    "have slow: growth <= 1/10",
    "scalar slope >= 0",
    "scalar error >= 0",
    ("use gradient_spread apart: error <= diam spread(c, slope + error, 1, 1)"
     " -- between this system and each other one"),
    "argue -- The mean over Theta is linear and keeps inequalities.",
    "let most = (10 a + slope)/9",
    "have linear: error <= most by 10/9 (apart + offset + (slope + error) slow)",
    "have room: most^2 <= near + slope^2/2",
    "have claim: error^2 <= near + slope^2/2 by (error + most) linear + room",
    NULL,
};

script printed_constants_steps = {
    "scalar K_norm >= 0",
    "let J = J0",
    "let on_two_systems(J) = printed(L_theta_system)",
    "use printed gradient_lipschitz_system -- at a cost of at most 2 J0",
    "have doubled: c <= 2 J0",
    "have same_constant: on_two_systems(2 J0) == printed(L_theta)",
    "scalar k >= 1 -- J0 is k^2 q w, as no cost is below q w",
    "let at_cost(J) = printed(L_cost)",
    "let largest(J) = printed(L_K)",
    "have short_step: largest(k^2 q w) >= 1",
    "have claim: at_cost(k^2 q w) >= 1",
    NULL,
};

/* Any L_K above the printed one serves as well. `near` is at most 1/1000, by near_gap. */
script largest_step_symbols = {
    "use printed_constants -- so that G_bar and sigma2 are true bounds, and L_K, L_cost >= 1",
    "use printed bernstein -- so that every error is below eps_grad, with probability 1 - delta",
    "use smoothness_in_set -- at each point of each step",
    CONTINUATION,
    "scalar near > 0, <= 1/1000",
    "scalar L_K >= 1",
    "let eta = printed(eta)",
    "let dominance = 3/10",
    NULL,
};

/* No batch can leave the gains near the optimum, which settles any eps >= near. */
script largest_step_contraction = {
    "use printed gradient_dominance dominated: now <= dominance tr(G' G) -- in its sharper form",
    "use small_errors bounded: tr(Z' Z) <= near + tr(G' G)/2 -- for each system of the batch",
    "scalar eps > 0, <= near",
    "scalar level >= eps, <= near",
    "define below: now <= level",
    ("have stays_near: next <= (1 - eta/3) near by progress + eta/2 bounded + 5/6 eta dominated"
     " + (1 - 5/6 eta) below"),
    "scalar gap > eps",
    "scalar L_cost >= 1",
    "scalar c_g > 0",
    "define error: tr(Z' Z) <= printed(eps_grad)^2 -- on the event that bernstein gives",
    "let rate = 1 - eta/8",
    ("have contraction: next <= rate level by progress + eta/2 error"
     " + 5/6 eta dominated + eta/4 tr(gram(G)) + (1 - 5/6 eta) below"),
    NULL,
};
