#include "support/support.h"

#include "host/source.h"

#include <stdio.h>
#include <unistd.h>

const char *test_corpus_path(const char *name, char path[TEST_PATH_SIZE])
{
    const char *corpus = getenv("NORDISK_CORPUS");
    if (corpus == NULL) {
        corpus = "../shared/corpus";
    }
    if (access(corpus, F_OK) != 0) {
        skip();
    }
    snprintf(path, TEST_PATH_SIZE, "%s/%s", corpus, name);
    return path;
}

void test_corpus_read(const char *name, nd_buffer *bytes)
{
    char path[TEST_PATH_SIZE];
    nd_source source;
    nd_error error;
    ASSERT_OK(nd_source_read(test_corpus_path(name, path), NULL, NULL, &source, &error), error);
    nd_buffer_append(bytes, source.bytes.data, source.bytes.size);
    nd_source_free(&source);
}

/* A linear congruential generator, of which only the good upper half is used. */
uint32_t test_random_below(test_random *random, uint32_t bound)
{
    random->state = random->state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((random->state >> 32) * bound >> 32);
}

void test_random_fill(test_random *random, uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)test_random_below(random, UINT8_MAX + 1);
    }
}
