#include "ops/twins.h"

#include "base/path.h"

#include <stdlib.h>

/* The disk, then its files, then their names. */
struct nd_twin_sheet {
    nd_twin_sheet *next;
    size_t count;
    nd_twin twins[];
};

static bool is_compared(const nd_catalog_record *record, size_t index)
{
    const nd_entry *entry = &record->list.entries[index];
    return !entry->is_folder && !entry->is_housekeeping;
}

static int compare_digests(const void *left, const void *right)
{
    return strcmp(left, right);
}

/* Sorted, so that the order of the directory does not count. */
static void describe_files(const nd_catalog_record *record, nd_buffer *description)
{
    for (size_t i = 0; i < record->list.count; i++) {
        char line[ND_SHA1_TEXT_SIZE + ND_SHOWN_PATH_SIZE];
        char digest[ND_SHA1_TEXT_SIZE];
        if (is_compared(record, i)) {
            memcpy(line, record->facts[i].sha1, ND_SHA1_TEXT_SIZE);
            nd_entry_show(&record->list.entries[i], ND_CHARSET_ASCII, line + ND_SHA1_TEXT_SIZE - 1);
            nd_buffer_append(description, nd_sha1(nd_span_of_text(line), digest), sizeof digest);
        }
    }
    if (description->size > 0) {
        qsort(description->data, description->size / ND_SHA1_TEXT_SIZE, ND_SHA1_TEXT_SIZE,
              compare_digests);
    }
}

static void describe_sectors(nd_image *image, nd_buffer *description)
{
    if (!image->has_geometry) {
        nd_buffer_append(description, image->disk.flat.data, image->disk.flat.size);
        return;
    }
    nd_view view = {&image->disk, image->geometry};
    for (size_t index = 0; index < nd_geometry_sector_count(&view.geometry); index++) {
        nd_place place;
        const uint8_t *sector = nd_view_read(&view, index, NULL);
        if (sector != NULL && nd_geometry_place(&view.geometry, index, &place)) {
            nd_buffer_append(
                description, sector,
                nd_geometry_track(&view.geometry, place.cylinder, place.head)->sector_size);
        }
    }
}

static bool identify_disk(const nd_catalog_record *record, nd_image *image, nd_twin *disk)
{
    nd_buffer description = {0};
    describe_files(record, &description);
    if (description.size == 0) {
        describe_sectors(image, &description);
    }
    if (description.size > 0) {
        nd_sha1(nd_buffer_span(&description), disk->sha1);
    }
    bool done = !description.failed;
    nd_buffer_free(&description);
    return done;
}

static const char *put_name(char **room, const char *name)
{
    char *start = *room;
    *room += strlen(name) + 1;
    return memcpy(start, name, strlen(name) + 1);
}

nd_twin_sheet *nd_twin_sheet_make(const nd_catalog_record *record, nd_image *image)
{
    char shown[ND_SHOWN_PATH_SIZE];
    size_t names_at = sizeof(nd_twin_sheet) + (1 + record->list.count) * sizeof(nd_twin);
    size_t size = names_at + strlen(record->path) + 1;
    for (size_t i = 0; i < record->list.count; i++) {
        size += strlen(nd_entry_show(&record->list.entries[i], record->charset, shown)) + 1;
    }
    nd_twin_sheet *sheet = calloc(1, size);
    if (sheet == NULL || !identify_disk(record, image, sheet->twins)) {
        free(sheet);
        return NULL;
    }
    char *room = (char *)sheet + names_at;
    nd_twin *disk = &sheet->twins[sheet->count++];
    disk->image = put_name(&room, record->path);
    for (size_t i = 0; i < record->list.count; i++) {
        const nd_entry *entry = &record->list.entries[i];
        if (is_compared(record, i) && record->facts[i].is_whole && entry->size > 0) {
            nd_twin *file = &sheet->twins[sheet->count++];
            *file = (nd_twin){
                .image = disk->image,
                .path = put_name(&room, nd_entry_show(entry, record->charset, shown)),
                .size = entry->size,
                .date = entry->date,
                .disk = disk,
            };
            memcpy(file->sha1, record->facts[i].sha1, sizeof file->sha1);
        }
    }
    return sheet;
}

void nd_twins_add(nd_twins *twins, nd_twin_sheet *sheet)
{
    *(twins->last == NULL ? &twins->first : &twins->last->next) = sheet;
    twins->last = sheet;
    for (size_t i = 0; i < sheet->count; i++) {
        sheet->twins[i].order = twins->count++;
    }
}

static int by_bytes(const void *left_item, const void *right_item)
{
    const nd_twin *left = *(const nd_twin *const *)left_item;
    const nd_twin *right = *(const nd_twin *const *)right_item;
    int order = strcmp(left->sha1, right->sha1);
    return order != 0 ? order : (left->order > right->order) - (left->order < right->order);
}

static int compare_names(const nd_twin *left, const nd_twin *right)
{
    return strcmp(nd_path_name(left->path), nd_path_name(right->path));
}

static int by_name(const void *left, const void *right)
{
    int order = compare_names(*(const nd_twin *const *)left, *(const nd_twin *const *)right);
    return order != 0 ? order : by_bytes(left, right);
}

static bool are_kin(nd_kinship kinship, const nd_twin *left, const nd_twin *right)
{
    return (kinship == ND_VERSIONS ? compare_names(left, right)
                                   : strcmp(left->sha1, right->sha1)) == 0;
}

static bool is_implied(const nd_twin_group *group)
{
    const nd_twin *first = group->members[0];
    bool is_one_file = group->kinship == ND_TWIN_FILES;
    for (size_t i = 1; is_one_file && i < group->count; i++) {
        const nd_twin *file = group->members[i];
        is_one_file = file->disk != first->disk && strcmp(file->path, first->path) == 0 &&
                      strcmp(file->disk->sha1, first->disk->sha1) == 0;
    }
    return is_one_file;
}

static void find_kin(const nd_twins *twins, nd_kinship kinship, const nd_twin **sorted,
                     nd_twin_visitor *visit, void *context)
{
    size_t count = 0;
    for (const nd_twin_sheet *sheet = twins->first; sheet != NULL; sheet = sheet->next) {
        for (const nd_twin *twin = sheet->twins; twin < sheet->twins + sheet->count; twin++) {
            if ((twin->path == NULL) == (kinship == ND_TWIN_DISKS) && twin->sha1[0] != '\0') {
                sorted[count++] = twin;
            }
        }
    }
    qsort((void *)sorted, count, sizeof(const nd_twin *),
          kinship == ND_VERSIONS ? by_name : by_bytes);
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && are_kin(kinship, sorted[start], sorted[end])) {
            end++;
        }
        nd_twin_group group = {.kinship = kinship, .members = sorted + start, .count = end - start};
        group.is_implied = is_implied(&group);
        if (kinship == ND_VERSIONS ? strcmp(sorted[start]->sha1, sorted[end - 1]->sha1) != 0
                                   : group.count > 1) {
            visit(&group, context);
        }
    }
}

bool nd_twins_find(const nd_twins *twins, nd_twin_visitor *visit, void *context, nd_error *error)
{
    const nd_twin **sorted = (const nd_twin **)calloc(twins->count + 1, sizeof(const nd_twin *));
    if (sorted == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    for (nd_kinship kinship = ND_TWIN_DISKS; kinship <= ND_VERSIONS; kinship++) {
        find_kin(twins, kinship, sorted, visit, context);
    }
    free((void *)sorted);
    return true;
}

void nd_twins_free(nd_twins *twins)
{
    while (twins->first != NULL) {
        nd_twin_sheet *next = twins->first->next;
        free(twins->first);
        twins->first = next;
    }
    *twins = (nd_twins){0};
}
