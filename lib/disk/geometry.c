#include "disk/geometry.h"

#include <stdio.h>

const nd_track_format *nd_geometry_track(const nd_geometry *geometry, unsigned cylinder,
                                         unsigned head)
{
    bool is_special = cylinder == 0 && geometry->has_first_tracks && head < ND_MOST_HEADS;
    return is_special ? &geometry->first_tracks[head] : &geometry->track;
}

unsigned nd_geometry_first_number(const nd_geometry *geometry, unsigned cylinder, unsigned head)
{
    bool continues = head == 1 && geometry->side_1_continues;
    return geometry->first_number +
           (continues ? nd_geometry_track(geometry, cylinder, 0)->sector_count : 0);
}

nd_place nd_geometry_on_disk(const nd_geometry *geometry, nd_place place)
{
    place.cylinder *= geometry->double_stepped ? 2 : 1;
    return place;
}

/* Sectors of a cylinder on the heads before `head`. */
static size_t sectors_before(const nd_geometry *geometry, unsigned cylinder, unsigned head)
{
    size_t count = 0;
    for (unsigned i = 0; i < head; i++) {
        count += nd_geometry_track(geometry, cylinder, i)->sector_count;
    }
    return count;
}

static size_t first_index(const nd_geometry *geometry, unsigned cylinder)
{
    if (cylinder == 0) {
        return 0;
    }
    return sectors_before(geometry, 0, geometry->heads) +
           (size_t)(cylinder - 1) * geometry->heads * geometry->track.sector_count;
}

size_t nd_geometry_sector_count(const nd_geometry *geometry)
{
    return first_index(geometry, geometry->cylinders);
}

bool nd_geometry_place(const nd_geometry *geometry, size_t index, nd_place *place)
{
    size_t in_first = first_index(geometry, 1);
    size_t in_others = (size_t)geometry->heads * geometry->track.sector_count;
    if (index >= nd_geometry_sector_count(geometry) || (index >= in_first && in_others == 0)) {
        return false;
    }
    unsigned cylinder = index < in_first ? 0 : (unsigned)(1 + (index - in_first) / in_others);
    unsigned position = (unsigned)(index < in_first ? index : (index - in_first) % in_others);
    unsigned on_side_0 = nd_geometry_track(geometry, cylinder, 0)->sector_count;
    unsigned head = position >= on_side_0;
    *place = (nd_place){
        .cylinder = cylinder,
        .head = head,
        .number = nd_geometry_first_number(geometry, cylinder, head) + position - head * on_side_0,
    };
    return true;
}

static unsigned position_in_track(const nd_geometry *geometry, nd_place place)
{
    return place.number - nd_geometry_first_number(geometry, place.cylinder, place.head);
}

bool nd_geometry_index(const nd_geometry *geometry, nd_place place, size_t *index)
{
    unsigned position = position_in_track(geometry, place);
    if (place.cylinder >= geometry->cylinders || place.head >= geometry->heads ||
        position >= nd_geometry_track(geometry, place.cylinder, place.head)->sector_count) {
        return false;
    }
    *index = first_index(geometry, place.cylinder) +
             sectors_before(geometry, place.cylinder, place.head) + position;
    return true;
}

static size_t track_size(const nd_geometry *geometry, unsigned cylinder, unsigned head)
{
    const nd_track_format *format = nd_geometry_track(geometry, cylinder, head);
    return (size_t)format->sector_count * format->sector_size;
}

static size_t first_cylinder_size(const nd_geometry *geometry)
{
    size_t size =
        track_size(geometry, 0, 0) + (geometry->heads > 1 ? track_size(geometry, 0, 1) : 0);
    size_t usual = geometry->heads * track_size(geometry, 1, 0);
    return geometry->raw.pads_first_cylinder && size < usual ? usual : size;
}

static size_t side_size(const nd_geometry *geometry, unsigned head, unsigned cylinders)
{
    return cylinders == 0
               ? 0
               : track_size(geometry, 0, head) + (cylinders - 1) * track_size(geometry, 1, head);
}

static size_t track_offset(const nd_geometry *geometry, unsigned cylinder, unsigned head)
{
    if (geometry->raw.order == ND_ORDER_SIDES) {
        return head * side_size(geometry, 0, geometry->cylinders) +
               side_size(geometry, head, cylinder);
    }
    if (cylinder == 0) {
        return head * track_size(geometry, 0, 0);
    }
    return first_cylinder_size(geometry) +
           ((size_t)(cylinder - 1) * geometry->heads + head) * track_size(geometry, 1, 0);
}

size_t nd_geometry_raw_offset(const nd_geometry *geometry, nd_place place)
{
    const nd_track_format *format = nd_geometry_track(geometry, place.cylinder, place.head);
    unsigned position = position_in_track(geometry, place);
    if (geometry->raw.order == ND_ORDER_LOGICAL && geometry->logical_order != NULL) {
        unsigned logical = 0;
        while (logical + 1 < format->sector_count && geometry->logical_order[logical] != position) {
            logical++;
        }
        position = logical;
    }
    return geometry->raw.header_size + track_offset(geometry, place.cylinder, place.head) +
           (size_t)position * format->sector_size;
}

size_t nd_geometry_raw_size(const nd_geometry *geometry)
{
    unsigned last_head = geometry->raw.order == ND_ORDER_SIDES ? geometry->heads - 1 : 0;
    return geometry->raw.header_size + track_offset(geometry, geometry->cylinders, last_head);
}

const char *nd_raw_order_name(nd_raw_order order)
{
    static const char *const names[] = {
        [ND_ORDER_PHYSICAL] = "physical",
        [ND_ORDER_LOGICAL] = "logical",
        [ND_ORDER_SIDES] = "sides",
    };
    return names[order];
}

const char *nd_side_byte_name(nd_side_byte rule)
{
    static const char *const names[] = {
        [ND_SIDE_BYTE_SIDE] = "side",
        [ND_SIDE_BYTE_DENSITY] = "density",
        [ND_SIDE_BYTE_ZERO] = "0",
    };
    return names[rule];
}

uint8_t nd_side_byte_for(nd_side_byte rule, unsigned head, nd_density density)
{
    if (rule == ND_SIDE_BYTE_DENSITY) {
        return density == ND_MFM;
    }
    return rule == ND_SIDE_BYTE_SIDE ? (uint8_t)head : 0;
}

const char *nd_density_name(nd_density density)
{
    return density == ND_FM ? "FM" : "MFM";
}

const char *nd_geometry_describe(const nd_geometry *geometry, char text[ND_GEOMETRY_TEXT_SIZE])
{
    const nd_track_format *track = &geometry->track;
    const nd_track_format *first = nd_geometry_track(geometry, 0, 0);
    int length = snprintf(text, ND_GEOMETRY_TEXT_SIZE, "%u cylinders, %u side%s, %u x %u bytes %s",
                          geometry->cylinders, geometry->heads, geometry->heads == 1 ? "" : "s",
                          track->sector_count, track->sector_size, nd_density_name(track->density));
    size_t room = ND_GEOMETRY_TEXT_SIZE - (size_t)length;
    if (first->sector_count == 0) {
        snprintf(text + length, room, "; track 0 left out");
    } else if (first->sector_count != track->sector_count ||
               first->sector_size != track->sector_size || first->density != track->density) {
        snprintf(text + length, room, "; track 0 has %u x %u bytes %s", first->sector_count,
                 first->sector_size, nd_density_name(first->density));
    }
    return text;
}
