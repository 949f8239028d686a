/* The dialects of BASIC that store programs as codes. docs/formats/basic.md describes them. */
#ifndef ND_CONTENT_BASIC_BASIC_H
#define ND_CONTENT_BASIC_BASIC_H

#include "content/kind.h"

extern const nd_content_kind nd_abc80_basic_content;
extern const nd_content_kind nd_abc800_basic_content;
extern const nd_content_kind nd_tiki_basic_content;
extern const nd_content_kind nd_mbasic_content;
extern const nd_content_kind nd_tsc_compiled_content;

#endif
