#include "fs/cpm/weight.h"

#include <stdlib.h>

enum {
    FOR_EXACT_SLOT = 24 * ND_CPM_BIT,
    FOR_LESSER_SLOT = 12 * ND_CPM_BIT,
    FOR_STAMPS = 4 * ND_CPM_BIT,
    FOR_FIRST_BLOCK = 3 * ND_CPM_BIT,
    AGAINST_GAP = 6 * ND_CPM_BIT,
    AGAINST_GARBAGE = 2 * ND_CPM_BIT, /* for each slot */
    AGAINST_FILLER = ND_CPM_BIT / 4,
    AGAINST_GAP_RECORD = ND_CPM_BIT, /* written, and between the directory and the first file */
    MOST_GAP_RECORDS = 32,

    FOR_END_MARK = 6 * ND_CPM_BIT,
    FOR_EVEN_SLACK = ND_CPM_BIT, /* for each of the first records after a file */
    SLACK_RECORDS = 2,
    AGAINST_HOLLOW_RUN = 6 * ND_CPM_BIT, /* files do hold such runs, but seldom */
    AGAINST_HOLLOW = ND_CPM_BIT / 2,     /* these are for each record */
    AGAINST_EVEN_DATA = ND_CPM_BIT / 4,
    AGAINST_BINARY_TEXT = ND_CPM_BIT,
};

enum {
    MOST_STRIDES = 24,
    PROVEN_FROM = 16 * ND_CPM_BIT,
    PROVEN_MEAN = ND_CPM_BIT / 5,
    FEW_SEAMS = 6,
    SHAKY_BELOW = -2 * ND_CPM_BIT,
    BELIED_FROM = -24 * ND_CPM_BIT,
    BELIED_MEAN = -ND_CPM_BIT / 2,
};

long nd_cpm_weigh_directory(const nd_cpm_layout *layout, const nd_cpm_evidence *evidence)
{
    const size_t *kinds = evidence->kinds;
    size_t lesser = nd_cpm_count_good(evidence) - evidence->exact + evidence->irregular;
    size_t gained = FOR_EXACT_SLOT * evidence->exact + FOR_LESSER_SLOT * lesser +
                    FOR_STAMPS * kinds[ND_CPM_SLOT_STAMPS] +
                    (evidence->lowest_block == layout->first_usable ? FOR_FIRST_BLOCK : 0);
    size_t lost = AGAINST_GAP * evidence->gaps + AGAINST_GARBAGE * kinds[ND_CPM_SLOT_GARBAGE] +
                  AGAINST_FILLER * kinds[ND_CPM_SLOT_FILLER];
    size_t first = nd_divide_up(layout->definition->slot_count, ND_CPM_SLOTS_PER_RECORD);
    size_t end =
        nd_min(evidence->lowest_block * layout->records_per_block, first + MOST_GAP_RECORDS);
    for (size_t i = first; i < end; i++) {
        const uint8_t *record = nd_cpm_record(layout, 0, i);
        lost += record == NULL || !nd_cpm_is_uniform(record) ? AGAINST_GAP_RECORD : 0;
    }
    return (long)gained - (long)lost;
}

/* What the directory says of one block. */
typedef struct claim {
    uint16_t previous; /* in its file; 0 for none, or none that is known */
    uint8_t records;   /* of the file; 0 in a free block */
    uint8_t byte_count;
    bool is_first;
    bool is_last;
    bool is_text;
} claim;

typedef struct claims {
    claim *of_block;
    size_t count;    /* of blocks with records */
    size_t off_disk; /* what the blocks past the last cost */
    uint64_t digest;
} claims;

static uint64_t mix(uint64_t left, uint64_t right)
{
    uint64_t mixed = (left * 0x9E3779B97F4A7C15U + right) * 0xD6E8FEB86659FD93U;
    return mixed ^ mixed >> 32;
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

/* `before` is the file's entry that the directory lists before this one, or any other, or NULL. */
static void add_claims(const nd_cpm_layout *layout, const uint8_t *slot, const uint8_t *before,
                       claims *claims)
{
    size_t sequence = nd_cpm_slot_sequence(layout, slot);
    size_t records = nd_cpm_slot_records(layout, slot);
    bool goes_on = before != NULL && memcmp(slot, before, ND_CPM_EXTENT_LOW) == 0 &&
                   nd_cpm_slot_sequence(layout, before) + 1 == sequence;
    size_t previous = goes_on ? nd_cpm_slot_block(layout, before, layout->blocks_per_slot - 1) : 0;
    bool is_text = has_text_extension(slot);
    claims->digest += mix(mix(nd_get_le32(slot), nd_get_le32(slot + 4)), mix(sequence, records));
    for (size_t i = 0, done = 0; done < records; i++, done += layout->records_per_block) {
        size_t block = nd_cpm_slot_block(layout, slot, i);
        size_t count = nd_min(records - done, layout->records_per_block);
        if (block >= layout->block_count) {
            claims->off_disk += AGAINST_HOLLOW_RUN + AGAINST_HOLLOW * count;
        } else if (block >= layout->directory_blocks && claims->of_block[block].records == 0) {
            claims->count++;
            claims->of_block[block] = (claim){
                .previous = nd_cpm_is_data_block(layout, previous) ? (uint16_t)previous : 0,
                .records = (uint8_t)count,
                .byte_count = slot[ND_CPM_BYTE_COUNT] % ND_CPM_RECORD_SIZE,
                .is_first = sequence == 0 && i == 0,
                .is_last = records - done <= layout->records_per_block &&
                           records < layout->records_per_slot,
                .is_text = is_text,
            };
        }
        previous = block;
    }
}

static void claim_for(const nd_cpm_layout *layout, nd_cpm_slot_kind kind, claims *claims)
{
    const uint8_t *record = NULL;
    const uint8_t *before = NULL;
    for (size_t position = 0; position < layout->definition->slot_count; position++) {
        const uint8_t *slot = nd_cpm_slot_on_disk(layout, position, &record);
        if (slot != NULL && nd_cpm_slot_classify(layout, slot, position) == kind) {
            add_claims(layout, slot, before, claims);
            before = slot;
        }
    }
}

/* Erased files are heard if there are no others. The caller frees `of_block`, which may be NULL. */
static claims gather_claims(const nd_cpm_layout *layout)
{
    claims claims = {.of_block = calloc(layout->block_count, sizeof(claim))};
    if (claims.of_block != NULL) {
        claim_for(layout, ND_CPM_SLOT_FILE, &claims);
    }
    if (claims.of_block != NULL && claims.count == 0) {
        claim_for(layout, ND_CPM_SLOT_ERASED, &claims);
    }
    return claims;
}

static const uint8_t *last_record(const nd_cpm_layout *layout, size_t block)
{
    return nd_cpm_record(layout, block, layout->records_per_block - 1);
}

/* The record that the image has before the first of a logical sector, which is at `start`. */
static const uint8_t *neighbour(const nd_cpm_layout *layout, size_t sector, const uint8_t *start)
{
    const nd_view *view = &layout->view;
    if (nd_disk_is_flat(view->disk)) {
        return start - view->disk->flat.data >= ND_CPM_RECORD_SIZE ? start - ND_CPM_RECORD_SIZE
                                                                   : NULL;
    }
    const uint8_t *data = nd_cpm_read_index(layout, nd_cpm_sector_index(layout, sector) - 1, NULL);
    return data == NULL ? NULL : data + layout->sector_size - ND_CPM_RECORD_SIZE;
}

static bool has_end_mark(const uint8_t *record, const claim *claim)
{
    size_t count = claim->byte_count;
    if (count > 0) {
        return record[count - 1] != record[count] &&
               nd_all_equal(record + count, ND_CPM_RECORD_SIZE - count, record[count]);
    }
    const uint8_t *mark = memchr(record, ND_CPM_END_OF_TEXT, ND_CPM_RECORD_SIZE);
    return mark != NULL && (record[ND_CPM_RECORD_SIZE - 1] == ND_CPM_END_OF_TEXT ||
                            (mark > record && mark[-1] == '\n'));
}

static bool is_hollow(const uint8_t *record)
{
    return record == NULL || nd_cpm_is_blank(record);
}

/* What one record of a block in use says by itself. */
static void weigh_record(const uint8_t *record, const claim *claim, size_t block, size_t number,
                         nd_cpm_weight *weight)
{
    bool is_even = record != NULL && nd_cpm_is_uniform(record);
    if (number >= claim->records) {
        weight->evidence +=
            is_even && number < (size_t)claim->records + SLACK_RECORDS ? FOR_EVEN_SLACK : 0;
        return;
    }
    weight->records++;
    if (record != NULL) {
        weight->digest += mix(is_even ? record[0] : (uintptr_t)record, block << 8 | number);
    }
    if (is_hollow(record)) {
        weight->hollow++;
        weight->evidence -= AGAINST_HOLLOW;
    } else if (claim->is_last && number + 1 == claim->records && has_end_mark(record, claim)) {
        weight->ended++;
        weight->evidence += FOR_END_MARK;
    } else if (claim->is_text && !nd_cpm_is_text(record)) {
        weight->evidence -= AGAINST_BINARY_TEXT;
    } else if (is_even) {
        weight->evidence -= AGAINST_EVEN_DATA;
    }
}

/*
 * Each seam that the layout makes takes the place of the one that the image has there, and counts
 * by how much better it is. So nothing is gained by laying the files over data that flows well
 * whatever the layout. Returns the sum for the block; a file's ends are no seams.
 */
static long weigh_block(const nd_cpm_layout *layout, nd_cpm_seams *seams, const claim *claim,
                        size_t block, nd_cpm_weight *weight)
{
    size_t per_sector = layout->sector_size / ND_CPM_RECORD_SIZE;
    bool is_used = claim->records > 0;
    size_t previous = claim->previous != 0 ? claim->previous : block - 1;
    const uint8_t *before = claim->is_first ? NULL : last_record(layout, previous);
    const uint8_t *record = NULL;
    long sum = 0;
    for (size_t number = 0; number < layout->records_per_block; number++) {
        const uint8_t *beside = record;
        if ((number & (per_sector - 1)) == 0) {
            record = nd_cpm_record(layout, block, number);
            size_t sector = block * layout->sectors_per_block + number / per_sector;
            beside = record == NULL ? NULL : neighbour(layout, sector, record);
        } else if (record != NULL) {
            record += ND_CPM_RECORD_SIZE;
        }
        before = is_used && number >= claim->records ? NULL : before;
        if (before != beside && (!is_used || number <= claim->records)) {
            sum += nd_cpm_seam(seams, before, record) - nd_cpm_seam(seams, beside, record);
        }
        if (is_used) {
            size_t hollow = weight->hollow;
            weigh_record(record, claim, block, number, weight);
            bool starts_run = weight->hollow > hollow && (number == 0 || !is_hollow(before));
            weight->evidence -= starts_run ? AGAINST_HOLLOW_RUN : 0;
        }
        before = record;
    }
    return sum;
}

nd_cpm_weight nd_cpm_weigh_data(const nd_cpm_layout *layout, nd_cpm_seams *seams, size_t sample)
{
    claims claims = gather_claims(layout);
    nd_cpm_weight weight = {.digest = claims.digest};
    weight.evidence = sample == 0 ? -(long)claims.off_disk : 0;
    size_t step = sample == 0 ? 1 : claims.count * layout->definition->block_size / sample | 1;
    size_t used = 0;
    long in_free_space = 0;
    for (size_t block = layout->directory_blocks;
         claims.of_block != NULL && block < layout->block_count; block++) {
        const claim *claim = &claims.of_block[block];
        if (claim->records > 0 && used++ % step == 0) {
            long sum = weigh_block(layout, seams, claim, block, &weight);
            weight.evidence += sum;
        } else if (claim->records == 0 && sample == 0 && block < 2 * ND_CPM_MOST_SLOTS) {
            const uint8_t *first = nd_cpm_record(layout, block, 0);
            if (first != NULL && !nd_cpm_is_blank(first)) {
                in_free_space += weigh_block(layout, seams, claim, block, &weight);
            }
        }
    }
    /* Old files speak for their layout; but free space may also hold what another system left. */
    weight.evidence += in_free_space > 0 ? in_free_space : 0;
    free(claims.of_block);
    return weight;
}

/* The seams that go equally far in the image. A layout that is nearly right has one such wrong. */
typedef struct stride {
    size_t key;
    size_t count;
    long evidence;
} stride;

typedef struct trial {
    const nd_cpm_layout *layout;
    nd_cpm_seams *seams;
    stride strides[MOST_STRIDES];
    size_t stride_count;
    long at_place[ND_CPM_MOST_SKEWED]; /* in the track: a skew may be wrong in only a few */
    bool crosses_tracks;
    nd_cpm_proof proof;
} trial;

/*
 * A step to the next sector is told by its alignment, as the true sectors may be larger; and one to
 * the next track by the side and the half of the disk, as the sides may be taken otherwise.
 */
static size_t stride_key(const nd_cpm_layout *layout, size_t sector, bool *is_new_track)
{
    enum { NEXT_TRACK = 2 * ND_CPM_MOST_SKEWED + 1, NEXT_SECTOR = NEXT_TRACK + 4, LARGEST = 1024 };
    const nd_cpm_definition *definition = layout->definition;
    size_t per_track = layout->view.geometry.track.sector_count;
    size_t counted = definition->system_sectors + sector;
    size_t place = counted % definition->sectors_per_track;
    *is_new_track = place == 0 || place == per_track;
    if (*is_new_track) {
        bool is_late = counted / definition->sectors_per_track > definition->tracks / 2;
        size_t side = counted / per_track % 2;
        return NEXT_TRACK + (layout->view.geometry.heads == 1 ? 0 : 2 * side + is_late);
    }
    if (definition->has_skew) {
        return (size_t)ND_CPM_MOST_SKEWED + definition->skew[place] - definition->skew[place - 1];
    }
    size_t offset = place * layout->sector_size | LARGEST;
    return NEXT_SECTOR + (offset & (~offset + 1));
}

static void try_seam(trial *trial, size_t sector)
{
    const nd_cpm_layout *layout = trial->layout;
    bool is_new_track = false;
    size_t key = stride_key(layout, sector, &is_new_track);
    stride *stride = trial->strides;
    while (stride < trial->strides + trial->stride_count && stride->key != key) {
        stride++;
    }
    if (stride == trial->strides + MOST_STRIDES) {
        stride--;
    } else if (stride == trial->strides + trial->stride_count) {
        trial->strides[trial->stride_count++].key = key;
    }
    size_t record = sector * (layout->sector_size / ND_CPM_RECORD_SIZE);
    int evidence = nd_cpm_seam(trial->seams, nd_cpm_record(layout, 0, record - 1),
                               nd_cpm_record(layout, 0, record));
    stride->count++;
    stride->evidence += evidence;
    const nd_cpm_definition *definition = layout->definition;
    trial->at_place[(definition->system_sectors + sector) % definition->sectors_per_track %
                    ND_CPM_MOST_SKEWED] += evidence;
    trial->crosses_tracks |= is_new_track;
    trial->proof.smooth += evidence >= ND_CPM_BIT;
    trial->proof.broken += evidence <= -ND_CPM_BIT;
}

static void try_seams(trial *trial, const claims *claims)
{
    const nd_cpm_layout *layout = trial->layout;
    size_t per_sector = layout->sector_size / ND_CPM_RECORD_SIZE;
    for (size_t block = 0; block < layout->block_count; block++) {
        const claim *claim = &claims->of_block[block];
        size_t first = (size_t)claim->previous + 1 == block ? 0 : 1;
        for (size_t i = first; i * per_sector < claim->records; i++) {
            try_seam(trial, block * layout->sectors_per_block + i);
        }
    }
}

/* A stride with few seams cannot prove much, and is asked only to lean the right way. */
static nd_cpm_support support_of(const trial *trial)
{
    long sum = 0;
    bool is_shaky = false;
    bool is_weak = !trial->crosses_tracks;
    for (size_t i = 0; i < trial->stride_count; i++) {
        long evidence = trial->strides[i].evidence;
        long count = (long)trial->strides[i].count;
        if (evidence <= BELIED_FROM && evidence <= BELIED_MEAN * count) {
            return ND_CPM_BELIED;
        }
        sum += evidence;
        is_shaky |= evidence < SHAKY_BELOW;
        is_weak |= count > FEW_SEAMS && evidence < PROVEN_FROM && evidence < PROVEN_MEAN * count;
    }
    for (size_t place = 0; place < ND_CPM_MOST_SKEWED; place++) {
        is_shaky |= trial->at_place[place] < 3L * SHAKY_BELOW;
    }
    if (is_shaky) {
        return ND_CPM_SHAKY;
    }
    return is_weak || sum < 2L * PROVEN_FROM ? ND_CPM_UNPROVEN : ND_CPM_PROVEN;
}

nd_cpm_proof nd_cpm_prove(const nd_cpm_layout *layout, nd_cpm_seams *seams)
{
    claims claims = gather_claims(layout);
    trial trial = {.layout = layout, .seams = seams};
    if (claims.count > 0) {
        try_seams(&trial, &claims);
    }
    trial.proof.support = support_of(&trial);
    free(claims.of_block);
    return trial.proof;
}

bool nd_cpm_has_sound_ends(const nd_cpm_layout *layout)
{
    claims claims = gather_claims(layout);
    bool is_sound = claims.of_block != NULL;
    for (size_t block = 0; is_sound && block < layout->block_count; block++) {
        const claim *claim = &claims.of_block[block];
        if (claim->is_last) {
            const uint8_t *last = nd_cpm_record(layout, block, claim->records - 1U);
            is_sound = !is_hollow(last) &&
                       (!claim->is_text || nd_cpm_is_text(last) || nd_cpm_is_uniform(last) ||
                        memchr(last, ND_CPM_END_OF_TEXT, ND_CPM_RECORD_SIZE) != NULL);
        }
    }
    free(claims.of_block);
    return is_sound;
}
