/* The national 7-bit character sets (ISO 646), which put letters where ASCII has brackets. */
#ifndef ND_BASE_CHARSET_H
#define ND_BASE_CHARSET_H

#include "base/buffer.h"

typedef enum nd_charset {
    ND_CHARSET_ASCII,
    ND_CHARSET_SWEDISH,
    ND_CHARSET_NORWEGIAN,
    ND_CHARSET_GERMAN,
} nd_charset;

/* By the names se, no, de and ascii. */
bool nd_charset_find(const char *name, nd_charset *charset, nd_error *error);
const char *nd_charset_name(nd_charset charset);

/* The Unicode character that a code shows. Codes above 127 are taken as Latin-1. */
uint32_t nd_charset_decode(nd_charset charset, uint8_t code);

/*
 * The code for a character. ASCII always stands for its own code, so `[` and `Ä` both give 5B in
 * Swedish: a name or a program can be typed in either spelling.
 */
bool nd_charset_encode(nd_charset charset, uint32_t character, uint8_t *code);

/* Appends codes as UTF-8. */
void nd_charset_decode_text(nd_charset charset, nd_span codes, nd_buffer *utf8);

/* Appends UTF-8 as codes. A character that the set lacks is an error that names its line. */
bool nd_charset_encode_text(nd_charset charset, nd_span utf8, nd_buffer *codes, nd_error *error);

/* A stored name or label as UTF-8 that is safe to print: control codes become %XX. */
void nd_charset_show_name(nd_charset charset, const char *codes, char *shown, size_t size);

/* A typed name or label as codes, its letter case untouched. */
bool nd_charset_store_name(nd_charset charset, const char *typed, char *codes, size_t size,
                           nd_error *error);

/* Upper case of a code, national letters included. */
uint8_t nd_charset_upper(nd_charset charset, uint8_t code);

#endif
