/* The kinds of content, and the choice between them. */
#include "base/path.h"
#include "base/text.h"
#include "content/basic/basic.h"
#include "content/kinds.h"

static unsigned probe_empty(const nd_content *file)
{
    return file->bytes.size == 0 ? ND_CONTENT_CERTAIN : 0;
}

static unsigned probe_data(const nd_content *file)
{
    (void)file;
    return 1;
}

const nd_content_kind nd_empty_content = {.name = "empty", .title = "empty", .probe = probe_empty};
const nd_content_kind nd_data_content = {.name = "data", .title = "data", .probe = probe_data};

/* clang-format off */
static const nd_content_kind *const kinds[] = {
    &nd_empty_content,
    &nd_squeezed_content,
    &nd_crunched_content,
    &nd_crlzh_content,
    &nd_lbr_content,
    &nd_arc_content,
    &nd_abc80_basic_content,
    &nd_abc800_basic_content,
    &nd_tiki_basic_content,
    &nd_mbasic_content,
    &nd_tsc_compiled_content,
    &nd_abc_program_content,
    &nd_flex_program_content,
    &nd_cpm68k_program_content,
    &nd_cpm_program_content,
    &nd_utf8_text_content,
    &nd_wordstar_content,
    &nd_abc_text_content,
    &nd_flex_text_content,
    &nd_cpm_text_content,
    &nd_data_content,
};
/* clang-format on */

const nd_content_kind *nd_content_kind_at(size_t position)
{
    return position < ND_COUNT(kinds) ? kinds[position] : NULL;
}

const nd_content_kind *nd_content_detect(const nd_content *file)
{
    const nd_content_kind *best = &nd_data_content;
    unsigned best_score = 0;
    for (size_t i = 0; i < ND_COUNT(kinds); i++) {
        unsigned score = kinds[i]->probe(file);
        if (score > 0 && nd_text_has_word(kinds[i]->extensions, nd_path_extension(file->name))) {
            score += ND_CONTENT_NAME_BONUS;
        }
        if (score > best_score) {
            best = kinds[i];
            best_score = score;
        }
    }
    return best;
}

const nd_content_kind *nd_content_detect_wrapper(nd_span bytes)
{
    nd_content file = {.bytes = bytes, .name = ""};
    for (size_t i = 0; i < ND_COUNT(kinds); i++) {
        bool wraps = kinds[i]->unpack != NULL || kinds[i]->library != NULL;
        if (wraps && kinds[i]->probe(&file) >= ND_CONTENT_LIKELY) {
            return kinds[i];
        }
    }
    return NULL;
}

nd_charset nd_content_charset(const nd_content *file, const nd_content_kind *kind)
{
    return file->is_charset_chosen || kind->charset == ND_CHARSET_ASCII ? file->charset
                                                                        : kind->charset;
}
