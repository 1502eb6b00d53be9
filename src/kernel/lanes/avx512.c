#include "src/kernel/backend.h"

#if defined(__AVX512F__)
#define LANE_COUNT 8
#include "src/kernel/lanes/all.h"

const kernel_backend backend_avx512 = LANES_BACKEND("AVX-512");
#else
const kernel_backend backend_avx512 = {.width = 0};
#endif
