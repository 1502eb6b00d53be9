/* Whatever loads is written as YAML that loads again, by the checker's reader too. */
#include "src/problem/plain.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *source = input_string(data, size);
    drlqr_error error;
    drlqr_instance *instance = instance_parse_sealed(source, "fuzz", &error);
    if (instance) {
        text written = {0};
        instance_append_yaml(&written, instance);
        drlqr_instance *again = instance_parse_sealed(text_string(&written), "again", &error);
        drlqr_instance *plain =
            again ? instance_from_plain(text_string(&written), "plain", &error) : NULL;
        if (!plain) {
            fprintf(stderr, "%s\n%s\n", text_string(&written), error.message);
            abort();
        }
        drlqr_instance_free(again);
        drlqr_instance_free(plain);
        text_clear(&written);
    }
    drlqr_instance_free(instance);
    free(source);
    return 0;
}
