/* Floating-point constants as each interpreter lists them, down to its own rounding errors. */
#ifndef ND_CONTENT_BASIC_NUMBER_H
#define ND_CONTENT_BASIC_NUMBER_H

#include "content/basic/line.h"

/* Each takes a constant from the code and puts its text. */
void nd_line_copy_abc80_float(nd_line *line);
void nd_line_copy_abc800_float(nd_line *line, size_t size);
void nd_line_copy_mbasic_float(nd_line *line, bool is_double, bool is_version_4);

#endif
