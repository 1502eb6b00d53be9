#include "src/arith/squarings.h"

#include "src/arith/dense.h"
#include "src/arith/small.h"

static double take_power(squaring_series *series, double *room) {
    const int n = series->n;
    series->powers[series->count] = room;
    dense_transpose(room + n * n, room, n, n);
    return small_dot(room, room, n * n);
}

double squarings_start(squaring_series *series, double *room, int n) {
    series->n = n;
    series->count = 0;
    return take_power(series, room);
}

double squarings_extend(squaring_series *series, double *room) {
    const double *latest = series->powers[series->count++];
    small_multiply(room, latest, latest, series->n, series->n, series->n);
    return take_power(series, room);
}

void squarings_sum(double *matrix, double *work, const squaring_series *series) {
    const int n = series->n;
    for (int k = 0; k < series->count; k++) {
        small_multiply(work, series->powers[k], matrix, n, n, n);
        small_multiply_add(matrix, work, series->powers[k] + n * n, n, n, n);
    }
}
