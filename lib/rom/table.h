/*
 * What HRU II and MAP files have in common: each may be a text table, a binary dump or a hex file.
 * docs/formats/hru2-and-map.md has the syntax.
 */
#ifndef ND_ROM_TABLE_H
#define ND_ROM_TABLE_H

#include "base/bytes.h"
#include "base/error.h"

enum { ND_TABLE_MOST_COLUMNS = 5, ND_TABLE_WORD_SIZE = 48 };

typedef struct nd_table_row {
    size_t line;
    char words[ND_TABLE_MOST_COLUMNS][ND_TABLE_WORD_SIZE]; /* UTF-8 in lower case */
} nd_table_row;

typedef struct nd_table_form {
    size_t columns;
    const char *settings;   /* first words of rows that are no data, divided by spaces; or NULL */
    const char *row_shape;  /* for messages: "a page and a block" */
    const char *dump_shape; /* likewise: "16 register bytes" */
    bool (*read_row)(const nd_table_row *row, void *context, nd_error *error);
    bool (*read_dump)(nd_span bytes, void *context); /* false if the size is wrong */
} nd_table_form;

/* Whether UTF-8 text has words and no control characters, unlike a dump. */
bool nd_looks_typed(nd_span text);

/* Works out which of the three a file is, and reads it. An error in a table names its line. */
bool nd_table_load(nd_span file, const nd_table_form *form, void *context, nd_error *error);

#endif
