#include "fs/flex/types.h"

#include "fs/flex/sectors.h"

#include <stdio.h>
#include <stdlib.h>

enum { MINIFLEX_TRACKS = 35, MINIFLEX_SECTORS = 18 };

/* One side of a standard disk. Under double density, track 0 stays single for the boot ROM. */
typedef struct medium {
    unsigned sectors;
    nd_density density;
    unsigned interleave;
    unsigned rate;
    unsigned first_track_sectors; /* 0 if it is like the others */
    const char *descriptions[ND_MOST_HEADS];
} medium;

enum { SINGLE_5_INCH, DOUBLE_5_INCH, SINGLE_8_INCH, DOUBLE_8_INCH };

static const medium media[] = {
    [SINGLE_5_INCH] = {.sectors = 10,
                       .density = ND_FM,
                       .interleave = 5,
                       .rate = ND_RATE_5_INCH,
                       .descriptions = {"5.25 inch, one side, single density",
                                        "5.25 inch, two sides, single density"}},
    [DOUBLE_5_INCH] = {.sectors = 18,
                       .density = ND_MFM,
                       .interleave = 6,
                       .rate = ND_RATE_5_INCH,
                       .first_track_sectors = 10,
                       .descriptions = {"5.25 inch, one side, double density",
                                        "5.25 inch, two sides, double density"}},
    [SINGLE_8_INCH] = {.sectors = 15,
                       .density = ND_FM,
                       .interleave = 9,
                       .rate = ND_RATE_8_INCH,
                       .descriptions = {"8 inch, one side, single density",
                                        "8 inch, two sides, single density"}},
    [DOUBLE_8_INCH] = {.sectors = 26,
                       .density = ND_MFM,
                       .interleave = 14,
                       .rate = ND_RATE_8_INCH,
                       .first_track_sectors = 15,
                       .descriptions = {"8 inch, one side, double density",
                                        "8 inch, two sides, double density"}},
};

static const struct {
    unsigned tracks;
    unsigned sectors;
} listed[] = {
    {35, 10}, {35, 18}, {35, 20}, {35, 36}, {40, 10}, {40, 18}, {40, 20}, {40, 36},
    {77, 15}, {77, 26}, {77, 30}, {77, 52}, {80, 10}, {80, 18}, {80, 20}, {80, 36},
};

static nd_track_format format_of(const medium *medium)
{
    return (nd_track_format){
        .sector_count = medium->sectors,
        .sector_size = ND_FLEX_SECTOR_SIZE,
        .density = medium->density,
        .interleave = medium->interleave,
    };
}

/* The standard medium with that many sectors on a side, or else the slowest that would hold them.
 */
static medium medium_for(unsigned sectors)
{
    for (size_t i = 0; i < ND_COUNT(media); i++) {
        if (media[i].sectors == sectors) {
            return media[i];
        }
    }
    const char *description = "FLEX on a disk of no standard size";
    return (medium){
        .sectors = sectors,
        .density = sectors < media[SINGLE_5_INCH].sectors ? ND_FM : ND_MFM,
        .rate = sectors < media[DOUBLE_5_INCH].sectors ? ND_RATE_5_INCH : ND_RATE_8_INCH,
        .descriptions = {description, description},
    };
}

void nd_flex_set_first_track(nd_geometry *geometry, unsigned sectors)
{
    geometry->has_first_tracks = sectors != geometry->heads * geometry->track.sector_count;
    for (unsigned head = 0; head < geometry->heads; head++) {
        medium side = medium_for((sectors + geometry->heads - 1 - head) / geometry->heads);
        geometry->first_tracks[head] = format_of(&side);
    }
}

nd_type nd_flex_type(unsigned tracks, unsigned sectors)
{
    bool has_two_sides = sectors % 2 == 0 && sectors > media[DOUBLE_5_INCH].sectors &&
                         sectors != media[DOUBLE_8_INCH].sectors;
    unsigned heads = has_two_sides ? 2 : 1;
    medium side = medium_for(sectors / heads);
    nd_type type = {
        .filesystem = &nd_flex_filesystem,
        .description = side.descriptions[heads - 1],
        .geometry = {.cylinders = tracks,
                     .heads = heads,
                     .track = format_of(&side),
                     .first_number = 1,
                     .side_1_continues = has_two_sides,
                     .rate = side.rate,
                     .raw.pads_first_cylinder = true},
    };
    if (side.first_track_sectors > 0) {
        nd_flex_set_first_track(&type.geometry, heads * side.first_track_sectors);
    }
    snprintf(type.name, sizeof type.name, "flex-%ux%u", tracks, sectors);
    return type;
}

nd_type nd_miniflex_type(void)
{
    return (nd_type){
        .filesystem = &nd_flex_filesystem,
        .name = "miniflex",
        .description = "MiniFLEX (6800 FLEX 1), 5.25 inch, 128-byte sectors",
        .geometry = {.cylinders = MINIFLEX_TRACKS,
                     .heads = 1,
                     .track = {.sector_count = MINIFLEX_SECTORS,
                               .sector_size = ND_MINIFLEX_SECTOR_SIZE,
                               .density = ND_FM},
                     .first_number = 1,
                     .rate = ND_RATE_5_INCH},
    };
}

void nd_flex_list_types(const nd_hints *hints, nd_type_visitor *visit, void *context)
{
    (void)hints;
    for (size_t i = 0; i < ND_COUNT(listed); i++) {
        nd_type type = nd_flex_type(listed[i].tracks, listed[i].sectors);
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
