#include "container/container.h"

#include "base/path.h"
#include "base/text.h"

static const nd_container *const containers[] = {
    &nd_raw_container,  &nd_flx_container,      &nd_imd_container, &nd_td0_container,
    &nd_edsk_container, &nd_dsk_container,      &nd_dmk_container, &nd_hfe_container,
    &nd_scp_container,  &nd_kryoflux_container,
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
        unsigned score = nd_container_at(i)->read == NULL ? 0 : nd_container_at(i)->probe(bytes);
        if (score > best_score) {
            best = nd_container_at(i);
            best_score = score;
        }
    }
    return best;
}

static bool knows(const nd_container *container, const nd_source *source)
{
    for (size_t i = 0; i < source->part_count; i++) {
        if (container->find_number != NULL && knows(container, &source->parts[i])) {
            return true;
        }
    }
    nd_error ignored;
    nd_buffer scratch = {0};
    nd_span head;
    nd_input input = nd_source_input(source);
    bool is_known = nd_input_view(&input, 0, nd_min(input.size, ND_CONTAINER_HEAD_SIZE), &scratch,
                                  &head, &ignored) &&
                    container->probe(head) > 0;
    nd_buffer_free(&scratch);
    return is_known;
}

const nd_container *nd_container_detect_parts(const nd_source *source)
{
    for (size_t i = 0; nd_container_at(i) != NULL; i++) {
        if (nd_container_at(i)->open_capture != NULL && knows(nd_container_at(i), source)) {
            return nd_container_at(i);
        }
    }
    return NULL;
}

bool nd_container_read(const nd_container *container, const nd_source *source,
                       const nd_read_options *options, nd_disk *disk, nd_report *report,
                       nd_error *error)
{
    if (container->read != NULL) {
        return container->read(nd_buffer_span(&source->bytes), disk, report, error);
    }
    nd_capture capture;
    return container->open_capture(source, &capture, report, error) &&
           nd_capture_read(&capture, options, disk, report, error);
}

bool nd_container_same_set(const char *left, const char *right)
{
    for (size_t i = 0; nd_container_at(i) != NULL; i++) {
        const nd_container *container = nd_container_at(i);
        const char *number = container->find_number == NULL ? NULL : container->find_number(left);
        if (number != NULL) {
            size_t length = (size_t)(number - left);
            return strncmp(left, right, length) == 0 &&
                   container->find_number(right) == right + length;
        }
    }
    return false;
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
