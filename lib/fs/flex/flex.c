/* The FLEX file system as a whole: formatting, mounting, the label and the record of operations. */
#include "fs/flex/free_list.h"
#include "fs/flex/hier.h"
#include "fs/flex/operations.h"
#include "fs/flex/types.h"
#include "program/flex_binary.h"

#include <stdlib.h>

static bool open_disk(nd_flex_disk *disk, const nd_volume *volume, nd_error *error)
{
    if (!nd_flex_disk_open(disk, volume->view.disk, &volume->view.geometry)) {
        return ND_FAIL(error, ND_BAD_FORMAT, "no FLEX system information record in sector 0/3");
    }
    if (nd_flex_has_recounted_tracks(&volume->type)) {
        disk->stated_tracks = disk->tracks;
    }
    return true;
}

static void chain_in_order(nd_flex_disk *disk, nd_flex_address first, nd_flex_address last)
{
    for (nd_flex_address address = first; address != last;) {
        nd_flex_address next = nd_flex_following(disk, address);
        nd_flex_set_link(disk, address, next);
        address = next;
    }
}

static bool format(nd_volume *volume, nd_error *error)
{
    nd_flex_disk disk;
    if (!open_disk(&disk, volume, error)) {
        return false;
    }
    nd_flex_extent free_list = {
        .first = nd_flex_address_of(1, 1),
        .last = nd_flex_address_of(disk.tracks - 1, disk.track_sectors),
        .count = (size_t)(disk.tracks - 1) * disk.track_sectors,
    };
    chain_in_order(&disk, disk.variant->directory, nd_flex_address_of(0, disk.first_track_sectors));
    chain_in_order(&disk, free_list.first, free_list.last);
    nd_flex_set_free_list(&disk, free_list);
    if (!disk.variant->is_mini) {
        uint8_t *sir = nd_flex_write(&disk, ND_FLEX_SIR_SECTOR);
        nd_flex_put_date(sir + ND_FLEX_SIR_DATE, volume->today);
        sir[ND_FLEX_SIR_LAST_TRACK] = (uint8_t)(disk.tracks - 1);
        sir[ND_FLEX_SIR_SECTORS] = (uint8_t)disk.track_sectors;
    }
    return true;
}

static void unmount(nd_volume *volume)
{
    nd_flex_directory_free(volume->state);
    free(volume->state);
    volume->state = NULL;
}

static bool mount(nd_volume *volume, nd_error *error)
{
    nd_flex_directory *directory = calloc(1, sizeof *directory);
    if (directory == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    volume->state = directory;
    bool done = open_disk(&directory->disk, volume, error) &&
                (nd_flex_directory_load(directory) || ND_FAIL_MEMORY(error)) &&
                nd_flex_index_names(directory, error);
    if (!done) {
        unmount(volume);
    }
    return done;
}

static size_t label_size(const nd_flex_directory *directory)
{
    return nd_flex_hier_current(directory) == ND_FLEX_NONE ? ND_NAME_FIELD_SIZE : ND_STEM_LENGTH;
}

static void describe(const nd_volume *volume, nd_volume_info *info)
{
    const nd_flex_directory *directory = volume->state;
    const nd_flex_disk *disk = &directory->disk;
    size_t sectors = (size_t)(disk->stated_tracks - 1) * disk->track_sectors;
    *info = (nd_volume_info){
        .system = disk->variant->system,
        .total_bytes = sectors * disk->variant->payload_size,
        .free_bytes = nd_min(nd_flex_free_list(disk).count, sectors) * disk->variant->payload_size,
        .unit_bytes = disk->variant->payload_size,
        .looks_bootable = nd_flex_looks_bootable(volume),
    };
    if (!disk->variant->is_mini) {
        const uint8_t *sir = nd_flex_read(disk, ND_FLEX_SIR_SECTOR, NULL);
        uint8_t field[ND_NAME_FIELD_SIZE] = {0};
        memcpy(field, sir + ND_FLEX_SIR_LABEL, label_size(directory));
        if (field[0] != '\0') {
            nd_name_from_field(field, info->label);
        }
        info->has_number = true;
        info->number = nd_get_be16(sir + ND_FLEX_SIR_NUMBER);
        info->date = nd_flex_get_date(sir + ND_FLEX_SIR_DATE);
    }
}

static bool set_label(nd_volume *volume, const nd_volume_info *info, nd_error *error)
{
    nd_flex_directory *directory = volume->state;
    nd_flex_disk *disk = &directory->disk;
    uint8_t field[ND_NAME_FIELD_SIZE] = {0};
    if (disk->variant->is_mini) {
        return ND_FAIL(error, ND_UNSUPPORTED, "MiniFLEX disks have no label");
    }
    if (info->label[0] != '\0' && !nd_name_to_field(info->label, 0, field, error)) {
        return ND_FAIL_IN(error, "a FLEX label has the form of a file name");
    }
    bool has_extension = field[ND_STEM_LENGTH] != '\0';
    if (has_extension && directory->folder_count > 1) {
        return ND_FAIL(error, ND_INVALID,
                       "the label of a disk with subdirectories has no extension");
    }
    if (info->has_number && info->number > UINT16_MAX) {
        return ND_FAIL(error, ND_INVALID, "a volume number is at most %d", UINT16_MAX);
    }
    uint8_t *sir = nd_flex_write(disk, ND_FLEX_SIR_SECTOR);
    memcpy(sir + ND_FLEX_SIR_LABEL, field, has_extension ? sizeof field : label_size(directory));
    if (info->has_number) {
        nd_put_be16(sir + ND_FLEX_SIR_NUMBER, info->number);
    }
    return true;
}

/* FLEX sees into subdirectories only with HIER, so a disk gets its first one only if asked to. */
static bool keeps_folders(const nd_volume *volume, const nd_entry *model)
{
    const nd_flex_directory *directory = volume->state;
    return directory->folder_count > 1 || nd_flex_entry_is_native(model);
}

static bool check_writable(const nd_volume *volume, nd_error *error)
{
    if (!nd_flex_check_alignment(&((const nd_flex_directory *)volume->state)->disk, error)) {
        error->status = ND_READ_ONLY;
        return false;
    }
    return true;
}

static bool encode_program(const nd_program *program, nd_buffer *stored, nd_report *report,
                           nd_error *error)
{
    if (!program->has_entry) {
        nd_report_add(report, ND_ODDITY, "no-start", NULL,
                      "no start address: FLEX can load it with GET, but not run it as a command");
    }
    return nd_flex_binary_write(program, stored, error);
}

const nd_filesystem nd_flex_filesystem = {
    .name = "flex",
    .title = "FLEX",
    .charset = ND_CHARSET_ASCII,
    .attributes = ND_WRITE_PROTECTED | ND_DELETE_PROTECTED | ND_READ_PROTECTED | ND_HIDDEN,
    .program_extension = "CMD",
    .blank_byte = 0,
    .list_types = nd_flex_list_types,
    .parse_type = nd_flex_parse_type,
    .probe = nd_flex_probe,
    .format = format,
    .mount = mount,
    .unmount = unmount,
    .describe = describe,
    .list = nd_flex_list,
    .list_deleted = nd_flex_list_deleted,
    .read = nd_flex_read_file,
    .map = nd_flex_map_use,
    .check = nd_flex_check,
    .repair = nd_flex_repair,
    .check_writable = check_writable,
    .create = nd_flex_create,
    .remove = nd_flex_remove,
    .rename = nd_flex_rename,
    .undelete = nd_flex_undelete,
    .set_attributes = nd_flex_set_attributes,
    .set_label = set_label,
    .make_folder = nd_flex_make_folder,
    .keeps_folders = keeps_folders,
    .copy_system = nd_flex_copy_system,
    .get_autostart = nd_flex_get_autostart,
    .set_autostart = nd_flex_set_autostart,
    .decode_text = nd_flex_decode_text,
    .encode_text = nd_flex_encode_text,
    .encode_program = encode_program,
};
