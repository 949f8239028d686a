/* Reading HFE, the HxC and Gotek format, which holds each track's cells. */
#include "container/hfe.h"

#include "container/container.h"

static const char version_3_signature[] = "HXCHFEV3";

/* Version 3 puts these among the cells. They and their operands are stored with bits reversed. */
enum {
    OPCODE_NOTHING = 0xF0,
    OPCODE_INDEX = 0xF1,
    OPCODE_CELL_TIME = 0xF2,
    OPCODE_SKIP_CELLS = 0xF3,
    OPCODE_WEAK_CELLS = 0xF4,
};

enum { STORED_OPCODE_MASK = 0x0F };

static unsigned probe(nd_span bytes)
{
    return nd_span_starts_with(bytes, ND_HFE_SIGNATURE) ||
                   nd_span_starts_with(bytes, version_3_signature)
               ? ND_CONTAINER_SIGNED
               : 0;
}

bool nd_hfe_open(nd_span bytes, nd_hfe *hfe, nd_error *error)
{
    if (probe(bytes) == 0 || bytes.size < ND_HFE_BLOCK_SIZE) {
        return ND_FAIL(error, ND_BAD_FORMAT, "the HFE header is incomplete");
    }
    size_t table = (size_t)nd_get_le16(bytes.data + ND_HFE_TABLE_BLOCK_AT) * ND_HFE_BLOCK_SIZE;
    *hfe = (nd_hfe){
        .bytes = bytes,
        .has_opcodes = nd_span_starts_with(bytes, version_3_signature),
        .cylinders = bytes.data[ND_HFE_CYLINDERS_AT],
        .heads = bytes.data[ND_HFE_HEADS_AT],
        .rate = nd_get_le16(bytes.data + ND_HFE_RATE_AT),
    };
    if (hfe->cylinders == 0 || hfe->heads == 0 || hfe->heads > ND_MOST_HEADS) {
        return ND_FAIL(error, ND_BAD_FORMAT, "the HFE header gives %u cylinders and %u sides",
                       hfe->cylinders, hfe->heads);
    }
    if (table == 0 || table + hfe->cylinders * ND_HFE_TABLE_ENTRY_SIZE > bytes.size) {
        return ND_FAIL(error, ND_BAD_FORMAT, "the HFE image has no complete table of its tracks");
    }
    hfe->table = bytes.data + table;
    return true;
}

nd_hfe_side nd_hfe_find_side(const nd_hfe *hfe, unsigned cylinder, unsigned head)
{
    const uint8_t *entry = hfe->table + cylinder * ND_HFE_TABLE_ENTRY_SIZE;
    size_t offset = (size_t)nd_get_le16(entry) * ND_HFE_BLOCK_SIZE + head * ND_HFE_HALF_BLOCK;
    size_t size = nd_get_le16(entry + 2) / 2;
    size_t rest = offset < hfe->bytes.size ? hfe->bytes.size - offset : 0;
    size_t held = rest / ND_HFE_BLOCK_SIZE * ND_HFE_HALF_BLOCK +
                  nd_min(rest % ND_HFE_BLOCK_SIZE, ND_HFE_HALF_BLOCK);
    return (nd_hfe_side){.offset = offset, .size = nd_min(size, held), .is_cut_short = held < size};
}

void nd_hfe_gather(const uint8_t *file, nd_hfe_side side, uint8_t *bits)
{
    for (size_t done = 0; done < side.size; done += ND_HFE_HALF_BLOCK) {
        memcpy(bits + done, file + side.offset + 2 * done,
               nd_min(side.size - done, ND_HFE_HALF_BLOCK));
    }
}

void nd_hfe_scatter(const uint8_t *bits, nd_hfe_side side, uint8_t *file)
{
    for (size_t done = 0; done < side.size; done += ND_HFE_HALF_BLOCK) {
        memcpy(file + side.offset + 2 * done, bits + done,
               nd_min(side.size - done, ND_HFE_HALF_BLOCK));
    }
}

static unsigned reversed(uint8_t byte)
{
    unsigned result = 0;
    for (unsigned bit = 0; bit < 8; bit++) {
        result = result << 1 | ((unsigned)byte >> bit & 1U);
    }
    return result;
}

/* Appends the cells of a version 3 side. Returns how many of them come before the index. */
static size_t run_opcodes(nd_span stored, nd_cells *cells)
{
    size_t index = 0;
    unsigned skipped = 0;
    for (size_t i = 0; i < stored.size; i++) {
        uint8_t byte = stored.data[i];
        unsigned opcode = (byte & STORED_OPCODE_MASK) == STORED_OPCODE_MASK ? reversed(byte) : 0;
        if (opcode == OPCODE_INDEX) {
            index = cells->count;
        } else if (opcode == OPCODE_SKIP_CELLS) {
            skipped = ++i < stored.size ? reversed(stored.data[i]) : 0;
        } else if (opcode == OPCODE_CELL_TIME) {
            i++;
        } else if (opcode != OPCODE_NOTHING) {
            /* Weak cells read differently each time, and so fail a CRC; as do cells left blank. */
            byte = opcode == OPCODE_WEAK_CELLS ? 0 : byte;
            for (unsigned bit = skipped; bit < 8; bit++) {
                nd_cell_set(cells, cells->count++, (byte >> bit & 1) != 0);
            }
            skipped = 0;
        }
    }
    return index;
}

/* Replaces the stored bytes of a version 3 side by its cells, from the index on. */
static void remove_opcodes(nd_cells *side)
{
    uint8_t bits[ND_HFE_LONGEST_SIDE] = {0};
    nd_cells plain = {.bits = bits};
    size_t index = run_opcodes((nd_span){side->bits, side->count / 8}, &plain);
    side->count = plain.count;
    for (size_t i = 0; i < plain.count; i++) {
        size_t position = index + i;
        nd_cell_set(side, i,
                    nd_cell(&plain, position < plain.count ? position : position - plain.count));
    }
}

static bool read_side(const nd_hfe *hfe, nd_hfe_side side, nd_place place, nd_disk *disk,
                      nd_report *report, nd_error *error)
{
    uint8_t bits[ND_HFE_LONGEST_SIDE];
    nd_cells cells = {bits, 8 * side.size};
    nd_hfe_gather(hfe->bytes.data, side, bits);
    if (hfe->has_opcodes) {
        remove_opcodes(&cells);
    }
    nd_cells_survey survey;
    nd_track *track = nd_disk_start_track(disk, place.cylinder, place.head, 0, error);
    if (track == NULL || !nd_cells_decode(&cells, disk, track, &survey, error)) {
        return ND_FAIL_IN(error, "track %u side %u", place.cylinder, place.head);
    }
    track->rate = nd_cells_nominal_rate(survey.has_narrow_fm ? 2 * hfe->rate : hfe->rate);
    nd_field_report_bad_ids(report, place.cylinder, place.head, survey.bad_ids);
    return true;
}

static bool read_hfe(nd_span bytes, nd_disk *disk, nd_report *report, nd_error *error)
{
    nd_hfe hfe;
    if (!nd_hfe_open(bytes, &hfe, error)) {
        return false;
    }
    disk->write_protected = bytes.data[ND_HFE_WRITABLE_AT] == 0;
    bool is_cut_short = false;
    for (unsigned i = 0; i < hfe.cylinders * hfe.heads; i++) {
        nd_place place = {.cylinder = i / hfe.heads, .head = i % hfe.heads};
        nd_hfe_side side = nd_hfe_find_side(&hfe, place.cylinder, place.head);
        if (side.is_cut_short && !is_cut_short) {
            nd_report_add(report, ND_DAMAGE, "truncated", NULL,
                          "the image ends before the end of track %u side %u", place.cylinder,
                          place.head);
            is_cut_short = true;
        }
        if (!read_side(&hfe, side, place, disk, report, error)) {
            return false;
        }
    }
    return true;
}

const nd_container nd_hfe_container = {
    .name = "hfe",
    .description = "whole tracks as flux cells, for HxC, Gotek and Greaseweazle",
    .extensions = "hfe",
    .probe = probe,
    .read = read_hfe,
    .write = nd_hfe_write,
};
