#include "fs/cpm/slot.h"

enum {
    RECORDS_PER_EXTENT = ND_CPM_EXTENT_SIZE / ND_CPM_RECORD_SIZE,
    EXTENT_LOW_BITS = 5,
    EXTENT_LOW_MASK = 0x1F,
    EXTENT_HIGH_MASK = 0x3F,
    UNWRITTEN_FLAG = 0x80, /* of the BDOS, in the extent's high byte; some let it reach the disk */
    DELETE_CODE = 0x7F,
    LABEL_MODE_UNUSED = 0x0E,
    PASSWORD_MODE_UNUSED = 0x1F,
};

/* In the order of the extension's three bytes. */
static const unsigned attribute_flags[ND_EXTENSION_LENGTH] = {ND_WRITE_PROTECTED, ND_HIDDEN,
                                                              ND_ARCHIVED};

void nd_cpm_slot_name(const uint8_t *slot, uint8_t field[ND_NAME_FIELD_SIZE])
{
    for (size_t i = 0; i < ND_NAME_FIELD_SIZE; i++) {
        field[i] = slot[ND_CPM_NAME + i] & (uint8_t)~ND_CPM_NAME_FLAG;
    }
}

void nd_cpm_slot_set_name(uint8_t *slot, const uint8_t field[ND_NAME_FIELD_SIZE])
{
    for (size_t i = 0; i < ND_NAME_FIELD_SIZE; i++) {
        slot[ND_CPM_NAME + i] = (slot[ND_CPM_NAME + i] & ND_CPM_NAME_FLAG) | field[i];
    }
}

bool nd_cpm_slot_has_printable_name(const uint8_t *slot)
{
    for (size_t i = 0; i < ND_NAME_FIELD_SIZE; i++) {
        unsigned code = slot[ND_CPM_NAME + i] & (uint8_t)~ND_CPM_NAME_FLAG;
        if (code < ' ' || code == DELETE_CODE) {
            return false;
        }
    }
    return true;
}

static unsigned count_unsound_counts(const uint8_t *slot)
{
    return (unsigned)(slot[ND_CPM_EXTENT_LOW] > EXTENT_LOW_MASK) +
           ((slot[ND_CPM_EXTENT_HIGH] & ~UNWRITTEN_FLAG) > EXTENT_HIGH_MASK) +
           (slot[ND_CPM_RECORD_COUNT] > RECORDS_PER_EXTENT);
}

bool nd_cpm_slot_has_sound_counts(const uint8_t *slot)
{
    return count_unsound_counts(slot) == 0;
}

static size_t extent_number(const uint8_t *slot)
{
    return (size_t)(slot[ND_CPM_EXTENT_HIGH] & EXTENT_HIGH_MASK) << EXTENT_LOW_BITS |
           (slot[ND_CPM_EXTENT_LOW] & EXTENT_LOW_MASK);
}

size_t nd_cpm_slot_sequence(const nd_cpm_layout *layout, const uint8_t *slot)
{
    return extent_number(slot) * RECORDS_PER_EXTENT / layout->records_per_slot;
}

size_t nd_cpm_slot_records(const nd_cpm_layout *layout, const uint8_t *slot)
{
    return extent_number(slot) * RECORDS_PER_EXTENT % layout->records_per_slot +
           nd_min(slot[ND_CPM_RECORD_COUNT], RECORDS_PER_EXTENT);
}

void nd_cpm_slot_set_counts(const nd_cpm_layout *layout, uint8_t *slot, size_t sequence,
                            size_t records)
{
    size_t full_extents = records == 0 ? 0 : (records - 1) / RECORDS_PER_EXTENT;
    size_t extent = sequence * layout->records_per_slot / RECORDS_PER_EXTENT + full_extents;
    slot[ND_CPM_EXTENT_LOW] = extent & EXTENT_LOW_MASK;
    slot[ND_CPM_EXTENT_HIGH] = (uint8_t)(extent >> EXTENT_LOW_BITS);
    slot[ND_CPM_RECORD_COUNT] = (uint8_t)(records - full_extents * RECORDS_PER_EXTENT);
}

void nd_cpm_slot_set_block(const nd_cpm_layout *layout, uint8_t *slot, size_t which, size_t block)
{
    if (layout->has_wide_numbers) {
        nd_put_le16(slot + ND_CPM_BLOCKS + 2 * which, block);
    } else {
        slot[ND_CPM_BLOCKS + which] = (uint8_t)block;
    }
}

bool nd_cpm_slot_is_exact(const nd_cpm_layout *layout, const uint8_t *slot)
{
    size_t needed = nd_divide_up(nd_cpm_slot_records(layout, slot), layout->records_per_block);
    for (size_t i = 0; i < needed; i++) {
        if (nd_cpm_slot_block(layout, slot, i) == 0) {
            return false;
        }
    }
    size_t end = ND_CPM_BLOCKS + (layout->has_wide_numbers ? 2 * needed : needed);
    return nd_all_equal(slot + end, ND_CPM_SLOT_SIZE - end, 0);
}

bool nd_cpm_slot_is_in_run(const nd_cpm_layout *layout, const uint8_t *slot, size_t which)
{
    size_t block = nd_cpm_slot_block(layout, slot, which);
    size_t before = which > 0 ? nd_cpm_slot_block(layout, slot, which - 1) : 0;
    size_t after =
        which + 1 < layout->blocks_per_slot ? nd_cpm_slot_block(layout, slot, which + 1) : 0;
    return block != 0 && ((before != 0 && before + 1 == block) || block + 1 == after);
}

static bool has_sound_blocks(const nd_cpm_layout *layout, const uint8_t *slot)
{
    size_t previous = 0;
    for (size_t i = 0; i < layout->blocks_per_slot; i++) {
        size_t block = nd_cpm_slot_block(layout, slot, i);
        if (block != 0 && (block == previous || !nd_cpm_is_data_block(layout, block))) {
            return false;
        }
        previous = block;
    }
    return true;
}

/* One flaw makes a damaged entry; several mean that these bytes are no entry at all. */
static unsigned count_flaws(const nd_cpm_layout *layout, const uint8_t *slot)
{
    unsigned flaws = count_unsound_counts(slot);
    if (flaws > 1) {
        return flaws;
    }
    if (!nd_cpm_slot_has_printable_name(slot)) {
        flaws += 1U + (slot[ND_CPM_EXTENT_HIGH] != 0 || slot[ND_CPM_STATUS] >= ND_CPM_USER_COUNT);
    }
    return flaws + !has_sound_blocks(layout, slot);
}

/* Labels and passwords have a mode where files have the extent, and nothing for the counts. */
static bool has_mode(const uint8_t *slot, uint8_t unused_bits)
{
    return (slot[ND_CPM_EXTENT_LOW] & unused_bits) == 0 && slot[ND_CPM_EXTENT_HIGH] == 0 &&
           slot[ND_CPM_RECORD_COUNT] == 0 && nd_cpm_slot_has_printable_name(slot);
}

/* CDOS has a date in place of the extension, and lists the directory's blocks, from block 0 on. */
bool nd_cpm_slot_is_label(const uint8_t *slot)
{
    if (slot[ND_CPM_STATUS] == ND_CPM_CDOS_LABEL_STATUS) {
        return slot[ND_CPM_BLOCKS] == 0 && slot[ND_CPM_RECORD_COUNT] != 0 &&
               slot[ND_CPM_NAME] >= ' ' && slot[ND_CPM_NAME] < DELETE_CODE;
    }
    return slot[ND_CPM_STATUS] == ND_CPM_LABEL_STATUS && has_mode(slot, LABEL_MODE_UNUSED);
}

static bool is_password(const nd_cpm_layout *layout, const uint8_t *slot)
{
    /* One that protects nothing looks like an empty file of a user above 15. */
    return slot[ND_CPM_STATUS] / ND_CPM_USER_COUNT == 1 && has_mode(slot, PASSWORD_MODE_UNUSED) &&
           (slot[ND_CPM_EXTENT_LOW] != 0 || layout->definition->dialect == ND_CPM_3);
}

nd_cpm_slot_kind nd_cpm_slot_classify(const nd_cpm_layout *layout, const uint8_t *slot,
                                      size_t position)
{
    uint8_t status = slot[ND_CPM_STATUS];
    if (status == ND_CPM_BLANK) {
        /* Some formatters leave a name of spaces in each slot. */
        bool was_file = nd_cpm_slot_has_sound_counts(slot) &&
                        !nd_all_equal(slot + ND_CPM_NAME, ND_NAME_FIELD_SIZE, ' ') &&
                        nd_cpm_slot_has_printable_name(slot) && has_sound_blocks(layout, slot);
        return was_file ? ND_CPM_SLOT_ERASED : ND_CPM_SLOT_FREE;
    }
    if (nd_all_equal(slot, ND_CPM_SLOT_SIZE, status)) {
        return ND_CPM_SLOT_FILLER;
    }
    if (nd_cpm_slot_is_label(slot) && (status == ND_CPM_LABEL_STATUS || position == 0)) {
        return status == ND_CPM_LABEL_STATUS ? ND_CPM_SLOT_LABEL : ND_CPM_SLOT_CDOS_LABEL;
    }
    if (status == ND_CPM_STAMPS_STATUS && (position + 1) % ND_CPM_SLOTS_PER_RECORD == 0) {
        return ND_CPM_SLOT_STAMPS;
    }
    if (is_password(layout, slot)) {
        return ND_CPM_SLOT_PASSWORD;
    }
    unsigned flaws = count_flaws(layout, slot);
    if (status < ND_CPM_LABEL_STATUS) {
        return flaws <= 1 ? ND_CPM_SLOT_FILE : ND_CPM_SLOT_GARBAGE;
    }
    return flaws == 0 && slot[ND_CPM_EXTENT_HIGH] < ' ' ? ND_CPM_SLOT_STRAY : ND_CPM_SLOT_GARBAGE;
}

static void set_flag(uint8_t *byte, bool is_set)
{
    *byte = (uint8_t)((*byte & ~ND_CPM_NAME_FLAG) | (is_set ? ND_CPM_NAME_FLAG : 0));
}

unsigned nd_cpm_slot_attributes(const uint8_t *slot)
{
    unsigned attributes = 0;
    for (size_t i = 0; i < ND_EXTENSION_LENGTH; i++) {
        bool is_set = slot[ND_CPM_NAME + ND_STEM_LENGTH + i] & ND_CPM_NAME_FLAG;
        attributes |= is_set ? attribute_flags[i] : 0;
    }
    return attributes;
}

void nd_cpm_slot_set_attributes(uint8_t *slot, unsigned attributes)
{
    for (size_t i = 0; i < ND_EXTENSION_LENGTH; i++) {
        set_flag(&slot[ND_CPM_NAME + ND_STEM_LENGTH + i], attributes & attribute_flags[i]);
    }
}

uint8_t nd_cpm_slot_stem_flags(const uint8_t *slot)
{
    unsigned flags = 0;
    for (size_t i = 0; i < ND_STEM_LENGTH; i++) {
        flags |= slot[ND_CPM_NAME + i] & ND_CPM_NAME_FLAG ? 1U << i : 0;
    }
    return (uint8_t)flags;
}

void nd_cpm_slot_set_stem_flags(uint8_t *slot, uint8_t flags)
{
    for (size_t i = 0; i < ND_STEM_LENGTH; i++) {
        set_flag(&slot[ND_CPM_NAME + i], flags >> i & 1);
    }
}
