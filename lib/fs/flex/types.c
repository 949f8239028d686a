#include "fs/flex/types.h"

#include "disk/flex_media.h"
#include "fs/flex/sectors.h"

#include <stdio.h>
#include <stdlib.h>

enum { MINIFLEX_TRACKS = 35, MINIFLEX_SECTORS = 18 };
enum { MOST_ON_5_INCH_SIDE = 18, MOST_ON_8_INCH_SIDE = 26 };

const nd_flex_shape nd_flex_standard_shapes[ND_FLEX_STANDARD_SHAPES] = {
    {35, 10}, {35, 18}, {35, 20}, {35, 36}, {40, 10}, {40, 18}, {40, 20}, {40, 36},
    {77, 15}, {77, 26}, {77, 30}, {77, 52}, {80, 10}, {80, 18}, {80, 20}, {80, 36},
};

void nd_flex_set_first_track(nd_geometry *geometry, unsigned sectors)
{
    geometry->has_first_tracks = sectors != geometry->heads * geometry->track.sector_count;
    for (unsigned head = 0; head < geometry->heads; head++) {
        unsigned on_side = (sectors + geometry->heads - 1 - head) / geometry->heads;
        geometry->first_tracks[head] = nd_flex_medium_for(on_side, ND_FLEX_SECTOR_SIZE).track;
    }
}

nd_type nd_flex_type(unsigned tracks, unsigned sectors)
{
    bool has_two_sides =
        sectors % 2 == 0 && sectors > MOST_ON_5_INCH_SIDE && sectors != MOST_ON_8_INCH_SIDE;
    unsigned heads = has_two_sides ? 2 : 1;
    nd_flex_medium side = nd_flex_medium_for(sectors / heads, ND_FLEX_SECTOR_SIZE);
    nd_type type = {
        .filesystem = &nd_flex_filesystem,
        .description = side.descriptions[heads - 1],
        .geometry = nd_flex_geometry(tracks, heads, &side),
    };
    type.geometry.raw.pads_first_cylinder = true;
    if (side.first_track_sectors > 0) {
        nd_flex_set_first_track(&type.geometry, heads * side.first_track_sectors);
    }
    snprintf(type.name, sizeof type.name, "flex-%ux%u", tracks, sectors);
    return type;
}

/* A FLEX type has no other use for a definition. */
static const char recounted[] = "recounted";

void nd_flex_recount_tracks(nd_type *type, unsigned tracks)
{
    nd_type named = nd_flex_type(tracks, type->geometry.heads * type->geometry.track.sector_count);
    memcpy(type->name, named.name, sizeof type->name);
    type->geometry.cylinders = tracks;
    type->definition = recounted;
}

bool nd_flex_has_recounted_tracks(const nd_type *type)
{
    return type->definition == recounted;
}

nd_type nd_miniflex_type(void)
{
    nd_flex_medium side = nd_flex_medium_for(MINIFLEX_SECTORS, ND_MINIFLEX_SECTOR_SIZE);
    return (nd_type){
        .filesystem = &nd_flex_filesystem,
        .name = "miniflex",
        .description = "MiniFLEX (6800 FLEX 1), 5.25 inch, 128-byte sectors",
        .geometry = nd_flex_geometry(MINIFLEX_TRACKS, 1, &side),
    };
}

void nd_flex_list_types(const nd_hints *hints, nd_type_visitor *visit, void *context)
{
    (void)hints;
    for (size_t i = 0; i < ND_FLEX_STANDARD_SHAPES; i++) {
        nd_type type =
            nd_flex_type(nd_flex_standard_shapes[i].tracks, nd_flex_standard_shapes[i].sectors);
        visit(&type, context);
    }
    nd_type largest = nd_flex_type(ND_FLEX_MOST_TRACKS, ND_FLEX_MOST_SECTORS);
    largest.description = "the largest; any flex-TxS from 2x5 up to this will do";
    visit(&largest, context);
    nd_type mini = nd_miniflex_type();
    visit(&mini, context);
}

bool nd_flex_parse_type(const nd_hints *hints, const char *name, nd_type *type)
{
    (void)hints;
    const char *prefix = "flex-";
    if (!nd_span_starts_with(nd_span_of_text(name), prefix)) {
        return false;
    }
    char *rest = NULL;
    unsigned long tracks = strtoul(name + strlen(prefix), &rest, 10);
    unsigned long sectors = *rest == 'x' ? strtoul(rest + 1, &rest, 10) : 0;
    if (*rest != '\0' || tracks < 2 || tracks > ND_FLEX_MOST_TRACKS ||
        sectors < ND_FLEX_LEAST_SECTORS || sectors > ND_FLEX_MOST_SECTORS) {
        return false;
    }
    *type = nd_flex_type((unsigned)tracks, (unsigned)sectors);
    return true;
}
