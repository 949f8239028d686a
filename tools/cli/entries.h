/* The files of an image as verbs see them: choosing them by pattern, and describing them. */
#ifndef CLI_ENTRIES_H
#define CLI_ENTRIES_H

#include "cli/images.h"
#include "cli/output.h"

extern const cli_option cli_user_option;

enum { CLI_USER_PREFIX_SIZE = 16 };

/* "7/" for --user 7, to go before a typed name; "" without the option. */
bool cli_user_prefix(const cli_call *call, const nd_volume *volume,
                     char prefix[CLI_USER_PREFIX_SIZE], nd_error *error);

typedef struct cli_choice {
    size_t first_pattern; /* the arguments from this one on are patterns; none chooses all */
    size_t pattern_count; /* 0 for all the rest */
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

/* Warns of a new name that the disk can hold but its system could not open. */
void cli_warn_of_name(const cli_call *call, const nd_volume *volume, const nd_entry *entry);

/* Puts the entry's name in front of the message. Returns false. */
bool cli_blame_entry(const nd_volume *volume, const nd_entry *entry, nd_error *error);

/* From "w,hidden": letters and names. Refuses what the file system cannot store. */
bool cli_parse_attributes(const char *typed, const nd_filesystem *filesystem, unsigned *attributes,
                          nd_error *error);

/* A row of attributes, size, date, name and remark. */
#define CLI_ENTRY_COLUMNS "lrlll"
void cli_entry_row(cli_table *table, const nd_volume *volume, const nd_entry *entry,
                   const char *remark);

/* Adds the entry's fields to an open object. */
void cli_entry_json(cli_json *json, const nd_volume *volume, const nd_entry *entry);

/* Adds a report's findings as an array. */
void cli_report_json(cli_json *json, const char *key, const nd_report *report);

#endif
