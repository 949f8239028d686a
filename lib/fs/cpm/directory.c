#include "fs/cpm/directory.h"

#include "fs/cpm/boot.h"
#include "fs/cpm/evidence.h"

#include <stdlib.h>

/* The tables may hold every slot, and as many added ones, before one more file takes them all. */
enum { SPARE_FACTOR = 3 };

static int compare_numbers(size_t left, size_t right)
{
    return (left > right) - (left < right);
}

static int compare_names(const nd_cpm_part *left, const nd_cpm_part *right)
{
    int order = compare_numbers(left->user, right->user);
    return order != 0 ? order : memcmp(left->name, right->name, ND_NAME_FIELD_SIZE);
}

static int compare_parts(const void *left_part, const void *right_part)
{
    const nd_cpm_part *left = left_part;
    const nd_cpm_part *right = right_part;
    int order = compare_names(left, right);
    order = order != 0 ? order : compare_numbers(left->version, right->version);
    order = order != 0 ? order : compare_numbers(left->sequence, right->sequence);
    return order != 0 ? order : compare_numbers(left->position, right->position);
}

static int compare_files(const void *left, const void *right)
{
    return compare_numbers(((const nd_cpm_file *)left)->position,
                           ((const nd_cpm_file *)right)->position);
}

static void add_part(nd_cpm_directory *directory, size_t position)
{
    uint8_t *slot = nd_cpm_slot_at(directory, position);
    nd_cpm_part *part = &directory->parts[directory->part_count++];
    *part = (nd_cpm_part){
        .user = slot[ND_CPM_STATUS],
        .sequence = nd_cpm_slot_sequence(&directory->layout, slot),
        .records = nd_cpm_slot_records(&directory->layout, slot),
        .position = position,
        .slot = slot,
    };
    nd_cpm_slot_name(slot, part->name);
}

static void collect_parts(nd_cpm_directory *directory)
{
    directory->part_count = 0;
    for (size_t position = 0; position < directory->slot_count; position++) {
        const uint8_t *slot = nd_cpm_slot_at(directory, position);
        nd_cpm_slot_kind kind = nd_cpm_slot_classify(&directory->layout, slot, position);
        directory->kinds[position] = kind;
        if (kind == ND_CPM_SLOT_FILE || kind == ND_CPM_SLOT_ERASED) {
            add_part(directory, position);
        }
    }
}

/* CP/M takes the first slot that fits, so the later twins make up further versions. */
static bool number_twins(nd_cpm_part *parts, size_t count)
{
    bool has_twins = false;
    for (size_t i = 1; i < count; i++) {
        if (parts[i].sequence == parts[i - 1].sequence) {
            parts[i].version = parts[i - 1].version + 1;
            has_twins = true;
        }
    }
    return has_twins;
}

/* Whether `candidate` lies nearer before `part` than `best` does, going round the directory. */
static bool is_nearer(const nd_cpm_part *part, const nd_cpm_part *candidate,
                      const nd_cpm_part *best)
{
    return best == NULL || part->position - candidate->position < part->position - best->position;
}

/* Of several erased files of one name, a slot goes on from the nearest full one before it. */
static void chain_erased(const nd_cpm_layout *layout, nd_cpm_part *parts, size_t count)
{
    bool is_continued[ND_CPM_MOST_SLOTS] = {false};
    for (size_t i = 0; i < count; i++) {
        const nd_cpm_part *best = NULL;
        for (size_t j = i; j-- > 0 && parts[j].sequence + 1 >= parts[i].sequence;) {
            if (parts[j].sequence != parts[i].sequence && !is_continued[j] &&
                parts[j].records == layout->records_per_slot &&
                is_nearer(&parts[i], &parts[j], best)) {
                best = &parts[j];
            }
        }
        parts[i].version = best == NULL ? i : best->version;
        if (best != NULL) {
            is_continued[best - parts] = true;
        }
    }
}

static void sort_parts(const nd_cpm_layout *layout, nd_cpm_part *parts, size_t count)
{
    qsort(parts, count, sizeof *parts, compare_parts);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && compare_names(&parts[first], &parts[end]) == 0) {
            end++;
        }
        if (number_twins(parts + first, end - first)) {
            if (parts[first].user == ND_CPM_BLANK) {
                chain_erased(layout, parts + first, end - first);
            }
            qsort(parts + first, end - first, sizeof *parts, compare_parts);
        }
    }
}

/* Adds a part to the last file, or begins another with it. */
static nd_cpm_file *gather(nd_cpm_directory *directory, const nd_cpm_part *part, bool begins)
{
    if (begins) {
        directory->files[directory->file_count++] = (nd_cpm_file){
            .parts = part,
            .position = part->position,
            .is_erased = part->user == ND_CPM_BLANK,
        };
    }
    nd_cpm_file *file = &directory->files[directory->file_count - 1];
    file->part_count++;
    file->position = nd_min(file->position, part->position);
    file->records = part->sequence * directory->layout.records_per_slot + part->records;
    directory->has_twins |= part->version > 0 && !file->is_erased;
    return file;
}

/*
 * CP/M gives a new file the first free slot. So of two erased files that name one block, the one
 * nearer the start of the directory was written later, and the block holds its data.
 */
static void take_blocks(nd_cpm_directory *directory, const nd_cpm_file *file, nd_cpm_walk walk)
{
    const nd_cpm_layout *layout = &directory->layout;
    while (nd_cpm_walk_next(layout, file, &walk)) {
        if (!nd_cpm_is_data_block(layout, walk.block)) {
            continue;
        }
        const nd_cpm_file **owner = &directory->owners[walk.block];
        if (*owner == NULL || ((*owner)->is_erased && !file->is_erased)) {
            *owner = file;
        } else {
            directory->has_cross_links |= !file->is_erased;
        }
        if (!file->is_erased && nd_cpm_slot_is_in_run(layout, walk.part->slot, walk.which)) {
            nd_cpm_block_set_add(&directory->in_runs, walk.block);
        }
    }
}

static void find_files(nd_cpm_directory *directory)
{
    const nd_cpm_part *parts = directory->parts;
    collect_parts(directory);
    sort_parts(&directory->layout, directory->parts, directory->part_count);
    directory->file_count = 0;
    directory->has_twins = false;
    directory->has_cross_links = false;
    memset(directory->in_runs.bits, 0, nd_divide_up(directory->layout.block_count, 8));
    for (size_t i = 0; i < directory->part_count; i++) {
        gather(directory, &parts[i],
               i == 0 || parts[i].version != parts[i - 1].version ||
                   compare_names(&parts[i], &parts[i - 1]) != 0);
    }
    qsort(directory->files, directory->file_count, sizeof *directory->files, compare_files);
    memset(directory->owners, 0, directory->layout.block_count * sizeof(const nd_cpm_file *));
    for (size_t i = 0; i < directory->file_count; i++) {
        take_blocks(directory, &directory->files[i], (nd_cpm_walk){0});
    }
    directory->found_count = directory->file_count;
    directory->is_stale = false;
}

nd_cpm_directory *nd_cpm_directory_load(const nd_cpm_layout *layout, nd_error *error)
{
    size_t count = layout->definition->slot_count;
    nd_cpm_directory *directory = malloc(sizeof *directory);
    if (directory == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    *directory = (nd_cpm_directory){
        .definition = *layout->definition,
        .layout = *layout,
        .slot_count = count,
        .slots = malloc(count * ND_CPM_SLOT_SIZE),
        .kinds = malloc(count * sizeof(nd_cpm_slot_kind)),
        .parts = malloc(SPARE_FACTOR * count * sizeof(nd_cpm_part)),
        .files = malloc(SPARE_FACTOR * count * sizeof(nd_cpm_file)),
        .owners = malloc(layout->block_count * sizeof(const nd_cpm_file *)),
    };
    directory->layout.definition = &directory->definition;
    if (directory->slots == NULL || directory->kinds == NULL || directory->parts == NULL ||
        directory->files == NULL || directory->owners == NULL) {
        nd_cpm_directory_free(directory);
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    nd_cpm_read_blocks(layout, 0, directory->slots, count * ND_CPM_SLOT_SIZE, ND_CPM_BLANK);
    find_files(directory);
    return directory;
}

void nd_cpm_directory_free(nd_cpm_directory *directory)
{
    free(directory->slots);
    free(directory->kinds);
    free(directory->parts);
    free(directory->files);
    free(directory->owners);
    free(directory);
}

nd_cpm_directory *nd_cpm_directory_of(const nd_volume *volume)
{
    nd_cpm_directory *directory = volume->state;
    if (directory->is_stale) {
        find_files(directory);
    }
    return directory;
}

static void write_slots(nd_cpm_directory *directory)
{
    nd_span slots = {directory->slots, directory->slot_count * ND_CPM_SLOT_SIZE};
    nd_cpm_write_blocks(&directory->layout, 0, slots);
}

void nd_cpm_directory_store(nd_cpm_directory *directory)
{
    write_slots(directory);
    find_files(directory);
}

void nd_cpm_directory_add(nd_cpm_directory *directory, size_t position)
{
    const nd_cpm_part *part = &directory->parts[directory->part_count];
    add_part(directory, position);
    directory->kinds[position] = ND_CPM_SLOT_FILE;
    take_blocks(directory, gather(directory, part, part->sequence == 0),
                (nd_cpm_walk){.part = part});
}

void nd_cpm_directory_amend(nd_cpm_directory *directory)
{
    write_slots(directory);
    directory->is_stale = true;
    if (directory->has_twins ||
        directory->part_count > (SPARE_FACTOR - 1) * directory->slot_count) {
        find_files(directory);
    }
}

void nd_cpm_directory_erase(nd_cpm_directory *directory, const nd_cpm_file *file)
{
    directory->files[file - directory->files].is_erased = true;
    directory->parts[file->parts - directory->parts].user = ND_CPM_BLANK;
    nd_cpm_directory_amend(directory);
}

void nd_cpm_mark(nd_cpm_directory *directory)
{
    const nd_cpm_layout *layout = &directory->layout;
    if (directory->mark != NULL && nd_cpm_is_any_mark(directory->mark)) {
        return;
    }
    uint8_t *unused = NULL;
    for (size_t position = 0; directory->may_mark && position < directory->slot_count; position++) {
        uint8_t *slot = nd_cpm_slot_at(directory, position);
        if (nd_cpm_is_any_mark(slot)) {
            memset(slot, ND_CPM_BLANK, ND_CPM_SLOT_SIZE);
        }
        unused = nd_cpm_slot_classify(layout, slot, position) == ND_CPM_SLOT_FREE ? slot : unused;
    }
    bool has_own_system =
        layout->definition->machine == ND_CPM_KONTIKI && nd_cpm_has_own_tiko(layout);
    if (unused != NULL && !has_own_system) {
        nd_cpm_make_mark(layout->definition, unused);
        directory->mark = unused;
    }
}

uint8_t *nd_cpm_find_slot(const nd_cpm_directory *directory, nd_cpm_slot_kind kind)
{
    for (size_t position = 0; position < directory->slot_count; position++) {
        if (directory->kinds[position] == kind) {
            return nd_cpm_slot_at(directory, position);
        }
    }
    return NULL;
}

const nd_cpm_file *nd_cpm_find_file(const nd_cpm_directory *directory, unsigned user,
                                    const uint8_t name[ND_NAME_FIELD_SIZE])
{
    for (size_t i = 0; i < directory->file_count; i++) {
        const nd_cpm_part *part = directory->files[i].parts;
        if (part->user == user && part->version == 0 &&
            memcmp(part->name, name, ND_NAME_FIELD_SIZE) == 0) {
            return &directory->files[i];
        }
    }
    return NULL;
}

static const nd_cpm_file *find_by_handle(const nd_cpm_directory *directory, const nd_entry *entry)
{
    nd_cpm_file key = {.position = entry->handle};
    const nd_cpm_file *file =
        bsearch(&key, directory->files, directory->found_count, sizeof key, compare_files);
    return file != NULL && file->is_erased == entry->is_deleted ? file : NULL;
}

const nd_cpm_file *nd_cpm_file_of(const nd_volume *volume, const nd_entry *entry, nd_error *error)
{
    const nd_cpm_file *file = entry->is_deleted ? NULL : find_by_handle(volume->state, entry);
    file = file != NULL ? file : find_by_handle(nd_cpm_directory_of(volume), entry);
    if (file == NULL) {
        nd_error_set(error, ND_NOT_FOUND, "no such file");
    }
    return file;
}

bool nd_cpm_is_empty_twin(const nd_cpm_file *file)
{
    const nd_cpm_part *part = file->parts;
    return !file->is_erased && part->version > 0 && file->part_count == 1 && part->records == 0 &&
           nd_all_equal(part->slot + ND_CPM_BLOCKS, ND_CPM_SLOT_SIZE - ND_CPM_BLOCKS, 0);
}

bool nd_cpm_is_stray_block(const nd_cpm_directory *directory, const uint8_t *slot, size_t which)
{
    const nd_cpm_layout *layout = &directory->layout;
    size_t block = nd_cpm_slot_block(layout, slot, which);
    if (!directory->has_cross_links || !nd_cpm_is_data_block(layout, block) ||
        !nd_cpm_block_set_has(&directory->in_runs, block) ||
        nd_cpm_slot_is_in_run(layout, slot, which)) {
        return false;
    }
    uint8_t mended[ND_CPM_SLOT_SIZE];
    memcpy(mended, slot, sizeof mended);
    for (size_t bit = 1; bit < layout->block_count; bit *= 2) {
        nd_cpm_slot_set_block(layout, mended, which, block ^ bit);
        if (nd_cpm_slot_is_in_run(layout, mended, which)) {
            return true;
        }
    }
    return false;
}

bool nd_cpm_is_free(const nd_cpm_directory *directory, size_t block)
{
    return directory->owners[block] == NULL || directory->owners[block]->is_erased;
}

size_t nd_cpm_next_free_block(const nd_cpm_directory *directory, size_t first)
{
    const nd_cpm_layout *layout = &directory->layout;
    size_t sectors = layout->sectors_per_block;
    size_t bad = 0;
    for (size_t block = nd_max(first, layout->first_usable); block < layout->usable_end; block++) {
        /* A raw image has no bad sectors, and grows to hold those that it lacks. */
        if (nd_cpm_is_free(directory, block) &&
            (layout->view.disk->flat.size > 0 ||
             nd_cpm_find_bad(layout, block * sectors, sectors, &bad) == ND_SECTOR_GOOD)) {
            return block;
        }
    }
    return 0;
}

size_t nd_cpm_count_free_blocks(const nd_cpm_directory *directory)
{
    size_t count = 0;
    for (size_t block = 0; (block = nd_cpm_next_free_block(directory, block + 1)) != 0;) {
        count++;
    }
    return count;
}

size_t nd_cpm_next_free_slot(const nd_cpm_directory *directory, size_t first)
{
    size_t position = first;
    while (position < directory->slot_count &&
           nd_cpm_slot_at(directory, position)[ND_CPM_STATUS] != ND_CPM_BLANK) {
        position++;
    }
    return position;
}

bool nd_cpm_walk_next(const nd_cpm_layout *layout, const nd_cpm_file *file, nd_cpm_walk *walk)
{
    for (;;) {
        if (walk->part == NULL || walk->next == layout->blocks_per_slot) {
            walk->part = walk->part == NULL ? file->parts : walk->part + 1;
            walk->next = 0;
        }
        if (walk->part == file->parts + file->part_count) {
            return false;
        }
        walk->which = walk->next++;
        walk->block = nd_cpm_slot_block(layout, walk->part->slot, walk->which);
        if (walk->block != 0) {
            break;
        }
    }
    walk->first_record =
        walk->part->sequence * layout->records_per_slot + walk->which * layout->records_per_block;
    size_t left = file->records - nd_min(file->records, walk->first_record);
    walk->records = nd_min(left, layout->records_per_block);
    return true;
}

nd_sector_status nd_cpm_walk_find_bad(const nd_cpm_layout *layout, const nd_cpm_walk *walk,
                                      size_t *bad)
{
    size_t sectors = nd_divide_up(walk->records * ND_CPM_RECORD_SIZE, layout->sector_size);
    return nd_cpm_find_bad(layout, walk->block * layout->sectors_per_block, sectors, bad);
}
