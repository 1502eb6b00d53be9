/* Whatever loads is written as YAML that loads again. */
#include "src/problem/instance.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *source = input_string(data, size);
    drlqr_error error;
    drlqr_instance *instance = instance_parse_sealed(source, "fuzz", &error);
    if (instance) {
        text written = {0};
        instance_append_yaml(&written, instance);
        drlqr_instance *again = instance_parse_sealed(text_string(&written), "again", &error);
        if (!again) {
            fprintf(stderr, "%s\n%s\n", text_string(&written), error.message);
            abort();
        }
        drlqr_instance_free(again);
        text_clear(&written);
    }
    drlqr_instance_free(instance);
    free(source);
    return 0;
}
