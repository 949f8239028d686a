/* What nothing else recognises. */
#include "content/kind.h"

static unsigned probe(const nd_content *file)
{
    (void)file;
    return 1;
}

const nd_content_kind nd_data_content = {.name = "data", .title = "data", .probe = probe};
