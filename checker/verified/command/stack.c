/* Extracted functions recurse once for each entry of a list, so the stack may grow as far as the system lets it. */

#include <sys/resource.h>

__attribute__((constructor)) static void raise_stack_limit(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_STACK, &limit);
    }
}
