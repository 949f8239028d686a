/* LBR libraries: a directory, which is the first member, and members of whole sectors. */
#include "base/digest.h"
#include "content/kinds.h"
#include "content/library.h"

enum { SECTOR_SIZE = 128, ENTRY_SIZE = 32, USED = 0x00, ATTRIBUTE_BIT = 0x80 };
enum { NAME_AT = 1, FIRST_AT = 12, SECTORS_AT = 14, CRC_AT = 16, MADE_AT = 18, CHANGED_AT = 20 };
enum { DATE_TO_TIME = 4, SECONDS_IN_DAY = 86400, DAYS_BEFORE_DAY_0 = 2921 /* 31 December 1977 */ };

static size_t size_in(const uint8_t *entry)
{
    return (size_t)nd_get_le16(entry + SECTORS_AT) * SECTOR_SIZE;
}

static unsigned probe(const nd_content *file)
{
    const uint8_t *entry = file->bytes.data;
    bool is_directory = file->bytes.size >= ENTRY_SIZE && entry[0] == USED &&
                        nd_all_equal(entry + NAME_AT, ND_NAME_FIELD_SIZE, ' ') &&
                        nd_get_le16(entry + FIRST_AT) == 0 && size_in(entry) > 0;
    return is_directory ? ND_CONTENT_CERTAIN : 0;
}

static nd_date date_in(const uint8_t *entry)
{
    const uint8_t *day = entry + (nd_get_le16(entry + CHANGED_AT) != 0 ? CHANGED_AT : MADE_AT);
    if (nd_get_le16(day) == 0) {
        return (nd_date){0};
    }
    time_t days = DAYS_BEFORE_DAY_0 + (time_t)nd_get_le16(day);
    return nd_library_date(nd_date_from_time(days * SECONDS_IN_DAY), day + DATE_TO_TIME);
}

/* Early librarians wrote no CRC, and left 0. */
static bool is_right(unsigned stored, unsigned found)
{
    return stored == 0 || stored == found;
}

static bool has_right_crc(nd_span directory)
{
    static const uint8_t own_crc[2] = {0};
    uint16_t crc = nd_crc16(0, (nd_span){directory.data, CRC_AT});
    crc = nd_crc16(crc, (nd_span){own_crc, sizeof own_crc});
    crc = nd_crc16(crc, nd_span_from(directory, CRC_AT + sizeof own_crc));
    return is_right(nd_get_le16(directory.data + CRC_AT), crc);
}

static bool list_members(nd_span file, nd_library *library, nd_error *error)
{
    nd_span directory = {file.data, nd_min(file.size, size_in(file.data))};
    for (size_t at = ENTRY_SIZE; at + ENTRY_SIZE <= directory.size; at += ENTRY_SIZE) {
        const uint8_t *entry = directory.data + at;
        if (entry[0] != USED) {
            continue;
        }
        size_t start = nd_min((size_t)nd_get_le16(entry + FIRST_AT) * SECTOR_SIZE, file.size);
        nd_library_member member = {
            .packed = {file.data + start, nd_min(size_in(entry), file.size - start)},
            .size = size_in(entry),
            .crc = nd_get_le16(entry + CRC_AT),
            .date = date_in(entry),
        };
        uint8_t field[ND_NAME_FIELD_SIZE];
        for (size_t i = 0; i < sizeof field; i++) {
            field[i] = entry[NAME_AT + i] & (uint8_t)~ATTRIBUTE_BIT;
        }
        nd_name_from_field(field, member.name);
        if (member.name[0] != '\0' && !nd_library_add(library, &member, error)) {
            return false;
        }
    }
    if (directory.size < size_in(file.data)) {
        return ND_FAIL(error, ND_DAMAGED, "the library ends within its directory");
    }
    return has_right_crc(directory) ||
           ND_FAIL(error, ND_DAMAGED, "the library's directory fails its CRC");
}

static bool extract(const nd_library_member *member, nd_buffer *bytes, nd_error *error)
{
    nd_buffer_append(bytes, member->packed.data, member->packed.size);
    if (member->packed.size < member->size) {
        return ND_FAIL(error, ND_DAMAGED, "the library ends after %zu of the member's %zu bytes",
                       member->packed.size, member->size);
    }
    return is_right(member->crc, nd_crc16(0, member->packed)) ||
           ND_FAIL(error, ND_DAMAGED, "the member fails its CRC");
}

const nd_content_kind nd_lbr_content = {
    .name = "lbr",
    .title = "LBR library",
    .probe = probe,
    .library = &(const nd_library_format){list_members, extract},
};
