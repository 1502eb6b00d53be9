#include "verify/check/sparse/norms.h"

#include "src/arith/sparse/least.h"

/* Takes over the difference from the centre. */
static double greatest_distance(sparse_matrix *difference, double accuracy, sparse_effort *effort) {
    const double tolerance = accuracy * sparse_norm_up(difference) / 2;
    sparse_replace(&difference, sparse_dot(difference, difference, tolerance, effort));
    const double square = sparse_greatest(difference, (sparse_aim){.absolute = tolerance}, effort);
    sparse_free(difference);
    return above(sqrt(fmax(square, 0)));
}

uint32_t box_norms(double *bounds, const norm_question *question, const sparse_box *box,
                   sparse_effort *effort) {
    const drlqr_instance *instance = question->instance;
    const int nx = instance->nx, nu = instance->nu;
    const double *accuracies = question->accuracies;
    const double finest =
        fmin(accuracies[NORM_SYSTEM], fmin(accuracies[NORM_INPUT], accuracies[NORM_DISTANCE]));
    uint32_t troubled = 0;
    coordinates frame;
    coordinates_init(&frame, NULL, NULL, nx, nu);
    sparse_matrix *theta =
        sparse_entries(&troubled, instance, box, question->entry_tolerance, effort);
    sparse_replace(&theta, sparse_step(theta, instance, &frame, finest / 2, effort));
    sparse_matrix *part = sparse_identity(nx, nx + nu);
    sparse_add(theta, 1, part);

    bounds[NORM_SYSTEM] =
        sparse_spectral_norm(theta, (sparse_aim){.absolute = accuracies[NORM_SYSTEM]}, effort);
    sparse_replace(&part, sparse_block(theta, 0, nx, nx, nu));
    bounds[NORM_INPUT] =
        sparse_spectral_norm(part, (sparse_aim){.absolute = accuracies[NORM_INPUT]}, effort);
    sparse_replace(&part, sparse_constant(question->centre, nx, nx + nu));
    sparse_add(theta, -1, part);
    bounds[NORM_DISTANCE] = greatest_distance(theta, accuracies[NORM_DISTANCE], effort);
    sparse_free(part);
    coordinates_clear(&frame);
    return troubled;
}
