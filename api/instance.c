#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "api/command.h"
#include "api/result.h"
#include "drlqr/instance.h"
#include "reports/command_line.h"
#include "reports/instance.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/output.h"
#include "src/problem/domain.h"

static const char starter[] =
    "# A problem for drlqr-verify. 'show' prints how it is read, and 'audit' checks it.\n"
    "# It starts as a mass on a spring, and takes its name from the file unless you give one.\n"
    "format: 1\n"
    "# name: My plant\n"
    "\n"
    "# Independent random parameters. Other laws: log_uniform: [a, b], triangular: [a, mode, b],\n"
    "# truncated_normal: {mean: 1, std: 0.1, range: [a, b]}.\n"
    "parameters:\n"
    "  m: {uniform: [0.8, 1.2]}   # mass\n"
    "constants:                   # --set k=3 overrides one\n"
    "  k: 2                       # stiffness\n"
    "  c: 0.5                     # damping\n"
    "\n"
    "time: continuous             # or discrete, without the next two lines\n"
    "dt: 0.1\n"
    "discretization: zoh          # or euler, tustin\n"
    "\n"
    "# A matrix is a list of rows, a MATLAB literal such as [1 0; 0 1], {diag: [1, 2]}, or\n"
    "# {file: plant.mat, variable: A}; .npy, .npz and .csv files work too.\n"
    "A: [[0, 1], [-k/m, -c/m]]\n"
    "B: [[0], [1/m]]\n"
    "\n"
    "# With constant A and B, uncertainty can be one of these in place of parameters:\n"
    "# box: {relative: 0.05}\n"
    "# ball: {radius: 0.01, norm: spectral}\n"
    "\n"
    "# The stage cost is x'Qx + u'Ru + 2x'Su. A number means that multiple of the identity.\n"
    "Q: 1\n"
    "R: 1\n"
    "Sigma_w: 1                   # noise covariance\n"
    "\n"
    "# The starting gain, u = -Kx. Without it, the program finds one.\n"
    "# K0: [[0.2, 0.7]]\n";

int drlqr_instance_states(const drlqr_instance *instance) {
    return instance->nx;
}

int drlqr_instance_inputs(const drlqr_instance *instance) {
    return instance->nu;
}

const char *drlqr_instance_warning(const drlqr_instance *instance, int index) {
    return index >= 0 && index < instance->warning_count ? instance->warnings[index] : NULL;
}

static drlqr_result *run_show(const invocation *call, drlqr_error *error) {
    const drlqr_instance *instance = call->instances[0];
    double *theta = doubles_new(instance_theta_size(instance) + domain_dimension(instance));
    double *centre = theta + instance_theta_size(instance);
    domain_centre(centre, instance);
    domain_sampler *sampler = domain_sampler_new(instance);
    drlqr_result *result = NULL;
    if (domain_system(theta, sampler, centre)) {
        terminal report = result_terminal(call->settings);
        json_t *document = report_instance(&report, instance, centre, theta);
        result = result_new(document, &report, true);
    } else {
        error_set(error, instance->path, 0, "the nominal system is not finite");
    }
    domain_sampler_free(sampler);
    free(theta);
    return result;
}

const command command_show = {
    .info = {"show", "FILE", "Print an instance as it was understood.", DRLQR_ONE_INSTANCE},
    .run = run_show,
};

/* Claims the name first, so that nothing is ever replaced. */
static bool write_starter(const char *path, drlqr_error *error) {
    const int claim = open(path, O_WRONLY | O_CREAT | O_EXCL, 0666);
    if (claim < 0)
        return fail_at(error, path, 0, "%s",
                       errno == EEXIST ? "the file already exists, and was left as it is"
                                       : strerror(errno));
    close(claim);
    text content = {0};
    text_puts(&content, starter);
    const bool written = output_write(path, &content, error);
    if (!written)
        unlink(path);
    text_clear(&content);
    return written;
}

static drlqr_result *run_init(const invocation *call, drlqr_error *error) {
    const char *name = call->word;
    if (!*name || name[strlen(name) - 1] == '/') {
        error_set(error, NULL, 0, "init needs the name of a file, such as 'plant'");
        return NULL;
    }
    const char *dot = strrchr(name, '.');
    const bool complete = dot && (strcmp(dot, ".yaml") == 0 || strcmp(dot, ".yml") == 0);
    char *path = string_printf("%s%s", name, complete ? "" : ".yaml");
    drlqr_result *result = NULL;
    if (write_starter(path, error)) {
        json_t *document = json_document("init");
        json_object_set_new(document, "path", json_user_text(path));
        terminal report = result_terminal(call->settings);
        text next = {0};
        command_line_on_file(&next, "audit", path);
        terminal_cell(&report, TONE_PLAIN, 0, "Wrote %s. Edit it, then run: %s", path, next.data);
        terminal_newline(&report);
        text_clear(&next);
        result = result_new(document, &report, true);
    }
    free(path);
    return result;
}

const command command_init = {
    .info = {"init", "NAME", "Write a commented starter instance, NAME.yaml.", DRLQR_ONE_WORD},
    .run = run_init,
};
