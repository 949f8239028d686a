#include "ops/catalog.h"

#include <stdlib.h>

const char *nd_health_name(nd_health health)
{
    static const char *const names[] = {
        [ND_HEALTH_SOUND] = "sound",
        [ND_HEALTH_DAMAGED] = "damaged",
        [ND_HEALTH_UNKNOWN] = "unknown",
        [ND_HEALTH_UNREADABLE] = "unreadable",
    };
    return names[health];
}

static bool examine_files(nd_catalog_record *record, const nd_volume *volume)
{
    bool is_listed = volume->type.filesystem->list(volume, &record->list, NULL, &record->problem);
    record->facts = calloc(record->list.count + 1, sizeof *record->facts);
    if (record->facts == NULL) {
        record->list.count = 0;
        return ND_FAIL_MEMORY(&record->problem);
    }
    nd_buffer bytes = {0};
    for (size_t i = 0; i < record->list.count; i++) {
        record->facts[i] = nd_catalog_read_file(volume, &record->list.entries[i], &bytes);
        nd_sha1(nd_buffer_span(&bytes), record->facts[i].sha1);
    }
    nd_buffer_free(&bytes);
    return is_listed;
}

void nd_catalog_examine(nd_catalog_record *record, const char *path, const nd_image *image,
                        const nd_error *failure)
{
    *record = (nd_catalog_record){.path = path};
    if (image == NULL) {
        record->health = ND_HEALTH_UNREADABLE;
        record->problem = *failure;
        return;
    }
    record->container = image->container->name;
    if (!image->has_volume) {
        record->health = ND_HEALTH_UNKNOWN;
        record->problem = image->no_volume;
        return;
    }
    const nd_volume *volume = &image->volume;
    nd_volume_info info = {0};
    volume->type.filesystem->describe(volume, &info);
    memcpy(record->type, volume->type.name, sizeof record->type);
    record->charset = volume->charset;
    nd_charset_show_name(volume->charset, info.label, record->label, sizeof record->label);
    if (examine_files(record, volume) && nd_image_is_sound(image, &record->problem)) {
        record->problem = (nd_error){0};
    } else {
        record->health = ND_HEALTH_DAMAGED;
    }
}

void nd_catalog_record_free(nd_catalog_record *record)
{
    nd_entry_list_free(&record->list);
    free(record->facts);
}
