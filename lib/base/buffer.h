/*
 * Memory that grows. A buffer starts as {0}. When memory runs out it remembers that and ignores
 * further appends, so a writer checks once, with nd_buffer_check.
 */
#ifndef ND_BASE_BUFFER_H
#define ND_BASE_BUFFER_H

#include "base/bytes.h"
#include "base/error.h"

#include <stdarg.h>

typedef struct nd_buffer {
    uint8_t *data;
    size_t size;
    size_t capacity;
    bool failed;
    /* For data that is not on the heap, such as a mapped file. It moves there if it must grow. */
    void (*release)(void *data, size_t capacity);
} nd_buffer;

/* Adds `count` bytes for the caller to fill; NULL if memory ran out. */
uint8_t *nd_buffer_extend(nd_buffer *buffer, size_t count);

void nd_buffer_append(nd_buffer *buffer, const void *bytes, size_t count);
void nd_buffer_append_byte(nd_buffer *buffer, uint8_t byte);
void nd_buffer_append_text(nd_buffer *buffer, const char *text);
void nd_buffer_fill(nd_buffer *buffer, uint8_t byte, size_t count);
void nd_buffer_printf(nd_buffer *buffer, const char *format, ...) ND_PRINTF(2);
void nd_buffer_vprintf(nd_buffer *buffer, const char *format, va_list arguments)
    __attribute__((format(ND_PRINTF_DIALECT, 2, 0)));

/* The contents as a C string, good until the buffer next changes. */
const char *nd_buffer_text(nd_buffer *buffer);

nd_span nd_buffer_span(const nd_buffer *buffer);
bool nd_buffer_check(const nd_buffer *buffer, nd_error *error);

/* Leaves the buffer empty and fit for use. */
void nd_buffer_free(nd_buffer *buffer);

/*
 * Makes room for one more item in an array that holds `count`. Returns the array, which may have
 * moved, or NULL with the old one intact.
 */
void *nd_array_grow(void *items, size_t *capacity, size_t count, size_t item_size);

#endif
