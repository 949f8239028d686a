/* Results: JSON lines, aligned tables, colour and progress. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "base/buffer.h"
#include "base/workers.h"

#include <stdio.h>

/* Writes text with control characters and bytes that are not UTF-8 shown as %XX. */
void cli_print_safely(FILE *stream, const char *text);
void cli_append_safely(nd_buffer *shown, const char *text);

/* Writes UTF-8 text; for a screen as cli_print_safely does, but with its tabs and line ends. */
void cli_print_text(FILE *stream, nd_span text, bool is_for_screen);

bool cli_is_terminal(FILE *stream);

/* Whether the stream is a terminal and NO_COLOR is not set. */
bool cli_wants_colour(FILE *stream);

/* A progress line on standard error, if that is a terminal. A total of 0 is not known. */
void cli_progress(const char *what, size_t done, size_t total);
void cli_progress_end(void);

/* Jobs on all cores, with that line. For the main thread. */
extern const nd_workers cli_workers;

/* One JSON object on one line. A key is NULL for the items of an array. */
typedef struct cli_json {
    FILE *stream;
    bool needs_comma;
} cli_json;

cli_json cli_json_begin(FILE *stream);
void cli_json_end(cli_json *json);
void cli_json_text(cli_json *json, const char *key, const char *text); /* NULL gives null */
void cli_json_span(cli_json *json, const char *key, nd_span text);
void cli_json_number(cli_json *json, const char *key, uint64_t number);
void cli_json_decimal(cli_json *json, const char *key, double number);
void cli_json_boolean(cli_json *json, const char *key, bool truth);
void cli_json_open_array(cli_json *json, const char *key);
void cli_json_close_array(cli_json *json);
void cli_json_open_object(cli_json *json, const char *key);
void cli_json_close_object(cli_json *json);

/* Start as {.columns = "lrl"}: a letter for each column, aligned left or right. */
typedef struct cli_table {
    const char *columns;
    const char *indent; /* may be NULL */
    nd_buffer cells;
} cli_table;

/* Adds a row, its cells divided by tabs. */
void cli_table_row(cli_table *table, const char *format, ...) ND_PRINTF(2);

/* Prints the table and frees it. */
void cli_table_print(cli_table *table, FILE *stream);

#endif
