/* Ruling out features of [A B] too narrow for any grid of points to see. */
#ifndef DRLQR_KERNEL_ANALYTIC_H
#define DRLQR_KERNEL_ANALYTIC_H

#include "src/kernel/program.h"

/* For a program of one variable. True when complex ball arithmetic shows each root analytic on the
 * Bernstein ellipse of radius 1.4 about [0, 1], and there at most 1e4 times its size on [0, 1]. Its
 * Chebyshev coefficients past degree 128 are then negligible. False implies nothing. */
bool program_is_smooth(const system_program *program);

#endif
