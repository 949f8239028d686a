#include "container/container.h"

#include "base/path.h"
#include "base/text.h"

static const nd_container *const containers[] = {
    &nd_raw_container,  &nd_flx_container, &nd_imd_container, &nd_td0_container,
    &nd_edsk_container, &nd_dsk_container, &nd_dmk_container, &nd_hfe_container,
};

const nd_container *nd_container_at(size_t position)
{
    return position < ND_COUNT(containers) ? containers[position] : NULL;
}

const nd_container *nd_container_detect(nd_span bytes)
{
    const nd_container *best = &nd_raw_container;
    unsigned best_score = 0;
    for (size_t i = 0; nd_container_at(i) != NULL; i++) {
        unsigned score = nd_container_at(i)->probe(bytes);
        if (score > best_score) {
            best = nd_container_at(i);
            best_score = score;
        }
    }
    return best;
}

const nd_container *nd_container_for_path(const char *path)
{
    for (size_t i = 0; nd_container_at(i) != NULL; i++) {
        if (nd_text_has_word(nd_container_at(i)->extensions, nd_path_extension(path))) {
            return nd_container_at(i);
        }
    }
    return &nd_raw_container;
}
