#include "reports/preconditioner.h"

json_t *preconditioner_json(const preconditioner *scaling) {
    return json_pack("{s:o, s:o}", "left", json_matrix(scaling->left, scaling->nu, scaling->nu),
                     "right", json_matrix(scaling->right, scaling->nx, scaling->nx));
}

static void append_matrix(terminal *out, const char *name, const double *matrix, int n) {
    text_printf(&out->text, "%s = np.array([\n", name);
    for (int e = 0; e < n * n; e++)
        text_printf(&out->text, "%s%s%s", e % n == 0 ? "    [" : ", ",
                    preconditioner_digits(matrix[e]).digits, e % n == n - 1 ? "],\n" : "");
    text_puts(&out->text, "])\n");
}

void preconditioner_append_matrices(terminal *out, const preconditioner *scaling) {
    append_matrix(out, "left", scaling->left, scaling->nu);
    append_matrix(out, "right", scaling->right, scaling->nx);
}

void preconditioner_append_update(terminal *out, const preconditioner *scaling,
                                  const prescription *values) {
    terminal_paragraph(out, TONE_PLAIN, 0,
                       "The update in NumPy, from K = K0. Here u = -K x, and mean_gradient(K, M) "
                       "is the mean gradient of the cost over M freshly drawn systems.");
    terminal_newline(out);
    preconditioner_append_matrices(out, scaling);
    text_printf(&out->text,
                "for step in range(%s):\n    K = K - %s * left @ mean_gradient(K, %s) @ right\n",
                values ? values->steps.digits : "N", values ? values->eta.digits : "eta",
                values ? values->batch.digits : "M");
}
