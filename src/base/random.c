#include "src/base/random.h"

#include <Random123/philox.h>
#include <math.h>
#include <string.h>

random_stream random_open(uint64_t seed, random_purpose purpose, uint64_t trial, uint64_t step,
                          uint64_t index) {
    return (random_stream){.key = {seed, purpose}, .counter = {trial, step, index, 0}};
}

uint64_t random_bits(random_stream *stream) {
    if (stream->unread == 0) {
        philox4x64_key_t key;
        philox4x64_ctr_t counter;
        memcpy(key.v, stream->key, sizeof key.v);
        memcpy(counter.v, stream->counter, sizeof counter.v);
        const philox4x64_ctr_t block = philox4x64(counter, key);
        memcpy(stream->block, block.v, sizeof block.v);
        stream->counter[3]++;
        stream->unread = 4;
    }
    return stream->block[--stream->unread];
}

double random_uniform(random_stream *stream) {
    return ((double)(random_bits(stream) >> 12) + 0.5) * 0x1p-52;
}

double random_normal(random_stream *stream) {
    const double radius = sqrt(-2 * log(random_uniform(stream)));
    return radius * cos(2 * M_PI * random_uniform(stream));
}

int random_between(random_stream *stream, int lowest, int highest) {
    return lowest + (int)(random_bits(stream) % (uint64_t)(highest - lowest + 1));
}
