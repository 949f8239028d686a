/* Between hex.c, which finds records in text, and the two formats, which know what they mean. */
#ifndef ND_PROGRAM_HEX_RECORD_H
#define ND_PROGRAM_HEX_RECORD_H

#include "program/program.h"

enum {
    ND_HEX_LONGEST_RECORD = 260, /* Intel's 255 data bytes and five others */
    ND_HEX_DATA_PER_LINE = 16,   /* when writing: the most that every old loader takes */
};

/* The digits that follow ":" or "S1", as bytes. */
typedef struct nd_hex_record {
    char type; /* the digit after an S, or ':' */
    uint8_t bytes[ND_HEX_LONGEST_RECORD];
    size_t size;
    uint8_t sum;
} nd_hex_record;

typedef struct nd_hex_reader {
    nd_program *program;
    nd_report *report;
    bool salvage;
    size_t line;
    size_t data_records;  /* since the last end record */
    bool ended;           /* no data has come since an end record */
    bool counted;         /* nor since a count record */
    bool entry_in_doubt;  /* it came from an empty data record, and holds only if that is last */
    uint32_t base;        /* Intel's extended address */
    bool base_is_segment; /* addresses then wrap at 64K */
} nd_hex_reader;

/* Both take a record of the right length. */
bool nd_intel_hex_apply(nd_hex_reader *reader, const nd_hex_record *record, nd_error *error);
bool nd_srecord_apply(nd_hex_reader *reader, const nd_hex_record *record, nd_error *error);

/* Takes an end record that is short, as "S9", "S90100" or "S9040000FB"; false if this is none. */
bool nd_srecord_apply_short_end(nd_hex_reader *reader, const nd_hex_record *record);

/* For the formats: a data record, and an end record, in which address 0 means no entry point. */
bool nd_hex_load(nd_hex_reader *reader, uint32_t address, nd_span data, nd_error *error);
void nd_hex_end(nd_hex_reader *reader, uint32_t entry);

/* Reports an oddity on this line, unless one of its kind has been reported. */
void nd_hex_remark(nd_hex_reader *reader, const char *kind, const char *message);

/* Follows an error that salvage may pass over: if so, reports it and returns true. */
bool nd_hex_forgive(nd_hex_reader *reader, const char *kind, const nd_error *error);

/* A big-endian number of up to four bytes. */
uint32_t nd_hex_number(const uint8_t *bytes, size_t size);

/* Appends a line: the mark, the head, the data, and the checksum that makes them sum to `total`. */
void nd_hex_append_record(nd_buffer *file, const char *mark, nd_span head, nd_span data,
                          uint8_t total);

#endif
