#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { LEAST_BYTES = 256, LEAST_ITEMS = 16 };

static uint8_t *move_to_heap(nd_buffer *buffer, size_t capacity)
{
    uint8_t *data = malloc(capacity);
    if (data != NULL) {
        memcpy(data, buffer->data, buffer->size);
        buffer->release(buffer->data, buffer->capacity);
        buffer->release = NULL;
    }
    return data;
}

/* There is always room for one byte more, which nd_buffer_text uses for its NUL. */
static bool reserve(nd_buffer *buffer, size_t count)
{
    if (buffer->failed || count >= SIZE_MAX / 4 - buffer->size) {
        buffer->failed = true;
        return false;
    }
    size_t needed = buffer->size + count + 1;
    if (buffer->data != NULL && needed <= buffer->capacity) {
        return true;
    }
    size_t capacity = nd_max(needed, nd_max(2 * buffer->capacity, LEAST_BYTES));
    uint8_t *data = buffer->data != NULL && buffer->release != NULL
                        ? move_to_heap(buffer, capacity)
                        : realloc(buffer->data, capacity);
    if (data == NULL) {
        buffer->failed = true;
        return false;
    }
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

uint8_t *nd_buffer_extend(nd_buffer *buffer, size_t count)
{
    if (!reserve(buffer, count)) {
        return NULL;
    }
    buffer->size += count;
    return buffer->data + buffer->size - count;
}

void nd_buffer_append(nd_buffer *buffer, const void *bytes, size_t count)
{
    uint8_t *room = nd_buffer_extend(buffer, count);
    if (room != NULL && count > 0) {
        memcpy(room, bytes, count);
    }
}

void nd_buffer_append_byte(nd_buffer *buffer, uint8_t byte)
{
    uint8_t *room = nd_buffer_extend(buffer, 1);
    if (room != NULL) {
        *room = byte;
    }
}

void nd_buffer_append_text(nd_buffer *buffer, const char *text)
{
    nd_buffer_append(buffer, text, strlen(text));
}

void nd_buffer_fill(nd_buffer *buffer, uint8_t byte, size_t count)
{
    uint8_t *room = nd_buffer_extend(buffer, count);
    if (room != NULL) {
        memset(room, byte, count);
    }
}

void nd_buffer_vprintf(nd_buffer *buffer, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, arguments);
    uint8_t *room = length < 0 ? NULL : nd_buffer_extend(buffer, (size_t)length);
    if (room != NULL) {
        vsnprintf((char *)room, (size_t)length + 1, format, again);
    }
    va_end(again);
}

void nd_buffer_printf(nd_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    nd_buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

const char *nd_buffer_text(nd_buffer *buffer)
{
    if (buffer->data == NULL || (buffer->release != NULL && !reserve(buffer, 0))) {
        return "";
    }
    buffer->data[buffer->size] = '\0';
    return (const char *)buffer->data;
}

nd_span nd_buffer_span(const nd_buffer *buffer)
{
    return buffer->data == NULL ? nd_span_of_text("") : (nd_span){buffer->data, buffer->size};
}

bool nd_buffer_check(const nd_buffer *buffer, nd_error *error)
{
    return !buffer->failed || ND_FAIL_MEMORY(error);
}

void nd_buffer_free(nd_buffer *buffer)
{
    if (buffer->release != NULL) {
        buffer->release(buffer->data, buffer->capacity);
    } else {
        free(buffer->data);
    }
    *buffer = (nd_buffer){0};
}

void *nd_array_grow(void *items, size_t *capacity, size_t count, size_t item_size)
{
    if (count < *capacity) {
        return items;
    }
    size_t larger = nd_max(2 * count, LEAST_ITEMS);
    void *moved = larger > SIZE_MAX / item_size ? NULL : realloc(items, larger * item_size);
    if (moved != NULL) {
        *capacity = larger;
    }
    return moved;
}
