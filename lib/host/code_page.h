/* Archives from DOS and Windows do not say what code page their names are in, so the user does. */
#ifndef ND_HOST_CODE_PAGE_H
#define ND_HOST_CODE_PAGE_H

#include "base/buffer.h"

#define ND_CODE_PAGE_VARIABLE "NORDISK_CODE_PAGE"

/* Fails if that variable names a code page that we do not have. */
bool nd_code_page_check(nd_error *error);

/* Appends a name as UTF-8, which it may be already. */
bool nd_code_page_decode(nd_span name, nd_buffer *utf8, nd_error *error);

#endif
