/* A repair is held to the best reading of the disk: it must keep the files that this gives whole.
 */
#include "ops/upkeep.h"

#include "base/digest.h"

#include <stdlib.h>

/* Checksums of files' bytes, in an array. A repair may rename a file, and rewrite its map. */
typedef struct holdings {
    nd_buffer sums;
    size_t file_count;
} holdings;

static void add_sum(holdings *holdings, nd_span bytes, bool skips_map)
{
    uint32_t sum =
        nd_crc32(nd_span_from(bytes, skips_map ? nd_min(ND_RANDOM_MAP_SIZE, bytes.size) : 0));
    nd_buffer_append(&holdings->sums, &sum, sizeof sum);
}

/* With `both_ways`, each file is summed as a random one and as not. */
static bool take_stock(const nd_volume *volume, bool both_ways, holdings *holdings, nd_error *error)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    nd_entry_list list = {0};
    nd_buffer bytes = {0};
    bool done = filesystem->list(volume, &list, NULL, error);
    for (size_t i = 0; done && i < list.count; i++) {
        const nd_entry *entry = &list.entries[i];
        nd_error damage;
        bytes.size = 0;
        if (entry->is_folder || !filesystem->read(volume, entry, &bytes, &damage) ||
            bytes.size == 0) {
            continue;
        }
        holdings->file_count++;
        add_sum(holdings, nd_buffer_span(&bytes), entry->is_random);
        if (both_ways) {
            add_sum(holdings, nd_buffer_span(&bytes), !entry->is_random);
        }
    }
    done = done && nd_buffer_check(&bytes, error) && nd_buffer_check(&holdings->sums, error);
    nd_buffer_free(&bytes);
    nd_entry_list_free(&list);
    return done;
}

/* The type that the content gives may be a better one than was asked for. Names the better. */
static bool take_best_stock(nd_image *image, holdings *best, char name[ND_TYPE_NAME_SIZE],
                            nd_error *error)
{
    memcpy(name, image->volume.type.name, ND_TYPE_NAME_SIZE);
    if (!take_stock(&image->volume, false, best, error)) {
        return false;
    }
    nd_error ignored;
    nd_type found;
    nd_volume rival = {0};
    holdings other = {0};
    if (nd_type_detect(&image->disk, &(nd_hints){0}, &found, &ignored) &&
        found.certainty == ND_CERTAIN && strcmp(found.name, name) != 0 &&
        nd_volume_mount(&rival, &image->disk, &found, &ignored) &&
        take_stock(&rival, false, &other, &ignored) && other.file_count > best->file_count) {
        holdings worse = *best;
        *best = other;
        other = worse;
        memcpy(name, found.name, ND_TYPE_NAME_SIZE);
    }
    nd_buffer_free(&other.sums);
    nd_volume_unmount(&rival);
    return true;
}

static int compare_sums(const void *left, const void *right)
{
    return memcmp(left, right, sizeof(uint32_t));
}

static size_t count_lost(const holdings *before, holdings *after)
{
    size_t kept_count = after->sums.size / sizeof(uint32_t);
    if (kept_count == 0) {
        return before->file_count;
    }
    qsort(after->sums.data, kept_count, sizeof(uint32_t), compare_sums);
    size_t lost = 0;
    for (size_t i = 0; i < before->file_count; i++) {
        lost += bsearch(before->sums.data + i * sizeof(uint32_t), after->sums.data, kept_count,
                        sizeof(uint32_t), compare_sums) == NULL;
    }
    return lost;
}

bool nd_image_repair(nd_image *image, nd_report *repairs, nd_report *remaining, nd_error *error)
{
    holdings before = {0};
    holdings after = {0};
    char reading[ND_TYPE_NAME_SIZE];
    bool done = take_best_stock(image, &before, reading, error) &&
                image->volume.type.filesystem->repair(&image->volume, repairs, error) &&
                take_stock(&image->volume, true, &after, error);
    size_t lost = done ? count_lost(&before, &after) : 0;
    if (lost > 0) {
        done =
            ND_FAIL(error, ND_DAMAGED, "it would lose %zu of the %zu files that can be read as %s",
                    lost, before.file_count, reading);
    }
    nd_buffer_free(&before.sums);
    nd_buffer_free(&after.sums);
    if (!done) {
        return ND_FAIL_IN(error, "%s: cannot be repaired", image->source.path);
    }
    return nd_image_examine(image, remaining, error);
}
