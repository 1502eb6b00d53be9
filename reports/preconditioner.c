#include "reports/preconditioner.h"

#include "src/base/memory.h"

json_t *preconditioner_json(const preconditioner *scaling) {
    return json_pack("{s:o, s:o}", "left", json_matrix(scaling->left, scaling->nu, scaling->nu),
                     "right", json_matrix(scaling->right, scaling->nx, scaling->nx));
}

/* The shortest decimal of a preconditioner's entry is the one that it stands for. */
static void append_matrix(terminal *out, const char *name, const double *matrix, int rows,
                          int columns) {
    text_printf(&out->text, "%s = np.array([\n", name);
    for (int e = 0; e < rows * columns; e++) {
        text_puts(&out->text, e % columns == 0 ? "    [" : ", ");
        text_shortest(&out->text, matrix[e]);
        text_puts(&out->text, e % columns == columns - 1 ? "],\n" : "");
    }
    text_puts(&out->text, "], dtype=float)\n");
}

void preconditioner_append_matrices(terminal *out, const preconditioner *scaling) {
    append_matrix(out, "left", scaling->left, scaling->nu, scaling->nu);
    append_matrix(out, "right", scaling->right, scaling->nx, scaling->nx);
}

void preconditioner_append_update(terminal *out, const preconditioner *scaling,
                                  const prescription *values, const drlqr_instance *instance) {
    terminal_paragraph(out, TONE_PLAIN, 0,
                       "The update in NumPy, from K0. Here u = -K x, and mean_gradient(K, M) "
                       "is the mean gradient of the cost over M freshly drawn systems.");
    terminal_newline(out);
    preconditioner_append_matrices(out, scaling);
    double *start = doubles_new(instance_gain_size(instance));
    instance_doubles(start, instance, instance->gain, instance_gain_size(instance));
    append_matrix(out, "K", start, instance->nu, instance->nx);
    free(start);
    text_printf(&out->text,
                "for step in range(%s):\n    K = K - %s * left @ mean_gradient(K, %s) @ right\n",
                values ? values->steps.digits : "N", values ? values->eta.digits : "eta",
                values ? values->batch.digits : "M");
}
