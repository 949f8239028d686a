#include "disk/flex_media.h"

#include "base/bytes.h"

enum { SECTOR_SIZE = 256 };

/* The orders in which SWTPC's NEWDISK lays sectors out. Those for 8 inch are not from a disk. */
static const uint8_t single_front[] = {0, 5, 3, 8, 1, 6, 4, 9, 2, 7};
static const uint8_t single_back[] = {7, 0, 5, 3, 8, 1, 6, 4, 9, 2};
static const uint8_t double_front[] = {0,  3,  6,  9, 12, 15, 1,  4,  7,
                                       10, 13, 16, 2, 5,  8,  11, 14, 17};
static const uint8_t double_back[] = {3, 6, 9, 12, 15, 0, 4, 7, 10, 13, 16, 1, 5, 8, 11, 14, 17, 2};

enum { SINGLE_5_INCH, DOUBLE_5_INCH, SINGLE_8_INCH, DOUBLE_8_INCH };

/* Under double density, track 0 stays single for the boot ROM. */
static const nd_flex_medium media[] = {
    [SINGLE_5_INCH] = {.track = {.sector_count = 10,
                                 .density = ND_FM,
                                 .order = single_front,
                                 .back_order = single_back},
                       .rate = ND_RATE_5_INCH,
                       .descriptions = {"5.25 inch, one side, single density",
                                        "5.25 inch, two sides, single density"}},
    [DOUBLE_5_INCH] = {.track = {.sector_count = 18,
                                 .density = ND_MFM,
                                 .order = double_front,
                                 .back_order = double_back},
                       .rate = ND_RATE_5_INCH,
                       .first_track_sectors = 10,
                       .descriptions = {"5.25 inch, one side, double density",
                                        "5.25 inch, two sides, double density"}},
    [SINGLE_8_INCH] = {.track = {.sector_count = 15, .density = ND_FM, .interleave = 9},
                       .rate = ND_RATE_8_INCH,
                       .descriptions = {"8 inch, one side, single density",
                                        "8 inch, two sides, single density"}},
    [DOUBLE_8_INCH] = {.track = {.sector_count = 26, .density = ND_MFM, .interleave = 14},
                       .rate = ND_RATE_8_INCH,
                       .first_track_sectors = 15,
                       .descriptions = {"8 inch, one side, double density",
                                        "8 inch, two sides, double density"}},
};

static unsigned bytes_on_side(size_t position)
{
    return media[position].track.sector_count * SECTOR_SIZE;
}

nd_flex_medium nd_flex_medium_for(unsigned sector_count, unsigned sector_size)
{
    static const char description[] = "FLEX on a disk of no standard size";
    unsigned bytes = sector_count * sector_size;
    nd_flex_medium medium = {
        .track = {.sector_count = sector_count,
                  .density = bytes <= bytes_on_side(SINGLE_5_INCH) ? ND_FM : ND_MFM},
        .rate = bytes <= bytes_on_side(DOUBLE_5_INCH) ? ND_RATE_5_INCH : ND_RATE_8_INCH,
        .descriptions = {description, description},
    };
    for (size_t i = 0; i < ND_COUNT(media); i++) {
        if (sector_size == SECTOR_SIZE && bytes == bytes_on_side(i)) {
            medium = media[i];
        }
    }
    medium.track.sector_size = sector_size;
    return medium;
}

nd_geometry nd_flex_geometry(unsigned cylinders, unsigned heads, const nd_flex_medium *medium)
{
    return (nd_geometry){
        .cylinders = cylinders,
        .heads = heads,
        .track = medium->track,
        .first_number = 1,
        .side_1_continues = heads > 1,
        .side_byte = ND_SIDE_BYTE_DENSITY,
        .may_boot_from_0 = true,
        .rate = medium->rate,
    };
}
