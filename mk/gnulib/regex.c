/* gnulib's regular expressions as one file, with all that they need from a configure script. */
#define _GNU_SOURCE 1

#include <assert.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

#define _GL_INLINE static inline
#define _GL_ATTRIBUTE_FALLTHROUGH __attribute__((fallthrough))
#define _GL_ATTRIBUTE_MAYBE_UNUSED __attribute__((unused))
#define nl_langinfo(item) ""

#include <regex.c>

#include <malloc/dynarray_at_failure.c>
#include <malloc/dynarray_emplace_enlarge.c>
#include <malloc/dynarray_resize.c>
