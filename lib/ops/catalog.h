/* What a catalogue says of one image. */
#ifndef ND_OPS_CATALOG_H
#define ND_OPS_CATALOG_H

#include "base/digest.h"
#include "content/kind.h"
#include "ops/image.h"

typedef enum nd_health {
    ND_HEALTH_SOUND,
    ND_HEALTH_DAMAGED,
    ND_HEALTH_UNKNOWN,    /* no file system that we know */
    ND_HEALTH_UNREADABLE, /* a broken container or archive, or past the limits */
} nd_health;

const char *nd_health_name(nd_health health);

typedef struct nd_file_facts {
    bool is_whole;                  /* false for a folder too */
    char sha1[ND_SHA1_TEXT_SIZE];   /* of what could be read */
    const nd_content_kind *content; /* NULL for a folder, or if nothing could be read */
} nd_file_facts;

typedef struct nd_catalog_record {
    const char *path;             /* the caller's */
    const char *container;        /* NULL if it is unreadable */
    char type[ND_TYPE_NAME_SIZE]; /* empty with no file system */
    char label[ND_SHOWN_PATH_SIZE];
    nd_charset charset;
    nd_health health;
    nd_error problem; /* unless it is sound */
    nd_entry_list list;
    nd_file_facts *facts; /* for each entry */
} nd_catalog_record;

/* `image` is NULL for one that could not be opened, and `failure` then says why. */
void nd_catalog_examine(nd_catalog_record *record, const char *path, const nd_image *image,
                        const nd_error *failure);
void nd_catalog_record_free(nd_catalog_record *record);

/* All but the SHA-1. Replaces `bytes` with the file's. */
nd_file_facts nd_catalog_read_file(const nd_volume *volume, const nd_entry *entry,
                                   nd_buffer *bytes);

/* What a file is; NULL as above, and for a deleted one. */
const nd_content_kind *nd_catalog_content(const nd_volume *volume, const nd_entry *entry);

#endif
