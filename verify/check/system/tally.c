#include "verify/check/system/tally.h"

void tally_init(tally *total) {
    enclosure_init(&total->sum);
    enclosure_init(&total->largest);
    enclosure_set_doubles(&total->sum, 0, 0);
    arf_neg_inf(total->largest.upper);
}

static void add_end(arf_t sum, const arf_t end, const fmpq_t weight, arf_rnd_t direction,
                    slong prec) {
    arf_t term;
    arf_init(term);
    arf_mul_fmpz(term, end, fmpq_numref(weight), prec, direction);
    arf_div_fmpz(term, term, fmpq_denref(weight), prec, direction);
    arf_add(sum, sum, term, prec, direction);
    arf_clear(term);
}

void tally_add(tally *total, const enclosure *value, const fmpq_t weight, slong prec) {
    add_end(total->sum.lower, value->lower, weight, ARF_RND_FLOOR, prec);
    add_end(total->sum.upper, value->upper, weight, ARF_RND_CEIL, prec);
    arf_max(total->largest.lower, total->largest.lower, value->lower);
    arf_max(total->largest.upper, total->largest.upper, value->upper);
}

void tally_finish(enclosure *mean, enclosure *largest, tally *total, bool complete) {
    if (complete && mean)
        enclosure_intersect(mean, &total->sum);
    if (!complete)
        arf_pos_inf(total->largest.upper);
    enclosure_intersect(largest, &total->largest);
    enclosure_clear(&total->sum);
    enclosure_clear(&total->largest);
}
