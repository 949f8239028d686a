/* What every unit test includes: cmocka, the corpus and seeded random numbers. */
#ifndef TEST_SUPPORT_SUPPORT_H
#define TEST_SUPPORT_SUPPORT_H

#include "base/buffer.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

/* Asserts that a call succeeded, and shows its message if it did not. */
#define ASSERT_OK(call, error)                                         \
    do {                                                               \
        if (!(call)) {                                                 \
            fail_msg("%s: %s", #call, (error).message);                \
            abort(); /* not reached, which the analyser cannot know */ \
        }                                                              \
    } while (0)

enum { TEST_PATH_SIZE = 4096 };

/* The path of a file or folder in the corpus. Skips the test if there is no corpus. */
const char *test_corpus_path(const char *name, char path[TEST_PATH_SIZE]);

/* Appends a file of the corpus, unpacked if it is compressed. Skips likewise. */
void test_corpus_read(const char *name, nd_buffer *bytes);

/* Start as {seed}. */
typedef struct test_random {
    uint64_t state;
} test_random;

uint32_t test_random_below(test_random *random, uint32_t bound);
void test_random_fill(test_random *random, uint8_t *bytes, size_t size);

#endif
