/* The definitions in this folder, and what they share. */
#ifndef DRLQR_PROBLEM_LAWS_LAWS_H
#define DRLQR_PROBLEM_LAWS_LAWS_H

#include "src/problem/law.h"

extern const law_definition uniform_law, truncated_normal_law, log_uniform_law, triangular_law;

/* left - right for two constants, free of cancellation. */
double law_difference(const expr_pool *pool, expr_id left, expr_id right);

/* The sign of left - right, or 0 when they are too close to tell. EXPR_NONE stands for 0. */
int law_compare(const expr_pool *pool, expr_id left, expr_id right);

/* The mean of u^k on [-1, 1]. */
void law_power_mean(arb_t mean, int k, slong prec);

#endif
