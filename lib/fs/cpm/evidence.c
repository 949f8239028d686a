#include "fs/cpm/evidence.h"

#include "fs/cpm/boot.h"
#include "fs/cpm/seams.h"

enum { MOST_DIRECTORY_BLOCKS = 16, PART_HASHES = 2039 };

static const char mark_prefix[] = "\xE5type ";

void nd_cpm_make_mark(const nd_cpm_definition *definition, uint8_t slot[ND_CPM_SLOT_SIZE])
{
    size_t start = sizeof mark_prefix - 1;
    memset(slot, ' ', ND_CPM_SLOT_SIZE);
    memcpy(slot, mark_prefix, start);
    memcpy(slot + start, definition->name, strnlen(definition->name, ND_CPM_SLOT_SIZE - start));
}

bool nd_cpm_is_any_mark(const uint8_t slot[ND_CPM_SLOT_SIZE])
{
    return memcmp(slot, mark_prefix, sizeof mark_prefix - 1) == 0;
}

static bool is_own_mark(const nd_cpm_definition *definition, const uint8_t *slot)
{
    uint8_t mark[ND_CPM_SLOT_SIZE];
    nd_cpm_make_mark(definition, mark);
    return memcmp(slot, mark, sizeof mark) == 0;
}

static void weigh_file(const nd_cpm_layout *layout, const uint8_t *slot, nd_cpm_block_set *seen,
                       nd_cpm_evidence *evidence)
{
    bool is_faulty = !nd_cpm_slot_has_sound_counts(slot) || !nd_cpm_slot_has_printable_name(slot);
    bool is_irregular = !nd_cpm_slot_is_exact(layout, slot);
    for (size_t i = 0; i < layout->blocks_per_slot; i++) {
        size_t block = nd_cpm_slot_block(layout, slot, i);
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
    } else if (first == 0) {
        evidence->empty++;
    } else {
        evidence->exact++;
        evidence->lengthy += nd_cpm_slot_block(layout, slot, 1) != 0;
    }
}

/* Notes which part of which file a slot is, by a hash, and says if the part before was noted. */
static bool follows_on(const nd_cpm_layout *layout, const uint8_t *slot, uint8_t parts[PART_HASHES])
{
    size_t sequence = nd_cpm_slot_sequence(layout, slot);
    size_t hash = 0;
    for (size_t i = 0; i < ND_CPM_EXTENT_LOW; i++) {
        hash = hash * 37 + (slot[i] & INT8_MAX);
    }
    parts[(hash + sequence + 1) % PART_HASHES] = true;
    return sequence == 0 || parts[(hash + sequence) % PART_HASHES];
}

const uint8_t *nd_cpm_slot_on_disk(const nd_cpm_layout *layout, size_t position,
                                   const uint8_t **record)
{
    size_t offset = position * ND_CPM_SLOT_SIZE & (layout->sector_size - 1);
    if (offset == 0) {
        *record = nd_cpm_record(layout, 0, position / ND_CPM_SLOTS_PER_RECORD);
    }
    return *record == NULL ? NULL : *record + offset;
}

nd_cpm_evidence nd_cpm_gather_evidence(const nd_cpm_layout *layout)
{
    nd_cpm_evidence evidence = {0};
    nd_cpm_block_set seen;
    memset(seen.bits, 0, nd_divide_up(layout->block_count, 8));
    const uint8_t *record = NULL;
    uint8_t parts[PART_HASHES] = {0};
    bool follows_unused = false;
    for (size_t position = 0; position < layout->definition->slot_count; position++) {
        const uint8_t *slot = nd_cpm_slot_on_disk(layout, position, &record);
        if (slot == NULL) {
            continue;
        }
        nd_cpm_slot_kind kind = nd_cpm_slot_classify(layout, slot, position);
        evidence.kinds[kind]++;
        if (kind == ND_CPM_SLOT_FILE) {
            weigh_file(layout, slot, &seen, &evidence);
            evidence.unheralded += !follows_on(layout, slot, parts);
        }
        if (kind == ND_CPM_SLOT_FILE || kind == ND_CPM_SLOT_ERASED) {
            size_t first = nd_cpm_slot_block(layout, slot, 0);
            evidence.gaps += follows_unused;
            if (nd_cpm_is_data_block(layout, first) && first - 1 < evidence.lowest_block - 1) {
                evidence.lowest_block = first;
            }
        }
        follows_unused = kind == ND_CPM_SLOT_FREE;
        evidence.has_mark |= nd_cpm_is_any_mark(slot) && is_own_mark(layout->definition, slot);
    }
    return evidence;
}

bool nd_cpm_is_entry(const uint8_t *slot)
{
    uint8_t status = slot[ND_CPM_STATUS];
    return (status < ND_CPM_LABEL_STATUS || status == ND_CPM_BLANK) &&
           nd_cpm_slot_has_sound_counts(slot) && nd_cpm_slot_has_printable_name(slot) &&
           !nd_all_equal(slot + ND_CPM_NAME, ND_NAME_FIELD_SIZE, ' ');
}

size_t nd_cpm_count_entries(const uint8_t *record)
{
    size_t entries = 0;
    size_t others = 0;
    for (size_t i = 0; i < ND_CPM_SLOTS_PER_RECORD && others < 2; i++) {
        const uint8_t *slot = record + i * ND_CPM_SLOT_SIZE;
        uint8_t status = slot[ND_CPM_STATUS];
        if (nd_cpm_is_entry(slot) || nd_cpm_slot_is_label(slot)) {
            entries++;
        } else if (status != ND_CPM_BLANK && status != ND_CPM_STAMPS_STATUS) {
            others++;
        }
    }
    /* One slot may be damaged, or a password. */
    return others == 0 || (others == 1 && entries > 1) ? entries : 0;
}

size_t nd_cpm_count_later_entries(const nd_cpm_layout *layout, const nd_cpm_evidence *evidence)
{
    size_t end = nd_min(evidence->lowest_block, MOST_DIRECTORY_BLOCKS) * layout->records_per_block;
    size_t count = 0;
    for (size_t i = nd_divide_up(layout->definition->slot_count, ND_CPM_SLOTS_PER_RECORD); i < end;
         i++) {
        const uint8_t *record = nd_cpm_record(layout, 0, i);
        if (record == NULL || nd_cpm_count_entries(record) == 0) {
            break;
        }
        for (const uint8_t *slot = record; slot < record + ND_CPM_RECORD_SIZE;
             slot += ND_CPM_SLOT_SIZE) {
            count += slot[ND_CPM_STATUS] != ND_CPM_BLANK && nd_cpm_is_entry(slot) &&
                     nd_cpm_slot_is_exact(layout, slot);
        }
    }
    return count;
}

bool nd_cpm_has_idle_first_blocks(const nd_cpm_layout *layout, const nd_cpm_evidence *evidence)
{
    size_t end = evidence->lowest_block;
    if (end <= layout->first_usable || end > MOST_DIRECTORY_BLOCKS) {
        return false;
    }
    for (size_t i = layout->first_usable * layout->records_per_block;
         i < end * layout->records_per_block; i++) {
        const uint8_t *record = nd_cpm_record(layout, 0, i);
        if (record == NULL ||
            (record[ND_CPM_STATUS] != ND_CPM_BLANK && nd_cpm_count_entries(record) == 0)) {
            return false;
        }
    }
    return true;
}

/* A label alone is not enough: mkfs.cpm may leave one on a system track. */
static bool has_files(const uint8_t *record)
{
    return record != NULL && nd_cpm_count_entries(record) > (nd_cpm_slot_is_label(record) ? 1 : 0);
}

bool nd_cpm_has_earlier_directory(const nd_cpm_layout *layout)
{
    const nd_cpm_definition *definition = layout->definition;
    size_t step = layout->view.geometry.track.sector_count;
    for (size_t sector = 0; sector < definition->system_sectors; sector += step) {
        if (has_files(nd_cpm_system_record(layout, sector * layout->sector_size))) {
            return true;
        }
    }
    return has_files(nd_cpm_read_index(layout, nd_cpm_sector_index(layout, 0) - 1, NULL));
}

bool nd_cpm_looks_unused(const nd_cpm_layout *layout)
{
    size_t records_per_sector = layout->sector_size / ND_CPM_RECORD_SIZE;
    size_t step = layout->view.geometry.track.sector_count;
    size_t first = nd_divide_up(layout->first_usable * layout->sectors_per_block, step) * step;
    for (size_t sector = first; sector < layout->block_count * layout->sectors_per_block;
         sector += step) {
        const uint8_t *record = nd_cpm_record(layout, 0, sector * records_per_sector);
        if (record != NULL && !nd_cpm_is_uniform(record)) {
            return false;
        }
    }
    return true;
}
