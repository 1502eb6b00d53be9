/* Audits an instance through the public API:  cc audit.c $(pkg-config --cflags --libs drlqr) */
#include <drlqr/drlqr.h>
#include <stdio.h>

int main(int count, char **words) {
    if (count != 2) {
        fprintf(stderr, "usage: %s INSTANCE.yaml\n", words[0]);
        return 2;
    }
    drlqr_error error;
    drlqr_instance *instance = drlqr_instance_read(words[1], NULL, 0, &error);
    const drlqr_audit_options options = {.epsilon = "1", .delta = "0.05"};
    const drlqr_settings settings = {.time_limit = 30};
    drlqr_result *result = instance ? drlqr_audit(instance, &options, &settings, &error) : NULL;
    drlqr_instance_free(instance);
    if (!result) {
        fprintf(stderr, "%s\n", error.message);
        return 2;
    }

    printf("J0 lies in [%s, %s]\n", drlqr_result_string(result, "quantities.J0.lower"),
           drlqr_result_string(result, "quantities.J0.upper"));
    printf("heterogeneity: %s\n", drlqr_result_string(result, "hypotheses.heterogeneity.verdict"));
    const char *steps = drlqr_result_string(result, "prescriptions.printed.N");
    printf("steps by Theorem 2: %s\n", steps ? steps : "no answer");
    drlqr_result_free(result);
    return 0;
}
