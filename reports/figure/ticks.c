#include "reports/figure/ticks.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "src/base/decimal.h"

enum { LABEL_DIGITS = 9 };

static const double ROUND_MANTISSAS[] = {1, 2, 5};

/* The steps 1, 2, 5, 10, 20 and so on, from index 0. Negative indices go on below 1. */
static double round_step(int index) {
    const int power = (int)floor(index / 3.0);
    return ROUND_MANTISSAS[index - 3 * power] * pow(10, power);
}

static double multiples_between(double low, double high, double step) {
    return floor(high / step) - ceil(low / step) + 1;
}

static void add_tick(axis_ticks *ticks, double at, double value) {
    snprintf(ticks->labels[ticks->count], TICK_LABEL_SIZE, "%.*s", TICK_LABEL_SIZE - 1,
             decimal_of_double(value, LABEL_DIGITS, ROUND_NEAREST).digits);
    ticks->at[ticks->count++] = at;
}

static axis_ticks even_ticks(double low, double high, bool logarithmic, int most) {
    int index = logarithmic ? 0 : 3 * (int)floor(log10((high - low) / most));
    while (multiples_between(low, high, round_step(index)) > most)
        index++;
    const double step = round_step(index);
    axis_ticks ticks = {0};
    for (int i = 0; i < multiples_between(low, high, step); i++) {
        const double at = (ceil(low / step) + i) * step + 0.0; /* the sum turns -0 into 0 */
        add_tick(&ticks, at, at);
        if (logarithmic)
            snprintf(ticks.labels[i], TICK_LABEL_SIZE, "1e%.0f", at);
    }
    return ticks;
}

/* For a logarithmic axis too short to hold two powers of ten. */
static axis_ticks ticks_within_decades(double low, double high) {
    axis_ticks ticks = {0};
    for (int index = 3 * (int)floor(low); log10(round_step(index)) <= high; index++)
        if (log10(round_step(index)) >= low && ticks.count < MOST_TICKS)
            add_tick(&ticks, log10(round_step(index)), round_step(index));
    return ticks;
}

axis_ticks ticks_between(double low, double high, bool logarithmic, int most) {
    if (!(isfinite(high - low) && high - low > 1e-300))
        return (axis_ticks){0};
    if (logarithmic && multiples_between(low, high, 1) < 2 && fabs(low) < 300)
        return ticks_within_decades(low, high);
    return even_ticks(low, high, logarithmic, most < MOST_TICKS ? most : MOST_TICKS);
}

double ticks_width(const axis_ticks *ticks) {
    static const double DIGIT = 0.54, SIGN = 0.3, TIMES_TEN = 1.9, RAISED = 0.52;
    double widest = 0;
    for (int i = 0; i < ticks->count; i++) {
        const char *label = ticks->labels[i];
        const size_t mantissa = strcspn(label, "e"), length = strlen(label);
        double width = DIGIT * (double)mantissa + SIGN * (label[0] == '-');
        if (mantissa < length)
            width += (strncmp(label, "1e", 2) == 0 ? DIGIT : TIMES_TEN) +
                     RAISED * (double)(length - mantissa - 1) + SIGN * (label[mantissa + 1] == '-');
        widest = fmax(widest, width);
    }
    return widest;
}
