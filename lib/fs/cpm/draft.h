/* One entry of a diskdefs file as it is written, and the definition that it stands for. */
#ifndef ND_FS_CPM_DRAFT_H
#define ND_FS_CPM_DRAFT_H

#include "fs/cpm/definition.h"

typedef enum nd_cpm_setting {
    ND_CPM_SECLEN, /* these five are required */
    ND_CPM_TRACKS,
    ND_CPM_SECTRK,
    ND_CPM_BLOCKSIZE,
    ND_CPM_MAXDIR,
    ND_CPM_BOOTTRK,
    ND_CPM_SKEW,
    ND_CPM_OS,
    ND_CPM_BOOTSEC,
    ND_CPM_DIRBLKS,
    ND_CPM_LOGICALEXTENTS,
    ND_CPM_SKEWTAB,
    ND_CPM_OFFSET,
    ND_CPM_SIDES,
    ND_CPM_DATARATE,
    ND_CPM_FM,
    ND_CPM_LIBDSK_FORMAT,
    ND_CPM_SETTING_COUNT,
} nd_cpm_setting;

/* Starts as {0}. The name and the values point into the file's text. */
typedef struct nd_cpm_draft {
    nd_span name;
    size_t line;
    nd_span values[ND_CPM_SETTING_COUNT];
    size_t lines[ND_CPM_SETTING_COUNT]; /* 0 for a setting that is not given */
} nd_cpm_draft;

/* Like nd_text_is, for lower-case ASCII only: the system's file has some 1,500 lines to match. */
static inline bool nd_cpm_is_keyword(nd_span word, const char *keyword)
{
    size_t i = 0;
    while (i < word.size && keyword[i] != '\0' && (word.data[i] | ' ') == keyword[i]) {
        i++;
    }
    return i == word.size && keyword[i] == '\0';
}

/* Takes one line's keyword and what follows it. Messages name the line. */
bool nd_cpm_draft_set(nd_cpm_draft *draft, nd_span keyword, nd_span value, size_t line,
                      nd_error *error);

/* Fails for values that no CP/M could use. */
bool nd_cpm_draft_define(const nd_cpm_draft *draft, nd_cpm_definition *definition, nd_error *error);

/* The format that makes cpmtools number the sectors and take the sides so; NULL if none is needed
 * or there is none. */
const char *nd_cpm_libdsk_format(const nd_cpm_definition *definition, const nd_view *view);

#endif
