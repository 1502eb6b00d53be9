/* The whole of a kernel_backend, for a file that has defined LANE_COUNT. */
#ifndef DRLQR_KERNEL_LANES_ALL_H
#define DRLQR_KERNEL_LANES_ALL_H

#include "src/kernel/lanes/doubling.h"
#include "src/kernel/lanes/hold.h"
#include "src/kernel/lanes/kronecker.h"
#include "src/kernel/lanes/philox.h"
#include "src/kernel/lanes/systems.h"

#define LANES_BACKEND(label)                                                                       \
    {                                                                                              \
        .name = (label), .width = LANE_COUNT, .uniforms = draw_uniforms,                           \
        .interpolate = interpolate, .evaluate = evaluate_program, .hold = zero_order_hold,         \
        .kronecker = solve_by_kronecker, .doubling = solve_by_doubling,                            \
    }

#endif
