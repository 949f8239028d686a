#include "fs/abc/directory.h"

#include "base/way_out.h"
#include "fs/abc/operations.h"

#include <stdio.h>

enum { CLUSTER_WORD_AT = 0, LENGTH_AT = 2, NAME_AT = 4 };
enum { WRITE_PROTECTED = 1 << 0, ERASE_PROTECTED = 1 << 1 };
enum { OTHER_FLAGS = ND_ABC_LOW_BITS & ~(WRITE_PROTECTED | ERASE_PROTECTED) };
enum { HANDLE_ID_BITS = 8, LAST_CODE = 0x7F };

static const uint8_t folder_extension[ND_EXTENSION_LENGTH] = {'U', 'f', 'd'};

/* They divide a command's words, or make a pattern. */
static const char forbidden_in_names[] = " \"*,/:?";

unsigned nd_abc_directory_size(const nd_volume *volume, unsigned directory)
{
    return directory == ND_ABC_TOP ? nd_abc_top_size(volume) : ND_ABC_DIRECTORY_SECTORS;
}

void nd_abc_get_entries(const nd_volume *volume, unsigned sector, uint8_t bytes[ND_ABC_SECTOR_SIZE])
{
    if (nd_abc_get(volume, sector, bytes) > ND_SECTOR_BAD_CRC) {
        memset(bytes, ND_ABC_FREE, ND_ABC_SECTOR_SIZE);
    }
}

static size_t entry_offset(uint8_t id)
{
    return (size_t)(id / ND_ABC_DIRECTORY_SECTORS) * ND_ABC_ENTRY_SIZE;
}

bool nd_abc_parse_slot(const uint8_t bytes[ND_ABC_SECTOR_SIZE], unsigned directory, uint8_t id,
                       nd_abc_slot *slot)
{
    const uint8_t *entry = bytes + entry_offset(id);
    if (entry[0] == ND_ABC_FREE) {
        return false;
    }
    unsigned word = nd_get_be16(entry + CLUSTER_WORD_AT);
    *slot = (nd_abc_slot){
        .directory = directory,
        .id = id,
        .cluster = word >> ND_ABC_CLUSTER_SHIFT,
        .flags = word & ND_ABC_LOW_BITS,
        .length = nd_get_le16(entry + LENGTH_AT),
    };
    memcpy(slot->field, entry + NAME_AT, sizeof slot->field);
    return slot->cluster != 0 || entry != bytes;
}

void nd_abc_read_directory(const nd_volume *volume, unsigned first, nd_abc_directory *directory)
{
    directory->count = 0;
    for (unsigned index = 0; index < nd_abc_directory_size(volume, first); index++) {
        uint8_t bytes[ND_ABC_SECTOR_SIZE];
        nd_abc_get_entries(volume, first + index, bytes);
        for (unsigned position = 0; position < ND_ABC_ENTRIES_PER_SECTOR; position++) {
            directory->count += nd_abc_parse_slot(bytes, first, nd_abc_id(index, position),
                                                  &directory->slots[directory->count]);
        }
    }
}

bool nd_abc_get_slot(const nd_volume *volume, unsigned directory, uint8_t id, nd_abc_slot *slot)
{
    unsigned index = id % ND_ABC_DIRECTORY_SECTORS;
    uint8_t bytes[ND_ABC_SECTOR_SIZE];
    nd_abc_get_entries(volume, directory + index, bytes);
    return index < nd_abc_directory_size(volume, directory) &&
           nd_abc_parse_slot(bytes, directory, id, slot);
}

unsigned nd_abc_counts_sector(const nd_volume *volume, unsigned directory)
{
    return directory == ND_ABC_TOP ? nd_abc_layout_of(volume)->bitmap_sector : directory - 1;
}

uint8_t nd_abc_count_entries(const uint8_t bytes[ND_ABC_SECTOR_SIZE])
{
    unsigned count = 0;
    for (size_t offset = 0; offset < ND_ABC_SECTOR_SIZE; offset += ND_ABC_ENTRY_SIZE) {
        count += bytes[offset] != ND_ABC_FREE;
    }
    return (uint8_t)count;
}

void nd_abc_put_entries(nd_volume *volume, unsigned directory, unsigned index,
                        const uint8_t bytes[ND_ABC_SECTOR_SIZE])
{
    unsigned backup = nd_abc_layout_of(volume)->backup_sector;
    nd_abc_put(volume, directory + index, bytes);
    if (directory == ND_ABC_TOP && backup != 0) {
        nd_abc_put(volume, backup + index, bytes);
    }
    uint8_t counts[ND_ABC_SECTOR_SIZE];
    nd_abc_get(volume, nd_abc_counts_sector(volume, directory), counts);
    counts[ND_ABC_COUNTS + index] = nd_abc_count_entries(bytes);
    nd_abc_put(volume, nd_abc_counts_sector(volume, directory), counts);
}

static void put_entry(nd_volume *volume, const nd_abc_slot *slot,
                      const uint8_t entry[ND_ABC_ENTRY_SIZE])
{
    uint8_t bytes[ND_ABC_SECTOR_SIZE];
    nd_abc_get_entries(volume, nd_abc_slot_sector(slot), bytes);
    memcpy(bytes + entry_offset(slot->id), entry, ND_ABC_ENTRY_SIZE);
    nd_abc_put_entries(volume, slot->directory, slot->id % ND_ABC_DIRECTORY_SECTORS, bytes);
}

void nd_abc_put_slot(nd_volume *volume, const nd_abc_slot *slot)
{
    uint8_t entry[ND_ABC_ENTRY_SIZE] = {[ND_ABC_ENTRY_SIZE - 1] = 0xFF};
    nd_put_be16(entry + CLUSTER_WORD_AT, slot->cluster << ND_ABC_CLUSTER_SHIFT | slot->flags);
    nd_put_le16(entry + LENGTH_AT, slot->length);
    memcpy(entry + NAME_AT, slot->field, sizeof slot->field);
    put_entry(volume, slot, entry);
}

void nd_abc_clear_slot(nd_volume *volume, const nd_abc_slot *slot)
{
    uint8_t entry[ND_ABC_ENTRY_SIZE];
    memset(entry, ND_ABC_FREE, sizeof entry);
    put_entry(volume, slot, entry);
}

bool nd_abc_find_free_slot(const nd_volume *volume, nd_abc_slot *slot, nd_error *error)
{
    for (unsigned index = 0; index < nd_abc_directory_size(volume, slot->directory); index++) {
        uint8_t bytes[ND_ABC_SECTOR_SIZE];
        nd_abc_get_entries(volume, slot->directory + index, bytes);
        for (unsigned position = 0; position < ND_ABC_ENTRIES_PER_SECTOR; position++) {
            slot->id = nd_abc_id(index, position);
            if (bytes[entry_offset(slot->id)] == ND_ABC_FREE) {
                return true;
            }
        }
    }
    return ND_FAIL(error, ND_FULL, "the directory is full%s",
                   nd_abc_layout_of(volume)->is_ufd ? "; a subdirectory holds 256 more files" : "");
}

bool nd_abc_find_slot(const nd_volume *volume, unsigned directory, const char *name,
                      nd_abc_slot *slot)
{
    nd_abc_directory entries;
    nd_abc_read_directory(volume, directory, &entries);
    for (size_t i = 0; i < entries.count; i++) {
        char other[ND_NAME_SIZE];
        nd_abc_slot_name(&entries.slots[i], other);
        if (strcmp(name, other) == 0) {
            *slot = entries.slots[i];
            return true;
        }
    }
    return false;
}

/* Steps into the subdirectory that `path` begins with, and returns the rest; NULL if none. */
static const char *enter(const nd_volume *volume, const char *path, unsigned *directory)
{
    nd_abc_directory entries;
    nd_abc_read_directory(volume, *directory, &entries);
    for (size_t i = 0; i < entries.count; i++) {
        char name[ND_NAME_SIZE];
        if (!nd_abc_names_folder(&entries.slots[i])) {
            continue;
        }
        nd_abc_slot_name(&entries.slots[i], name);
        size_t length = strlen(name);
        if (strncmp(path, name, length) == 0 && (path[length] == '\0' || path[length] == '/')) {
            *directory = nd_abc_folder_directory(volume, &entries.slots[i]);
            return path + length + (path[length] == '/');
        }
    }
    return NULL;
}

bool nd_abc_find_directory(const nd_volume *volume, const char *path, unsigned *directory,
                           nd_error *error)
{
    *directory = ND_ABC_TOP;
    const char *rest = path;
    while (rest != NULL && rest[0] != '\0') {
        rest = enter(volume, rest, directory);
    }
    if (rest != NULL) {
        return true;
    }
    char shown[ND_SHOWN_PATH_SIZE];
    nd_charset_show_name(volume->charset, path, shown, sizeof shown);
    return ND_FAIL_WITH(ND_WAY_MAKE_FOLDER, error, ND_NOT_FOUND, "there is no subdirectory %s",
                        shown);
}

bool nd_abc_names_folder(const nd_abc_slot *slot)
{
    return memcmp(slot->field + ND_STEM_LENGTH, folder_extension, sizeof folder_extension) == 0;
}

unsigned nd_abc_folder_directory(const nd_volume *volume, const nd_abc_slot *slot)
{
    return slot->cluster * nd_abc_cluster_size(volume) + ND_ABC_FOLDER_PREAMBLE;
}

bool nd_abc_has_readable_name(const nd_abc_slot *slot)
{
    for (size_t i = 0; i < sizeof slot->field; i++) {
        if (slot->field[i] < ' ' || slot->field[i] > LAST_CODE) {
            return false;
        }
    }
    return !nd_all_equal(slot->field, sizeof slot->field, slot->field[0]);
}

void nd_abc_slot_name(const nd_abc_slot *slot, char name[ND_NAME_SIZE])
{
    uint8_t field[ND_NAME_FIELD_SIZE];
    memcpy(field, slot->field, sizeof field);
    if (nd_abc_names_folder(slot)) {
        field[ND_STEM_LENGTH] = '\0';
    }
    nd_name_from_field(field, name);
    if (name[0] == '\0') {
        snprintf(name, ND_NAME_SIZE, "NONAME%02X", slot->id);
    }
}

static bool refuse_characters(nd_error *error)
{
    return ND_FAIL(error, ND_INVALID, "an ABC name has no spaces, control codes or any of %s",
                   forbidden_in_names + 1);
}

bool nd_abc_check_characters(const char *name, nd_error *error)
{
    return strpbrk(name, forbidden_in_names) == NULL || refuse_characters(error);
}

bool nd_abc_set_name(nd_abc_slot *slot, const char *name, bool is_folder, nd_error *error)
{
    for (const uint8_t *code = (const uint8_t *)name; *code != '\0'; code++) {
        if (*code < ' ' || *code >= LAST_CODE) {
            return refuse_characters(error);
        }
    }
    if (is_folder && (strchr(name, '.') != NULL || strlen(name) > ND_STEM_LENGTH)) {
        return ND_FAIL(error, ND_INVALID,
                       "a subdirectory's name has up to %d characters and no dot", ND_STEM_LENGTH);
    }
    if (!nd_name_to_field(name, ' ', slot->field, error)) {
        return false;
    }
    if (is_folder) {
        memcpy(slot->field + ND_STEM_LENGTH, folder_extension, sizeof folder_extension);
    }
    return is_folder == nd_abc_names_folder(slot) ||
           ND_FAIL(error, ND_INVALID, "the extension Ufd is kept for subdirectories");
}

const char *nd_abc_doubt_name(const char *name)
{
    static const char understood[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]0123456789.";
    if (name[strspn(name, understood)] != '\0') {
        return "the DOS opens only names of capital letters and digits; rename it with mv";
    }
    return name[0] < 'A' ? "DISKCHEK objects to a name that does not begin with a letter" : NULL;
}

void nd_abc_make_name_unique(const nd_volume *volume, nd_abc_slot *slot)
{
    char name[ND_NAME_SIZE];
    nd_abc_slot_name(slot, name);
    size_t stem = nd_min(strcspn(name, "."), ND_STEM_LENGTH);
    memcpy(slot->field, name, stem);
    nd_abc_slot other;
    for (unsigned number = 2; nd_abc_find_slot(volume, slot->directory, name, &other); number++) {
        char digits[ND_NAME_SIZE];
        size_t length = (size_t)snprintf(digits, sizeof digits, "%u", number);
        memcpy(slot->field + nd_min(stem, ND_STEM_LENGTH - length), digits, length);
        nd_abc_slot_name(slot, name);
    }
}

void nd_abc_slot_to_entry(const nd_abc_slot *slot, nd_entry *entry)
{
    nd_abc_slot_name(slot, entry->name);
    entry->is_folder = nd_abc_names_folder(slot);
    entry->is_housekeeping =
        slot->directory == ND_ABC_TOP && strcmp(entry->name, ND_ABC_SYSTEM_DIRECTORY) == 0;
    entry->attributes = ((slot->flags & WRITE_PROTECTED) != 0 ? ND_WRITE_PROTECTED : 0U) |
                        ((slot->flags & ERASE_PROTECTED) != 0 ? ND_DELETE_PROTECTED : 0U);
    entry->native = slot->flags & OTHER_FLAGS;
    entry->handle = slot->directory << HANDLE_ID_BITS | slot->id;
}

bool nd_abc_entry_to_slot(const nd_volume *volume, const nd_entry *entry, nd_abc_slot *slot,
                          nd_error *error)
{
    return (!entry->is_deleted && nd_abc_get_slot(volume, entry->handle >> HANDLE_ID_BITS,
                                                  (uint8_t)entry->handle, slot)) ||
           ND_FAIL(error, ND_NOT_FOUND, "no such file");
}

unsigned nd_abc_flags(unsigned attributes, uint32_t native)
{
    return ((attributes & ND_WRITE_PROTECTED) != 0 ? WRITE_PROTECTED : 0U) |
           ((attributes & ND_DELETE_PROTECTED) != 0 ? ERASE_PROTECTED : 0U) |
           (native & OTHER_FLAGS);
}
