/*
 * A disk as FLEX sees it: sectors by track and number, linked into chains. Everything on the disk
 * but the boot sectors and the system information record (SIR) is such a chain.
 */
#ifndef ND_FS_FLEX_SECTORS_H
#define ND_FS_FLEX_SECTORS_H

#include "disk/view.h"

/* The track in the high byte and the sector in the low, as on the disk. 0 ends a chain. */
typedef uint16_t nd_flex_address;

enum {
    ND_FLEX_SECTOR_SIZE = 256,
    ND_MINIFLEX_SECTOR_SIZE = 128,
    ND_FLEX_MOST_TRACKS = 256,
    ND_FLEX_MOST_SECTORS = 255,
    ND_FLEX_LEAST_SECTORS = 5,

    ND_FLEX_BOOT_SECTOR = 1,
    ND_FLEX_SIR_SECTOR = 3,

    /* In a chained sector, after the link. */
    ND_FLEX_RECORD_NUMBER = 2,
    ND_FLEX_PAYLOAD = 4,

    /* In the SIR. MiniFLEX has none of these. */
    ND_FLEX_SIR_LABEL = 16,
    ND_FLEX_SIR_NUMBER = 27,
    ND_FLEX_SIR_DATE = 35,
    ND_FLEX_SIR_LAST_TRACK = 38,
    ND_FLEX_SIR_SECTORS = 39,

    ND_FLEX_MAP_SECTORS = 2, /* at the head of a random file */
};

/* For "%u/%u". */
#define ND_FLEX_PLACE(address) nd_flex_track(address), nd_flex_sector(address)

/* What differs between FLEX and MiniFLEX. */
typedef struct nd_flex_variant {
    const char *system;
    bool is_mini; /* no label, dates, record numbers or random files */
    size_t payload_size;
    nd_flex_address directory;
    size_t first_entry; /* its offset in a directory sector */
    size_t entries_per_sector;
    size_t free_list; /* the offset of its extent in the SIR */
} nd_flex_variant;

typedef struct nd_flex_disk {
    nd_view view;
    const nd_flex_variant *variant;
    unsigned first_track_sectors;
    unsigned track_sectors;
    unsigned tracks;        /* those that can be reached */
    unsigned stated_tracks; /* those that the SIR admits to, which may be fewer */
} nd_flex_disk;

/* What a directory entry or the SIR says of a chain. */
typedef struct nd_flex_extent {
    nd_flex_address first;
    nd_flex_address last;
    size_t count;
} nd_flex_extent;

typedef enum nd_flex_ending {
    ND_FLEX_ENDS,
    ND_FLEX_LEAVES, /* the link is to no sector that a chain can use */
    ND_FLEX_LOOPS,
    ND_FLEX_BREAKS, /* the next sector is missing or has no data */
    ND_FLEX_STRAYS, /* the next sector belongs to something else */
} nd_flex_ending;

/* What a chain has turned out to be so far. */
typedef struct nd_flex_chain {
    size_t length;
    nd_flex_address last;
    nd_flex_address next;
    nd_flex_ending ending;
    nd_flex_address first_bad; /* with a CRC error; 0 if none */
} nd_flex_chain;

/* A walk along a chain, which visits no sector twice. */
typedef struct nd_flex_walk {
    const nd_flex_disk *disk;
    nd_flex_chain chain;
    const uint8_t *data; /* of `chain.last` */
    /* A track's bits are cleared when it is first reached, so that short chains are cheap. */
    bool has_reached[ND_FLEX_MOST_TRACKS];
    uint8_t visited[ND_FLEX_MOST_TRACKS][(ND_FLEX_MOST_SECTORS + 1) / 8];
} nd_flex_walk;

static inline unsigned nd_flex_track(nd_flex_address address)
{
    return address >> 8;
}

static inline unsigned nd_flex_sector(nd_flex_address address)
{
    return address & UINT8_MAX;
}

static inline nd_flex_address nd_flex_address_of(unsigned track, unsigned sector)
{
    return (nd_flex_address)(track << 8 | sector);
}

/* False if FLEX could not live on that geometry, or the SIR cannot be read. */
bool nd_flex_disk_open(nd_flex_disk *disk, nd_disk *medium, const nd_geometry *geometry);

/* Whether the SIR tells the truth about the tracks and their sectors. */
bool nd_flex_geometry_is_stated(const nd_flex_disk *disk);

/* How many items an array needs for an address to be its subscript. */
size_t nd_flex_address_count(const nd_flex_disk *disk);

/* The sector's index in the view; false for an address outside the disk. */
bool nd_flex_index(const nd_flex_disk *disk, nd_flex_address address, size_t *index);

/* Whether a chain may use the sector. */
bool nd_flex_is_chainable(const nd_flex_disk *disk, nd_flex_address address);

/* The next sector in number, on the same track or the one after. */
nd_flex_address nd_flex_following(const nd_flex_disk *disk, nd_flex_address address);

/* As nd_view_read and nd_view_write. */
const uint8_t *nd_flex_read(const nd_flex_disk *disk, nd_flex_address address,
                            nd_sector_status *status);
uint8_t *nd_flex_write(nd_flex_disk *disk, nd_flex_address address);

/* For a sector that has been read. Leaves one that is good and has that link untouched. */
void nd_flex_set_link(nd_flex_disk *disk, nd_flex_address address, nd_flex_address next);

nd_flex_extent nd_flex_get_extent(const uint8_t *bytes);
void nd_flex_put_extent(uint8_t *bytes, nd_flex_extent extent);

/* The record number that belongs at a position in a file, counted from 0. */
size_t nd_flex_record_at(const nd_flex_disk *disk, size_t position, bool is_random);

/* Gives each sector of a chain the record number of its position. */
void nd_flex_renumber(nd_flex_disk *disk, nd_flex_address first, bool is_random);

void nd_flex_walk_start(nd_flex_walk *walk, const nd_flex_disk *disk, nd_flex_address first);

/* Steps to the next sector; false, with `chain.ending` set, if there is none to step to. */
bool nd_flex_walk_next(nd_flex_walk *walk);

/* Walks a chain to its end. */
nd_flex_chain nd_flex_measure(const nd_flex_disk *disk, nd_flex_address first);

/*
 * What is wrong with a chain that has been walked to its end: the kind of finding, or NULL.
 * `fault`, unless it is NULL, gets the words.
 */
const char *nd_flex_judge(const nd_flex_chain *chain, nd_flex_extent stated, nd_error *fault);

#endif
