/* For the targets that serve several formats: tests/fuzz/run names one in NORDISK_FUZZ_VARIANT. */
#ifndef TESTS_FUZZ_VARIANT_H
#define TESTS_FUZZ_VARIANT_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A broken promise is a finding, as a crash is. */
#define PROMISE(condition, detail)                                             \
    do {                                                                       \
        if (!(condition)) {                                                    \
            fprintf(stderr, "broken promise: %s: %s\n", #condition, (detail)); \
            abort();                                                           \
        }                                                                      \
    } while (0)

static inline const char *fuzz_variant(void)
{
    const char *name = getenv("NORDISK_FUZZ_VARIANT");
    PROMISE(name != NULL, "NORDISK_FUZZ_VARIANT is not set");
    return name;
}

#endif
