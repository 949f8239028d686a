/* A repair is held to the best reading of the disk: it must keep the files that this gives whole.
 */
#include "ops/upkeep.h"

#include "base/digest.h"

#include <stdlib.h>

typedef struct holding {
    uint32_t sum;
    uint32_t sum_past_map; /* a repair may write a random file's map anew */
    uint32_t path_sum;
    size_t size;
} holding;

/* The files that can be read whole. Starts as {0}. */
typedef struct stock {
    holding *files;
    size_t count;
} stock;

static holding sum_up(const nd_entry *entry, nd_span bytes)
{
    char path[ND_SHOWN_PATH_SIZE];
    return (holding){
        .sum = nd_crc32(bytes),
        .sum_past_map = nd_crc32(nd_span_from(bytes, nd_min(ND_RANDOM_MAP_SIZE, bytes.size))),
        .path_sum = nd_crc32(nd_span_of_text(nd_entry_show(entry, ND_CHARSET_ASCII, path))),
        .size = bytes.size,
    };
}

static bool take_stock(const nd_volume *volume, stock *stock, nd_error *error)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    nd_entry_list list = {0};
    nd_buffer bytes = {0};
    bool done = filesystem->list(volume, &list, NULL, error);
    stock->files = calloc(list.count + 1, sizeof *stock->files);
    done = done && (stock->files != NULL || ND_FAIL_MEMORY(error));
    for (size_t i = 0; done && i < list.count; i++) {
        const nd_entry *entry = &list.entries[i];
        nd_error damage;
        bytes.size = 0;
        if (!entry->is_folder && filesystem->read(volume, entry, &bytes, &damage) &&
            bytes.size > 0) {
            stock->files[stock->count++] = sum_up(entry, nd_buffer_span(&bytes));
        }
    }
    nd_buffer_free(&bytes);
    nd_entry_list_free(&list);
    return done;
}

/* The type that the content gives may be a better one than was asked for. */
static bool check_reading(nd_image *image, size_t file_count, nd_error *error)
{
    nd_error ignored;
    nd_type found;
    nd_volume rival = {0};
    stock other = {0};
    bool is_better = nd_type_detect(&image->disk, &(nd_hints){0}, &found, &ignored) &&
                     found.certainty == ND_CERTAIN &&
                     strcmp(found.name, image->volume.type.name) != 0 &&
                     nd_volume_mount(&rival, &image->disk, &found, &ignored) &&
                     take_stock(&rival, &other, &ignored) && other.count > file_count;
    free(other.files);
    nd_volume_unmount(&rival);
    if (is_better) {
        return ND_FAIL(error, ND_DAMAGED, "%zu files can be read as %s, but only %zu as %s",
                       other.count, found.name, file_count, image->volume.type.name);
    }
    return true;
}

static int by_sum(const void *left, const void *right)
{
    uint32_t left_sum = ((const holding *)left)->sum;
    uint32_t right_sum = ((const holding *)right)->sum;
    return (left_sum > right_sum) - (left_sum < right_sum);
}

/* A CP/M file that lacks a part reads as whole, and may be given that part back. */
static bool is_kept(const holding *file, const stock *after)
{
    if (bsearch(file, after->files, after->count, sizeof *file, by_sum) != NULL) {
        return true;
    }
    for (size_t i = 0; i < after->count; i++) {
        const holding *heir = &after->files[i];
        if ((heir->size == file->size && heir->size > ND_RANDOM_MAP_SIZE &&
             heir->sum_past_map == file->sum_past_map) ||
            (heir->path_sum == file->path_sum && heir->size >= file->size)) {
            return true;
        }
    }
    return false;
}

static bool check_kept(const nd_volume *volume, const stock *before, nd_error *error)
{
    stock after = {0};
    bool done = take_stock(volume, &after, error);
    size_t lost = 0;
    if (done) {
        qsort(after.files, after.count, sizeof *after.files, by_sum);
    }
    for (size_t i = 0; done && i < before->count; i++) {
        lost += !is_kept(&before->files[i], &after);
    }
    free(after.files);
    if (lost > 0) {
        return ND_FAIL(error, ND_DAMAGED, "%zu of the %zu files that can be read would be lost",
                       lost, before->count);
    }
    return done;
}

bool nd_image_repair(nd_image *image, nd_report *repairs, nd_report *remaining, nd_error *error)
{
    nd_volume *volume = &image->volume;
    stock before = {0};
    bool done = take_stock(volume, &before, error) && check_reading(image, before.count, error) &&
                volume->type.filesystem->repair(volume, repairs, error) &&
                check_kept(volume, &before, error);
    free(before.files);
    if (!done) {
        return ND_FAIL_IN(error, "%s: cannot be repaired", image->source.path);
    }
    return nd_image_examine(image, remaining, error);
}
