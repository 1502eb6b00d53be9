#include "src/base/boundary.h"

#include <stdlib.h>

host_state boundary_enter(void) {
    host_state host;
    fegetenv(&host.arithmetic);
    fesetenv(FE_DFL_ENV);
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        abort();
    host.locale = uselocale(plain);
    return host;
}

void boundary_leave(const host_state *host) {
    freelocale(uselocale(host->locale));
    fesetenv(&host->arithmetic);
}
