#include "fs/volume.h"

static void prepare(nd_volume *volume, nd_disk *disk, const nd_type *type)
{
    *volume = (nd_volume){
        .type = *type,
        .view = {.disk = disk, .geometry = type->geometry},
        .charset = type->filesystem->charset,
    };
}

static bool mount(nd_volume *volume, nd_error *error)
{
    volume->is_mounted = volume->type.filesystem->mount(volume, error);
    return volume->is_mounted;
}

bool nd_volume_mount(nd_volume *volume, nd_disk *disk, const nd_type *type, nd_error *error)
{
    prepare(volume, disk, type);
    return mount(volume, error);
}

bool nd_volume_format(nd_volume *volume, nd_disk *disk, const nd_type *type, nd_date today,
                      nd_error *error)
{
    prepare(volume, disk, type);
    volume->today = today;
    return nd_disk_complete(disk, &type->geometry, type->filesystem->blank_byte, error) &&
           type->filesystem->format(volume, error) && mount(volume, error);
}

void nd_volume_unmount(nd_volume *volume)
{
    if (volume->is_mounted) {
        volume->type.filesystem->unmount(volume);
    }
    nd_entry_list_free(&volume->touched);
    *volume = (nd_volume){0};
}

void nd_volume_doubt_name(const nd_volume *volume, const nd_entry *entry, nd_report *report)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    const char *doubt = filesystem->doubt_name == NULL ? NULL : filesystem->doubt_name(entry->name);
    char shown[ND_SHOWN_PATH_SIZE];
    if (doubt != NULL) {
        nd_report_add(report, ND_ODDITY, "odd-name", nd_entry_show(entry, volume->charset, shown),
                      "%s", doubt);
    }
}

bool nd_volume_remove(nd_volume *volume, const nd_entry *entry, nd_error *error)
{
    return volume->type.filesystem->remove(volume, entry, error) &&
           nd_entry_list_add(&volume->touched, entry, error);
}

const char *nd_sector_use_name(nd_sector_use use)
{
    static const char *const names[] = {
        [ND_USE_NONE] = "unused",         [ND_USE_FREE] = "free", [ND_USE_SYSTEM] = "system",
        [ND_USE_DIRECTORY] = "directory", [ND_USE_FILE] = "file",
    };
    return names[use];
}
