#include "fs/flex/names.h"

#include "base/way_out.h"
#include "fs/flex/hier.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

enum { LEAST_CELLS = 64, HASH_FACTOR = 31 };

static size_t first_cell(const nd_flex_directory *directory, size_t folder, const char *name)
{
    uint64_t hash = folder;
    for (; *name != '\0'; name++) {
        hash = hash * HASH_FACTOR + nd_charset_upper(ND_CHARSET_ASCII, (uint8_t)*name);
    }
    /* Names that differ by one would else fill neighbouring cells, and form long runs. */
    return (size_t)(hash * 0x9E3779B97F4A7C15U >> 32) & (directory->cell_count - 1);
}

/* The cell that leads to a name, or the empty one where it would go. */
static uint32_t *find_cell(const nd_flex_directory *directory, size_t folder, const char *name,
                           int (*compare)(const char *, const char *))
{
    size_t cell = first_cell(directory, folder, name);
    for (; directory->cells[cell] != 0; cell = (cell + 1) & (directory->cell_count - 1)) {
        size_t slot = directory->cells[cell] - 1;
        char held[ND_NAME_SIZE];
        nd_name_from_field(nd_flex_slot(directory, slot), held);
        if (nd_flex_page_of(directory, slot)->folder == folder && compare(held, name) == 0 &&
            nd_flex_slot_is_taken(directory, slot)) {
            break;
        }
    }
    return &directory->cells[cell];
}

size_t nd_flex_find(const nd_flex_directory *directory, size_t folder, const char *name)
{
    return (size_t)*find_cell(directory, folder, name, strcmp) - 1;
}

size_t nd_flex_find_twin(const nd_flex_directory *directory, size_t folder, const char *name)
{
    size_t slot = nd_flex_find(directory, folder, name);
    return slot != ND_FLEX_NONE ? slot
                                : (size_t)*find_cell(directory, folder, name, strcasecmp) - 1;
}

static uint32_t *cell_of_slot(const nd_flex_directory *directory, size_t slot)
{
    char name[ND_NAME_SIZE];
    nd_name_from_field(nd_flex_slot(directory, slot), name);
    return find_cell(directory, nd_flex_page_of(directory, slot)->folder, name, strcmp);
}

size_t nd_flex_find_namesake(const nd_flex_directory *directory, size_t slot)
{
    return (size_t)*cell_of_slot(directory, slot) - 1;
}

static void index_name(nd_flex_directory *directory, size_t slot)
{
    uint32_t *cell = cell_of_slot(directory, slot);
    if (*cell == 0) {
        *cell = (uint32_t)slot + 1;
        directory->cells_used++;
    }
}

bool nd_flex_index_names(nd_flex_directory *directory, nd_error *error)
{
    if (2 * (directory->cells_used + 1) < directory->cell_count) {
        return true;
    }
    size_t count = LEAST_CELLS;
    while (count < 4 * nd_flex_slot_count(directory)) {
        count *= 2;
    }
    uint32_t *cells = calloc(count, sizeof *cells);
    if (cells == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    free(directory->cells);
    directory->cells = cells;
    directory->cell_count = count;
    directory->cells_used = 0;
    for (size_t slot = 0; nd_flex_next_entry(directory, &slot) != NULL; slot++) {
        index_name(directory, slot);
    }
    return true;
}

void nd_flex_slot_store(nd_flex_directory *directory, size_t slot,
                        const uint8_t stored[ND_FLEX_ENTRY_SIZE])
{
    memcpy(nd_flex_slot_write(directory, slot), stored, ND_FLEX_ENTRY_SIZE);
    nd_flex_slot_changed(directory, slot);
    index_name(directory, slot);
}

size_t nd_flex_find_subfolder(const nd_flex_directory *directory, size_t folder, nd_span stem)
{
    char name[ND_NAME_SIZE];
    if (stem.size > ND_STEM_LENGTH) {
        return ND_FLEX_NONE;
    }
    snprintf(name, sizeof name, "%.*s." ND_FLEX_FOLDER_EXTENSION, (int)stem.size, stem.data);
    size_t slot = nd_flex_find_twin(directory, folder, name);
    return slot == ND_FLEX_NONE ? ND_FLEX_NONE : nd_flex_folder_behind(directory, slot);
}

bool nd_flex_find_folder(const nd_flex_directory *directory, const char *path, size_t *folder,
                         nd_error *error)
{
    *folder = ND_FLEX_ROOT;
    for (const char *part = path; *part != '\0'; part += *part == '/') {
        nd_span stem = {(const uint8_t *)part, strcspn(part, "/")};
        *folder = nd_flex_find_subfolder(directory, *folder, stem);
        part += stem.size;
        if (*folder == ND_FLEX_NONE) {
            char shown[ND_SHOWN_PATH_SIZE];
            char missing[ND_FOLDER_SIZE];
            snprintf(missing, sizeof missing, "%.*s", (int)(part - path), path);
            nd_charset_show_name(ND_CHARSET_ASCII, missing, shown, sizeof shown);
            return ND_FAIL_WITH(ND_WAY_MAKE_FOLDER, error, ND_NOT_FOUND,
                                "there is no subdirectory %s", shown);
        }
    }
    return true;
}

static void decode_stem(const uint8_t *stored, char stem[ND_NAME_SIZE])
{
    uint8_t field[ND_NAME_FIELD_SIZE] = {0};
    memcpy(field, stored, ND_STEM_LENGTH);
    nd_name_from_field(field, stem);
}

/* Fills the path from its end. It fits, as no folder lies deeper than ND_FLEX_MOST_DEPTH. */
static void decode_path(const nd_flex_directory *directory, size_t folder,
                        char path[ND_FOLDER_SIZE])
{
    char *start = path + ND_FOLDER_SIZE - 1;
    *start = '\0';
    while (folder != ND_FLEX_ROOT) {
        char stem[ND_NAME_SIZE];
        size_t slot = directory->folders[folder].slot;
        decode_stem(nd_flex_slot(directory, slot), stem);
        if (*start != '\0') {
            *--start = '/';
        }
        start -= strlen(stem);
        memmove(start, stem, strlen(stem));
        folder = nd_flex_page_of(directory, slot)->folder;
    }
    memmove(path, start, strlen(start) + 1);
}

void nd_flex_slot_decode(const nd_flex_directory *directory, size_t slot, nd_entry *entry)
{
    const uint8_t *stored = nd_flex_slot(directory, slot);
    nd_flex_entry_decode(&directory->disk, stored, slot, entry);
    decode_path(directory, nd_flex_page_of(directory, slot)->folder, entry->folder);
    if (nd_flex_folder_behind(directory, slot) != ND_FLEX_NONE) {
        decode_stem(stored, entry->name);
        entry->is_folder = true;
        entry->size = 0;
        entry->attributes &= ~(unsigned)ND_FLEX_FOLDER_ATTRIBUTE;
    }
}

const char *nd_flex_slot_show(const nd_flex_directory *directory, size_t slot,
                              char shown[ND_SHOWN_PATH_SIZE])
{
    nd_entry entry;
    nd_flex_slot_decode(directory, slot, &entry);
    return nd_entry_show(&entry, ND_CHARSET_ASCII, shown);
}
