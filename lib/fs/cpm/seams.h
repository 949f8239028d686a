/*
 * Whether one record runs on into another. Nothing is known beforehand of languages or processors:
 * the middle of a record is a seam that is sure to be true, so a disk itself shows how its true
 * seams differ from false ones.
 */
#ifndef ND_FS_CPM_SEAMS_H
#define ND_FS_CPM_SEAMS_H

#include "fs/cpm/definition.h"

/* Evidence is counted in parts of a bit: each bit doubles the odds. */
enum { ND_CPM_BIT = 16 };

typedef struct nd_cpm_seams nd_cpm_seams;

/*
 * Learns from records of which each lies near the next, as those do that a wrong layout would join.
 * Time and memory follow their number. NULL for lack of memory; free() ends it.
 */
nd_cpm_seams *nd_cpm_learn_seams(const uint8_t *const *records, size_t count);

/* The evidence that `after` follows `before`; 0 if either is NULL or has never been written. */
int nd_cpm_seam(nd_cpm_seams *seams, const uint8_t *before, const uint8_t *after);

/* Whether a record begins as text does. */
bool nd_cpm_is_text(const uint8_t *record);

/* The logarithm to base 2 of a number above 0, in parts of a bit. */
int nd_cpm_bits(uint64_t number);

static inline bool nd_cpm_is_uniform(const uint8_t *record)
{
    return record[0] == record[1] && nd_all_equal(record, ND_CPM_RECORD_SIZE, record[0]);
}

static inline bool nd_cpm_is_blank(const uint8_t *record)
{
    return record[0] == ND_CPM_BLANK && nd_cpm_is_uniform(record);
}

/* Whether a record is not there, or was never written. */
static inline bool nd_cpm_is_hollow(const uint8_t *record)
{
    return record == NULL || nd_cpm_is_blank(record);
}

#endif
