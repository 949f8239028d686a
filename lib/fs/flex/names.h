/* Between slots and paths. Names are indexed, so that filling a large disk takes linear time. */
#ifndef ND_FS_FLEX_NAMES_H
#define ND_FS_FLEX_NAMES_H

#include "fs/flex/directory.h"

/* Makes room in the index for one name more, so that nd_flex_slot_store cannot fail. */
bool nd_flex_index_names(nd_flex_directory *directory, nd_error *error);

void nd_flex_slot_store(nd_flex_directory *directory, size_t slot,
                        const uint8_t stored[ND_FLEX_ENTRY_SIZE]);

/*
 * A folder's first entry of exactly that name; or, for the second, of that name in any letter case.
 * A subdirectory's name ends in .DIR here.
 */
size_t nd_flex_find(const nd_flex_directory *directory, size_t folder, const char *name);
size_t nd_flex_find_twin(const nd_flex_directory *directory, size_t folder, const char *name);

/* The first entry with the folder and name of the one in a slot, which may be itself. */
size_t nd_flex_find_namesake(const nd_flex_directory *directory, size_t slot);

/* The subdirectory that a name without its .DIR stands for; and the folder of a whole path. */
size_t nd_flex_find_subfolder(const nd_flex_directory *directory, size_t folder, nd_span stem);
bool nd_flex_find_folder(const nd_flex_directory *directory, const char *path, size_t *folder,
                         nd_error *error);

/* The entry in a slot, with its folder. */
void nd_flex_slot_decode(const nd_flex_directory *directory, size_t slot, nd_entry *entry);

/* The path of a slot, fit to print. Returns `shown`. */
const char *nd_flex_slot_show(const nd_flex_directory *directory, size_t slot,
                              char shown[ND_SHOWN_PATH_SIZE]);

#endif
