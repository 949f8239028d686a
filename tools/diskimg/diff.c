/* diff: two disks compared by file and by sector, whatever their containers. */
#include "cli/images.h"
#include "cli/output.h"
#include "diskimg/program.h"
#include "diskimg/survey.h"

enum { SIDES = 2, MOST_SECTORS_SHOWN = 20 };

static const cli_option files_option = {.name = "files", .help = "compare only the files"};
static const cli_option sectors_option = {
    .name = "sectors", .help = "compare only the sectors, and list all that differ"};

typedef struct comparison {
    const cli_call *call;
    nd_image images[SIDES];
    survey surveys[SIDES];
    size_t file_count; /* of those that differ */
    size_t sector_count;
} comparison;

static void print_difference(const cli_call *call, const nd_place *place, const char *file,
                             const char *how)
{
    if (cli_has(call, &cli_json_option)) {
        cli_json json = cli_json_begin(stdout);
        cli_json_text(&json, "kind", place == NULL ? "file" : "sector");
        if (place != NULL) {
            cli_json_number(&json, "track", place->cylinder);
            cli_json_number(&json, "side", place->head);
            cli_json_number(&json, "sector", place->number);
        }
        cli_json_text(&json, place == NULL ? "file" : "owner", file);
        cli_json_text(&json, "difference", how);
        cli_json_end(&json);
        return;
    }
    if (place == NULL) {
        printf("%s: ", file);
    } else {
        printf("track %u side %u sector %u (%s): ", place->cylinder, place->head, place->number,
               file);
    }
    cli_print_safely(stdout, how);
    putchar('\n');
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

static void compare_contents(const comparison *comparison, const nd_entry *const entries[SIDES],
                             nd_buffer *how)
{
    nd_buffer bytes[SIDES] = {{0}};
    bool is_whole[SIDES];
    for (size_t side = 0; side < SIDES; side++) {
        nd_error ignored;
        const nd_volume *volume = &comparison->images[side].volume;
        is_whole[side] =
            entries[side]->is_folder ||
            volume->type.filesystem->read(volume, entries[side], &bytes[side], &ignored);
    }
    if (is_whole[0] != is_whole[1]) {
        nd_buffer_printf(how, "damaged in %s", comparison->images[is_whole[0] ? 1 : 0].source.path);
    } else {
        compare_bytes(nd_buffer_span(&bytes[0]), nd_buffer_span(&bytes[1]), how);
    }
    nd_buffer_free(&bytes[0]);
    nd_buffer_free(&bytes[1]);
}

/* Either entry may be NULL. */
static void compare_file(comparison *comparison, const nd_entry *left, const nd_entry *right)
{
    size_t side = left != NULL ? 0 : 1;
    char dates[SIDES][ND_DATE_TEXT_SIZE];
    nd_buffer how = {0};
    if (left == NULL || right == NULL) {
        nd_buffer_printf(&how, "only in %s", comparison->images[side].source.path);
    } else {
        compare_contents(comparison, (const nd_entry *const[]){left, right}, &how);
        if (how.size == 0 && left->attributes != right->attributes) {
            nd_buffer_append_text(&how, "the same bytes, other attributes");
        } else if (how.size == 0 && strcmp(nd_date_format(left->date, dates[0]),
                                           nd_date_format(right->date, dates[1])) != 0) {
            nd_buffer_append_text(&how, "the same bytes, another date");
        }
    }
    if (how.size > 0) {
        char shown[ND_SHOWN_PATH_SIZE];
        nd_entry_show(side == 0 ? left : right, comparison->images[side].volume.charset, shown);
        print_difference(comparison->call, NULL, shown, nd_buffer_text(&how));
        comparison->file_count++;
    }
    nd_buffer_free(&how);
}

/* Takes the first entry of that name out of the list, so that twins pair off in order. */
static bool take_namesake(nd_entry_list *list, const nd_entry *entry, nd_entry *namesake)
{
    for (size_t i = 0; i < list->count; i++) {
        nd_entry *other = &list->entries[i];
        if (strcmp(other->name, entry->name) == 0 && strcmp(other->folder, entry->folder) == 0) {
            *namesake = *other;
            memmove(other, other + 1, (--list->count - i) * sizeof *other);
            return true;
        }
    }
    return false;
}

static bool compare_files(comparison *comparison, nd_error *error)
{
    nd_entry_list lists[SIDES] = {{0}};
    bool done = true;
    for (size_t side = 0; done && side < SIDES; side++) {
        const nd_volume *volume = &comparison->images[side].volume;
        done = volume->type.filesystem->list(volume, &lists[side], NULL, error);
    }
    for (size_t i = 0; done && i < lists[0].count; i++) {
        nd_entry namesake;
        const nd_entry *entry = &lists[0].entries[i];
        compare_file(comparison, entry,
                     take_namesake(&lists[1], entry, &namesake) ? &namesake : NULL);
    }
    for (size_t i = 0; done && i < lists[1].count; i++) {
        compare_file(comparison, NULL, &lists[1].entries[i]);
    }
    nd_entry_list_free(&lists[0]);
    nd_entry_list_free(&lists[1]);
    return done;
}

/* Where sector numbers run on across the sides, a raw image cannot say on which one lies. */
static const nd_sector *counterpart(const comparison *comparison, size_t side, nd_place place)
{
    const nd_image *image = &comparison->images[side];
    const nd_sector *sector =
        nd_disk_find(&image->disk, nd_geometry_on_disk(&image->geometry, place));
    if (sector == NULL && (comparison->images[0].geometry.side_1_continues ||
                           comparison->images[1].geometry.side_1_continues)) {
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
    const nd_image *image = &comparison->images[side];
    const nd_sector *other = counterpart(comparison, 1 - side, place);
    nd_buffer how = {0};
    if (other == NULL) {
        nd_buffer_printf(&how, "only in %s", image->source.path);
    } else if (side == 0) {
        describe_sectors(counterpart(comparison, side, place), other, &how);
    }
    const cli_call *call = comparison->call;
    if (how.size > 0 && (comparison->sector_count++ < MOST_SECTORS_SHOWN ||
                         cli_has(call, &sectors_option) || cli_has(call, &cli_json_option))) {
        const survey *survey = &comparison->surveys[side];
        char shown[ND_SHOWN_PATH_SIZE];
        size_t index = 0;
        bool is_regular = nd_geometry_index(&image->geometry, place, &index);
        print_difference(call, &place,
                         is_regular ? survey_owner(survey, &survey->sectors[index], shown)
                                    : "extra",
                         nd_buffer_text(&how));
    }
    nd_buffer_free(&how);
}

static void compare_track(comparison *comparison, size_t side, nd_place place)
{
    const nd_image *image = &comparison->images[side];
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

static bool compare_sectors(comparison *comparison, nd_error *error)
{
    if (!survey_take(&comparison->surveys[0], &comparison->images[0], error) ||
        !survey_take(&comparison->surveys[1], &comparison->images[1], error)) {
        return false;
    }
    for (size_t side = 0; side < SIDES; side++) {
        const nd_disk *disk = &comparison->images[side].disk;
        for (unsigned cylinder = 0; cylinder < disk->cylinders; cylinder++) {
            for (unsigned head = 0; head < disk->heads; head++) {
                compare_track(comparison, side, (nd_place){cylinder, head, 0});
            }
        }
    }
    return true;
}

static cli_status compare(comparison *comparison)
{
    const cli_call *call = comparison->call;
    nd_error error;
    bool by_files = comparison->images[0].has_volume && comparison->images[1].has_volume &&
                    (cli_has(call, &files_option) || !cli_has(call, &sectors_option));
    bool by_sectors = cli_has(call, &sectors_option) || !cli_has(call, &files_option);
    if ((by_files && !compare_files(comparison, &error)) ||
        (by_sectors && !compare_sectors(comparison, &error))) {
        return cli_fail(call, &error);
    }
    if (comparison->sector_count > MOST_SECTORS_SHOWN && !cli_has(call, &sectors_option) &&
        !cli_has(call, &cli_json_option)) {
        printf("%zu sectors differ in all; --sectors lists them\n", comparison->sector_count);
    }
    return comparison->file_count + comparison->sector_count > 0 ? CLI_NO : CLI_DONE;
}

static cli_status diff(const cli_call *call)
{
    nd_error error;
    comparison comparison = {.call = call};
    nd_access access = cli_has(call, &files_option) ? ND_ACCESS_READ : ND_ACCESS_READ_SECTORS;
    size_t opened = 0;
    while (opened < SIDES &&
           cli_open(call, call->arguments[opened], access, &comparison.images[opened], &error)) {
        opened++;
    }
    cli_status status = opened == SIDES ? compare(&comparison) : cli_fail(call, &error);
    for (size_t side = 0; side < opened; side++) {
        survey_free(&comparison.surveys[side]);
        nd_image_close(&comparison.images[side]);
    }
    return status;
}

const cli_verb diskimg_diff_verb = {
    .name = "diff",
    .arguments = "IMAGE IMAGE",
    .summary = "compare two disks by file and by sector",
    .details =
        "The containers, the order of sectors on a track and their density do not count. The "
        "exit status is 0 if the disks are the same and 1 if they differ.",
    .examples = "convert disk.dsk copy.hfe\n"
                "diff disk.dsk copy.hfe\n",
    .options = (const cli_option *const[]){&files_option, &sectors_option, &cli_json_option,
                                           &cli_charset_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = 2,
    .run = diff,
};
