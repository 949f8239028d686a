#include "fs/entry.h"

#include <stdlib.h>

bool nd_entry_list_add(nd_entry_list *list, const nd_entry *entry, nd_error *error)
{
    nd_entry *entries = nd_array_grow(list->entries, &list->capacity, list->count, sizeof *entries);
    if (entries == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    list->entries = entries;
    entries[list->count++] = *entry;
    return true;
}

void nd_entry_list_free(nd_entry_list *list)
{
    free(list->entries);
    *list = (nd_entry_list){0};
}

bool nd_entry_has_path_of(const nd_entry *entry, const nd_entry *other)
{
    return strcmp(entry->name, other->name) == 0 && strcmp(entry->folder, other->folder) == 0;
}

nd_span nd_entry_contents(const nd_entry *entry, nd_span bytes)
{
    return entry->is_random && bytes.size >= ND_RANDOM_MAP_SIZE
               ? nd_span_from(bytes, ND_RANDOM_MAP_SIZE)
               : bytes;
}

const char *nd_entry_show(const nd_entry *entry, nd_charset charset, char shown[ND_SHOWN_PATH_SIZE])
{
    nd_charset_show_name(charset, entry->folder, shown, ND_SHOWN_PATH_SIZE - 1);
    size_t length = strlen(shown);
    if (length > 0) {
        shown[length++] = '/';
    }
    nd_charset_show_name(charset, entry->name, shown + length, ND_SHOWN_PATH_SIZE - length);
    return shown;
}

/* A NUL ends the part, whatever follows it; spaces are padding only at the end. */
static size_t part_length(const uint8_t *part, size_t size)
{
    size_t length = strnlen((const char *)part, size);
    while (length > 0 && part[length - 1] == ' ') {
        length--;
    }
    return length;
}

void nd_name_from_field(const uint8_t field[ND_NAME_FIELD_SIZE], char name[ND_NAME_SIZE])
{
    size_t length = part_length(field, ND_STEM_LENGTH);
    size_t extension = part_length(field + ND_STEM_LENGTH, ND_EXTENSION_LENGTH);
    memset(name, 0, ND_NAME_SIZE);
    memcpy(name, field, length);
    if (extension > 0) {
        name[length] = '.';
        memcpy(name + length + 1, field + ND_STEM_LENGTH, extension);
    }
}

bool nd_name_to_field(const char *name, uint8_t padding, uint8_t field[ND_NAME_FIELD_SIZE],
                      nd_error *error)
{
    size_t stem = strcspn(name, ".");
    nd_span extension = nd_span_of_text(name + stem + (name[stem] == '.'));
    if (stem == 0 || stem > ND_STEM_LENGTH || extension.size > ND_EXTENSION_LENGTH ||
        memchr(extension.data, '.', extension.size) != NULL) {
        return ND_FAIL(error, ND_INVALID,
                       "a name has 1 to %d characters, and up to %d more after a dot",
                       ND_STEM_LENGTH, ND_EXTENSION_LENGTH);
    }
    memset(field, padding, ND_NAME_FIELD_SIZE);
    memcpy(field, name, stem);
    memcpy(field + ND_STEM_LENGTH, extension.data, extension.size);
    return true;
}
