#include "fs/abc/types.h"

#include "base/text.h"
#include "fs/abc/operations.h"

enum {
    HARD_DISK_CLUSTER = 32, /* which we also take as its track */
    HARD_DISK_TRACK_SIZE = HARD_DISK_CLUSTER * ND_ABC_SECTOR_SIZE,
    SMALLEST_HARD_DISK = 8,                     /* in tracks */
    USUAL_HARD_DISK = ND_ABC_MOST_CLUSTERS - 1, /* DISKCHEK misjudges the very largest */
};

/* The ABC 830's controller spreads the logical sectors over the track: by 7, or in pairs by 5. */
static const uint8_t double_density_order[] = {0, 7,  14, 5,  12, 3,  10, 1,
                                               8, 15, 6,  13, 4,  11, 2,  9};
static const uint8_t single_density_order[] = {0, 1, 10, 11, 4,  5,  14, 15,
                                               8, 9, 2,  3,  12, 13, 6,  7};

static const nd_abc_layout ufd_mo = {.is_ufd = true, .cluster_size = 1, .bitmap_sector = 6};
static const nd_abc_layout ufd_mf = {.is_ufd = true, .cluster_size = 4, .bitmap_sector = 14};
static const nd_abc_layout ufd_sf = {
    .is_ufd = true,
    .skips_first_track = true,
    .cluster_size = 4,
    .bitmap_sector = 14,
};
static const nd_abc_layout ufd_hd = {
    .is_ufd = true,
    .cluster_size = HARD_DISK_CLUSTER,
    .bitmap_sector = 14,
};
static const nd_abc_layout old_mo = {.cluster_size = 1, .bitmap_sector = 6, .backup_sector = 8};

/* No disk of these two has been seen, so we do not write them. */
static const nd_abc_layout old_mf = {.is_read_only = true, .cluster_size = 4, .bitmap_sector = 14};
static const nd_abc_layout old_sf = {
    .is_read_only = true,
    .skips_first_track = true,
    .cluster_size = 4,
    .bitmap_sector = 6,
    .backup_sector = 8,
};

/* Of two media that fit an image equally well, the earlier is taken. */
static const nd_abc_medium media[] = {
    {
        .geometry = {.cylinders = 40,
                     .heads = 1,
                     .track = {.sector_count = 16, .sector_size = 128, .density = ND_FM},
                     .first_number = 1,
                     .rate = ND_RATE_5_INCH,
                     .logical_order = single_density_order,
                     .raw.order = ND_ORDER_LOGICAL},
        .ufd = {"abc-80k", "abc830-sd", "UFD-DOS, ABC 830 in single density", &ufd_mo},
        .old = {"abcdos-80k", NULL, "ABC-DOS, ABC 830 in single density", &old_mo},
    },
    {
        .geometry = {.cylinders = 40,
                     .heads = 1,
                     .track = {.sector_count = 8, .sector_size = 256, .density = ND_FM},
                     .first_number = 1,
                     .rate = ND_RATE_5_INCH},
        .ufd = {"abc-fd2", NULL, "UFD-DOS, 80K in 256-byte sectors", &ufd_mo},
        .old = {"abcdos-fd2", "fd2 dd80", "ABC-DOS, 80K in 256-byte sectors", &old_mo},
    },
    {
        .geometry = {.cylinders = 40,
                     .heads = 1,
                     .track = {.sector_count = 16, .sector_size = 256},
                     .first_number = 1,
                     .rate = ND_RATE_5_INCH,
                     .logical_order = double_density_order,
                     .raw.order = ND_ORDER_LOGICAL},
        .ufd = {"abc-160k", "abc830 abc-830 abc-mo", "UFD-DOS, ABC 830", &ufd_mo},
        .old = {"abcdos-160k", "abcdos abc80", "ABC-DOS, ABC 830", &old_mo},
    },
    {
        .geometry = {.cylinders = 40,
                     .heads = 2,
                     .track = {.sector_count = 16, .sector_size = 256},
                     .first_number = 1,
                     .rate = ND_RATE_5_INCH},
        .other_order = double_density_order,
        .ufd = {"abc-320k", "fd4d dd84", "UFD-DOS, FD4D and DD84", &ufd_mo},
        .old = {"abcdos-320k", NULL, "ABC-DOS, FD4D and DD84", &old_mo},
    },
    {
        .geometry = {.cylinders = 80,
                     .heads = 2,
                     .track = {.sector_count = 16, .sector_size = 256},
                     .first_number = 1,
                     .rate = ND_RATE_5_INCH},
        .ufd = {"abc-640k", "abc832 abc-832 abc834 abc-834 abc-mf", "UFD-DOS, ABC 832 and 834",
                &ufd_mf},
        .old = {"abcdos-640k", NULL, "the DOS before UFD-DOS, ABC 832", &old_mf},
    },
    {
        .geometry = {.cylinders = 77,
                     .heads = 2,
                     .track = {.sector_count = 26, .sector_size = 256},
                     .has_first_tracks = true,
                     .first_tracks = {{.sector_count = 0, .sector_size = 256},
                                      {.sector_count = 26, .sector_size = 256}},
                     .first_number = 1,
                     .rate = ND_RATE_8_INCH},
        .ufd = {"abc-1m", "abc838 abc-838 abc-sf", "UFD-DOS, ABC 838, 8 inch", &ufd_sf},
        .old = {"abcdos-1m", NULL, "the DOS before UFD-DOS, ABC 838, 8 inch", &old_sf},
    },
    {
        .geometry = {.cylinders = USUAL_HARD_DISK,
                     .heads = 1,
                     .track = {.sector_count = HARD_DISK_CLUSTER, .sector_size = 256},
                     .first_number = 1,
                     .rate = ND_RATE_8_INCH},
        .has_any_size = true,
        .ufd = {"abc-hd", "abc850 abc-850",
                "UFD-DOS, 15 MB hard disk; abc-hd-2m, abc-hd-512k and so on are smaller", &ufd_hd},
    },
};

const nd_abc_medium *nd_abc_medium_at(size_t position)
{
    return position < ND_COUNT(media) ? &media[position] : NULL;
}

nd_type nd_abc_type(const nd_abc_format *format, const nd_geometry *geometry)
{
    nd_type type = {
        .filesystem = &nd_abc_filesystem,
        .aliases = format->aliases,
        .description = format->description,
        .geometry = *geometry,
        .definition = format->layout,
    };
    memcpy(type.name, format->name, strlen(format->name));
    return type;
}

static void list_format(const nd_abc_format *format, const nd_geometry *geometry,
                        nd_type_visitor *visit, void *context)
{
    if (format->layout != NULL && !format->layout->is_read_only) {
        nd_type type = nd_abc_type(format, geometry);
        visit(&type, context);
    }
}

void nd_abc_list_types(const nd_hints *hints, nd_type_visitor *visit, void *context)
{
    (void)hints;
    for (size_t i = 0; i < ND_COUNT(media); i++) {
        list_format(&media[i].ufd, &media[i].geometry, visit, context);
    }
    for (size_t i = 0; i < ND_COUNT(media); i++) {
        list_format(&media[i].old, &media[i].geometry, visit, context);
    }
}

/* The tracks of a hard disk whose name ends in "-2m" or "-512k"; 0 if none can have that size. */
static unsigned parse_tracks(const char *ending)
{
    nd_span digits = nd_span_of_text(ending + (ending[0] == '-'));
    uint32_t amount = 0;
    if (digits.size < 2 || strspn((const char *)digits.data, "0123456789") != digits.size - 1) {
        return 0;
    }
    uint8_t suffix = digits.data[--digits.size];
    uint64_t unit = suffix == 'm' ? 1 << 20 : suffix == 'k' ? 1 << 10 : 0;
    uint64_t tracks = nd_text_number(digits, &amount) ? amount * unit / HARD_DISK_TRACK_SIZE : 0;
    if (amount * unit == 15 << 20) {
        return USUAL_HARD_DISK; /* as it is called, though it falls just short */
    }
    return tracks >= SMALLEST_HARD_DISK && tracks <= ND_ABC_MOST_CLUSTERS ? (unsigned)tracks : 0;
}

bool nd_abc_parse_type(const nd_hints *hints, const char *name, nd_type *type)
{
    (void)hints;
    for (size_t i = 0; i < ND_COUNT(media); i++) {
        const nd_abc_medium *medium = &media[i];
        if (medium->old.layout != NULL && strcmp(name, medium->old.name) == 0) {
            *type = nd_abc_type(&medium->old, &medium->geometry);
            return true;
        }
        if (medium->has_any_size && nd_span_starts_with(nd_span_of_text(name), medium->ufd.name)) {
            *type = nd_abc_type(&medium->ufd, &medium->geometry);
            type->geometry.cylinders = parse_tracks(name + strlen(medium->ufd.name));
            return type->geometry.cylinders > 0;
        }
    }
    return false;
}
