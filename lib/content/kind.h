/*
 * What a kind of content implements. Each exports one record, listed in table.c.
 *
 * No operation may crash or hang, whatever the bytes are. Messages leave out the file's name.
 */
#ifndef ND_CONTENT_KIND_H
#define ND_CONTENT_KIND_H

#include "fs/filesystem.h"

/* A file to look into. */
typedef struct nd_content {
    nd_span bytes;
    const char *name;                /* never NULL; only a hint */
    const nd_filesystem *filesystem; /* of the disk that it is on; NULL for a file of the host */
    nd_charset charset;              /* of that disk */
    bool is_charset_chosen;          /* by the user, and so it goes before a kind's own */
} nd_content;

/* A probe gives 0 for "not this". The highest score wins, and of two equal ones the earlier row. */
enum {
    ND_CONTENT_POSSIBLE = 100, /* nothing speaks against it: any plain text */
    ND_CONTENT_LIKELY = 200,   /* it starts as one does, but may be damaged further on */
    ND_CONTENT_CERTAIN = 300,  /* it has a structure that could hardly be there by chance */
    ND_CONTENT_NAME_BONUS = 10,
};

/* What a kind's `read` appends. */
typedef enum nd_form {
    ND_FORM_LISTING, /* stored codes, just as an interpreter lists them */
    ND_FORM_TEXT,    /* stored codes */
    ND_FORM_UTF8,
} nd_form;

typedef struct nd_library_format nd_library_format;

typedef struct nd_content_kind {
    const char *name;       /* for listings and scripts: "text", "abc80-basic" */
    const char *title;      /* for sentences: "ABC 80 BASIC program" */
    const char *extensions; /* "BAC BAS", or NULL; one of them adds the bonus to a score above 0 */
    nd_charset charset;     /* if not ASCII, it goes before that of the disk */
    nd_form form;

    /* Runs on every file of a collection, so it must give up early on other kinds. */
    unsigned (*probe)(const nd_content *file);

    /*
     * Appends the readable form with LF line ends; the caller sees to national letters and control
     * codes. ND_DAMAGED leaves as much as could be read. What the reader should know, such as that
     * line numbers are made up, goes into the report as a note. NULL for a kind that has none.
     */
    bool (*read)(const nd_content *file, nd_buffer *codes, nd_report *report, nd_error *error);

    /*
     * For one packed file: fills the empty `bytes`, and `name` if it holds one. More than `most`
     * bytes give ND_TOO_LARGE; ND_DAMAGED leaves as much as could be unpacked.
     */
    bool (*unpack)(nd_span file, size_t most, char name[ND_NAME_SIZE], nd_buffer *bytes,
                   nd_error *error);

    /* For a program: fills an empty one, which the caller frees. ND_DAMAGED leaves a part. */
    bool (*load)(nd_span file, nd_program *program, nd_report *report, nd_error *error);

    const nd_library_format *library; /* for a file that holds several; see library.h */
} nd_content_kind;

/* The table; NULL past its end. */
const nd_content_kind *nd_content_kind_at(size_t position);

/* The kind with the best score; never NULL, as any bytes are at least "data". */
const nd_content_kind *nd_content_detect(const nd_content *file);

/* Likewise, but quickly, and only among packed files and libraries; NULL for all else. */
const nd_content_kind *nd_content_detect_wrapper(nd_span bytes);

/* The character set in which a file is read as a kind. */
nd_charset nd_content_charset(const nd_content *file, const nd_content_kind *kind);

#endif
