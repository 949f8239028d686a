#include "ops/read_back.h"

#include "base/way_out.h"
#include "ops/survey.h"

#include <stdio.h>

typedef struct audit {
    nd_index *touched; /* NULL if no difference is excused */
    bool has_failed;
    nd_error *error;
} audit;

/* A folder that was moved took its files with it. */
static bool was_touched(const nd_index *touched, const nd_entry *entry)
{
    nd_entry outer = *entry;
    while (nd_index_find(touched, &outer, NULL) == touched->list.count) {
        if (outer.folder[0] == '\0') {
            return false;
        }
        char *slash = strrchr(outer.folder, '/');
        snprintf(outer.name, sizeof outer.name, "%.*s", ND_NAME_SIZE - 1,
                 slash == NULL ? outer.folder : slash + 1);
        *(slash == NULL ? outer.folder : slash) = '\0';
    }
    return true;
}

static bool is_excused(const nd_index *touched, const nd_difference *difference)
{
    const nd_entry *old = difference->entries[0];
    return touched != NULL && (old == NULL || old->is_housekeeping || was_touched(touched, old));
}

static void object(const nd_difference *difference, void *context)
{
    audit *audit = context;
    if (!audit->has_failed && !is_excused(audit->touched, difference)) {
        audit->has_failed = true;
        nd_error_set(audit->error, ND_DAMAGED, "%s would %s", difference->name,
                     difference->entries[1] == NULL   ? "be lost"
                     : difference->entries[0] == NULL ? "appear"
                                                      : "change");
    }
}

static bool check_files(const nd_volume *expected, const nd_volume *found, nd_index *touched,
                        nd_error *error)
{
    audit audit = {.touched = touched, .error = error};
    return nd_diff_files((const nd_volume *[]){expected, found}, (const char *[]){"", ""}, object,
                         &audit, error) &&
           !audit.has_failed;
}

/* This is what catches a file system that writes over what it should not. */
static bool check_other_files(const nd_image *image, const nd_volume *found, nd_error *error)
{
    nd_disk disk = {0};
    nd_volume old = {0};
    nd_index touched = {0};
    const nd_entry_list *list = &image->volume.touched;
    bool done = true;
    for (size_t i = 0; done && i < list->count; i++) {
        done = nd_entry_list_add(&touched.list, &list->entries[i], error);
    }
    done = done && nd_index_sort(&touched, found, error) &&
           image->container->read(nd_buffer_span(&image->source.bytes), &disk, NULL, error) &&
           nd_volume_mount(&old, &disk, &image->volume.type, error) &&
           check_files(&old, found, &touched, error);
    nd_index_free(&touched);
    nd_volume_unmount(&old);
    nd_disk_free(&disk);
    return done;
}

static bool check_type(const nd_image *image, const nd_image *copy, nd_error *error)
{
    const nd_type *type = &image->volume.type;
    const nd_type *found = &copy->volume.type;
    bool is_named = image->options.hints.type != NULL;
    if (!copy->has_volume) {
        return ND_FAIL_WITH(is_named ? ND_WAY_NONE : ND_WAY_CHOOSE_TYPE, error, ND_AMBIGUOUS,
                            "it would no longer be known as %s", type->name);
    }
    /* A repair may find that the type was the fault; an assumed one stands for its equals. */
    bool may_differ = image->options.access == ND_ACCESS_REPAIR ||
                      (type->certainty == ND_ASSUMED && !image->disk.changed);
    if (found->filesystem != type->filesystem ||
        (!may_differ && strcmp(found->name, type->name) != 0)) {
        return ND_FAIL_WITH(ND_WAY_CHOOSE_TYPE, error, ND_AMBIGUOUS,
                            "it would be taken for %s instead of %s", found->name, type->name);
    }
    return true;
}

static bool check_volume(const nd_image *image, const nd_image *copy, nd_error *error)
{
    if (!check_type(image, copy, error) ||
        !check_files(&image->volume, &copy->volume, NULL, error)) {
        return false;
    }
    if (image->options.access != ND_ACCESS_WRITE) {
        return true;
    }
    if (!nd_image_is_sound(copy, error)) {
        return ND_FAIL(error, error->status, "it would be damaged (%s)", error->message);
    }
    return image->is_new || check_other_files(image, &copy->volume, error);
}

static bool check_sectors(const nd_view *written, nd_disk *disk, nd_error *error)
{
    const nd_geometry *geometry = &written->geometry;
    nd_view found = {disk, *geometry};
    nd_place place;
    for (size_t index = 0; nd_geometry_place(geometry, index, &place); index++) {
        const uint8_t *expected = nd_view_read(written, index, NULL);
        const uint8_t *data = nd_view_read(&found, index, NULL);
        size_t size = nd_geometry_track(geometry, place.cylinder, place.head)->sector_size;
        if (expected != NULL && (data == NULL || memcmp(data, expected, size) != 0)) {
            return ND_FAIL(error, ND_DAMAGED, "track %u side %u sector %u would change",
                           place.cylinder, place.head, place.number);
        }
    }
    return true;
}

static bool check_copy(const nd_image *image, const nd_container *container, const nd_view *written,
                       nd_image *copy, nd_error *error)
{
    if (copy->container != container) {
        return ND_FAIL(error, ND_BAD_FORMAT, "its first bytes would make it pass for %s",
                       copy->container->name);
    }
    /* A disk that is still flat went out byte for byte; .flx has a numbering of its own. */
    if (!nd_disk_is_flat(written->disk) && container != &nd_flx_container &&
        !check_sectors(written, &copy->disk, error)) {
        return false;
    }
    /* Who writes sectors means to, and a guess says nothing of what the files should be. */
    bool has_files = image->has_volume && image->volume.type.certainty != ND_GUESSED &&
                     image->options.access != ND_ACCESS_WRITE_SECTORS;
    return !has_files || check_volume(image, copy, error);
}

bool nd_image_read_back(const nd_image *image, const nd_container *container, nd_view written,
                        nd_span bytes, nd_error *error)
{
    nd_image copy;
    nd_image_options options = {
        .hints = image->options.hints,
        .access = ND_ACCESS_READ_SECTORS,
        .reading.workers = image->options.reading.workers,
    };
    bool done = nd_image_open_memory(&copy, "the new image", bytes, &options, error) &&
                check_copy(image, container, &written, &copy, error);
    nd_image_close(&copy);
    return done || ND_FAIL_IN(error, "nothing was written");
}
