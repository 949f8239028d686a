/*
 * Any bytes as a raw image of one file system. All of it is read; then a repair must leave it sound
 * and keep every file that could be read, and changes must keep it sound.
 */
#include "fs/volume.h"
#include "base/digest.h"
#include "fuzz/variant.h"

enum { LARGEST_PADDED = 200 << 10, NEW_FILE_SIZE = 1500, MOST_FILES_READ = 300 };

/* An input is the start of a disk, which keeps it small; its first byte says of which. */
typedef struct padding {
    unsigned wanted;
    size_t size;
} padding;

static void offer_size(const nd_type *type, void *context)
{
    padding *padding = context;
    size_t size = nd_geometry_raw_size(&type->geometry);
    if (size <= LARGEST_PADDED && padding->wanted > 0 && --padding->wanted == 0) {
        padding->size = size;
    }
}

static void ignore_use(size_t index, nd_sector_use use, const nd_entry *entry, void *context)
{
    (void)index, (void)use, (void)entry, (void)context;
}

/* Appends a checksum for each file that reads whole and that no repair has a reason to rewrite. */
static void read_files(const nd_volume *volume, nd_buffer *checksums)
{
    nd_error error;
    nd_entry_list list = {0};
    volume->type.filesystem->list(volume, &list, NULL, &error);
    for (size_t i = 0; i < list.count && list.count <= MOST_FILES_READ; i++) {
        const nd_entry *entry = &list.entries[i];
        nd_buffer bytes = {0};
        if (!entry->is_folder && volume->type.filesystem->read(volume, entry, &bytes, &error) &&
            !entry->is_random && !entry->is_housekeeping && bytes.size > 0) {
            uint32_t checksum = nd_crc32(nd_buffer_span(&bytes));
            nd_buffer_append(checksums, &checksum, sizeof checksum);
        }
        nd_buffer_free(&bytes);
    }
    nd_entry_list_free(&list);
}

static void look_around(const nd_volume *volume)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    nd_error error;
    nd_buffer command = {0};
    nd_volume_info info = {0};
    filesystem->describe(volume, &info);
    filesystem->map(volume, ignore_use, NULL);
    filesystem->get_autostart(volume, &command, NULL, &error);
    nd_buffer_free(&command);
}

static bool is_sound(const nd_volume *volume, nd_error *error)
{
    nd_report report = {0};
    bool sound =
        volume->type.filesystem->check(volume, &report, error) && nd_report_check(&report, error);
    nd_report_free(&report);
    return sound;
}

static void expect_files(const nd_volume *volume, const nd_buffer *before, const char *step)
{
    nd_error error;
    nd_buffer after = {0};
    PROMISE(is_sound(volume, &error), (nd_error_prefix(&error, "%s", step), error.message));
    read_files(volume, &after);
    for (size_t i = 0; after.size > 0 && i < before->size; i += sizeof(uint32_t)) {
        PROMISE(memmem(after.data, after.size, before->data + i, sizeof(uint32_t)) != NULL, step);
    }
    nd_buffer_free(&after);
}

static void change(nd_volume *volume, const nd_buffer *before)
{
    static const uint8_t contents[NEW_FILE_SIZE] = {1};
    const nd_filesystem *filesystem = volume->type.filesystem;
    nd_error error;
    nd_entry_list list = {0};
    if (filesystem->list_deleted(volume, &list, &error) && list.count > 0) {
        nd_entry target = list.entries[0];
        strcpy(target.name, "BACK.DAT"); /* NOLINT(*strcpy): it fits */
        filesystem->undelete(volume, &list.entries[0], &target, &error);
        expect_files(volume, before, "undelete");
    }
    filesystem->create(volume, &(nd_entry){.name = "NEW.DAT"}, (nd_span){contents, sizeof contents},
                       &error);
    expect_files(volume, before, "create");
    list.count = 0;
    if (filesystem->list(volume, &list, NULL, &error) && list.count > 0) {
        filesystem->remove(volume, &list.entries[list.count / 2], &error);
        expect_files(volume, &(nd_buffer){0}, "remove");
    }
    nd_entry_list_free(&list);
}

static void use_volume(nd_volume *volume)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    nd_error error;
    nd_buffer before = {0};
    look_around(volume);
    read_files(volume, &before);
    bool is_writable =
        filesystem->check_writable == NULL || filesystem->check_writable(volume, &error);
    bool is_fit = is_sound(volume, &error);
    if (is_writable && !is_fit && filesystem->repair(volume, NULL, &error)) {
        expect_files(volume, &before, "repair");
        is_fit = true;
    }
    if (is_writable && is_fit) {
        change(volume, &before);
    }
    nd_buffer_free(&before);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    nd_hints hints = {.filesystem = nd_filesystem_find(fuzz_variant())};
    if (size < 2 || hints.filesystem == NULL) {
        return 0;
    }
    padding padding = {.wanted = data[0]};
    hints.filesystem->list_types(NULL, offer_size, &padding);
    nd_disk disk = {0};
    nd_buffer_append(&disk.flat, data + 1, size - 1);
    nd_buffer_fill(&disk.flat, hints.filesystem->blank_byte,
                   padding.size - nd_min(padding.size, size - 1));

    nd_error error;
    nd_type type;
    nd_volume volume = {0};
    nd_foreign_name(&disk);
    if (nd_type_detect(&disk, &hints, &type, &error) &&
        nd_volume_mount(&volume, &disk, &type, &error)) {
        use_volume(&volume);
    }
    nd_volume_unmount(&volume);
    nd_disk_free(&disk);
    return 0;
}
