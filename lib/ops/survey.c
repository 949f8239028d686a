#include "ops/survey.h"

#include "disk/ids.h"

#include <stdlib.h>

/* Finds the owners by their handles, in a table with open addressing that never fills. */
typedef struct surveyor {
    nd_survey *survey;
    size_t *numbers;
    size_t number_count;
    bool failed;
} surveyor;

static size_t owner_number(surveyor *surveyor, const nd_entry *entry)
{
    nd_entry_list *owners = &surveyor->survey->owners;
    size_t cell = entry->handle * UINT32_C(2654435761) % surveyor->number_count;
    for (; surveyor->numbers[cell] != 0; cell = (cell + 1) % surveyor->number_count) {
        const nd_entry *owner = &owners->entries[surveyor->numbers[cell] - 1];
        if (owner->handle == entry->handle && nd_entry_has_path_of(owner, entry)) {
            return surveyor->numbers[cell];
        }
    }
    nd_error ignored;
    surveyor->failed |= !nd_entry_list_add(owners, entry, &ignored);
    if (owners->count < surveyor->number_count) {
        surveyor->numbers[cell] = owners->count;
    }
    return owners->count;
}

static void note_use(size_t index, nd_sector_use use, const nd_entry *entry, void *context)
{
    surveyor *surveyor = context;
    nd_survey *survey = surveyor->survey;
    if (index < survey->count) {
        survey->sectors[index].use = use;
        survey->sectors[index].owner = entry == NULL ? 0 : owner_number(surveyor, entry);
    }
}

static bool note_uses(nd_survey *survey, const nd_volume *volume, nd_error *error)
{
    surveyor surveyor = {.survey = survey, .number_count = 2 * survey->count + 1};
    surveyor.numbers = calloc(surveyor.number_count, sizeof *surveyor.numbers);
    if (surveyor.numbers == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    volume->type.filesystem->map(volume, note_use, &surveyor);
    free(surveyor.numbers);
    return !surveyor.failed || ND_FAIL_MEMORY(error);
}

bool nd_survey_take(nd_survey *survey, nd_image *image, nd_error *error)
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
        const nd_sector *sector =
            nd_disk_locate(&image->disk, &image->geometry, survey->sectors[index].place);
        survey->sectors[index].origin = sector == NULL ? ND_ORIGIN_CLEAN : sector->origin;
    }
    return !image->has_volume || note_uses(survey, &image->volume, error);
}

void nd_survey_free(nd_survey *survey)
{
    free(survey->sectors);
    nd_entry_list_free(&survey->owners);
}

const char *nd_survey_owner(const nd_survey *survey, const nd_sector_facts *sector,
                            char shown[ND_SHOWN_PATH_SIZE])
{
    if (sector->owner == 0) {
        return survey->image->has_volume ? nd_sector_use_name(sector->use) : "unknown";
    }
    return nd_entry_show(&survey->owners.entries[sector->owner - 1], survey->image->volume.charset,
                         shown);
}
