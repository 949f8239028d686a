#include "ops/card.h"

#include <stdlib.h>

/* No card is smaller, so a floppy needs no look. */
enum { SMALLEST_CARD = 4 << 20 };

static bool could_be_card(const nd_input *input, const nd_hints *hints)
{
    /* A type that is named may place its disk in the card by an offset of its own. */
    bool is_taken_whole = hints->type != NULL && !hints->has_slice && input->size <= ND_MOST_BYTES;
    if (input->size < SMALLEST_CARD || is_taken_whole) {
        return false;
    }
    nd_error ignored;
    nd_buffer scratch = {0};
    nd_span head;
    bool is_raw = nd_input_view(input, 0, ND_CONTAINER_HEAD_SIZE, &scratch, &head, &ignored) &&
                  nd_container_detect(head) == &nd_raw_container;
    nd_buffer_free(&scratch);
    return is_raw;
}

/* Fills the empty `bytes`, and has the hints say what type they are. */
static bool cut(const nd_image *card, size_t number, nd_buffer *bytes, nd_hints *hints,
                nd_error *error)
{
    if (number >= card->card.slice_count) {
        return ND_FAIL(error, ND_INVALID, "no slice %zu; the card has slices 0 to %zu", number,
                       card->card.slice_count - 1);
    }
    const nd_cpm_slice *slice = &card->card.slices[number];
    if (!slice->is_formatted && hints->type == NULL) {
        return ND_FAIL(error, ND_BAD_FORMAT, "slice %zu has no directory", number);
    }
    hints->has_slice = false;
    hints->type = hints->type == NULL ? slice->type : hints->type;
    nd_input whole = nd_source_input(&card->source);
    uint8_t *room = nd_buffer_extend(bytes, slice->size);
    return room != NULL ? nd_input_read(&whole, slice->offset, room, slice->size, error)
                        : ND_FAIL_MEMORY(error);
}

static bool narrow(nd_image *image, nd_error *error)
{
    nd_source *source = &image->source;
    nd_hints *hints = &image->options.hints;
    if (nd_access_writes(image->options.access) && source->file.fetch == NULL && !source->packed) {
        return ND_FAIL(error, ND_READ_ONLY, "a card is changed only as an image file");
    }
    nd_buffer bytes = {0};
    if (!cut(image, hints->slice, &bytes, hints, error)) {
        nd_buffer_free(&bytes);
        return false;
    }
    image->card.open = &image->card.slices[hints->slice];
    image->card.whole = source->file;
    source->file = (nd_input){0};
    nd_buffer_free(&source->bytes);
    source->bytes = bytes;
    return true;
}

bool nd_image_find_slices(nd_image *image, nd_error *error)
{
    nd_card *card = &image->card;
    nd_input input = nd_source_input(&image->source);
    if (!could_be_card(&input, &image->options.hints)) {
        return true;
    }
    card->slices = calloc(ND_CPM_MOST_SLICES, sizeof *card->slices);
    if (card->slices == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    card->slice_count = nd_cpm_find_slices(&input, card->slices, ND_CPM_MOST_SLICES);
    return card->slice_count == 0 || !image->options.hints.has_slice || narrow(image, error);
}

bool nd_image_open_slice(nd_image *image, const nd_image *card, size_t number, const char *path,
                         nd_error *error)
{
    nd_image_options options = card->options;
    nd_source source = {.path = strdup(path), .packed = true};
    *image = (nd_image){0};
    if (source.path == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    if (!cut(card, number, &source.bytes, &options.hints, error)) {
        nd_source_free(&source);
        return ND_FAIL_IN(error, "%s", path);
    }
    return nd_image_open_source(image, &source, &options, error);
}
