/* Files that no entry leads to. Their headers remain, but their names went with the entries. */
#ifndef ND_FS_ABC_DELETED_H
#define ND_FS_ABC_DELETED_H

#include "fs/abc/file.h"

/* The backup of the top directory, which may remember names; all free if the disk has none. */
typedef struct nd_abc_backup {
    uint8_t sectors[ND_ABC_OLD_DIRECTORY_SECTORS][ND_ABC_SECTOR_SIZE];
} nd_abc_backup;

void nd_abc_read_backup(const nd_volume *volume, nd_abc_backup *backup);

typedef struct nd_abc_remains {
    nd_abc_file file; /* cut to the records at its start that are still its own */
    bool is_whole;
} nd_abc_remains;

/* What is left of the file whose header is at a cluster, outside the clusters that are `used`. */
bool nd_abc_find_remains(const nd_volume *volume, const nd_abc_map *used, unsigned cluster,
                         nd_abc_remains *remains);

/* Whether the header at a cluster is that of a subdirectory; and the directory that it was in. */
bool nd_abc_is_stray_folder(const nd_volume *volume, unsigned cluster, unsigned *parent);

/* A name such as DEL00036.BAC: three letters, a sector, and an extension that suits the bytes. */
void nd_abc_invent_name(const char *letters, unsigned sector, nd_span bytes,
                        uint8_t field[ND_NAME_FIELD_SIZE]);

/* A slot in the top directory for the remains: as the backup has it, or with an invented name. */
bool nd_abc_name_remains(const nd_volume *volume, const nd_abc_backup *backup,
                         const nd_abc_remains *remains, const char *letters, nd_abc_slot *slot,
                         nd_error *error);

#endif
