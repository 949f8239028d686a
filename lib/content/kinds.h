/* The records of the kinds other than BASIC, for the table. */
#ifndef ND_CONTENT_KINDS_H
#define ND_CONTENT_KINDS_H

#include "content/kind.h"

extern const nd_content_kind nd_squeezed_content;
extern const nd_content_kind nd_crunched_content;
extern const nd_content_kind nd_crlzh_content;
extern const nd_content_kind nd_lbr_content;
extern const nd_content_kind nd_arc_content;

extern const nd_content_kind nd_cpm_program_content;
extern const nd_content_kind nd_cpm68k_program_content;
extern const nd_content_kind nd_flex_program_content;
extern const nd_content_kind nd_abc_program_content;

extern const nd_content_kind nd_wordstar_content;
extern const nd_content_kind nd_utf8_text_content;
extern const nd_content_kind nd_abc_text_content;
extern const nd_content_kind nd_flex_text_content;
extern const nd_content_kind nd_cpm_text_content;

extern const nd_content_kind nd_empty_content;
extern const nd_content_kind nd_data_content;

#endif
