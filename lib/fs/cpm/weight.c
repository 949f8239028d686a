#include "fs/cpm/weight.h"

#include "fs/cpm/claims.h"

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
    AGAINST_HOLLOW_END = 3 * ND_CPM_BIT,
    AGAINST_HOLLOW = ND_CPM_BIT / 2, /* these are for each record */
    AGAINST_EVEN_DATA = ND_CPM_BIT / 4,
    AGAINST_BINARY_TEXT = ND_CPM_BIT,
};

long nd_cpm_weigh_directory(const nd_cpm_layout *layout, const nd_cpm_evidence *evidence)
{
    const size_t *kinds = evidence->kinds;
    size_t lesser = nd_cpm_count_good(evidence) - evidence->exact + evidence->irregular;
    size_t gained = FOR_EXACT_SLOT * evidence->exact + FOR_LESSER_SLOT * lesser +
                    FOR_STAMPS * kinds[ND_CPM_SLOT_STAMPS] +
                    (evidence->lowest_block == layout->first_usable ? FOR_FIRST_BLOCK : 0);
    size_t lost = AGAINST_GAP * (evidence->gaps + evidence->unheralded) +
                  AGAINST_GARBAGE * kinds[ND_CPM_SLOT_GARBAGE] +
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

/* What one record of a block in use says by itself. */
static void weigh_record(const uint8_t *record, const nd_cpm_claim *claim, size_t block,
                         size_t number, nd_cpm_weight *weight)
{
    bool is_even = record != NULL && nd_cpm_is_uniform(record);
    if (number >= claim->records) {
        weight->evidence +=
            is_even && number < (size_t)claim->records + SLACK_RECORDS ? FOR_EVEN_SLACK : 0;
        return;
    }
    weight->records++;
    if (record != NULL) {
        weight->digest += nd_cpm_mix(is_even ? record[0] : (uintptr_t)record, block << 8 | number);
    }
    if (nd_cpm_is_hollow(record)) {
        weight->hollow++;
        bool is_end =
            (claim->is_first && number == 0) || (claim->is_last && number + 1 == claim->records);
        weight->evidence -= AGAINST_HOLLOW + (is_end ? AGAINST_HOLLOW_END : 0) +
                            (claim->is_text ? AGAINST_BINARY_TEXT : 0);
    } else if (claim->is_last && number + 1 == claim->records &&
               nd_cpm_has_end_mark(record, claim)) {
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
static long weigh_block(const nd_cpm_layout *layout, nd_cpm_seams *seams, const nd_cpm_claim *claim,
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
            bool starts_run = weight->hollow > hollow && (number == 0 || !nd_cpm_is_hollow(before));
            weight->evidence -= starts_run ? AGAINST_HOLLOW_RUN : 0;
        }
        before = record;
    }
    return sum;
}

nd_cpm_weight nd_cpm_weigh_data(const nd_cpm_layout *layout, nd_cpm_seams *seams, size_t sample)
{
    nd_cpm_claims claims = nd_cpm_gather_claims(layout);
    nd_cpm_weight weight = {.digest = claims.digest};
    if (sample == 0) {
        weight.evidence -= (long)(AGAINST_HOLLOW_RUN * claims.blocks_off_disk +
                                  AGAINST_HOLLOW * claims.records_off_disk);
    }
    size_t step = sample == 0 ? 1 : claims.count * layout->definition->block_size / sample | 1;
    size_t used = 0;
    long in_free_space = 0;
    for (size_t block = layout->directory_blocks;
         claims.of_block != NULL && block < layout->block_count; block++) {
        const nd_cpm_claim *claim = &claims.of_block[block];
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
