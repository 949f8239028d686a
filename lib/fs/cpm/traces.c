#include "fs/cpm/traces.h"

#include "fs/cpm/evidence.h"

#include <stdlib.h>

enum {
    WIDEST_GAP = 40 * 1024, /* within one directory: two long tracks, with the other side between */
    MOST_LEARNT = 16384,    /* records */
    SMALLEST_BLOCK = 1024,
    NARROW_NUMBERS = 16,
};

bool nd_cpm_medium_of(nd_disk *disk, nd_cpm_medium *medium)
{
    *medium = (nd_cpm_medium){.view.disk = disk, .size = disk->flat.size};
    if (nd_disk_is_flat(disk)) {
        return true;
    }
    const nd_geometry *geometry = &medium->view.geometry;
    if (!nd_disk_observe(disk, &medium->view.geometry)) {
        return false;
    }
    size_t size = geometry->track.sector_size;
    medium->size =
        (size_t)geometry->cylinders * geometry->heads * geometry->track.sector_count * size;
    return size >= ND_CPM_RECORD_SIZE && size <= ND_CPM_LARGEST_BLOCK && (size & (size - 1)) == 0;
}

const uint8_t *nd_cpm_medium_record(const nd_cpm_medium *medium, size_t offset)
{
    const nd_view *view = &medium->view;
    if (nd_disk_is_flat(view->disk)) {
        return offset + ND_CPM_RECORD_SIZE <= medium->size ? view->disk->flat.data + offset : NULL;
    }
    const nd_geometry *geometry = &view->geometry;
    unsigned size = geometry->track.sector_size;
    unsigned sector = (unsigned)(offset / size);
    unsigned track = sector / geometry->track.sector_count;
    nd_place place = {track / geometry->heads, track % geometry->heads, 0};
    place.number = nd_geometry_first_number(geometry, place.cylinder, place.head) +
                   sector % geometry->track.sector_count;
    const nd_sector *found = nd_disk_find(view->disk, nd_geometry_on_disk(geometry, place));
    return found != NULL && found->size == size ? found->data + offset % size : NULL;
}

/* Free slots need not be blank: TurboDOS begins its directory with a map of the blocks in them. */
static bool is_in_directory(const uint8_t *record)
{
    if (record == NULL || nd_cpm_is_uniform(record)) {
        return false;
    }
    size_t unused = 0;
    while (unused < ND_CPM_SLOTS_PER_RECORD && record[unused * ND_CPM_SLOT_SIZE] == ND_CPM_BLANK) {
        unused++;
    }
    return unused == ND_CPM_SLOTS_PER_RECORD || nd_cpm_count_entries(record) > 0;
}

/* A layout in nothing but what reading an entry takes. */
static nd_cpm_layout layout_of_blocking(const nd_cpm_blocking *blocking)
{
    size_t numbers = blocking->has_wide_numbers ? NARROW_NUMBERS / 2 : NARROW_NUMBERS;
    size_t limit = (size_t)blocking->extents_per_slot * ND_CPM_EXTENT_SIZE / blocking->block_size;
    nd_cpm_layout layout = {
        .records_per_block = blocking->block_size / ND_CPM_RECORD_SIZE,
        .has_wide_numbers = blocking->has_wide_numbers,
        .blocks_per_slot = limit != 0 ? limit : numbers,
    };
    layout.records_per_slot = layout.blocks_per_slot * layout.records_per_block;
    return layout;
}

/* Counts the entries that have just the blocks that their records need, and notes the oldest. */
static size_t count_exact(const nd_cpm_medium *medium, const nd_cpm_trace *trace,
                          const nd_cpm_blocking *blocking, size_t *oldest, size_t *reach)
{
    nd_cpm_layout layout = layout_of_blocking(blocking);
    size_t exact = 0;
    size_t lowest = SIZE_MAX;
    for (size_t i = 0; i < trace->start_count; i++) {
        const uint8_t *record = NULL;
        for (size_t offset = trace->starts[i];
             is_in_directory(record = nd_cpm_medium_record(medium, offset));
             offset += ND_CPM_RECORD_SIZE) {
            for (const uint8_t *slot = record; slot < record + ND_CPM_RECORD_SIZE;
                 slot += ND_CPM_SLOT_SIZE) {
                size_t first = nd_cpm_slot_block(&layout, slot, 0);
                if (first == 0 || first >= medium->size / blocking->block_size * 4 ||
                    !nd_cpm_is_entry(slot) || !nd_cpm_slot_is_exact(&layout, slot)) {
                    continue;
                }
                exact++;
                *reach =
                    nd_max(*reach, first * blocking->block_size +
                                       nd_cpm_slot_records(&layout, slot) * ND_CPM_RECORD_SIZE);
                *oldest = first < lowest ? trace->starts[i] : *oldest;
                lowest = nd_min(lowest, first);
            }
        }
    }
    return exact;
}

/* An entry's counts and block numbers agree under few blockings, in whatever order entries lie. */
static void find_blockings(const nd_cpm_medium *medium, nd_cpm_trace *trace)
{
    size_t counts[ND_CPM_MOST_BLOCKINGS] = {0};
    size_t most = 0;
    for (uint32_t i = 0; i < ND_CPM_MOST_BLOCKINGS; i++) {
        nd_cpm_blocking blocking = {(uint32_t)SMALLEST_BLOCK << i / 2, 0, i % 2 != 0};
        uint32_t full = blocking.block_size / SMALLEST_BLOCK / (blocking.has_wide_numbers ? 2 : 1);
        for (uint32_t extents = full; extents > 0; extents /= 2) {
            size_t oldest = 0;
            size_t reach = 0;
            blocking.extents_per_slot = extents == full ? 0 : extents;
            size_t count = count_exact(medium, trace, &blocking, &oldest, &reach);
            if (count > counts[i]) {
                counts[i] = count;
                trace->blockings[i] = blocking;
            }
            if (count > most) {
                most = count;
                trace->oldest = oldest;
                trace->reach = reach;
            }
        }
    }
    for (size_t i = 0; i < ND_CPM_MOST_BLOCKINGS; i++) {
        if (counts[i] > 0 && counts[i] >= most - most / 8) {
            trace->blockings[trace->blocking_count++] = trace->blockings[i];
        }
    }
}

/* Keeps the traces with the most entries, the largest first. */
static void keep(nd_cpm_trace traces[ND_CPM_MOST_TRACES], nd_cpm_trace trace)
{
    for (size_t i = 0; i < ND_CPM_MOST_TRACES; i++) {
        if (trace.entry_count > traces[i].entry_count) {
            nd_cpm_trace smaller = traces[i];
            traces[i] = trace;
            trace = smaller;
        }
    }
}

size_t nd_cpm_find_traces(const nd_cpm_medium *medium, nd_cpm_trace traces[ND_CPM_MOST_TRACES])
{
    nd_cpm_trace trace = {0};
    memset(traces, 0, ND_CPM_MOST_TRACES * sizeof *traces);
    for (size_t offset = 0; offset < medium->size; offset += ND_CPM_RECORD_SIZE) {
        const uint8_t *record = nd_cpm_medium_record(medium, offset);
        if (!is_in_directory(record)) {
            continue;
        }
        if (offset - trace.end > WIDEST_GAP) {
            keep(traces, trace);
            trace = (nd_cpm_trace){0};
        }
        if ((trace.start_count == 0 || offset > trace.end) &&
            trace.start_count < ND_CPM_MOST_STARTS) {
            trace.starts[trace.start_count++] = offset;
        }
        trace.end = offset + ND_CPM_RECORD_SIZE;
        trace.entry_count += nd_cpm_count_entries(record);
    }
    keep(traces, trace);
    size_t count = 0;
    for (; count < ND_CPM_MOST_TRACES && traces[count].entry_count > 0; count++) {
        find_blockings(medium, &traces[count]);
    }
    return count;
}

nd_cpm_seams *nd_cpm_learn_medium(const nd_cpm_medium *medium)
{
    const uint8_t **records = malloc(MOST_LEARNT * sizeof *records);
    if (records == NULL) {
        return NULL;
    }
    size_t count = 0;
    for (size_t offset = 0; offset < medium->size && count < MOST_LEARNT;
         offset += ND_CPM_RECORD_SIZE) {
        const uint8_t *record = records[count] = nd_cpm_medium_record(medium, offset);
        count += record != NULL && !nd_cpm_is_uniform(record);
    }
    nd_cpm_seams *seams = nd_cpm_learn_seams(records, count);
    free(records);
    return seams;
}
