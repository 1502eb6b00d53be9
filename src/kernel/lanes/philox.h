/* Philox4x32-10 with one counter to a lane. Random123 has no vector form; the tests compare the
 * two. Each 32-bit word lives in the low half of a 64-bit lane, and the high half is ignored. */
#ifndef DRLQR_KERNEL_LANES_PHILOX_H
#define DRLQR_KERNEL_LANES_PHILOX_H

#include <Random123/philox.h>

#include "src/kernel/lanes/lanes.h"

static inline lane_bits widening_product(lane_bits words, uint32_t factor) {
#if LANE_COUNT == 8
    return (lane_bits)_mm512_mul_epu32((__m512i)words, _mm512_set1_epi64(factor));
#elif LANE_COUNT == 4
    return (lane_bits)_mm256_mul_epu32((__m256i)words, _mm256_set1_epi64x(factor));
#else
    return (words & UINT32_MAX) * factor;
#endif
}

static inline void philox_rounds(lane_bits word[4], lane_bits key) {
    lane_bits key_low = key, key_high = key >> 32;
    UNROLLED
    for (int round = 0; round < 10; round++) {
        const lane_bits first = widening_product(word[0], PHILOX_M4x32_0);
        const lane_bits second = widening_product(word[2], PHILOX_M4x32_1);
        word[0] = (second >> 32) ^ word[1] ^ key_low;
        word[2] = (first >> 32) ^ word[3] ^ key_high;
        word[1] = second;
        word[3] = first;
        key_low += PHILOX_W32_0;
        key_high += PHILOX_W32_1;
    }
}

/* (k + 1/2) / 2^52, where k is the top 52 bits of the two words. */
static inline lanes unit_interval(lane_bits high, lane_bits low) {
    const lane_bits fraction = ((high << 32) | (low & UINT32_MAX)) >> 12;
    return (lanes)(fraction | (lane_bits)splat(1)) - (1 - 0x1p-53);
}

/* The counter is the step (64 bits), the index (48) and the number of the pair of values (16). */
static void draw_uniforms(double *values, const lane_labels *labels, int count) {
    lanes *out = (lanes *)values;
    const lane_bits step = *(const lane_bits *)labels->step;
    const lane_bits index = *(const lane_bits *)labels->index;
    for (int i = 0; i < count; i += 2) {
        lane_bits word[4] = {step, step >> 32, index, (index >> 32) | ((uint64_t)(i / 2) << 16)};
        philox_rounds(word, *(const lane_bits *)labels->key);
        out[i] = unit_interval(word[0], word[1]);
        if (i + 1 < count)
            out[i + 1] = unit_interval(word[2], word[3]);
    }
}

#endif
