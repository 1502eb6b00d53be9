/* From the constants to batch sizes and step counts. Each is an implication from its premises. */
#include "bounds/derivations/derivations.h"

#define SPREAD_SYMBOLS "scalar L_theta > 0", "scalar diam >= 0", "scalar grad_bound > 0"

script deviation_steps = {
    SPREAD_SYMBOLS,
    "matrix U u x",
    "matrix G1 u x",
    "matrix G2 u x",
    "use gradient_lipschitz near: tr(U' (G1 - G2)) <= L_theta diam -- at any two systems",
    "use gradient_bound first: tr(U' G1) <= grad_bound -- on every system",
    "use gradient_bound second: tr(-U' G2) <= grad_bound -- on every system",
    "argue -- The mean over Theta is linear and keeps inequalities.",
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
    "use gradient_lipschitz near: pair_moment <= (L_theta diam)^2 -- at any two systems",
    "use gradient_bound small: moment <= grad_bound^2 -- on every system",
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
 * A shorter step obeys the same bound, so it holds along the whole segment. */
script descent_step = {
    "scalar now",
    "scalar next",
    "matrix G u x",
    "matrix Z u x",
    ("cite descent: next <= now - eta tr(G' (G + Z)) + L_K eta^2/2 tr(gram(G + Z))"
     " -- Taylor's theorem: with a Hessian of at most L along the way, "
     "f(x + v) <= f(x) + <grad f(x), v> + L |v|^2/2."),
    ("have progress: next <= now - eta/2 tr(G' G) + eta/2 tr(Z' Z)"
     " by descent + eta (1 - L_K eta)/2 tr(gram(G + Z))"),
    NULL,
};

script exact_steps = {
    "let dominance = 4",
    "scalar L_K >= 1",
    "scalar eta > 0, <= printed(eta)",
    "scalar eps > 0",
    "let error_bound = 0",
    "let rate = 1 - eta/8",
    NULL,
};

script inexact_steps = {
    "scalar dominance > 0",
    "scalar L_K >= 1/(2 dominance)",
    "scalar eta > 0, <= printed(eta)",
    "scalar eps > 0",
    "let error_bound = repaired(eps_grad)",
    "let rate = 1 - eta/(4 dominance)",
    NULL,
};

script contraction = {
    "scalar gap > eps",
    "scalar level >= eps",
    "define below: now <= level",
    "assume -- the Hessian of J_DR is at most L_K along each step",
    "assume dominated: now <= dominance tr(G' G) -- gradient dominance at each iterate",
    "define error: tr(Z' Z) <= error_bound^2",
    "let share = eta/(2 dominance)",
    ("have contraction: next <= rate level"
     " by progress + eta/2 error + share dominated + (1 - share) below"),
    NULL,
};

script step_count_steps = {
    ("argue -- Induction: if each step takes any bound b >= eps on the gap to rate b, then N steps "
     "take gap to at most max(eps, rate^N gap)."),
    "scalar N >= stated",
    "scalar left > 0",
    "define power: log(gap/left) == N log(1/rate) -- left is rate^N gap",
    ("have enough: N log(1/rate) >= log(gap/eps)"
     " -- that the formula is at least the derived count, for every eta up to 1/L_K"),
    "have claim: left <= eps by left eps/gap unlog(gap/eps, gap/left, power + enough)",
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

/* Costs rise with the discount, and a discounted Theta is no wider than Theta. */
script annealing_rounds_steps = {
    "scalar J_star >= 1",
    "scalar diam >= 0, <= 1/(8 J_star)",
    "scalar gamma0 > 0, <= 1",
    "argue -- Each round's gain costs at most the discounted optimum plus n_x, so 2 J_star.",
    "let worst(J, q, w) = repaired(transfer)",
    "let P_norm = 4 J_star",
    "use transfer -- from a system on which the gain costs at most J_DR",
    "have bounded: worst(2 J_star, 1, 1) <= P_norm",
    "let growth = log(repaired(anneal_growth))",
    "scalar rounds",
    ("use annealing_growth grows: (rounds - 1) growth <= log(1/gamma0) -- each round but the last "
     "more than doubles the cost, so it multiplies the discount by at least that factor"),
    ("have claim: rounds <= stated by grows/growth"
     " -- that the formula counts the last, partial round"),
    NULL,
};

/* That the repairs fit together. J bounds every system's cost throughout the sublevel set, so one
 * set of constants serves all iterates and segments. */
script theorem_steps = {
    "use transfer -- for J and J_best, from a system on which the gain costs at most J_DR",
    "use sublevel_dominance -- against the optimal gain",
    "use smoothness -- at each point of each step",
    "use deviation_bound -- at each iterate",
    "use variance_bound -- at each iterate",
    "use bernstein -- so that every error is below eps_grad, with probability 1 - delta",
    "use step_count -- on that event",
    "argue -- On some system a quantity is at most its mean.",
    CONTINUATION,
    "scalar B_bar > 0",
    "scalar R_norm >= q",
    "scalar J_star >= q w",
    "scalar J0 >= J_star",
    "scalar any_best >= q w",
    "scalar any_bound >= any_best",
    "let allowed(J, J_best) = repaired(diam_allowed)",
    "have implied: allowed(any_bound, any_best) <= q w/(4 any_bound) -- hence the range of diam",
    "scalar diam >= 0, <= q w/(4 J0)",
    "scalar J0_max > 0",
    "let worst(J) = repaired(transfer)",
    "have covers: repaired(cost_bound) >= worst(J0)",
    "scalar J >= worst(J0)",
    "have covers_best: repaired(J_best) >= worst(J_star)",
    "scalar diam_allowed > 0",
    "scalar part >= 0, <= 1",
    "let constant(diam) = repaired(dominance)",
    "have claim: repaired(L_K) constant(part diam_allowed) >= 1/2 -- as step_count needs",
    NULL,
};
