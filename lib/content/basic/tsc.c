/* What COMPILE makes in TSC's BASIC under FLEX. Its own interpreter cannot list it either. */
#include "base/path.h"
#include "base/text.h"
#include "content/basic/basic.h"

enum { FLEX_SECTOR_DATA = 252 };

/* The bytes are scrambled and have no signature, so here the name has to decide. */
static unsigned probe(const nd_content *file)
{
    bool is_from_flex = file->filesystem != NULL ? file->filesystem == &nd_flex_filesystem
                                                 : file->bytes.size % FLEX_SECTOR_DATA == 0;
    bool is_named = nd_text_is(nd_span_of_text(nd_path_extension(file->name)), "BAC");
    return is_from_flex && is_named ? ND_CONTENT_POSSIBLE / 2 : 0;
}

const nd_content_kind nd_tsc_compiled_content = {
    .name = "tsc-compiled",
    .title = "compiled TSC BASIC program",
    .extensions = "BAC",
    .probe = probe,
};
