/* The kinds of content, and the choice between them. */
#include "base/text.h"
#include "content/kind.h"

static const nd_content_kind *const kinds[] = {
    &nd_data_content,
};

const nd_content_kind *nd_content_kind_at(size_t position)
{
    return position < ND_COUNT(kinds) ? kinds[position] : NULL;
}

static bool has_extension(const char *name, const char *extensions)
{
    const char *dot = strrchr(name, '.');
    nd_span rest = nd_span_of_text(extensions != NULL ? extensions : "");
    nd_span extension;
    while (dot != NULL && nd_text_next_word(&rest, "", &extension)) {
        if (nd_text_is(extension, dot + 1)) {
            return true;
        }
    }
    return false;
}

const nd_content_kind *nd_content_detect(const nd_content *file)
{
    const nd_content_kind *best = &nd_data_content;
    unsigned best_score = 0;
    for (size_t i = 0; i < ND_COUNT(kinds); i++) {
        unsigned score = kinds[i]->probe(file);
        if (score > 0 && has_extension(file->name, kinds[i]->extensions)) {
            score += ND_CONTENT_NAME_BONUS;
        }
        if (score > best_score) {
            best = kinds[i];
            best_score = score;
        }
    }
    return best;
}
