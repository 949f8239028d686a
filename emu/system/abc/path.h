/* A file's place on an ABC disk, as the names that a DOS looks up one after the other. */
#ifndef EMU_SYSTEM_ABC_PATH_H
#define EMU_SYSTEM_ABC_PATH_H

#include "fs/entry.h"

enum { ABC_MOST_NAMES = ND_FOLDER_SIZE / 2 + 1 };

/* Eight and three characters, padded with spaces. */
typedef uint8_t abc_name[ND_NAME_FIELD_SIZE];

typedef struct abc_path {
    abc_name names[ABC_MOST_NAMES]; /* the folders, and last the file */
    size_t count;
} abc_path;

/* Fails with ND_NOT_FOUND for a name that no DOS could be asked for. */
bool abc_path_of_entry(const nd_entry *entry, abc_path *path, nd_error *error);

bool abc_name_is_folder(const abc_name name);

#endif
