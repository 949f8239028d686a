/* The volume as a whole: formatting it as DOSGEN does, its name and its free space. */
#include "fs/abc/file.h"
#include "fs/abc/operations.h"

/* The one record of SYSDIR.SYS: the volume's name, then where the controller finds three things. */
enum { BITMAP_ADDRESS_AT = 11, LOCK_OUT_ADDRESS_AT = 13, DIRECTORY_ADDRESS_AT = 15 };

static const nd_entry system_directory = {.name = ND_ABC_SYSTEM_DIRECTORY};

static size_t controller_address(const nd_volume *volume, unsigned sector)
{
    unsigned size = nd_abc_cluster_size(volume);
    return sector / size << ND_ABC_CLUSTER_SHIFT | sector % size;
}

static bool create_system_directory(nd_volume *volume, const uint8_t name[ND_NAME_FIELD_SIZE],
                                    nd_error *error)
{
    unsigned bitmap = nd_abc_layout_of(volume)->bitmap_sector;
    uint8_t record[ND_ABC_RECORD_SIZE];
    memset(record, 0xFF, sizeof record);
    memcpy(record, name, ND_NAME_FIELD_SIZE);
    nd_put_le16(record + BITMAP_ADDRESS_AT, controller_address(volume, bitmap));
    nd_put_le16(record + LOCK_OUT_ADDRESS_AT, controller_address(volume, bitmap + 1));
    nd_put_le16(record + DIRECTORY_ADDRESS_AT, controller_address(volume, ND_ABC_TOP));
    return nd_abc_create(volume, &system_directory, (nd_span){record, sizeof record}, error);
}

/* DOSGEN builds the header in the buffer that held the bitmap. Doing so too gives its very bytes.
 */
static void leave_bitmap_in_header(nd_volume *volume)
{
    nd_abc_chain chain;
    nd_abc_map bitmap = nd_abc_bitmap(volume);
    if (nd_abc_read_header(volume, nd_abc_first_cluster(volume), &chain) == ND_ABC_HEADER_GOOD) {
        nd_abc_put(volume, nd_abc_chain_sector(volume, &chain, 0), bitmap.bytes);
        nd_abc_write_header(volume, &chain);
    }
}

bool nd_abc_format_volume(nd_volume *volume, nd_error *error)
{
    const nd_abc_layout *layout = nd_abc_layout_of(volume);
    uint8_t bytes[ND_ABC_SECTOR_SIZE];
    if (!nd_abc_check_writable(volume, error)) {
        return false;
    }
    if (nd_abc_filler(volume) != nd_abc_filesystem.blank_byte) {
        memset(bytes, nd_abc_filler(volume), sizeof bytes);
        for (unsigned sector = 0; sector < nd_abc_cluster_end(volume); sector++) {
            nd_abc_put(volume, sector, bytes);
        }
    }
    nd_abc_map map = nd_abc_fresh_lock_out(volume);
    nd_abc_put(volume, layout->bitmap_sector + 1, map.bytes);
    map.bytes[ND_ABC_CLUSTER_SHIFT_AT] = 0;
    nd_abc_put(volume, layout->bitmap_sector, map.bytes);

    for (unsigned index = 0; index < nd_abc_top_size(volume); index++) {
        memset(bytes, ND_ABC_FREE, sizeof bytes);
        if (index == 0 && layout->is_ufd) {
            memset(bytes, 0, ND_ABC_ENTRY_SIZE);
        }
        nd_abc_put_entries(volume, ND_ABC_TOP, index, bytes);
    }
    if (!layout->is_ufd) {
        return true;
    }
    memset(bytes, ' ', ND_NAME_FIELD_SIZE);
    if (!create_system_directory(volume, bytes, error)) {
        return false;
    }
    leave_bitmap_in_header(volume);
    return true;
}

bool nd_abc_check_writable(const nd_volume *volume, nd_error *error)
{
    return !nd_abc_layout_of(volume)->is_read_only ||
           ND_FAIL(error, ND_READ_ONLY,
                   "%s, a layout from before UFD-DOS, is only read; copy the files to a new disk",
                   volume->type.name);
}

/* The sector that has the volume's name after its prefix; 0 if there is none. */
static unsigned find_label(const nd_volume *volume)
{
    nd_abc_slot slot;
    nd_abc_file file;
    if (!nd_abc_find_slot(volume, ND_ABC_TOP, system_directory.name, &slot)) {
        return 0;
    }
    nd_abc_open(volume, &slot, &file);
    return file.records > 0 && nd_abc_chain_fits(volume, &file.chain, 1)
               ? nd_abc_chain_sector(volume, &file.chain, 1)
               : 0;
}

static size_t free_bytes(const nd_volume *volume, const nd_abc_map *map)
{
    size_t clusters = 0;
    unsigned end = nd_abc_cluster_end(volume);
    for (unsigned cluster = nd_abc_first_cluster(volume); cluster < end; cluster++) {
        clusters += !nd_abc_is_taken(map, cluster);
    }
    return clusters * nd_abc_cluster_size(volume) * ND_ABC_RECORD_SIZE;
}

void nd_abc_describe(const nd_volume *volume, nd_volume_info *info)
{
    nd_abc_map bitmap = nd_abc_bitmap(volume);
    nd_abc_map lock_out;
    nd_abc_lock_out(volume, &lock_out);
    *info = (nd_volume_info){
        .system = nd_abc_layout_of(volume)->is_ufd ? "UFD-DOS" : "ABC-DOS",
        .total_bytes = free_bytes(volume, &lock_out),
        .free_bytes = free_bytes(volume, &bitmap),
        .unit_bytes = (size_t)nd_abc_cluster_size(volume) * ND_ABC_RECORD_SIZE,
        .header_bytes = ND_ABC_RECORD_SIZE,
        .looks_bootable = nd_abc_has_system(volume),
    };
    unsigned sector = find_label(volume);
    uint8_t bytes[ND_ABC_SECTOR_SIZE];
    if (sector != 0 && nd_abc_get(volume, sector, bytes) == ND_SECTOR_GOOD &&
        bytes[ND_ABC_PREFIX_SIZE] != 0xFF) {
        nd_name_from_field(bytes + ND_ABC_PREFIX_SIZE, info->label);
    }
}

bool nd_abc_set_label(nd_volume *volume, const nd_volume_info *info, nd_error *error)
{
    uint8_t name[ND_NAME_FIELD_SIZE];
    memset(name, ' ', sizeof name);
    if (info->has_number) {
        return ND_FAIL(error, ND_UNSUPPORTED, "an ABC disk has a name but no number");
    }
    if (info->label[0] != '\0' && !nd_name_to_field(info->label, ' ', name, error)) {
        return false;
    }
    for (size_t i = 0; i < sizeof name; i++) {
        name[i] = nd_charset_upper(volume->charset, name[i]);
    }
    unsigned sector = find_label(volume);
    if (sector == 0) {
        return info->label[0] == '\0' || create_system_directory(volume, name, error) ||
               ND_FAIL_IN(error, "%s, which holds the label", system_directory.name);
    }
    uint8_t bytes[ND_ABC_SECTOR_SIZE];
    nd_abc_get(volume, sector, bytes);
    memcpy(bytes + ND_ABC_PREFIX_SIZE, name, sizeof name);
    nd_abc_put(volume, sector, bytes);
    return true;
}
