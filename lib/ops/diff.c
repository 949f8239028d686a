/* Two disks compared by file and by sector, whatever their containers. */
#include "ops/survey.h"

#include <stdlib.h>

typedef struct comparison {
    const char *names[ND_DIFF_SIDES];
    const nd_volume *volumes[ND_DIFF_SIDES];
    nd_survey surveys[ND_DIFF_SIDES];
    nd_buffer bytes[ND_DIFF_SIDES];
    nd_buffer how;
    nd_difference_visitor *visit;
    void *context;
} comparison;

static void tell(comparison *comparison, nd_difference difference)
{
    difference.how = nd_buffer_text(&comparison->how);
    comparison->visit(&difference, comparison->context);
    comparison->how.size = 0;
}

/* Says whether memory lasted, as a comparison that ran out of it has missed differences. */
static bool finish(comparison *comparison, nd_error *error)
{
    bool done = nd_buffer_check(&comparison->how, error);
    nd_buffer_free(&comparison->how);
    for (size_t side = 0; side < ND_DIFF_SIDES; side++) {
        done = done && nd_buffer_check(&comparison->bytes[side], error);
        nd_buffer_free(&comparison->bytes[side]);
        nd_survey_free(&comparison->surveys[side]);
    }
    return done;
}

static void compare_bytes(nd_span left, nd_span right, nd_buffer *how)
{
    if (!nd_span_equal(left, right)) {
        nd_buffer_printf(how, "differs from offset %zu", nd_span_common_length(left, right));
    }
    if (left.size != right.size) {
        nd_buffer_printf(how, "; %zu bytes against %zu", left.size, right.size);
    }
}

static void compare_contents(comparison *comparison, const nd_entry *const entries[ND_DIFF_SIDES])
{
    bool is_whole[ND_DIFF_SIDES];
    nd_buffer *bytes = comparison->bytes;
    for (size_t side = 0; side < ND_DIFF_SIDES; side++) {
        nd_error ignored;
        const nd_volume *volume = comparison->volumes[side];
        bytes[side].size = 0;
        is_whole[side] =
            entries[side]->is_folder ||
            volume->type.filesystem->read(volume, entries[side], &bytes[side], &ignored);
        if (entries[0]->is_random && entries[1]->is_random && bytes[side].size > 0) {
            memset(bytes[side].data, 0, nd_min(bytes[side].size, ND_RANDOM_MAP_SIZE));
        }
    }
    if (is_whole[0] != is_whole[1]) {
        nd_buffer_printf(&comparison->how, "damaged in %s", comparison->names[is_whole[0] ? 1 : 0]);
    } else {
        compare_bytes(nd_buffer_span(&bytes[0]), nd_buffer_span(&bytes[1]), &comparison->how);
    }
}

static bool is_same_date(nd_date left, nd_date right)
{
    char texts[ND_DIFF_SIDES][ND_DATE_TEXT_SIZE];
    bool is_plainly_so = left.year == right.year && left.month == right.month &&
                         left.day == right.day && !left.has_time && !right.has_time;
    return is_plainly_so ||
           strcmp(nd_date_format(left, texts[0]), nd_date_format(right, texts[1])) == 0;
}

/* Either entry may be NULL. */
static void compare_file(comparison *comparison, const nd_entry *left, const nd_entry *right)
{
    nd_difference difference = {.entries = {left, right}};
    nd_buffer *how = &comparison->how;
    size_t side = left != NULL ? 0 : 1;
    if (left == NULL || right == NULL) {
        nd_buffer_printf(how, "only in %s", comparison->names[side]);
    } else {
        compare_contents(comparison, difference.entries);
        difference.has_same_bytes = how->size == 0;
        if (how->size == 0 && left->attributes != right->attributes) {
            nd_buffer_append_text(how, "the same bytes, other attributes");
        } else if (how->size == 0 && !is_same_date(left->date, right->date)) {
            nd_buffer_append_text(how, "the same bytes, another date");
        }
    }
    if (how->size > 0) {
        char shown[ND_SHOWN_PATH_SIZE];
        difference.name =
            nd_entry_show(difference.entries[side], comparison->volumes[side]->charset, shown);
        tell(comparison, difference);
    }
}

/* Twins pair off in order. */
static bool compare_lists(comparison *comparison, const nd_entry_list *left, const nd_index *right,
                          nd_error *error)
{
    bool *is_paired = calloc(right->list.count + 1, sizeof *is_paired);
    if (is_paired == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < left->count; i++) {
        const nd_entry *entry = &left->entries[i];
        size_t position = nd_index_find(right, entry, is_paired);
        bool has_namesake = position < right->list.count &&
                            nd_entry_has_path_of(&right->list.entries[position], entry);
        is_paired[position] = has_namesake;
        compare_file(comparison, entry, has_namesake ? &right->list.entries[position] : NULL);
    }
    for (size_t i = 0; i < right->list.count; i++) {
        if (!is_paired[i]) {
            compare_file(comparison, NULL, &right->list.entries[i]);
        }
    }
    free(is_paired);
    return true;
}

bool nd_diff_files(const nd_volume *const volumes[ND_DIFF_SIDES],
                   const char *const names[ND_DIFF_SIDES], nd_difference_visitor *visit,
                   void *context, nd_error *error)
{
    comparison comparison = {
        .names = {names[0], names[1]},
        .volumes = {volumes[0], volumes[1]},
        .visit = visit,
        .context = context,
    };
    nd_entry_list left = {0};
    nd_index right = {0};
    bool done = volumes[0]->type.filesystem->list(volumes[0], &left, NULL, error) &&
                nd_volume_index(volumes[1], &right, NULL, error) &&
                compare_lists(&comparison, &left, &right, error);
    nd_entry_list_free(&left);
    nd_index_free(&right);
    return finish(&comparison, error) && done;
}

/* Where sector numbers run on across the sides, a raw image cannot say on which one lies. */
static const nd_sector *counterpart(const comparison *comparison, size_t side, nd_place place)
{
    const nd_image *image = comparison->surveys[side].image;
    const nd_sector *sector =
        nd_disk_find(&image->disk, nd_geometry_on_disk(&image->geometry, place));
    if (sector == NULL && (comparison->surveys[0].image->geometry.side_1_continues ||
                           comparison->surveys[1].image->geometry.side_1_continues)) {
        place.head = 1 - place.head;
        sector = nd_disk_find(&image->disk, nd_geometry_on_disk(&image->geometry, place));
    }
    return sector;
}

static void describe_sectors(const nd_sector *left, const nd_sector *right, nd_buffer *how)
{
    if (left->status != right->status) {
        nd_buffer_printf(how, "%s against %s", nd_sector_status_name(left->status),
                         nd_sector_status_name(right->status));
    } else if (left->deleted != right->deleted) {
        nd_buffer_append_text(how, "only one has a deleted-data mark");
    } else if (left->status != ND_SECTOR_NO_DATA) {
        compare_bytes((nd_span){left->data, left->size}, (nd_span){right->data, right->size}, how);
    }
}

/* Pairs are described from the first image, so the second adds only what it alone has. */
static void compare_sector(comparison *comparison, size_t side, nd_place place)
{
    const nd_sector *other = counterpart(comparison, 1 - side, place);
    if (other == NULL) {
        nd_buffer_printf(&comparison->how, "only in %s", comparison->names[side]);
    } else if (side == 0) {
        describe_sectors(counterpart(comparison, side, place), other, &comparison->how);
    }
    if (comparison->how.size == 0) {
        return;
    }
    const nd_survey *survey = &comparison->surveys[side];
    char shown[ND_SHOWN_PATH_SIZE];
    size_t index = 0;
    bool is_regular = nd_geometry_index(&survey->image->geometry, place, &index);
    const char *name =
        is_regular ? nd_survey_owner(survey, &survey->sectors[index], shown) : "extra";
    tell(comparison, (nd_difference){.place = &place, .name = name});
}

static void compare_track(comparison *comparison, size_t side, nd_place place)
{
    const nd_image *image = comparison->surveys[side].image;
    const nd_track *track = nd_disk_track(
        &image->disk, nd_geometry_on_disk(&image->geometry, place).cylinder, place.head);
    bool is_there[UINT8_MAX + 1] = {false};
    for (size_t i = 0; track != NULL && i < track->count; i++) {
        is_there[track->sectors[i].number] = true;
    }
    for (place.number = 0; place.number <= UINT8_MAX; place.number++) {
        if (is_there[place.number]) {
            compare_sector(comparison, side, place);
        }
    }
}

bool nd_diff_sectors(nd_image *left, nd_image *right, nd_difference_visitor *visit, void *context,
                     nd_error *error)
{
    comparison comparison = {
        .names = {left->source.path, right->source.path},
        .visit = visit,
        .context = context,
    };
    bool done = nd_survey_take(&comparison.surveys[0], left, error) &&
                nd_survey_take(&comparison.surveys[1], right, error);
    for (size_t side = 0; done && side < ND_DIFF_SIDES; side++) {
        const nd_disk *disk = &comparison.surveys[side].image->disk;
        for (unsigned cylinder = 0; cylinder < disk->cylinders; cylinder++) {
            for (unsigned head = 0; head < disk->heads; head++) {
                compare_track(&comparison, side, (nd_place){cylinder, head, 0});
            }
        }
    }
    return finish(&comparison, error) && done;
}
