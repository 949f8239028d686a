/* The files, label and system of one disk on a new one of another size. */
#include "ops/upkeep.h"

#include "base/way_out.h"
#include "ops/files.h"
#include "ops/survey.h"

static bool copy_files(nd_volume *volume, const nd_volume *from, nd_error *error)
{
    nd_entry_list list = {0};
    nd_report losses = {0};
    nd_store store = {.volume = volume};
    bool done = from->type.filesystem->list(from, &list, NULL, error);
    for (size_t i = 0; done && i < list.count; i++) {
        done = nd_store_copy(&store, from, &list.entries[i], &losses, error);
    }
    done = done && nd_report_check(&losses, error) && nd_store_finish(&store, error);
    nd_store_free(&store);
    nd_report_free(&losses);
    nd_entry_list_free(&list);
    return done;
}

static void copy_label_and_system(nd_volume *volume, const nd_volume *from, nd_report *report)
{
    const nd_filesystem *filesystem = from->type.filesystem;
    nd_error cause;
    nd_volume_info info = {0};
    filesystem->describe(from, &info);
    if ((info.label[0] != '\0' || info.number != 0) &&
        !filesystem->set_label(volume, &info, &cause)) {
        nd_report_add(report, ND_DAMAGE, "label-lost", NULL, "the label is lost: %s",
                      cause.message);
    }
    if (info.looks_bootable && !filesystem->copy_system(volume, from, report, &cause)) {
        nd_report_add(report, ND_DAMAGE, "system-lost", NULL, "it will not boot: %s",
                      cause.message);
    }
}

typedef struct audit {
    size_t altered_count;
    bool has_failed;
    nd_error *error;
} audit;

static void note_difference(const nd_difference *difference, void *context)
{
    audit *audit = context;
    const nd_entry *entry = difference->entries[difference->entries[0] == NULL];
    if (entry->is_housekeeping || audit->has_failed) {
        return;
    }
    if (difference->has_same_bytes) {
        audit->altered_count += !entry->is_folder;
        return;
    }
    audit->has_failed = true;
    nd_error_set(audit->error, ND_UNSUPPORTED, "cannot hold the same files (%s: %s)",
                 difference->name, difference->how);
}

static bool check_copies(const nd_image *image, const nd_image *from, nd_report *report,
                         nd_error *error)
{
    audit audit = {.error = error};
    if (!nd_diff_files((const nd_volume *[]){&from->volume, &image->volume},
                       (const char *[]){from->source.path, image->source.path}, note_difference,
                       &audit, error)) {
        return false;
    }
    if (audit.altered_count > 0) {
        nd_report_add(report, ND_DAMAGE, "dates-lost", NULL,
                      "%s cannot keep the date or attributes of %zu of the files",
                      image->volume.type.name, audit.altered_count);
    }
    return !audit.has_failed;
}

bool nd_image_resize(nd_image *image, const nd_image *from, nd_report *report, nd_error *error)
{
    const nd_type *type = &image->volume.type;
    const nd_type *old = &from->volume.type;
    if (type->filesystem != old->filesystem) {
        return ND_FAIL(error, ND_INVALID,
                       "%s: is a %s disk, and %s is %s; copy its files to a new disk instead",
                       from->source.path, old->filesystem->title, type->name,
                       type->filesystem->title);
    }
    if (!nd_image_is_sound(from, error)) {
        return ND_FAIL_WITH(ND_WAY_REPAIR, error, error->status, "%s: the disk is damaged (%s)",
                            from->source.path, error->message);
    }
    /* The files go first: the system's start command is kept only where its program is. */
    if (!copy_files(&image->volume, &from->volume, error)) {
        return ND_FAIL_IN(error, "%s", image->source.path);
    }
    copy_label_and_system(&image->volume, &from->volume, report);
    return check_copies(image, from, report, error) || ND_FAIL_IN(error, "%s", image->source.path);
}
