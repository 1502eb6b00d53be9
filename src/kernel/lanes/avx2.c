#include "src/kernel/backend.h"

#if defined(__AVX2__) && defined(__FMA__)
#define LANE_COUNT 4
#include "src/kernel/lanes/all.h"

const kernel_backend backend_avx2 = LANES_BACKEND("AVX2");
#else
const kernel_backend backend_avx2 = {.width = 0};
#endif
