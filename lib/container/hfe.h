/* What the reader and the writer of HFE images share. */
#ifndef ND_CONTAINER_HFE_H
#define ND_CONTAINER_HFE_H

#include "flux/cells.h"

#define ND_HFE_SIGNATURE "HXCPICFE"

/* The header, which has the first block to itself. */
enum {
    ND_HFE_REVISION_AT = 8,
    ND_HFE_CYLINDERS_AT = 9,
    ND_HFE_HEADS_AT = 10,
    ND_HFE_ENCODING_AT = 11,
    ND_HFE_RATE_AT = 12,
    ND_HFE_RPM_AT = 14,
    ND_HFE_INTERFACE_AT = 16,
    ND_HFE_RESERVED_AT = 17,
    ND_HFE_TABLE_BLOCK_AT = 18,
    ND_HFE_WRITABLE_AT = 20,
    ND_HFE_FIRST_TRACKS_AT = 22, /* for each side: 0 if it differs, and its encoding */
};

enum {
    ND_HFE_BLOCK_SIZE = 512,
    ND_HFE_HALF_BLOCK = ND_HFE_BLOCK_SIZE / 2, /* each side has one half of every block */
    ND_HFE_TABLE_ENTRY_SIZE = 4,               /* a cylinder's first block, and its length */
    ND_HFE_LONGEST_SIDE = UINT16_MAX / 2,      /* in bytes */
};

typedef struct nd_hfe {
    nd_span bytes;
    bool has_opcodes; /* version 3 */
    unsigned cylinders;
    unsigned heads;
    unsigned rate;
    const uint8_t *table;
} nd_hfe;

/* Where in the file one side of a cylinder starts, and how many bytes of it there are. */
typedef struct nd_hfe_side {
    size_t offset;
    size_t size;
    bool is_cut_short;
} nd_hfe_side;

bool nd_hfe_open(nd_span bytes, nd_hfe *hfe, nd_error *error);
nd_hfe_side nd_hfe_find_side(const nd_hfe *hfe, unsigned cylinder, unsigned head);

/* Between a side's halves of blocks in the file and its bytes in a row. */
void nd_hfe_gather(const uint8_t *file, nd_hfe_side side, uint8_t *bits);
void nd_hfe_scatter(const uint8_t *bits, nd_hfe_side side, uint8_t *file);

bool nd_hfe_write(const nd_disk *disk, const nd_geometry *geometry, nd_span original,
                  nd_buffer *bytes, nd_report *report, nd_error *error);

#endif
