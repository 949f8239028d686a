/* The file system of Luxor's ABC-DOS and UFD-DOS. */
#include "fs/abc/layout.h"
#include "fs/abc/operations.h"
#include "program/abc_abs.h"

/* A volume has no state to set up (see layout.h), and the probe has judged its geometry. */
static bool mount(nd_volume *volume, nd_error *error)
{
    (void)volume;
    (void)error;
    return true;
}

static void unmount(nd_volume *volume)
{
    (void)volume;
}

static bool read_entry(const nd_volume *volume, const nd_entry *entry, nd_buffer *bytes,
                       nd_error *error)
{
    return entry->is_deleted ? nd_abc_read_deleted(volume, entry, bytes, error)
                             : nd_abc_read(volume, entry, bytes, error);
}

const nd_filesystem nd_abc_filesystem = {
    .name = "abc",
    .title = "ABC",
    .charset = ND_CHARSET_SWEDISH,
    .attributes = ND_WRITE_PROTECTED | ND_DELETE_PROTECTED,
    .program_extension = "ABS",
    .blank_byte = ND_ABC_FILLER,
    .list_types = nd_abc_list_types,
    .parse_type = nd_abc_parse_type,
    .probe = nd_abc_probe,
    .format = nd_abc_format_volume,
    .mount = mount,
    .unmount = unmount,
    .describe = nd_abc_describe,
    .list = nd_abc_list,
    .list_deleted = nd_abc_list_deleted,
    .read = read_entry,
    .map = nd_abc_map_sectors,
    .check = nd_abc_check,
    .repair = nd_abc_repair,
    .check_writable = nd_abc_check_writable,
    .create = nd_abc_create,
    .doubt_name = nd_abc_doubt_name,
    .remove = nd_abc_remove,
    .rename = nd_abc_rename,
    .undelete = nd_abc_undelete,
    .set_attributes = nd_abc_set_attributes,
    .set_label = nd_abc_set_label,
    .make_folder = nd_abc_make_folder,
    .copy_system = nd_abc_copy_system,
    .get_autostart = nd_abc_get_autostart,
    .set_autostart = nd_abc_set_autostart,
    .decode_text = nd_abc_decode_text,
    .encode_text = nd_abc_encode_text,
    .encode_program = nd_abc_abs_encode,
};
