/* Squeeze, crunch and CrLZH: one file each, with its name and the sum of its bytes. */
#include "content/kinds.h"
#include "content/packed/methods.h"

enum { MAGIC = 0x76, SQUEEZE = 0xFF, CRUNCH = 0xFE, CRLZH = 0xFD, MAGIC_SIZE = 2, SUM_SIZE = 2 };
enum { LONGEST_NAME = 255, ATTRIBUTE_BIT = 0x80, DATE_STAMP = 0x01 };

/* After the name, in crunch and CrLZH. */
enum { VERSION_AT = 1, INFO_SIZE = 4 };

typedef struct header {
    nd_span name; /* with whatever follows it up to the NUL */
    nd_span rest;
} header;

static bool read_header(nd_span file, uint8_t packer, header *header)
{
    size_t start = MAGIC_SIZE + (packer == SQUEEZE ? SUM_SIZE : 0);
    if (file.size <= start || file.data[0] != MAGIC || file.data[1] != packer) {
        return false;
    }
    const uint8_t *end = memchr(file.data + start, 0, nd_min(file.size - start, LONGEST_NAME));
    if (end == NULL) {
        return false;
    }
    header->name = (nd_span){file.data + start, (size_t)(end - file.data) - start};
    header->rest = nd_span_from(file, start + header->name.size + 1);
    return true;
}

/* Leaves out a drive, a date stamp and a [note], which may only follow the dot: [ is a letter too.
 */
static void take_name(nd_span stored, char name[ND_NAME_SIZE])
{
    if (stored.size > 2 && stored.data[1] == ':') {
        stored = nd_span_from(stored, 2);
    }
    size_t length = 0;
    bool is_past_dot = false;
    for (size_t i = 0; i < stored.size && length + 1 < ND_NAME_SIZE; i++) {
        char code = (char)(stored.data[i] & ~ATTRIBUTE_BIT);
        bool opens_note = code == '[' && memchr(stored.data + i, ']', stored.size - i) != NULL;
        if (code <= DATE_STAMP || (is_past_dot && opens_note)) {
            break;
        }
        is_past_dot |= code == '.';
        if (code != ' ') {
            name[length++] = code;
        }
    }
    name[length > 0 && name[length - 1] == '.' ? length - 1 : length] = '\0';
}

static unsigned probe(const nd_content *file, uint8_t packer)
{
    header header;
    if (!read_header(file->bytes, packer, &header)) {
        return 0;
    }
    bool is_named = header.name.size > 0 && (header.name.data[0] & ~ATTRIBUTE_BIT) >= ' ';
    return is_named ? ND_CONTENT_CERTAIN : ND_CONTENT_POSSIBLE;
}

static bool check_end(bool has_ended, const nd_bits *bits, size_t most, const nd_buffer *bytes,
                      nd_error *error)
{
    if (!nd_unpack_check(bytes, most, error)) {
        return false;
    }
    if (nd_bits_ran_out(bits)) {
        return ND_FAIL(error, ND_DAMAGED, "the packed data is cut short");
    }
    return has_ended || ND_FAIL(error, ND_DAMAGED, "the packed data is garbled");
}

static bool check_sum(const nd_buffer *bytes, unsigned stored, nd_error *error)
{
    uint16_t sum = 0;
    for (size_t i = 0; i < bytes->size; i++) {
        sum = (uint16_t)(sum + bytes->data[i]);
    }
    return sum == stored ||
           ND_FAIL(error, ND_DAMAGED, "the checksum of what it unpacks to is %04X, not %04X", sum,
                   stored);
}

static bool unsqueeze(nd_span file, size_t most, char name[ND_NAME_SIZE], nd_buffer *bytes,
                      nd_error *error)
{
    header header;
    if (!read_header(file, SQUEEZE, &header)) {
        return ND_FAIL(error, ND_BAD_FORMAT, "not a squeezed file");
    }
    take_name(header.name, name);
    nd_bits bits = {.bytes = header.rest};
    bool has_ended = nd_method_with_runs(nd_method_huffman, &bits, most, bytes);
    return check_end(has_ended, &bits, most, bytes, error) &&
           check_sum(bytes, nd_get_le16(file.data + MAGIC_SIZE), error);
}

/* Crunch and CrLZH have one header, in which the high digit of a version tells the method. */
static bool unpack_versioned(nd_span file, size_t most, char name[ND_NAME_SIZE], nd_buffer *bytes,
                             nd_error *error)
{
    header header;
    bool is_crunched = read_header(file, CRUNCH, &header);
    if ((!is_crunched && !read_header(file, CRLZH, &header)) || header.rest.size < INFO_SIZE) {
        return ND_FAIL(error, ND_DAMAGED, "the header is cut short");
    }
    take_name(header.name, name);
    unsigned version = header.rest.data[VERSION_AT] >> 4;
    if (version > 2) {
        return ND_FAIL(error, ND_DAMAGED, "packed by the unknown version %u", version);
    }
    nd_bits bits = {.bytes = nd_span_from(header.rest, INFO_SIZE)};
    bool has_ended =
        is_crunched ? nd_method_with_runs(version == 2 ? nd_method_crunch_2 : nd_method_crunch_1,
                                          &bits, most, bytes)
                    : (version == 2 ? nd_method_crlzh_2 : nd_method_crlzh_1)(&bits, most, bytes);
    bits.position = 8 * nd_divide_up(bits.position, 8);
    unsigned sum = nd_bits_low_first(&bits, 8 * SUM_SIZE);
    return check_end(has_ended, &bits, most, bytes, error) && check_sum(bytes, sum, error);
}

static unsigned probe_squeezed(const nd_content *file)
{
    return probe(file, SQUEEZE);
}

static unsigned probe_crunched(const nd_content *file)
{
    return probe(file, CRUNCH);
}

static unsigned probe_crlzh(const nd_content *file)
{
    return probe(file, CRLZH);
}

const nd_content_kind nd_squeezed_content = {
    .name = "squeezed",
    .title = "squeezed file",
    .probe = probe_squeezed,
    .unpack = unsqueeze,
};

const nd_content_kind nd_crunched_content = {
    .name = "crunched",
    .title = "crunched file",
    .probe = probe_crunched,
    .unpack = unpack_versioned,
};

const nd_content_kind nd_crlzh_content = {
    .name = "crlzh",
    .title = "CrLZH file",
    .probe = probe_crlzh,
    .unpack = unpack_versioned,
};
