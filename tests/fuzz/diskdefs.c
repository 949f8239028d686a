/* Any bytes as a diskdefs file. A definition that is accepted must give a disk that works. */
#include "fs/cpm/diskdefs.h"
#include "fs/volume.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { LARGEST_TRIED = 2 << 20, FILE_SIZE = 40000 };

static void check_file(nd_volume *volume)
{
    static uint8_t contents[FILE_SIZE];
    for (size_t i = 0; i < sizeof contents; i++) {
        contents[i] = (uint8_t)(i % 251);
    }
    nd_error error;
    nd_entry entry = {.name = "FILE.DAT"};
    nd_span bytes = {contents, sizeof contents};
    if (!nd_cpm_filesystem.create(volume, &entry, bytes, &error)) {
        if (error.status != ND_FULL) {
            abort();
        }
        return;
    }
    nd_buffer read = {0};
    nd_report report = {0};
    if (!nd_volume_find(volume, "FILE.DAT", &entry, &error) ||
        !nd_cpm_filesystem.read(volume, &entry, &read, &error) ||
        !nd_span_equal(nd_buffer_span(&read), bytes) ||
        !nd_cpm_filesystem.check(volume, &report, &error) || report.count > 0) {
        abort();
    }
    nd_buffer_free(&read);
}

static void keep_first(const nd_type *type, void *context)
{
    nd_type *first = context;
    if (first->filesystem == NULL) {
        *first = *type;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    nd_error error;
    nd_diskdefs *diskdefs = nd_diskdefs_parse((nd_span){data, size}, &error);
    if (diskdefs == NULL) {
        return 0;
    }
    nd_type type = {0};
    nd_disk disk = {0};
    nd_volume volume = {0};
    nd_cpm_filesystem.list_types(&(nd_hints){.diskdefs = diskdefs}, keep_first, &type);
    if (nd_geometry_raw_size(&type.geometry) <= LARGEST_TRIED) {
        if (!nd_volume_format(&volume, &disk, &type, (nd_date){0}, &error)) {
            abort();
        }
        check_file(&volume);
        nd_type_detect(&disk, &(nd_hints){.diskdefs = diskdefs}, &type, &error);
    }
    nd_volume_unmount(&volume);
    nd_disk_free(&disk);
    nd_diskdefs_free(diskdefs);
    return 0;
}
