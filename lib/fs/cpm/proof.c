/* Whether a layout holds up by itself, with no other to compare it with. */
#include "fs/cpm/weight.h"

#include "fs/cpm/claims.h"

#include <stdlib.h>

enum {
    MOST_STRIDES = 24,
    PROVEN_FROM = 16 * ND_CPM_BIT,
    PROVEN_MEAN = ND_CPM_BIT / 5,
    FEW_SEAMS = 6,
    SHAKY_BELOW = -2 * ND_CPM_BIT,
    BELIED_FROM = -24 * ND_CPM_BIT,
    MOST_SAY = 8 * ND_CPM_BIT,
    BELIED_MEAN = -ND_CPM_BIT / 2,
};

/* The seams that go equally far in the image. A layout that is nearly right has one such wrong. */
typedef struct stride {
    size_t key;
    size_t count;
    long evidence;
    long in_file;
    long by_files; /* each has a limited say: a paged file breaks at every sector end */
} stride;

typedef struct trial {
    const nd_cpm_layout *layout;
    nd_cpm_seams *seams;
    stride strides[MOST_STRIDES];
    size_t stride_count;
    long at_place[ND_CPM_MOST_SKEWED]; /* in the track: a skew may be wrong in only a few */
    long past_ends; /* data that runs on after its files shows that the blocks lie elsewhere */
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
    stride->in_file += evidence;
    const nd_cpm_definition *definition = layout->definition;
    trial->at_place[(definition->system_sectors + sector) % definition->sectors_per_track %
                    ND_CPM_MOST_SKEWED] += evidence;
    trial->crosses_tracks |= is_new_track;
    trial->proof.smooth += evidence >= ND_CPM_BIT;
    trial->proof.broken += evidence <= -ND_CPM_BIT;
}

/* Filling runs on into filling, and says nothing. */
static void try_end(trial *trial, const nd_cpm_claim *claim, size_t block)
{
    const uint8_t *last = nd_cpm_record(trial->layout, block, claim->records - 1U);
    const uint8_t *next = nd_cpm_record(trial->layout, block, claim->records);
    if (last != NULL && next != NULL && !nd_cpm_has_end_mark(last, claim) &&
        !nd_cpm_is_uniform(next)) {
        trial->past_ends += nd_cpm_seam(trial->seams, last, next);
    }
}

static void end_file(trial *trial)
{
    for (stride *stride = trial->strides; stride < trial->strides + trial->stride_count; stride++) {
        long say = stride->in_file > MOST_SAY ? MOST_SAY : stride->in_file;
        stride->by_files += say < -MOST_SAY ? -MOST_SAY : say;
        stride->in_file = 0;
    }
}

static void try_seams(trial *trial, const nd_cpm_claims *claims)
{
    const nd_cpm_layout *layout = trial->layout;
    size_t per_sector = layout->sector_size / ND_CPM_RECORD_SIZE;
    for (size_t block = 0; block < layout->block_count; block++) {
        const nd_cpm_claim *claim = &claims->of_block[block];
        if (claim->is_first) {
            end_file(trial);
        }
        size_t first = (size_t)claim->previous + 1 == block ? 0 : 1;
        for (size_t i = first; i * per_sector < claim->records; i++) {
            try_seam(trial, block * layout->sectors_per_block + i);
        }
        if (claim->is_last && claim->records < layout->records_per_block) {
            try_end(trial, claim, block);
        }
    }
    end_file(trial);
}

/* A stride with few seams cannot prove much, and is asked only to lean the right way. */
static nd_cpm_support support_of(const trial *trial)
{
    if (trial->past_ends >= -BELIED_FROM) {
        return ND_CPM_BELIED;
    }
    long sum = 0;
    bool is_shaky = trial->past_ends > -3L * SHAKY_BELOW;
    bool is_weak = !trial->crosses_tracks;
    for (size_t i = 0; i < trial->stride_count; i++) {
        long evidence = trial->strides[i].evidence;
        long count = (long)trial->strides[i].count;
        if (evidence <= BELIED_FROM && evidence <= BELIED_MEAN * count &&
            trial->strides[i].by_files < 0) {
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
    nd_cpm_claims claims = nd_cpm_gather_claims(layout);
    trial trial = {.layout = layout, .seams = seams};
    if (claims.count > 0) {
        try_seams(&trial, &claims);
    }
    trial.proof.support = support_of(&trial);
    free(claims.of_block);
    return trial.proof;
}

static bool is_sound_record(const uint8_t *record, const nd_cpm_claim *claim)
{
    return !nd_cpm_is_hollow(record) &&
           (!claim->is_text || nd_cpm_is_text(record) ||
            memchr(record, ND_CPM_END_OF_TEXT, ND_CPM_RECORD_SIZE) != NULL);
}

bool nd_cpm_looks_right(const nd_cpm_layout *layout)
{
    nd_cpm_claims claims = nd_cpm_gather_claims(layout);
    bool is_sound = claims.of_block != NULL;
    for (size_t block = 0; is_sound && block < layout->block_count; block++) {
        const nd_cpm_claim *claim = &claims.of_block[block];
        bool has_start = claim->is_first || claim->is_text;
        is_sound = (!has_start || is_sound_record(nd_cpm_record(layout, block, 0), claim)) &&
                   (!claim->is_last ||
                    is_sound_record(nd_cpm_record(layout, block, claim->records - 1U), claim));
    }
    free(claims.of_block);
    return is_sound;
}
