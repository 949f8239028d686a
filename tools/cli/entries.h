/* The files of an image as verbs see them: choosing them by pattern, and describing them. */
#ifndef CLI_ENTRIES_H
#define CLI_ENTRIES_H

#include "cli/images.h"
#include "cli/output.h"
#include "content/kind.h"
#include "ops/files.h"

extern const cli_option cli_as_option;
extern const cli_option cli_text_option;
extern const cli_option cli_user_option;

/* What --force and --text say, as the flags of ops/files.h. */
unsigned cli_file_flags(const cli_call *call);

enum { CLI_PATH_SIZE = ND_MESSAGE_SIZE };

/* A typed name, or NULL for none, with "7/" before it for --user 7 unless it names a place. */
bool cli_user_path(const cli_call *call, const nd_volume *volume, const char *typed,
                   char path[CLI_PATH_SIZE], nd_error *error);

typedef struct cli_choice {
    size_t first_pattern; /* the arguments from this one on are patterns; none chooses all */
    bool in_one_folder;   /* refuse a bare pattern that fits files in several */
    bool with_contents;   /* a folder's name chooses what is in it too */
    bool deleted;
} cli_choice;

/*
 * Fills `chosen` in directory order. Says what is wrong: damage to the directory gives CLI_NO, and
 * a pattern that fits nothing CLI_FAILED.
 */
cli_status cli_choose(const cli_call *call, const nd_image *image, cli_choice choice,
                      nd_entry_list *chosen);

/* Prints the files that the patterns choose, as ls -l does. */
cli_status cli_list_in_full(const cli_call *call, nd_image *image);

/* Finds one file by a typed name and --user. */
bool cli_find(const cli_call *call, const nd_volume *volume, const char *typed, nd_entry *entry,
              nd_error *error);

/* Warns, in a line, of damage that only a check finds: files may then hold the wrong data. */
void cli_warn_if_damaged(const cli_call *call, const nd_image *image);

/* Says the findings about an image and frees them; then says the error, unless `done`. */
cli_status cli_conclude(const cli_call *call, const nd_image *image, bool done, nd_report *report,
                        nd_error *error);

/* From "w,hidden": letters and names. Refuses what the file system cannot store. */
bool cli_parse_attributes(const char *typed, const nd_filesystem *filesystem, unsigned *attributes,
                          nd_error *error);

/* A row of attributes, size, date, name, remark and content, which may be NULL. */
#define CLI_ENTRY_COLUMNS "lrllll"
void cli_entry_row(cli_table *table, const nd_volume *volume, const nd_entry *entry,
                   const char *remark, const nd_content_kind *content);

/* Adds the entry's fields to an open object. */
void cli_entry_json(cli_json *json, const nd_volume *volume, const nd_entry *entry,
                    const nd_content_kind *content);

/* Adds a report's findings as an array. */
void cli_report_json(cli_json *json, const char *key, const nd_report *report);

#endif
