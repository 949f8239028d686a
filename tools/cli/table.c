/* Tables with aligned columns. Each cell is kept as a C string, safe to print. */
#include "cli/output.h"

#include "base/text.h"

enum { MOST_COLUMNS = 24, GUTTER = 2 };

static size_t column_count(const cli_table *table)
{
    return nd_min(strlen(table->columns), MOST_COLUMNS);
}

void cli_table_row(cli_table *table, const char *format, ...)
{
    nd_buffer row = {0};
    va_list arguments;
    va_start(arguments, format);
    nd_buffer_vprintf(&row, format, arguments);
    va_end(arguments);
    nd_buffer_append_byte(&row, '\0');

    /* Any tabs too many are data, and go into the last cell. */
    char *rest = row.failed ? NULL : (char *)row.data;
    for (size_t column = 1; column <= column_count(table); column++) {
        char *tab = rest != NULL && column < column_count(table) ? strchr(rest, '\t') : NULL;
        if (tab != NULL) {
            *tab = '\0';
        }
        cli_append_safely(&table->cells, rest == NULL ? "" : rest);
        rest = tab == NULL ? NULL : tab + 1;
        nd_buffer_append_byte(&table->cells, '\0');
    }
    nd_buffer_free(&row);
}

static size_t width_of(const char *cell)
{
    size_t width = 0;
    for (nd_span rest = nd_span_of_text(cell); rest.size > 0; width++) {
        nd_utf8_next(&rest);
    }
    return width;
}

/* Blanks are put off until something follows them, so that no line ends in any. */
static const char *print_row(const cli_table *table, const size_t *widths, const char *cell,
                             FILE *stream)
{
    size_t blanks = 0;
    fputs(table->indent == NULL ? "" : table->indent, stream);
    for (size_t column = 0; column < column_count(table); column++) {
        size_t slack = widths[column] - width_of(cell);
        size_t before = table->columns[column] == 'r' ? slack : 0;
        blanks += before;
        if (cell[0] != '\0') {
            fprintf(stream, "%*s%s", (int)blanks, "", cell);
            blanks = 0;
        }
        blanks += slack - before + (widths[column] > 0 ? GUTTER : 0);
        cell += strlen(cell) + 1;
    }
    putc('\n', stream);
    return cell;
}

void cli_table_print(cli_table *table, FILE *stream)
{
    size_t widths[MOST_COLUMNS] = {0};
    const char *first = nd_buffer_text(&table->cells);
    const char *end = table->cells.failed ? first : first + table->cells.size;
    size_t column = 0;
    for (const char *cell = first; cell < end; cell += strlen(cell) + 1) {
        widths[column] = nd_max(widths[column], width_of(cell));
        column = column + 1 < column_count(table) ? column + 1 : 0;
    }
    for (const char *cell = first; cell < end;) {
        cell = print_row(table, widths, cell, stream);
    }
    nd_buffer_free(&table->cells);
}
