/* The stages of a repair. Each starts from a fresh survey; repair.c has their order. */
#ifndef ND_FS_ABC_REPAIR_H
#define ND_FS_ABC_REPAIR_H

#include "fs/abc/deleted.h"
#include "fs/abc/survey.h"

typedef struct nd_abc_repairer {
    nd_volume *volume;
    nd_abc_survey *survey;
    nd_abc_backup backup; /* as it was before the repair */
    nd_report *report;
    bool again; /* set by a stage whose work may have uncovered more for it */
} nd_abc_repairer;

/* Reports a change; `entry` may be NULL. */
void nd_abc_say(const nd_abc_repairer *repairer, const nd_entry *entry, const char *format, ...)
    ND_PRINTF(3);

/* The lost cluster that begins at that position of the file with that id; 0 if there is none. */
unsigned nd_abc_find_lost(const nd_abc_repairer *repairer, uint8_t id, unsigned position,
                          unsigned start);

/* mend.c: makes each damaged file one that the DOS can read. */
bool nd_abc_mend_files(nd_abc_repairer *repairer, nd_error *error);

/* recover.c: gives entries to lost subdirectories, to lost files, and to records with no header. */
bool nd_abc_recover_folder(nd_abc_repairer *repairer, nd_error *error);
bool nd_abc_recover_files(nd_abc_repairer *repairer, nd_error *error);
bool nd_abc_recover_records(nd_abc_repairer *repairer, nd_error *error);

#endif
