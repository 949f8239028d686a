/* Whose each cluster is. Checking, repairing and mapping all start from this. */
#ifndef ND_FS_ABC_SURVEY_H
#define ND_FS_ABC_SURVEY_H

#include "fs/abc/tree.h"

typedef struct nd_abc_survey {
    nd_abc_tree tree;
    nd_abc_map bitmap;
    nd_abc_map lock_out; /* the disk's own, or a fresh one in its place */
    bool has_lock_out;
    nd_abc_map used; /* by the system or a file, or beyond the medium */
    const nd_abc_node *owners[ND_ABC_MOST_CLUSTERS];
} nd_abc_survey;

/* Reports what is wrong with the directories and the files, but not with the maps. NULL fails. */
nd_abc_survey *nd_abc_take_survey(const nd_volume *volume, nd_report *report, nd_error *error);
void nd_abc_survey_free(nd_abc_survey *survey);

/* Taken, but by nothing that can be found. */
bool nd_abc_is_lost(const nd_abc_survey *survey, unsigned cluster);

/* Whether a raw image ends before the file system does; and the first sector that it lacks. */
bool nd_abc_is_truncated(const nd_volume *volume, const nd_abc_survey *survey, unsigned *sector);

#endif
