#include "api/advice.h"

#include <string.h>

#include "src/base/error.h"

bool read_advice_request(advice_request *request, const invocation *call, drlqr_error *error) {
    const char *name = option_text(call, "method");
    *request = (advice_request){.confidence = option_number(call, "confidence", 0),
                                .global = option_flag(call, "global"),
                                .precondition = option_flag(call, "precondition"),
                                .forecast = true};
    bool known = false;
    for (method which = 0; which < METHOD_COUNT; which++) {
        request->wanted[which] = !name || strcmp(name, method_name(which)) == 0;
        known |= request->wanted[which];
    }
    if (!known)
        return fail(error, "the method is printed, repaired, certified or validated, not '%s'",
                    name);
    if (request->confidence >= 1)
        return fail(error, "the confidence must lie in (0, 1), not %g", request->confidence);
    return true;
}
