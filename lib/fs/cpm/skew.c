#include "fs/cpm/skew.h"

enum { MOST_SEAMS = 12000, FEWEST_TRACKS = 12, MOST_PASSES = 20 };

/* The evidence that one place follows another, summed over the tracks. */
typedef int seam_table[ND_CPM_MOST_SOLVED][ND_CPM_MOST_SOLVED];

/* Says if the track has data. The first place follows on the next track. */
static bool add_track(const nd_cpm_medium *medium, nd_cpm_seams *seams, size_t start, size_t first,
                      const nd_cpm_definition *definition, seam_table table)
{
    size_t count = definition->sectors_per_track;
    size_t size = definition->sector_size;
    const uint8_t *starts[ND_CPM_MOST_SOLVED];
    bool has_data = false;
    for (size_t place = 0; place < count; place++) {
        starts[place] =
            nd_cpm_medium_record(medium, start + (place + (place == first ? count : 0)) * size);
        has_data |= starts[place] != NULL && !nd_cpm_is_uniform(starts[place]);
    }
    for (size_t from = 0; has_data && from < count; from++) {
        const uint8_t *end =
            nd_cpm_medium_record(medium, start + (from + 1) * size - ND_CPM_RECORD_SIZE);
        for (size_t to = 0; to < count; to++) {
            table[from][to] += nd_cpm_seam(seams, end, starts[to]);
        }
    }
    return has_data;
}

/* Lets the runs from `left` to `middle` and from there to `right` change places, if that gains. */
static bool exchange(seam_table table, uint8_t *order, size_t count, size_t left, size_t middle,
                     size_t right)
{
    uint8_t after = order[right % count];
    int old = table[order[left - 1]][order[left]] + table[order[middle - 1]][order[middle]] +
              table[order[right - 1]][after];
    int new = table[order[left - 1]][order[middle]] + table[order[right - 1]][order[left]] +
              table[order[middle - 1]][after];
    if (new <= old) {
        return false;
    }
    uint8_t moved[ND_CPM_MOST_SOLVED];
    memcpy(moved, order + left, middle - left);
    memmove(order + left, order + middle, right - middle);
    memcpy(order + left + (right - middle), moved, middle - left);
    return true;
}

static bool improve(seam_table table, uint8_t *order, size_t count)
{
    bool has_gained = false;
    for (size_t left = 1; left < count; left++) {
        for (size_t middle = left + 1; middle < count; middle++) {
            for (size_t right = middle + 1; right <= count; right++) {
                has_gained |= exchange(table, order, count, left, middle, right);
            }
        }
    }
    return has_gained;
}

/* This is a salesman's round trip, but with one tour so much the best that any search finds it. */
void nd_cpm_solve_skew(const nd_cpm_medium *medium, nd_cpm_seams *seams, size_t start, size_t first,
                       nd_cpm_definition *definition)
{
    size_t count = definition->sectors_per_track;
    size_t track_size = count * definition->sector_size;
    size_t wanted = nd_max(MOST_SEAMS / (count * count), FEWEST_TRACKS);
    seam_table table = {{0}};
    for (size_t offset = start; wanted > 0 && offset < medium->size; offset += track_size) {
        wanted -= add_track(medium, seams, offset, first, definition, table);
    }
    definition->has_skew = true;
    for (size_t i = 0; i < count; i++) {
        definition->skew[i] = (uint8_t)((first + i) % count);
    }
    size_t passes = 0;
    while (passes < MOST_PASSES && improve(table, definition->skew, count)) {
        passes++;
    }
}
