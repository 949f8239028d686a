#include "fs/flex/sectors.h"

enum { EXTENT_LAST = 2, EXTENT_COUNT = 4 };

static const nd_flex_variant flex = {
    .system = "FLEX",
    .payload_size = ND_FLEX_SECTOR_SIZE - ND_FLEX_PAYLOAD,
    .directory = 5,
    .first_entry = 16,
    .entries_per_sector = 10,
    .free_list = 29,
};

static const nd_flex_variant miniflex = {
    .system = "MiniFLEX",
    .is_mini = true,
    .payload_size = ND_MINIFLEX_SECTOR_SIZE - ND_FLEX_PAYLOAD,
    .directory = 4,
    .first_entry = 8,
    .entries_per_sector = 5,
    .free_list = 21,
};

bool nd_flex_disk_open(nd_flex_disk *disk, nd_disk *medium, const nd_geometry *geometry)
{
    unsigned size = geometry->track.sector_size;
    *disk = (nd_flex_disk){
        .view = {.disk = medium, .geometry = *geometry},
        .variant = size == ND_MINIFLEX_SECTOR_SIZE ? &miniflex : &flex,
        .track_sectors = geometry->heads * geometry->track.sector_count,
        .tracks = (unsigned)nd_min(geometry->cylinders, ND_FLEX_MOST_TRACKS),
    };
    bool fits = size == disk->variant->payload_size + ND_FLEX_PAYLOAD;
    for (unsigned head = 0; head < geometry->heads; head++) {
        const nd_track_format *format = nd_geometry_track(geometry, 0, head);
        disk->first_track_sectors += format->sector_count;
        fits = fits && format->sector_size == size;
    }
    if (!fits || disk->tracks < 2 ||
        nd_min(disk->first_track_sectors, disk->track_sectors) < ND_FLEX_LEAST_SECTORS ||
        nd_max(disk->first_track_sectors, disk->track_sectors) > ND_FLEX_MOST_SECTORS) {
        return false;
    }
    const uint8_t *sir = nd_flex_read(disk, ND_FLEX_SIR_SECTOR, NULL);
    if (sir == NULL) {
        return false;
    }
    disk->stated_tracks = disk->tracks;
    if (!disk->variant->is_mini && sir[ND_FLEX_SIR_SECTORS] == disk->track_sectors &&
        sir[ND_FLEX_SIR_LAST_TRACK] > 0) {
        disk->stated_tracks = (unsigned)nd_min(disk->tracks, sir[ND_FLEX_SIR_LAST_TRACK] + 1U);
    }
    return true;
}

bool nd_flex_geometry_is_stated(const nd_flex_disk *disk)
{
    const uint8_t *sir = nd_flex_read(disk, ND_FLEX_SIR_SECTOR, NULL);
    return disk->variant->is_mini || (sir[ND_FLEX_SIR_SECTORS] == disk->track_sectors &&
                                      sir[ND_FLEX_SIR_LAST_TRACK] + 1U == disk->stated_tracks);
}

size_t nd_flex_address_count(const nd_flex_disk *disk)
{
    return (size_t)disk->tracks * (ND_FLEX_MOST_SECTORS + 1);
}

static unsigned sectors_on(const nd_flex_disk *disk, unsigned track)
{
    return track == 0 ? disk->first_track_sectors : disk->track_sectors;
}

bool nd_flex_index(const nd_flex_disk *disk, nd_flex_address address, size_t *index)
{
    unsigned track = nd_flex_track(address);
    unsigned sector = nd_flex_sector(address);
    size_t before = track == 0 ? 0 : disk->first_track_sectors + (track - 1) * disk->track_sectors;
    *index = before + sector - 1;
    return track < disk->tracks && sector >= 1 && sector <= sectors_on(disk, track);
}

bool nd_flex_is_chainable(const nd_flex_disk *disk, nd_flex_address address)
{
    size_t index = 0;
    return address >= disk->variant->directory && nd_flex_index(disk, address, &index);
}

nd_flex_address nd_flex_following(const nd_flex_disk *disk, nd_flex_address address)
{
    unsigned track = nd_flex_track(address);
    if (nd_flex_sector(address) < sectors_on(disk, track)) {
        return address + 1;
    }
    return track + 1 < ND_FLEX_MOST_TRACKS ? nd_flex_address_of(track + 1, 1) : 0;
}

const uint8_t *nd_flex_read(const nd_flex_disk *disk, nd_flex_address address,
                            nd_sector_status *status)
{
    size_t index = 0;
    if (nd_flex_index(disk, address, &index)) {
        return nd_view_read(&disk->view, index, status);
    }
    if (status != NULL) {
        *status = ND_SECTOR_MISSING;
    }
    return NULL;
}

uint8_t *nd_flex_write(nd_flex_disk *disk, nd_flex_address address)
{
    size_t index = 0;
    return nd_flex_index(disk, address, &index) ? nd_view_write(&disk->view, index) : NULL;
}

void nd_flex_set_link(nd_flex_disk *disk, nd_flex_address address, nd_flex_address next)
{
    nd_sector_status status;
    const uint8_t *data = nd_flex_read(disk, address, &status);
    if (status != ND_SECTOR_GOOD || nd_get_be16(data) != next) {
        nd_put_be16(nd_flex_write(disk, address), next);
    }
}

nd_flex_extent nd_flex_get_extent(const uint8_t *bytes)
{
    return (nd_flex_extent){
        .first = nd_get_be16(bytes),
        .last = nd_get_be16(bytes + EXTENT_LAST),
        .count = nd_get_be16(bytes + EXTENT_COUNT),
    };
}

void nd_flex_put_extent(uint8_t *bytes, nd_flex_extent extent)
{
    nd_put_be16(bytes, extent.first);
    nd_put_be16(bytes + EXTENT_LAST, extent.last);
    nd_put_be16(bytes + EXTENT_COUNT, extent.count);
}

size_t nd_flex_record_at(const nd_flex_disk *disk, size_t position, bool is_random)
{
    size_t unnumbered = is_random ? ND_FLEX_MAP_SECTORS : 0;
    return disk->variant->is_mini || position < unnumbered ? 0 : position - unnumbered + 1;
}

void nd_flex_renumber(nd_flex_disk *disk, nd_flex_address first, bool is_random)
{
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, disk, first);
    while (!disk->variant->is_mini && nd_flex_walk_next(&walk)) {
        nd_put_be16(nd_flex_write(disk, walk.chain.last) + ND_FLEX_RECORD_NUMBER,
                    nd_flex_record_at(disk, walk.chain.length - 1, is_random));
    }
}

void nd_flex_walk_start(nd_flex_walk *walk, const nd_flex_disk *disk, nd_flex_address first)
{
    walk->disk = disk;
    walk->chain = (nd_flex_chain){.next = first};
    walk->data = NULL;
    memset(walk->has_reached, 0, sizeof walk->has_reached);
}

/* False if the walk has been there before. */
static bool visit(nd_flex_walk *walk, nd_flex_address address)
{
    unsigned track = nd_flex_track(address);
    if (!walk->has_reached[track]) {
        walk->has_reached[track] = true;
        memset(walk->visited[track], 0, sizeof walk->visited[track]);
    }
    uint8_t *byte = &walk->visited[track][nd_flex_sector(address) / 8];
    uint8_t bit = (uint8_t)(1U << address % 8);
    bool is_new = (*byte & bit) == 0;
    *byte |= bit;
    return is_new;
}

static bool stop(nd_flex_walk *walk, nd_flex_ending ending)
{
    walk->chain.ending = ending;
    return false;
}

bool nd_flex_walk_next(nd_flex_walk *walk)
{
    nd_flex_chain *chain = &walk->chain;
    if (!nd_flex_is_chainable(walk->disk, chain->next)) {
        return stop(walk, chain->next == 0 ? ND_FLEX_ENDS : ND_FLEX_LEAVES);
    }
    nd_sector_status status;
    const uint8_t *data = nd_flex_read(walk->disk, chain->next, &status);
    if (data == NULL) {
        return stop(walk, ND_FLEX_BREAKS);
    }
    if (!visit(walk, chain->next)) {
        return stop(walk, ND_FLEX_LOOPS);
    }
    if (status != ND_SECTOR_GOOD && chain->first_bad == 0) {
        chain->first_bad = chain->next;
    }
    walk->data = data;
    chain->last = chain->next;
    chain->next = nd_get_be16(data);
    chain->length++;
    return true;
}

nd_flex_chain nd_flex_measure(const nd_flex_disk *disk, nd_flex_address first)
{
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, disk, first);
    while (nd_flex_walk_next(&walk)) {
    }
    return walk.chain;
}

static const char *judge_ending(const nd_flex_chain *chain, nd_error *fault)
{
    if (chain->ending == ND_FLEX_BREAKS) {
        nd_error_set(fault, ND_DAMAGED, "sector %u/%u is missing or has no data",
                     ND_FLEX_PLACE(chain->next));
        return "bad-sector";
    }
    if (chain->ending == ND_FLEX_LOOPS) {
        nd_error_set(fault, ND_DAMAGED, "sector %u/%u links back to %u/%u, in a loop",
                     ND_FLEX_PLACE(chain->last), ND_FLEX_PLACE(chain->next));
        return "loop";
    }
    if (chain->ending == ND_FLEX_STRAYS) {
        nd_error_set(fault, ND_DAMAGED, "sector %u/%u links to %u/%u, which holds other data",
                     ND_FLEX_PLACE(chain->last), ND_FLEX_PLACE(chain->next));
    } else if (chain->length == 0) {
        nd_error_set(fault, ND_DAMAGED, "starts at %u/%u, which is no data sector of this disk",
                     ND_FLEX_PLACE(chain->next));
    } else {
        nd_error_set(fault, ND_DAMAGED,
                     "sector %u/%u links to %u/%u, which is no data sector of this disk",
                     ND_FLEX_PLACE(chain->last), ND_FLEX_PLACE(chain->next));
    }
    return "bad-link";
}

const char *nd_flex_judge(const nd_flex_chain *chain, nd_flex_extent stated, nd_error *fault)
{
    nd_error unwanted;
    fault = fault != NULL ? fault : &unwanted;
    if (chain->first_bad != 0) {
        nd_error_set(fault, ND_DAMAGED, "sector %u/%u has a CRC error",
                     ND_FLEX_PLACE(chain->first_bad));
        return "bad-sector";
    }
    if (chain->ending != ND_FLEX_ENDS) {
        return judge_ending(chain, fault);
    }
    if (chain->length != stated.count) {
        nd_error_set(fault, ND_DAMAGED, "its chain ends at %u/%u with a count of %zu, not %zu",
                     ND_FLEX_PLACE(chain->last), chain->length, stated.count);
        return "wrong-count";
    }
    if (chain->length > 0 && chain->last != stated.last) {
        nd_error_set(fault, ND_DAMAGED, "its chain ends at %u/%u, not at %u/%u",
                     ND_FLEX_PLACE(chain->last), ND_FLEX_PLACE(stated.last));
        return "wrong-end";
    }
    return NULL;
}
