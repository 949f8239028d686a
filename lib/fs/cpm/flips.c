/*
 * The commonest damage is one wrong bit. Where just one bit of a bad entry can be changed so that
 * it agrees with the rest of the directory, that reading loses nothing, and goes before any
 * cutting.
 */
#include "fs/cpm/cpm.h"

#include "fs/cpm/evidence.h"

/* More bad entries than that have another cause. */
enum { BITS = 8, MOST_TRIES = 32 };

static bool is_live(const nd_cpm_directory *directory, size_t position)
{
    return directory->kinds[position] == ND_CPM_SLOT_FILE;
}

/* Whether another entry, or another number of this one, names a block. */
static bool is_named_elsewhere(const nd_cpm_directory *directory, size_t position, size_t which,
                               size_t block)
{
    const nd_cpm_layout *layout = &directory->layout;
    for (size_t other = 0; other < directory->slot_count; other++) {
        const uint8_t *slot = nd_cpm_slot_at(directory, other);
        for (size_t i = 0; is_live(directory, other) && i < layout->blocks_per_slot; i++) {
            if (nd_cpm_slot_block(layout, slot, i) == block && (other != position || i != which)) {
                return true;
            }
        }
    }
    return false;
}

/* Another entry for that part of the same file, or NULL. */
static const uint8_t *find_part(const nd_cpm_directory *directory, size_t position,
                                const uint8_t *slot, size_t sequence)
{
    uint8_t name[ND_NAME_FIELD_SIZE];
    uint8_t other_name[ND_NAME_FIELD_SIZE];
    nd_cpm_slot_name(slot, name);
    for (size_t other = 0; other < directory->slot_count; other++) {
        const uint8_t *part = nd_cpm_slot_at(directory, other);
        nd_cpm_slot_name(part, other_name);
        if (other != position && is_live(directory, other) &&
            part[ND_CPM_STATUS] == slot[ND_CPM_STATUS] &&
            memcmp(name, other_name, sizeof name) == 0 &&
            nd_cpm_slot_sequence(&directory->layout, part) == sequence &&
            nd_cpm_slot_records(&directory->layout, part) > 0) {
            return part;
        }
    }
    return NULL;
}

/* Whether it is flawless by itself, shares no block, and is the one that its file lacks. */
static bool fits_in(const nd_cpm_directory *directory, size_t position, const uint8_t *slot)
{
    const nd_cpm_layout *layout = &directory->layout;
    if (slot[ND_CPM_STATUS] >= ND_CPM_USER_COUNT || !nd_cpm_is_entry(slot) ||
        !nd_cpm_slot_is_exact(layout, slot)) {
        return false;
    }
    for (size_t i = 0; i < layout->blocks_per_slot; i++) {
        size_t block = nd_cpm_slot_block(layout, slot, i);
        if (block != 0 && (!nd_cpm_is_data_block(layout, block) ||
                           is_named_elsewhere(directory, position, i, block))) {
            return false;
        }
    }
    size_t sequence = nd_cpm_slot_sequence(layout, slot);
    const uint8_t *before =
        sequence > 0 ? find_part(directory, position, slot, sequence - 1) : NULL;
    bool is_full = nd_cpm_slot_records(layout, slot) == layout->records_per_slot;
    return find_part(directory, position, slot, sequence) == NULL &&
           (sequence == 0 ||
            (before != NULL && nd_cpm_slot_records(layout, before) == layout->records_per_slot)) &&
           (is_full || find_part(directory, position, slot, sequence + 1) == NULL);
}

/* Of two entries that clash, either could be changed to fit; the one that is out of line is. */
static bool is_the_culprit(const nd_cpm_directory *directory, size_t position,
                           const uint8_t *mended, size_t offset)
{
    const nd_cpm_layout *layout = &directory->layout;
    const uint8_t *slot = nd_cpm_slot_at(directory, position);
    size_t sequence = nd_cpm_slot_sequence(layout, mended);
    if (offset >= ND_CPM_BLOCKS) {
        size_t which = (offset - ND_CPM_BLOCKS) / (layout->has_wide_numbers ? 2 : 1);
        size_t old = nd_cpm_slot_block(layout, slot, which);
        if (nd_cpm_slot_block(layout, mended, which) == 0) {
            return true; /* a block beyond the records */
        }
        return nd_cpm_slot_is_in_run(layout, mended, which) &&
               (!nd_cpm_is_data_block(layout, old) ||
                nd_cpm_is_stray_block(directory, slot, which));
    }
    if (find_part(directory, position, slot, nd_cpm_slot_sequence(layout, slot)) == NULL ||
        !nd_cpm_slot_has_sound_counts(slot)) {
        return true;
    }
    /* A twin must take up just where the entry before it leaves off. */
    const uint8_t *before =
        sequence > 0 ? find_part(directory, position, mended, sequence - 1) : NULL;
    return before != NULL && nd_cpm_slot_block(layout, before, layout->blocks_per_slot - 1) + 1 ==
                                 nd_cpm_slot_block(layout, mended, 0);
}

static bool is_mended(const nd_cpm_directory *directory, size_t position, const uint8_t *mended,
                      size_t offset)
{
    if (mended[ND_CPM_STATUS] == ND_CPM_BLANK) {
        return offset == ND_CPM_STATUS && !is_live(directory, position) &&
               (nd_all_equal(mended, ND_CPM_SLOT_SIZE, ND_CPM_BLANK) || nd_cpm_is_entry(mended) ||
                nd_cpm_is_any_mark(mended));
    }
    /* Another name or user would make anything fit. */
    bool is_name =
        offset < ND_CPM_EXTENT_LOW && (offset != ND_CPM_STATUS || is_live(directory, position));
    return !is_name && fits_in(directory, position, mended) &&
           is_the_culprit(directory, position, mended, offset);
}

static void undo_flip(nd_cpm_directory *directory, size_t position, const char *name,
                      nd_report *report)
{
    uint8_t *slot = nd_cpm_slot_at(directory, position);
    size_t count = 0;
    size_t found = 0;
    for (size_t bit = 0; bit < (size_t)BITS * ND_CPM_SLOT_SIZE; bit++) {
        uint8_t mended[ND_CPM_SLOT_SIZE];
        memcpy(mended, slot, sizeof mended);
        mended[bit / BITS] ^= (uint8_t)(1U << bit % BITS);
        if (is_mended(directory, position, mended, bit / BITS)) {
            count++;
            found = bit;
        }
    }
    if (count == 1) {
        slot[found / BITS] ^= (uint8_t)(1U << found % BITS);
        nd_report_add(
            report, ND_NOTE, "flipped-bit", name,
            "changed one bit in byte %zu of directory entry %zu, which then agrees with the rest",
            found / BITS, position);
    }
}

/* Holes and spare blocks are odd but allowed, and are left as they are. */
static bool is_suspect(const nd_cpm_directory *directory, const nd_cpm_file *file)
{
    for (nd_cpm_walk walk = {0}; nd_cpm_walk_next(&directory->layout, file, &walk);) {
        bool is_surplus = walk.records == 0 && directory->has_cross_links &&
                          nd_cpm_block_set_has(&directory->in_runs, walk.block);
        if (is_surplus || nd_cpm_is_stray_block(directory, walk.part->slot, walk.which)) {
            return true;
        }
    }
    return (file->parts->version > 0 && !nd_cpm_is_empty_twin(file)) ||
           nd_cpm_is_damaged(directory, file);
}

void nd_cpm_undo_flips(const nd_volume *volume, nd_report *report)
{
    nd_cpm_directory *directory = nd_cpm_directory_of(volume);
    size_t tries = MOST_TRIES;
    for (const nd_cpm_file *file = directory->files;
         file < directory->files + directory->file_count; file++) {
        char name[ND_SHOWN_PATH_SIZE];
        if (file->is_erased || tries == 0 || !is_suspect(directory, file)) {
            continue;
        }
        nd_cpm_show(volume, file, name);
        for (size_t i = 0; i < file->part_count && tries > 0; i++) {
            if (!fits_in(directory, file->parts[i].position, file->parts[i].slot)) {
                undo_flip(directory, file->parts[i].position, name, report);
                tries--;
            }
        }
    }
    for (size_t position = 0; position < directory->slot_count && tries > 0; position++) {
        nd_cpm_slot_kind kind = directory->kinds[position];
        if (kind == ND_CPM_SLOT_STRAY || kind == ND_CPM_SLOT_GARBAGE) {
            undo_flip(directory, position, NULL, report);
            tries--;
        }
    }
    nd_cpm_directory_store(directory);
}
