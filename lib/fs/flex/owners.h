/* Who each sector belongs to, in an array that an address subscripts; and what belongs to nobody.
 */
#ifndef ND_FS_FLEX_OWNERS_H
#define ND_FS_FLEX_OWNERS_H

#include "fs/flex/directory.h"

typedef uint32_t nd_flex_owner;

enum {
    ND_FLEX_NOBODY,
    ND_FLEX_LOST, /* nobody's, and visited as such */
    ND_FLEX_FREE,
    ND_FLEX_DIRECTORY,
    ND_FLEX_FIRST_FILE, /* plus its slot */
};

/* A new array, in which only the directory owns anything; NULL if memory ran out. */
nd_flex_owner *nd_flex_owners_new(const nd_flex_directory *directory, nd_error *error);

/* The next step of a walk, which takes the sector; it ends with ND_FLEX_STRAYS at another's. */
bool nd_flex_claim_next(nd_flex_walk *walk, nd_flex_owner *owners, nd_flex_owner owner);

/* Sectors that no chain leads to, and that follow each other as those of one file do. */
typedef struct nd_flex_run {
    nd_flex_extent extent;
    bool has_data;
    bool is_random;
} nd_flex_run;

typedef void nd_flex_run_visitor(const nd_flex_run *run, void *context);

/* Divides the good sectors that nobody owns into runs, and marks them as ND_FLEX_LOST. */
bool nd_flex_visit_lost(const nd_flex_disk *disk, nd_flex_owner *owners, nd_flex_run_visitor *visit,
                        void *context, nd_error *error);

/* The first sector after track 0 of those that a short image lacks at its end, or 0. */
nd_flex_address nd_flex_find_cut(const nd_flex_disk *disk);

#endif
