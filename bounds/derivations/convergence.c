/* From the constants to batch sizes and step counts. Each is an implication from its premises. */
#include "bounds/derivations/derivations.h"

#define SPREAD_SYMBOLS "scalar L_theta > 0", "scalar diam >= 0", "scalar grad_bound > 0"

script deviation_steps = {
    SPREAD_SYMBOLS,
    "matrix U u x",
    "matrix G1 u x",
    "matrix G2 u x",
    "assume near: tr(U' (G1 - G2)) <= L_theta diam -- gradient_lipschitz, at any two systems",
    "assume first: tr(U' G1) <= grad_bound -- gradient_bound, on every system",
    "assume second: tr(-U' G2) <= grad_bound -- gradient_bound, on every system",
    "cite -- The mean over Theta is linear and keeps inequalities.",
    ("have claim: tr(U' (G1 - G2)) <= stated"
     " by least(tr(U' (G1 - G2)), L_theta diam, near, 2 grad_bound, first + second)"),
    NULL,
};

script variance_steps = {
    SPREAD_SYMBOLS,
    "scalar variance",
    "scalar pair_moment",
    "scalar moment",
    ("cite paired: variance == pair_moment/2"
     " -- The variance of X is half the mean of |X - Y|^2, for an independent copy Y."),
    "cite centred: variance <= moment -- The variance of X is at most the mean of |X|^2.",
    "assume near: pair_moment <= (L_theta diam)^2 -- gradient_lipschitz, at any two systems",
    "assume small: moment <= grad_bound^2 -- gradient_bound, on every system",
    ("have claim: variance <= stated"
     " by least(variance, (L_theta diam)^2/2, near/2 - paired, grad_bound^2, small + centred)"),
    NULL,
};

script tail_symbols = {
    "assume -- each sampled gradient lies within G_bar of the mean, with variance at most sigma2",
    "scalar sigma2 >= 0",
    "scalar G_bar > 0",
    "scalar eps_grad > 0",
    "scalar delta > 0, < 1",
    "scalar nx >= 1",
    "scalar nu >= 1",
    NULL,
};

/* The lemmas bound a symmetric dilation, whose Frobenius norm is sqrt(2) times the error's. */
script one_step_tail = {"let N = 1", "let t = eps_grad/sqrt(2)", NULL};

script every_step_tail = {
    "scalar N >= 1",
    "let t = eps_grad",
    "cite -- The union bound, each step's batch being independent of the steps before.",
    NULL,
};

script bernstein_steps = {
    "let rate = t^2/(2 (sigma2 + G_bar t/3))",
    "let needed = log(2 N/delta)",
    "scalar M >= stated",
    "scalar tail > 0",
    ("cite pinelis: log(2/tail) == M rate -- Bernstein's inequality in a Hilbert space (Pinelis, "
     "1994): the mean of M independent centred vectors, of norm at most G and variance at most v, "
     "has norm t or more with probability at most 2 exp(-M t^2/(2 (v + G t/3)))."),
    "have enough: M rate >= needed -- that the formula is at least the derived batch size",
    "have claim: N tail <= delta by tail delta/2 unlog(2 N/delta, 2/tail, pinelis + enough)",
    NULL,
};

/* Costs are measured from the optimum. The step is -eta (G + Z), for a gradient G and an error Z.
 * As eta is any step up to 1/L_K, what follows holds along the whole segment. */
script step_symbols = {
    "scalar L_K >= 1",
    "scalar eta > 0, <= printed(eta)",
    "scalar eps > 0",
    "scalar gap > eps",
    "scalar level >= eps",
    "scalar now",
    "scalar next",
    "matrix G u x",
    "matrix Z u x",
    "define below: now <= level",
    "assume -- the Hessian of J_DR is at most L_K, with L_K >= 1, along each step",
    "assume dominance: now <= 4 tr(G' G) -- gradient dominance, with mu = 1/8, at each iterate",
    ("cite descent: next <= now - eta tr(G' (G + Z)) + L_K eta^2/2 tr(gram(G + Z))"
     " -- Taylor's theorem: with a Hessian of at most L along the way, "
     "f(x + v) <= f(x) + <grad f(x), v> + L |v|^2/2."),
    ("have progress: next <= (1 - eta/8) level + eta/2 tr(Z' Z)"
     " by descent + eta (1 - L_K eta)/2 tr(gram(G + Z)) + eta/8 dominance + (1 - eta/8) below"),
    NULL,
};

/* Each says toward which floor the cost contracts, and at what rate. */
script exact_contraction = {
    "define error: tr(Z' Z) <= 0",
    "let floor = 0",
    "let rate = 1 - eta/8",
    NULL,
};

script inexact_contraction = {
    ("assume error: tr(Z' Z) <= repaired(eps_grad)^2"
     " -- each gradient error is at most the repaired eps_grad"),
    "let floor = 0",
    "let rate = 1 - eta/16",
    NULL,
};

script precise_contraction = {
    "scalar eps_grad >= 0, <= repaired(eps_grad)",
    "assume error: tr(Z' Z) <= eps_grad^2 -- each gradient error is at most eps_grad",
    "let floor = 4 eps_grad^2",
    "let rate = 1 - eta/8",
    NULL,
};

script step_count_steps = {
    "have contraction: next - floor <= rate (level - floor) by progress + eta/2 error",
    ("cite -- Induction: if each step takes any bound b >= eps to floor + rate (b - floor), then N "
     "steps take gap to at most max(eps, floor + rate^N gap)."),
    "let target = eps - floor",
    "scalar N >= stated",
    "scalar left > 0",
    "define power: log(gap/left) == N log(1/rate) -- left is rate^N gap",
    ("have enough: N log(1/rate) >= log(gap/target)"
     " -- that the formula is at least the derived count, for every eta up to 1/L_K"),
    ("have claim: floor + left <= eps by left target/gap unlog(gap/target, gap/left, power + "
     "enough)"),
    NULL,
};

script decomposition_steps = {
    "scalar L_K > 0",
    "scalar L_cost > 0",
    "scalar mu > 0",
    "scalar now",
    "scalar exact",
    "scalar next",
    "scalar distance >= 0",
    "assume step: exact <= (1 - mu/L_K) now -- an exact step contracts the gap by 1 - mu/L_K",
    ("assume lipschitz: next - exact <= L_cost distance"
     " -- J_DR is L_cost-Lipschitz between the exact step and the stochastic one"),
    "have split: next <= (1 - mu/L_K) now + L_cost distance by step + lipschitz",
    NULL,
};

script degraded_steps = {
    "scalar eps > 0",
    "define far: now >= eps",
    "define near: distance <= mu eps/(2 L_cost L_K)",
    "have claim: next <= (1 - mu/(2 L_K)) now by split + L_cost near + mu/(2 L_K) far",
    NULL,
};

script tolerance_steps = {
    "have short_step: 1/printed(L_K) <= 1",
    "scalar L_cost > 0",
    "scalar c_g > 0",
    "scalar eps > 0",
    "scalar eta > 0, <= 1",
    "have claim: eta stated <= c_g",
    NULL,
};

script annealing_rounds_steps = {
    "scalar J_star >= 1",
    "scalar gamma0 > 0, <= 1",
    "suppose -- bs_boundedness",
    "let P_norm = 4 J_star",
    "let growth = log(repaired(anneal_growth))",
    "scalar rounds",
    ("assume grows: (rounds - 1) growth <= log(1/gamma0) -- annealing_growth with ||P|| <= 4 "
     "J_star: "
     "each round but the last multiplies the discount by at least that factor, and it stays below "
     "1"),
    ("have claim: rounds <= stated by grows/growth -- that the formula counts the last, partial "
     "round"),
    NULL,
};

/* That the repairs fit together, with J the cost bound c. Each holds at every gain whose cost is
 * at most c on every system, so one set of constants serves all iterates and segments. */
script theorem_steps = {
    "suppose -- gradient_dominance",
    "suppose -- bs_boundedness",
    "suppose -- iterates_stay_in_set",
    "assume -- gradient_dominance: J_DR(K) - J_star <= 4 ||grad J_DR(K)||^2 in the set S",
    ("assume -- bs_boundedness: a gain that stabilizes Theta with J_DR <= 8 J_star costs at most "
     "2 J_DR on every system"),
    ("assume -- iterates_stay_in_set: the iterates of this run lie in S, which the paper claims of "
     "exact steps only"),
    ("cite -- Continuation: a segment stays in a sublevel set if the set is closed along it, a "
     "neighbourhood of each point is stable, and the Taylor bound lies strictly below the level."),
    "have neighbourhood: repaired(c_g) > 0",
    "have closed: repaired(L_cost) >= 0",
    "let L_K = repaired(L_K)",
    "have long_enough: L_K >= 1",
    "have safe_step: repaired(eta) L_K <= 1",
    "scalar J_star > 0",
    "scalar J0 >= J_star, <= 8 J_star",
    "scalar eps > 0, <= 7 J_star",
    "have in_reach: max(J0, J_star + eps) <= 8 J_star -- bs_boundedness covers the sublevel set",
    "scalar J0_max > 0",
    "have covers_start: repaired(cost_bound) >= J0_max",
    "have claim: repaired(cost_bound) >= 2 J0",
    NULL,
};
