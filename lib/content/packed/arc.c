/* ARC and ARK archives: a header before each packed member. */
#include "content/kinds.h"
#include "content/library.h"
#include "content/packed/methods.h"

enum { MARK = 0x1A, END = 0, OLD_STORED = 1, LAST_KNOWN_METHOD = 11 };
enum { METHOD_AT = 1, NAME_AT = 2, PACKED_SIZE_AT = 15, DATE_AT = 19, TIME_AT = 21, CRC_AT = 23 };
enum { NAME_SIZE = 13, SIZE_AT = 25, HEADER_SIZE = 29, FIRST_YEAR = 1980 };

static const struct {
    nd_method *decode;
    bool has_runs;
} methods[] = {
    [1] = {nd_method_stored, false},       [2] = {nd_method_stored, false},
    [3] = {nd_method_stored, true},        [4] = {nd_method_huffman, true},
    [5] = {nd_method_arc_hashed, false},   [6] = {nd_method_arc_hashed, true},
    [7] = {nd_method_arc_rehashed, true},  [8] = {nd_method_arc_crunched, true},
    [9] = {nd_method_arc_squashed, false},
};

static bool is_end(nd_span rest)
{
    return rest.size > METHOD_AT && rest.data[0] == MARK && rest.data[METHOD_AT] == END;
}

static bool is_name(const uint8_t *field)
{
    size_t length = 0;
    while (length < NAME_SIZE && field[length] >= ' ') {
        length++;
    }
    return length > 0 && length < NAME_SIZE && field[length] == '\0';
}

/* Takes a member off the front of `rest`, as far as it is there. */
static bool take_member(nd_span *rest, nd_library_member *member, bool *is_whole)
{
    const uint8_t *header = rest->data;
    if (rest->size < SIZE_AT || header[0] != MARK || header[METHOD_AT] == END ||
        header[METHOD_AT] > LAST_KNOWN_METHOD || !is_name(header + NAME_AT)) {
        return false;
    }
    bool is_old = header[METHOD_AT] == OLD_STORED;
    size_t start = is_old ? SIZE_AT : HEADER_SIZE;
    if (rest->size < start) {
        return false;
    }
    size_t packed_size = nd_get_le32(header + PACKED_SIZE_AT);
    int day = nd_get_le16(header + DATE_AT);
    nd_date date = {.year = FIRST_YEAR + (day >> 9), .month = day >> 5 & 0xF, .day = day & 0x1F};
    *member = (nd_library_member){
        .packed = {header + start, nd_min(packed_size, rest->size - start)},
        .size = is_old ? packed_size : nd_get_le32(header + SIZE_AT),
        .method = header[METHOD_AT],
        .crc = nd_get_le16(header + CRC_AT),
        .date = nd_library_date(date, header + TIME_AT),
    };
    memcpy(member->name, header + NAME_AT, strlen((const char *)header + NAME_AT));
    *is_whole = member->packed.size == packed_size;
    *rest = nd_span_from(*rest, start + member->packed.size);
    return true;
}

static unsigned probe(const nd_content *file)
{
    nd_span rest = file->bytes;
    nd_library_member member;
    bool is_whole = false;
    if (!take_member(&rest, &member, &is_whole)) {
        return 0;
    }
    return is_whole && rest.size > 0 && rest.data[0] == MARK ? ND_CONTENT_CERTAIN
                                                             : ND_CONTENT_LIKELY;
}

/* After a spoilt header it looks for the next, as ARC itself does. */
static bool list_members(nd_span file, nd_library *library, nd_error *error)
{
    size_t first_spoilt = SIZE_MAX;
    bool is_lost = false;
    nd_span rest = file;
    while (rest.size > 0 && (is_lost || !is_end(rest))) {
        nd_library_member member;
        bool is_whole = false;
        is_lost = !take_member(&rest, &member, &is_whole);
        if (is_lost) {
            first_spoilt = nd_min(first_spoilt, file.size - rest.size);
            rest = nd_span_from(rest, 1);
        } else if (!nd_library_add(library, &member, error)) {
            return false;
        }
    }
    if (first_spoilt != SIZE_MAX) {
        return ND_FAIL(error, ND_DAMAGED, "the archive has no member's header at byte %zu",
                       first_spoilt);
    }
    return rest.size > 0 || ND_FAIL(error, ND_DAMAGED, "the archive is cut short");
}

/* The polynomial 8005 from the low end, a byte at a time: only the byte's parity spreads. */
static unsigned crc_of(nd_span bytes)
{
    unsigned crc = 0;
    for (size_t i = 0; i < bytes.size; i++) {
        unsigned byte = (crc ^ bytes.data[i]) & 0xFF;
        unsigned parity = 0x6996U >> ((byte ^ byte >> 4) & 0xF) & 1;
        crc = crc >> 8 ^ byte << 6 ^ byte << 7 ^ parity * 0xC001;
    }
    return crc;
}

static bool extract(const nd_library_member *member, nd_buffer *bytes, nd_error *error)
{
    if (member->method >= ND_COUNT(methods)) {
        return ND_FAIL(error, ND_UNSUPPORTED, "packed by PAK's method %u, which is not read",
                       member->method);
    }
    nd_bits bits = {.bytes = member->packed};
    if (methods[member->method].has_runs) {
        nd_method_with_runs(methods[member->method].decode, &bits, member->size, bytes);
    } else {
        methods[member->method].decode(&bits, member->size, bytes);
    }
    bytes->size = nd_min(bytes->size, member->size);
    if (bytes->size < member->size) {
        return ND_FAIL(error, ND_DAMAGED, "only %zu of the member's %zu bytes can be unpacked",
                       bytes->size, member->size);
    }
    return crc_of(nd_buffer_span(bytes)) == member->crc ||
           ND_FAIL(error, ND_DAMAGED, "the member fails its CRC");
}

const nd_content_kind nd_arc_content = {
    .name = "arc",
    .title = "ARC archive",
    .probe = probe,
    .library = &(const nd_library_format){list_members, extract},
};
