#include "system/abc/reader.h"

enum {
    DIRECTORY_START = 16,
    DIRECTORY_SECTORS = 16,
    ABC_DOS_DIRECTORY_SECTORS = 8,
    COUNTS = 0xEF, /* in the bitmap, and in a folder's first record */
    END_MARK = 0xFF,
    LOW_BITS = (1 << ABC_CLUSTER_SHIFT) - 1,
    MOST_SECTORS_READ = 1 << 18, /* four times the largest disk: only shared sectors get there */
};

enum { ENTRY_CLUSTER = 0, ENTRY_LENGTH = 2, ENTRY_NAME = 4, ENTRY_LAST = 15, ENTRY_SIZE = 16 };
enum { PREFIX_ID = 0, PREFIX_NUMBER = 1, PREFIX_SIZE = 3, HEADER_EXTENTS = 4, FOLDER_CHECK = 5 };

typedef uint8_t sector_bytes[ABC_SECTOR_SIZE];

/* What the DOS knows of each controller. */
static const struct {
    uint8_t card;
    size_t cluster_size;
    size_t bitmap;
} devices[ABC_DRIVE_KINDS] = {
    [ABC_HD] = {.card = 36, .cluster_size = 32, .bitmap = 14},
    [ABC_MF] = {.card = 44, .cluster_size = 4, .bitmap = 14},
    [ABC_MO] = {.card = 45, .cluster_size = 1, .bitmap = 6},
    [ABC_SF] = {.card = 46, .cluster_size = 4, .bitmap = 14},
};

/* Returns the controller's error byte. */
static unsigned transfer(const abc_reader *reader, size_t sector, sector_bytes bytes)
{
    size_t cluster_size = devices[reader->kind].cluster_size;
    size_t address = sector / cluster_size << ABC_CLUSTER_SHIFT | sector % cluster_size;
    if (address > UINT16_MAX) {
        return ABC_DISK_PAST_THE_END;
    }
    uint8_t command[ABC_COMMAND_SIZE] = {ABC_DISK_TO_BUFFER | ABC_BUFFER_TO_HOST,
                                         (uint8_t)reader->unit};
    nd_put_be16(command + 2, address);
    abc_bus_out(reader->bus, ABC_PORT_SELECT, devices[reader->kind].card);
    abc_bus_out(reader->bus, ABC_PORT_COMMAND, 0);
    for (size_t i = 0; i < sizeof command; i++) {
        abc_bus_out(reader->bus, ABC_PORT_DATA, command[i]);
    }
    if (!(abc_bus_in(reader->bus, ABC_PORT_STATUS) & ABC_STATUS_IDLE)) {
        for (size_t i = 0; i < ABC_SECTOR_SIZE; i++) {
            bytes[i] = abc_bus_in(reader->bus, ABC_PORT_DATA);
        }
    }
    return abc_bus_in(reader->bus, ABC_PORT_DATA);
}

/* Fails for what is wrong with the sector that was last read. */
static bool blame(const abc_reader *reader, size_t sector, const char *fault, nd_error *error)
{
    const drive_access *access =
        drive_log_recall(reader->bus->drives[reader->unit].mechanism->log, 0);
    return ND_FAIL(error, ND_DAMAGED, "logical sector %zu (track %u, side %u, sector %u) %s",
                   sector, access->place.cylinder, access->place.head, access->place.number, fault);
}

static bool read_sector(abc_reader *reader, size_t sector, sector_bytes bytes, nd_error *error)
{
    memset(bytes, 0, ABC_SECTOR_SIZE);
    if (++reader->sectors_read > MOST_SECTORS_READ) {
        return ND_FAIL(error, ND_TOO_LARGE, "the files hold more sectors than the disk has");
    }
    switch (transfer(reader, sector, bytes)) {
    case ABC_DISK_OK:
        return true;
    case ABC_DISK_PAST_THE_END:
        return ND_FAIL(error, ND_DAMAGED, "logical sector %zu is past the end of the disk", sector);
    case ABC_DISK_CRC_ERROR:
        return blame(reader, sector, "has a CRC error", error);
    default:
        return blame(reader, sector, "is missing", error);
    }
}

bool abc_reader_find(abc_reader *reader, abc_bus *bus, unsigned unit)
{
    for (unsigned kind = 0; kind < ABC_DRIVE_KINDS; kind++) {
        sector_bytes bytes;
        *reader = (abc_reader){.bus = bus, .kind = (abc_drive_kind)kind, .unit = unit};
        if (transfer(reader, DIRECTORY_START, bytes) != ABC_DISK_NOT_READY) {
            return true;
        }
    }
    return false;
}

static size_t first_sector(const abc_reader *reader, const uint8_t *cluster_word)
{
    return (size_t)(nd_get_be16(cluster_word) >> ABC_CLUSTER_SHIFT) *
           devices[reader->kind].cluster_size;
}

static bool has_prefix(const sector_bytes bytes, const abc_file *file, size_t number)
{
    return bytes[PREFIX_ID] == file->id && nd_get_le16(bytes + PREFIX_NUMBER) == number;
}

static bool read_header(abc_reader *reader, const abc_file *file, sector_bytes bytes,
                        nd_error *error)
{
    return read_sector(reader, file->header, bytes, error) &&
           (has_prefix(bytes, file, 0) ||
            blame(reader, file->header, "is not the file's header", error));
}

static void add_entries(abc_reader *reader, const sector_bytes bytes, size_t index, bool is_counted,
                        abc_directory *directory)
{
    for (size_t offset = 0; offset < ABC_SECTOR_SIZE; offset += ENTRY_SIZE) {
        const uint8_t *entry = bytes + offset;
        if (entry[ENTRY_CLUSTER] == END_MARK || entry[ENTRY_NAME] == 0) {
            continue;
        }
        abc_file file = {
            .id = (uint8_t)(offset | index),
            .header = first_sector(reader, entry + ENTRY_CLUSTER),
            .length = nd_get_le16(entry + ENTRY_LENGTH),
            .is_hidden = !is_counted && !reader->is_abc_dos,
        };
        memcpy(file.name, entry + ENTRY_NAME, sizeof file.name);
        /* A sector that is not counted may hold anything, so there only a header proves a file. */
        sector_bytes header;
        nd_error ignored;
        if (is_counted || read_header(reader, &file, header, &ignored)) {
            directory->files[directory->count++] = file;
        }
    }
}

static bool list(abc_reader *reader, size_t start, size_t sectors, const uint8_t *counts,
                 abc_directory *directory, nd_error *error)
{
    directory->count = 0;
    for (size_t index = 0; index < sectors; index++) {
        sector_bytes bytes;
        if (read_sector(reader, start + index, bytes, error)) {
            add_entries(reader, bytes, index, counts[index] > 0, directory);
        } else if (counts[index] > 0) {
            return ND_FAIL_IN(error, "the directory");
        }
    }
    return true;
}

/* There is no magic number, but entries end in FF whether they are in use or not. */
static bool looks_like_directory(const sector_bytes bytes)
{
    size_t marks = 0;
    for (size_t offset = 0; offset < ABC_SECTOR_SIZE; offset += ENTRY_SIZE) {
        marks += bytes[offset + ENTRY_LAST] == END_MARK;
    }
    return marks >= ABC_SECTOR_SIZE / ENTRY_SIZE / 2;
}

/* The lock-out map, which follows the bitmap, tells how much was set aside for the directory. */
static bool has_short_directory(abc_reader *reader)
{
    size_t cluster =
        (DIRECTORY_START + ABC_DOS_DIRECTORY_SECTORS) / devices[reader->kind].cluster_size;
    sector_bytes map;
    nd_error ignored;
    return read_sector(reader, devices[reader->kind].bitmap + 1, map, &ignored) && map[0] & 0x80 &&
           !(map[cluster / 8] & 0x80 >> cluster % 8);
}

bool abc_reader_list_top(abc_reader *reader, abc_directory *directory, nd_error *error)
{
    sector_bytes bitmap;
    sector_bytes first;
    if (!read_sector(reader, devices[reader->kind].bitmap, bitmap, error)) {
        return ND_FAIL_IN(error, "the bitmap");
    }
    if (!read_sector(reader, DIRECTORY_START, first, error)) {
        return ND_FAIL_IN(error, "the directory");
    }
    if (!looks_like_directory(first) || nd_all_equal(bitmap, sizeof bitmap, END_MARK)) {
        return ND_FAIL(error, ND_BAD_FORMAT, "the disk has no ABC file system");
    }
    reader->is_abc_dos = has_short_directory(reader);
    return list(reader, DIRECTORY_START,
                reader->is_abc_dos ? ABC_DOS_DIRECTORY_SECTORS : DIRECTORY_SECTORS, bitmap + COUNTS,
                directory, error);
}

bool abc_reader_list_folder(abc_reader *reader, const abc_file *folder, abc_directory *directory,
                            nd_error *error)
{
    sector_bytes bytes;
    if (!read_header(reader, folder, bytes, error) ||
        !read_sector(reader, folder->header + 1, bytes, error)) {
        return false;
    }
    if (bytes[PREFIX_ID] ^ bytes[FOLDER_CHECK] ^ bytes[FOLDER_CHECK + 1]) {
        return blame(reader, folder->header + 1, "does not start a subdirectory", error);
    }
    return list(reader, folder->header + 2, DIRECTORY_SECTORS, bytes + COUNTS, directory, error);
}

const abc_file *abc_directory_find(const abc_directory *directory, const abc_name name)
{
    for (size_t i = 0; i < directory->count; i++) {
        const abc_file *file = &directory->files[i];
        if (!file->is_hidden && memcmp(file->name, name, sizeof file->name) == 0) {
            return file;
        }
    }
    return NULL;
}

/* Finds a file's sector by its number in the file; false if the extents end before it. */
static bool locate(const abc_reader *reader, const sector_bytes header, size_t number,
                   size_t *sector)
{
    for (size_t at = HEADER_EXTENTS; at < ABC_SECTOR_SIZE && header[at] != END_MARK; at += 2) {
        size_t length = ((header[at + 1] & LOW_BITS) + 1U) * devices[reader->kind].cluster_size;
        if (number < length) {
            *sector = first_sector(reader, header + at) + number;
            return true;
        }
        number -= length;
    }
    return false;
}

bool abc_reader_read(abc_reader *reader, const abc_file *file, nd_buffer *bytes, nd_error *error)
{
    sector_bytes header;
    if (!read_header(reader, file, header, error)) {
        return false;
    }
    /* With no recorded length, a file ends where its extents or its prefixes do. */
    for (size_t number = 1; number != file->length; number++) {
        size_t sector = 0;
        sector_bytes data;
        if (!locate(reader, header, number, &sector)) {
            return file->length == 0 ||
                   ND_FAIL(error, ND_DAMAGED, "its header has room for %zu of its %zu sectors",
                           number, file->length);
        }
        if (!read_sector(reader, sector, data, error)) {
            return false;
        }
        if (!has_prefix(data, file, number)) {
            return file->length == 0 || blame(reader, sector, "has the wrong prefix", error);
        }
        nd_buffer_append(bytes, data + PREFIX_SIZE, ABC_RECORD_SIZE);
    }
    return true;
}
