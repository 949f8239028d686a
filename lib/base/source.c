#include "base/source.h"

#include <stdlib.h>

bool nd_source_of_memory(const char *path, nd_span bytes, nd_source *source, nd_error *error)
{
    *source = (nd_source){.path = strdup(path)};
    nd_buffer_append(&source->bytes, bytes.data, bytes.size);
    if (source->path == NULL || source->bytes.failed) {
        nd_source_free(source);
        return ND_FAIL_MEMORY(error);
    }
    return true;
}

nd_input nd_source_input(const nd_source *source)
{
    return source->file.fetch != NULL ? source->file
                                      : nd_input_of_memory(nd_buffer_span(&source->bytes));
}

bool nd_source_load(nd_source *source, nd_error *error)
{
    if (nd_source_input(source).size > ND_MOST_BYTES) {
        return ND_FAIL(error, ND_TOO_LARGE, "larger than the limit of %d MiB", ND_MOST_BYTES >> 20);
    }
    nd_span all;
    if (source->file.fetch != NULL &&
        !nd_input_view(&source->file, 0, source->file.size, &source->bytes, &all, error)) {
        return false;
    }
    source->file = (nd_input){0};
    return true;
}

void nd_source_free(nd_source *source)
{
    for (size_t i = 0; i < source->part_count; i++) {
        nd_source_free(&source->parts[i]);
    }
    free(source->parts);
    free(source->path);
    nd_buffer_free(&source->bytes);
    *source = (nd_source){0};
}
