#include "fs/cpm/evidence.h"

#include "fs/cpm/boot.h"
#include "fs/cpm/cpm.h"

enum { SAMPLE_SIZE = 48, MOST_CONTROLS_IN_TEXT = 3 };

static const char mark_prefix[] = "\xE5type ";

bool nd_cpm_needs_mark(const nd_cpm_definition *definition)
{
    size_t size = nd_geometry_raw_size(&definition->geometry);
    size_t of_this_size = 0;
    for (size_t i = 0; nd_cpm_builtin_at(i) != NULL; i++) {
        const nd_cpm_definition *other = nd_cpm_builtin_at(i);
        of_this_size +=
            other->standing == ND_CPM_NATIVE && nd_geometry_raw_size(&other->geometry) == size;
    }
    return definition->standing != ND_CPM_NATIVE || of_this_size > 1;
}

void nd_cpm_make_mark(const nd_cpm_definition *definition, uint8_t slot[ND_CPM_SLOT_SIZE])
{
    size_t start = sizeof mark_prefix - 1;
    memset(slot, ' ', ND_CPM_SLOT_SIZE);
    memcpy(slot, mark_prefix, start);
    memcpy(slot + start, definition->name, strnlen(definition->name, ND_CPM_SLOT_SIZE - start));
}

bool nd_cpm_is_mark(const nd_cpm_definition *definition, const uint8_t slot[ND_CPM_SLOT_SIZE])
{
    uint8_t mark[ND_CPM_SLOT_SIZE];
    nd_cpm_make_mark(definition, mark);
    return memcmp(slot, mark, sizeof mark) == 0;
}

static bool is_blank(const uint8_t *record)
{
    return record != NULL && nd_all_equal(record, ND_CPM_RECORD_SIZE, ND_CPM_BLANK);
}

static bool has_text_extension(const uint8_t *slot)
{
    static const char extensions[][ND_EXTENSION_LENGTH + 1] = {"ASM", "MAC", "Z80", "DOC", "TXT",
                                                               "HEX", "PRN", "SUB", "PAS", "C  "};
    uint8_t field[ND_NAME_FIELD_SIZE];
    nd_cpm_slot_name(slot, field);
    for (size_t i = 0; i < ND_COUNT(extensions); i++) {
        if (memcmp(field + ND_STEM_LENGTH, extensions[i], ND_EXTENSION_LENGTH) == 0) {
            return true;
        }
    }
    return false;
}

/* A word processor's texts have a few control codes and high bits; programs have many. */
static bool is_binary(const uint8_t *record)
{
    size_t controls = 0;
    for (size_t i = 0; record != NULL && i < SAMPLE_SIZE && record[i] != ND_CPM_END_OF_TEXT; i++) {
        unsigned code = record[i] & INT8_MAX;
        controls += code < '\t' || (code > '\r' && code < ND_CPM_END_OF_TEXT);
    }
    return controls > MOST_CONTROLS_IN_TEXT;
}

/* A directory may list the same files with any skew or side order; their data shows which it is. */
static void weigh_data(const nd_cpm_layout *layout, const uint8_t *slot, size_t records,
                       nd_cpm_evidence *evidence)
{
    size_t last_block = (records - 1) / layout->records_per_block;
    const uint8_t *last = nd_cpm_record(layout, nd_cpm_slot_block(layout, slot, last_block),
                                        (records - 1) % layout->records_per_block);
    bool is_text = has_text_extension(slot);
    bool is_hollow = is_blank(last);
    bool is_garbled = false;
    for (size_t i = 0; !is_hollow && !is_garbled && i <= last_block; i++) {
        const uint8_t *first = nd_cpm_record(layout, nd_cpm_slot_block(layout, slot, i), 0);
        is_hollow = is_blank(first);
        is_garbled = is_text && is_binary(first);
    }
    evidence->hollow += is_hollow;
    evidence->texts += is_text;
    evidence->garbled += is_garbled;
    evidence->ended += last != NULL && last[ND_CPM_RECORD_SIZE - 1] == ND_CPM_END_OF_TEXT;
}

static void weigh_file(const nd_cpm_layout *layout, const uint8_t *slot, nd_cpm_block_set *seen,
                       nd_cpm_evidence *evidence)
{
    size_t records = nd_cpm_slot_records(layout, slot);
    size_t needed = nd_divide_up(records, layout->records_per_block);
    bool is_faulty = !nd_cpm_slot_has_sound_counts(slot) || !nd_cpm_slot_has_printable_name(slot);
    bool is_irregular = false;
    for (size_t i = 0; i < layout->blocks_per_slot; i++) {
        size_t block = nd_cpm_slot_block(layout, slot, i);
        is_irregular |= (block != 0) != (i < needed);
        if (block != 0) {
            is_faulty |= !nd_cpm_is_data_block(layout, block) || !nd_cpm_block_set_add(seen, block);
            is_irregular |= block < layout->first_usable;
        }
    }
    size_t first = nd_cpm_slot_block(layout, slot, 0);
    evidence->has_file_in_directory |=
        first != 0 && first < layout->directory_blocks && nd_cpm_slot_has_printable_name(slot);
    if (is_faulty) {
        evidence->faulty++;
    } else if (is_irregular) {
        evidence->irregular++;
    } else if (records == 0) {
        evidence->empty++;
    } else {
        evidence->exact++;
        weigh_data(layout, slot, records, evidence);
    }
}

nd_cpm_evidence nd_cpm_gather_evidence(const nd_cpm_layout *layout)
{
    nd_cpm_evidence evidence = {0};
    nd_cpm_block_set seen;
    memset(seen.bits, 0, nd_divide_up(layout->block_count, 8));
    size_t slot_count = layout->definition->slot_count;
    const uint8_t *sector = NULL;
    bool follows_unused = false;
    for (size_t position = 0; position < slot_count; position++) {
        size_t offset = position * ND_CPM_SLOT_SIZE & (layout->sector_size - 1);
        if (offset == 0) {
            sector = nd_cpm_record(layout, 0, position / ND_CPM_SLOTS_PER_RECORD);
        }
        if (sector == NULL) {
            continue;
        }
        const uint8_t *slot = sector + offset;
        nd_cpm_slot_kind kind = nd_cpm_slot_classify(layout, slot, position);
        evidence.kinds[kind]++;
        if (kind == ND_CPM_SLOT_FILE) {
            weigh_file(layout, slot, &seen, &evidence);
        }
        if (kind == ND_CPM_SLOT_FILE || kind == ND_CPM_SLOT_ERASED) {
            evidence.gaps += follows_unused;
            evidence.starts_at_first_block |=
                nd_cpm_slot_block(layout, slot, 0) == layout->first_usable;
        }
        follows_unused = kind == ND_CPM_SLOT_FREE;
        evidence.has_mark = position == slot_count - 1 && nd_cpm_is_mark(layout->definition, slot);
    }
    return evidence;
}

bool nd_cpm_starts_directory(const uint8_t *record)
{
    if (record == NULL) {
        return false;
    }
    uint8_t status = record[ND_CPM_STATUS];
    return (status <= ND_CPM_LABEL_STATUS || status == ND_CPM_BLANK) &&
           record[ND_CPM_EXTENT_HIGH] == 0 && nd_cpm_slot_has_printable_name(record) &&
           (status == ND_CPM_LABEL_STATUS || nd_cpm_slot_has_sound_counts(record));
}

bool nd_cpm_has_earlier_directory(const nd_cpm_layout *layout)
{
    const nd_cpm_definition *definition = layout->definition;
    size_t step = layout->view.geometry.track.sector_count;
    for (size_t sector = 0; sector < definition->system_sectors; sector += step) {
        if (nd_cpm_starts_directory(nd_cpm_system_record(layout, sector * layout->sector_size))) {
            return true;
        }
    }
    return false;
}

bool nd_cpm_looks_unused(const nd_cpm_layout *layout)
{
    size_t records_per_sector = layout->sector_size / ND_CPM_RECORD_SIZE;
    size_t step = layout->view.geometry.track.sector_count;
    size_t first = nd_divide_up(layout->first_usable * layout->sectors_per_block, step) * step;
    for (size_t sector = first; sector < layout->block_count * layout->sectors_per_block;
         sector += step) {
        const uint8_t *record = nd_cpm_record(layout, 0, sector * records_per_sector);
        if (record != NULL && !nd_all_equal(record, ND_CPM_RECORD_SIZE, record[0])) {
            return false;
        }
    }
    return true;
}
