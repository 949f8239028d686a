#include "ops/yield.h"

#include "disk/ids.h"
#include "ops/survey.h"

/*
 * The index of the first sector that counts. With no file system to ask for them, the cylinders
 * before the first that has sectors are taken as never read.
 */
static size_t first_index(const nd_image *image)
{
    size_t first = 0;
    nd_place place;
    for (size_t i = 0; !image->has_volume && nd_geometry_place(&image->geometry, i, &place); i++) {
        bool starts_track =
            place.number == nd_geometry_first_number(&image->geometry, place.cylinder, place.head);
        first = starts_track ? i : first;
        if (nd_disk_locate(&image->disk, &image->geometry, place) != NULL) {
            break;
        }
    }
    return first;
}

static bool can_tell(const nd_image *image)
{
    return image->has_geometry && !nd_disk_is_flat(&image->disk) &&
           nd_disk_has_own_ids(&image->disk);
}

static size_t *count_for(nd_yield *yield, const nd_sector *sector)
{
    if (sector == NULL) {
        return &yield->missing;
    }
    if (sector->status != ND_SECTOR_GOOD) {
        return sector->origin == ND_ORIGIN_CONFLICT ? &yield->conflicts : &yield->bad;
    }
    if (sector->origin == ND_ORIGIN_MENDED) {
        return &yield->mended;
    }
    return sector->origin == ND_ORIGIN_COMBINED ? &yield->combined : &yield->clean;
}

nd_yield nd_image_yield(const nd_image *image)
{
    nd_yield yield = {0};
    if (!can_tell(image)) {
        return yield;
    }
    nd_place place;
    for (size_t i = first_index(image); nd_geometry_place(&image->geometry, i, &place); i++) {
        ++*count_for(&yield, nd_disk_locate(&image->disk, &image->geometry, place));
        yield.total++;
    }
    return yield;
}

void nd_yield_describe(const nd_yield *yield, nd_buffer *text)
{
    const struct {
        size_t count;
        const char *word;
    } parts[] = {
        {yield->combined, "combined"},     {yield->mended, "mended"},
        {yield->conflicts, "in conflict"}, {yield->bad, "bad"},
        {yield->missing, "missing"},
    };
    nd_buffer_printf(text, "%zu clean", yield->clean);
    for (size_t i = 0; i < ND_COUNT(parts); i++) {
        if (parts[i].count > 0) {
            nd_buffer_printf(text, ", %zu %s", parts[i].count, parts[i].word);
        }
    }
}

/* Appends "3,7-9". */
static void append_ranges(const bool *is_wanted, unsigned count, nd_buffer *text)
{
    const char *comma = "";
    for (unsigned i = 0; i < count; i++) {
        bool goes_on = i > 0 && is_wanted[i - 1];
        if (is_wanted[i] && !goes_on) {
            nd_buffer_printf(text, "%s%u", comma, i);
            comma = ",";
        } else if (is_wanted[i] && (i + 1 == count || !is_wanted[i + 1])) {
            nd_buffer_printf(text, "-%u", i);
        }
    }
}

void nd_image_tracks_to_read_again(const nd_image *image, nd_buffer *text)
{
    bool cylinders[ND_CAPTURE_CYLINDERS] = {false};
    bool heads[ND_MOST_HEADS] = {false};
    if (!can_tell(image) || image->geometry.cylinders > ND_CAPTURE_CYLINDERS) {
        return;
    }
    nd_place place;
    for (size_t i = first_index(image); nd_geometry_place(&image->geometry, i, &place); i++) {
        const nd_sector *sector = nd_disk_locate(&image->disk, &image->geometry, place);
        if (sector == NULL || sector->status != ND_SECTOR_GOOD) {
            cylinders[place.cylinder] = true;
            heads[place.head] = true;
        }
    }
    if (!heads[0] && !heads[1]) {
        return;
    }
    nd_buffer_append_text(text, "c=");
    append_ranges(cylinders, ND_CAPTURE_CYLINDERS, text);
    nd_buffer_append_text(text, ":h=");
    append_ranges(heads, ND_MOST_HEADS, text);
    if (image->geometry.double_stepped ||
        nd_report_find(&image->report, ND_CAPTURE_DOUBLE_STEPPED) != NULL) {
        nd_buffer_append_text(text, ":step=2");
    }
}

static bool report_sectors(const nd_image *image, nd_report *report, nd_error *error)
{
    nd_image shaped = *image; /* it has its tracks already, so a survey changes nothing */
    nd_survey survey = {0};
    bool done = nd_survey_take(&survey, &shaped, error);
    for (size_t i = 0; done && i < survey.count; i++) {
        const nd_sector_facts *sector = &survey.sectors[i];
        char shown[ND_SHOWN_PATH_SIZE];
        const char *file = sector->owner == 0 ? NULL : nd_survey_owner(&survey, sector, shown);
        nd_place place = sector->place;
        if (sector->origin == ND_ORIGIN_CONFLICT && sector->status != ND_SECTOR_GOOD) {
            nd_report_add(report, ND_DAMAGE, "conflict", file,
                          "track %u side %u sector %u: conflict; reads that seem good disagree",
                          place.cylinder, place.head, place.number);
        } else if (sector->origin == ND_ORIGIN_MENDED && sector->status == ND_SECTOR_GOOD) {
            nd_report_add(report, ND_ODDITY, "mended", file,
                          "track %u side %u sector %u: mended by trying doubtful bits",
                          place.cylinder, place.head, place.number);
        }
    }
    nd_survey_free(&survey);
    return done;
}

bool nd_image_report_yield(const nd_image *image, nd_severity severity, nd_report *report,
                           nd_error *error)
{
    nd_yield yield = nd_image_yield(image);
    if (yield.mended + yield.conflicts > 0 && !report_sectors(image, report, error)) {
        return false;
    }
    nd_buffer tracks = {0};
    nd_image_tracks_to_read_again(image, &tracks);
    if (tracks.size > 0) {
        nd_report_add(
            report, severity, "read-again", NULL,
            "%zu of %zu sectors could not be read; read them again with gw read --tracks %s",
            yield.conflicts + yield.bad + yield.missing, yield.total, nd_buffer_text(&tracks));
    }
    bool done = nd_buffer_check(&tracks, error);
    nd_buffer_free(&tracks);
    return done;
}
