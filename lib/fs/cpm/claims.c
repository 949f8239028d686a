#include "fs/cpm/claims.h"

#include <stdlib.h>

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
                       nd_cpm_claims *claims)
{
    size_t sequence = nd_cpm_slot_sequence(layout, slot);
    size_t records = nd_cpm_slot_records(layout, slot);
    bool goes_on = before != NULL && memcmp(slot, before, ND_CPM_EXTENT_LOW) == 0 &&
                   nd_cpm_slot_sequence(layout, before) + 1 == sequence;
    size_t previous = goes_on ? nd_cpm_slot_block(layout, before, layout->blocks_per_slot - 1) : 0;
    bool is_text = has_text_extension(slot);
    claims->digest += nd_cpm_mix(nd_cpm_mix(nd_get_le32(slot), nd_get_le32(slot + 4)),
                                 nd_cpm_mix(sequence, records));
    for (size_t i = 0, done = 0; done < records; i++, done += layout->records_per_block) {
        size_t block = nd_cpm_slot_block(layout, slot, i);
        size_t count = nd_min(records - done, layout->records_per_block);
        if (block >= layout->block_count) {
            claims->blocks_off_disk++;
            claims->records_off_disk += count;
        } else if (block >= layout->directory_blocks && claims->of_block[block].records == 0) {
            claims->count++;
            claims->of_block[block] = (nd_cpm_claim){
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

static void claim_for(const nd_cpm_layout *layout, nd_cpm_slot_kind kind, nd_cpm_claims *claims)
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

nd_cpm_claims nd_cpm_gather_claims(const nd_cpm_layout *layout)
{
    nd_cpm_claims claims = {.of_block = calloc(layout->block_count, sizeof(nd_cpm_claim))};
    if (claims.of_block != NULL) {
        claim_for(layout, ND_CPM_SLOT_FILE, &claims);
    }
    if (claims.of_block != NULL && claims.count == 0) {
        claim_for(layout, ND_CPM_SLOT_ERASED, &claims);
    }
    return claims;
}

bool nd_cpm_has_end_mark(const uint8_t *record, const nd_cpm_claim *claim)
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
