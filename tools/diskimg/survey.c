#include "diskimg/survey.h"

#include <stdlib.h>

static bool is_same_entry(const nd_entry *left, const nd_entry *right)
{
    return left->handle == right->handle && strcmp(left->name, right->name) == 0 &&
           strcmp(left->folder, right->folder) == 0;
}

/* From the end, since a file's sectors come together as a rule. */
static size_t owner_number(survey *survey, const nd_entry *entry)
{
    for (size_t i = survey->owners.count; i > 0; i--) {
        if (is_same_entry(&survey->owners.entries[i - 1], entry)) {
            return i;
        }
    }
    nd_error ignored;
    survey->failed |= !nd_entry_list_add(&survey->owners, entry, &ignored);
    return survey->owners.count;
}

static void note_use(size_t index, nd_sector_use use, const nd_entry *entry, void *context)
{
    survey *survey = context;
    if (index < survey->count) {
        survey->sectors[index].use = use;
        survey->sectors[index].owner = entry == NULL ? 0 : owner_number(survey, entry);
    }
}

bool survey_take(survey *survey, nd_image *image, nd_error *error)
{
    if (!nd_image_shape(image, error)) {
        return false;
    }
    survey->image = image;
    survey->count = nd_geometry_sector_count(&image->geometry);
    survey->sectors = calloc(survey->count + 1, sizeof *survey->sectors);
    if (survey->sectors == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    nd_view view = {&image->disk, image->geometry};
    for (size_t index = 0; index < survey->count; index++) {
        nd_geometry_place(&image->geometry, index, &survey->sectors[index].place);
        nd_view_read(&view, index, &survey->sectors[index].status);
    }
    if (image->has_volume) {
        image->volume.type.filesystem->map(&image->volume, note_use, survey);
    }
    return !survey->failed || ND_FAIL_MEMORY(error);
}

void survey_free(survey *survey)
{
    free(survey->sectors);
    nd_entry_list_free(&survey->owners);
}

const char *survey_owner(const survey *survey, const sector_facts *sector,
                         char shown[ND_SHOWN_PATH_SIZE])
{
    if (sector->owner == 0) {
        return survey->image->has_volume ? nd_sector_use_name(sector->use) : "unknown";
    }
    return nd_entry_show(&survey->owners.entries[sector->owner - 1], survey->image->volume.charset,
                         shown);
}
