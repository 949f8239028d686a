#include "fs/cpm/layout.h"

#include <stdio.h>

enum { MOST_NARROW_BLOCKS = 256, NARROW_NUMBERS = 16, WIDE_NUMBERS = 8 };

static size_t find_origin(const nd_cpm_definition *definition, const nd_geometry *geometry)
{
    size_t skipped = definition->offset - nd_min(definition->offset, geometry->raw.header_size);
    if (!geometry->has_first_tracks) {
        return skipped / definition->sector_size;
    }
    /* An offset counts the true bytes of a first cylinder that differs; boottrk counts its tracks.
     */
    size_t sectors = 0;
    size_t bytes = 0;
    for (unsigned head = 0; head < geometry->heads; head++) {
        const nd_track_format *first = &geometry->first_tracks[head];
        sectors += first->sector_count;
        bytes += (size_t)first->sector_count * first->sector_size;
    }
    if (skipped >= bytes) {
        return sectors + (skipped - bytes) / definition->sector_size;
    }
    size_t origin = sectors - (size_t)geometry->heads * geometry->track.sector_count;
    return origin + (skipped > 0 ? geometry->track.sector_count : 0);
}

nd_cpm_layout nd_cpm_layout_of(const nd_cpm_definition *definition, nd_view view)
{
    size_t block_size = definition->block_size;
    nd_cpm_layout layout = {
        .definition = definition,
        .view = view,
        .origin = find_origin(definition, &view.geometry),
        .sector_size = definition->sector_size,
        .sectors_per_block = block_size / definition->sector_size,
        .records_per_block = block_size / ND_CPM_RECORD_SIZE,
        .block_count = nd_cpm_block_count(definition),
        .directory_blocks = nd_divide_up(definition->slot_count * ND_CPM_SLOT_SIZE, block_size),
    };
    layout.first_usable = nd_max(definition->reserved_blocks, layout.directory_blocks);
    layout.usable_end =
        definition->usable_blocks != 0 ? definition->usable_blocks : layout.block_count;
    layout.has_wide_numbers = layout.block_count > MOST_NARROW_BLOCKS;
    layout.blocks_per_slot = layout.has_wide_numbers ? WIDE_NUMBERS : NARROW_NUMBERS;
    if (definition->extents_per_slot != 0) {
        layout.blocks_per_slot = definition->extents_per_slot * ND_CPM_EXTENT_SIZE / block_size;
    }
    layout.records_per_slot = layout.blocks_per_slot * layout.records_per_block;
    return layout;
}

/* The view counts tracks with alternating sides. */
static size_t alternating_track(const nd_cpm_layout *layout, size_t track)
{
    const nd_cpm_definition *definition = layout->definition;
    size_t cylinders = definition->tracks / 2;
    if (definition->side_order == ND_CPM_ALTERNATE || layout->view.geometry.heads == 1) {
        return track;
    }
    if (track < cylinders) {
        return 2 * track;
    }
    bool goes_back = definition->side_order == ND_CPM_OUT_BACK;
    return 2 * (goes_back ? definition->tracks - 1 - track : track - cylinders) + 1;
}

static size_t index_in_view(const nd_cpm_layout *layout, size_t sector, bool is_skewed)
{
    size_t per_track = layout->definition->sectors_per_track;
    if (!is_skewed && layout->definition->side_order == ND_CPM_ALTERNATE) {
        return layout->origin + sector;
    }
    size_t place = is_skewed ? layout->definition->skew[sector % per_track] : sector % per_track;
    return layout->origin + alternating_track(layout, sector / per_track) * per_track + place;
}

size_t nd_cpm_sector_index(const nd_cpm_layout *layout, size_t sector)
{
    const nd_cpm_definition *definition = layout->definition;
    return index_in_view(layout, definition->system_sectors + sector, definition->has_skew);
}

size_t nd_cpm_system_index(const nd_cpm_layout *layout, size_t sector)
{
    /* A track that the system shares with the directory has to be skewed as a whole. */
    const nd_cpm_definition *definition = layout->definition;
    size_t shared = definition->system_sectors % definition->sectors_per_track;
    bool is_shared = sector >= definition->system_sectors - shared;
    return index_in_view(layout, sector, is_shared && definition->has_skew);
}

/* A first cylinder with sectors of another size holds no blocks, whatever the definition says. */
const uint8_t *nd_cpm_read_index(const nd_cpm_layout *layout, size_t index,
                                 nd_sector_status *status)
{
    const nd_geometry *geometry = &layout->view.geometry;
    nd_place place;
    if (geometry->has_first_tracks && nd_geometry_place(geometry, index, &place) &&
        nd_geometry_track(geometry, place.cylinder, place.head)->sector_size !=
            layout->sector_size) {
        index = nd_geometry_sector_count(geometry);
    }
    return nd_view_read(&layout->view, index, status);
}

static const uint8_t *read_sector(const nd_cpm_layout *layout, size_t sector,
                                  nd_sector_status *status)
{
    return nd_cpm_read_index(layout, nd_cpm_sector_index(layout, sector), status);
}

const uint8_t *nd_cpm_record(const nd_cpm_layout *layout, size_t block, size_t record)
{
    nd_sector_status status = ND_SECTOR_GOOD;
    size_t offset = (block * layout->records_per_block + record) * ND_CPM_RECORD_SIZE;
    const uint8_t *data = read_sector(layout, offset / layout->sector_size, &status);
    return data == NULL ? NULL : data + offset % layout->sector_size;
}

bool nd_cpm_is_data_block(const nd_cpm_layout *layout, size_t block)
{
    return block >= layout->directory_blocks && block < layout->block_count;
}

const char *nd_cpm_place(const nd_cpm_layout *layout, size_t sector, char text[ND_CPM_PLACE_SIZE])
{
    nd_place place;
    if (!nd_geometry_place(&layout->view.geometry, nd_cpm_sector_index(layout, sector), &place)) {
        snprintf(text, ND_CPM_PLACE_SIZE, "a sector past the last track");
    } else if (layout->view.geometry.heads == 1) {
        snprintf(text, ND_CPM_PLACE_SIZE, "track %u sector %u", place.cylinder, place.number);
    } else {
        snprintf(text, ND_CPM_PLACE_SIZE, "track %u side %u sector %u", place.cylinder, place.head,
                 place.number);
    }
    return text;
}

nd_sector_status nd_cpm_find_bad(const nd_cpm_layout *layout, size_t first, size_t count,
                                 size_t *bad)
{
    nd_sector_status status = ND_SECTOR_GOOD;
    if (nd_disk_is_flat(layout->view.disk) && !nd_cpm_is_cut_short(layout)) {
        return status;
    }
    for (size_t i = 0; i < count && status == ND_SECTOR_GOOD; i++) {
        read_sector(layout, first + i, &status);
        *bad = first + i;
    }
    return status;
}

void nd_cpm_read_blocks(const nd_cpm_layout *layout, size_t block, uint8_t *bytes, size_t size,
                        uint8_t fill)
{
    size_t sector = block * layout->sectors_per_block;
    for (size_t done = 0; done < size; done += layout->sector_size) {
        nd_sector_status status = ND_SECTOR_GOOD;
        const uint8_t *data = read_sector(layout, sector++, &status);
        size_t count = nd_min(layout->sector_size, size - done);
        if (data == NULL) {
            memset(bytes + done, fill, count);
        } else {
            memcpy(bytes + done, data, count);
        }
    }
}

void nd_cpm_write_blocks(nd_cpm_layout *layout, size_t block, nd_span bytes)
{
    size_t sector = block * layout->sectors_per_block;
    for (size_t done = 0; done < bytes.size; done += layout->sector_size, sector++) {
        nd_sector_status status = ND_SECTOR_GOOD;
        const uint8_t *old = read_sector(layout, sector, &status);
        size_t count = nd_min(layout->sector_size, bytes.size - done);
        bool is_same = status == ND_SECTOR_GOOD && memcmp(old, bytes.data + done, count) == 0;
        if (status != ND_SECTOR_MISSING && !is_same) {
            uint8_t *data = nd_view_write(&layout->view, nd_cpm_sector_index(layout, sector));
            memcpy(data, bytes.data + done, count);
        }
    }
}

bool nd_cpm_is_cut_short(const nd_cpm_layout *layout)
{
    size_t size = layout->view.disk->flat.size;
    return size > 0 && size < nd_geometry_raw_size(&layout->view.geometry);
}
