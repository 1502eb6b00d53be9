/* Two lanes fit SSE2 and NEON; elsewhere the compiler makes scalar code of them. */
#define LANE_COUNT 2
#include "src/kernel/lanes/all.h"

const kernel_backend backend_portable = LANES_BACKEND("portable");
