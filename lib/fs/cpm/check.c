/* Finding what is wrong with a volume. docs/formats/cpm.md lists the kinds of findings. */
#include "fs/cpm/cpm.h"

#include "fs/cpm/evidence.h"

static size_t sector_of_slot(const nd_cpm_layout *layout, size_t position)
{
    return position * ND_CPM_SLOT_SIZE / layout->sector_size;
}

static const char *slot_place(const nd_cpm_layout *layout, size_t position,
                              char text[ND_CPM_PLACE_SIZE])
{
    return nd_cpm_place(layout, sector_of_slot(layout, position), text);
}

static const char *block_place(const nd_cpm_layout *layout, size_t block,
                               char text[ND_CPM_PLACE_SIZE])
{
    return nd_cpm_place(layout, block * layout->sectors_per_block, text);
}

static void report_bad_sector(const nd_cpm_layout *layout, size_t sector, nd_sector_status status,
                              const char *name, const char *role, nd_report *report)
{
    char place[ND_CPM_PLACE_SIZE];
    nd_cpm_place(layout, sector, place);
    if (status == ND_SECTOR_MISSING && nd_cpm_is_cut_short(layout)) {
        nd_report_add(report, ND_DAMAGE, "truncated", name, "%s%s: past the end of the image",
                      place, role);
    } else {
        nd_report_add(report, ND_DAMAGE, "bad-sector", name, "%s%s: %s", place, role,
                      nd_sector_status_name(status));
    }
}

static void check_directory_sectors(const nd_cpm_directory *directory, nd_report *report)
{
    const nd_cpm_layout *layout = &directory->layout;
    size_t end = sector_of_slot(layout, directory->slot_count - 1) + 1;
    for (size_t bad = 0; bad < end; bad++) {
        nd_sector_status status = nd_cpm_find_bad(layout, bad, end - bad, &bad);
        if (status == ND_SECTOR_GOOD) {
            return;
        }
        report_bad_sector(layout, bad, status, NULL, ", in the directory", report);
    }
}

static size_t count_later_entries(const nd_cpm_layout *layout, bool *has_idle_blocks)
{
    nd_cpm_evidence evidence = nd_cpm_gather_evidence(layout);
    *has_idle_blocks = !evidence.has_mark && nd_cpm_has_idle_first_blocks(layout, &evidence);
    return evidence.has_mark ? 0 : nd_cpm_count_later_entries(layout, &evidence);
}

bool nd_cpm_check_writable(const nd_volume *volume, nd_error *error)
{
    const nd_cpm_directory *directory = nd_cpm_directory_of(volume);
    bool has_idle_blocks = false;
    if (count_later_entries(&directory->layout, &has_idle_blocks) == 0 && !has_idle_blocks) {
        return true;
    }
    return ND_FAIL(error, ND_READ_ONLY,
                   "the directory is longer than the %zu entries of %s, and a new file would "
                   "overwrite the rest; use a definition with a larger maxdir or dirblks",
                   directory->slot_count, volume->type.name);
}

static void check_directory_length(const nd_cpm_directory *directory, nd_report *report)
{
    bool has_idle_blocks = false;
    const uint8_t *next = nd_cpm_record(
        &directory->layout, 0, nd_divide_up(directory->slot_count, ND_CPM_SLOTS_PER_RECORD));
    if (next == NULL || nd_cpm_count_entries(next) == 0) {
        return;
    }
    size_t count = count_later_entries(&directory->layout, &has_idle_blocks);
    if (count > 0) {
        nd_report_add(report, ND_DAMAGE, "longer-directory", NULL,
                      "%zu more entries follow the %zu that this type has, so files are missing or "
                      "cut short; its maxdir is too small",
                      count, directory->slot_count);
    }
}

void nd_cpm_check_slots(const nd_cpm_directory *directory, nd_report *report)
{
    char place[ND_CPM_PLACE_SIZE];
    check_directory_sectors(directory, report);
    check_directory_length(directory, report);
    for (size_t first = 0; first < directory->slot_count; first++) {
        size_t last = first;
        if (directory->kinds[first] == ND_CPM_SLOT_STRAY) {
            nd_report_add(report, ND_DAMAGE, "bad-entry", NULL,
                          "directory entry %zu (%s) has the user number %u", first,
                          slot_place(&directory->layout, first, place),
                          nd_cpm_slot_at(directory, first)[ND_CPM_STATUS]);
        } else if (directory->kinds[first] == ND_CPM_SLOT_GARBAGE) {
            while (last + 1 < directory->slot_count &&
                   directory->kinds[last + 1] == ND_CPM_SLOT_GARBAGE) {
                last++;
            }
            nd_report_add(report, ND_DAMAGE, "bad-entry", NULL,
                          "the directory holds garbage from entry %zu (%s) to entry %zu", first,
                          slot_place(&directory->layout, first, place), last);
        }
        first = last;
    }
}

static void check_counts(const nd_cpm_layout *layout, const nd_cpm_file *file, const char *name,
                         nd_report *report)
{
    char place[ND_CPM_PLACE_SIZE];
    for (const nd_cpm_part *part = file->parts; part < file->parts + file->part_count; part++) {
        /* A hole may lie anywhere but at the end: the last record was written, so it has a block.
         */
        bool is_last = part == file->parts + file->part_count - 1;
        size_t last_block = (part->records - 1) / layout->records_per_block;
        if (!nd_cpm_slot_has_sound_counts(part->slot)) {
            nd_report_add(report, ND_DAMAGE, "wrong-count", name,
                          "directory entry %zu (%s) has an impossible extent or record count",
                          part->position, slot_place(layout, part->position, place));
        } else if (is_last && part->records > 0 &&
                   nd_cpm_slot_block(layout, part->slot, last_block) == 0) {
            nd_report_add(report, ND_DAMAGE, "wrong-count", name,
                          "directory entry %zu (%s) counts %zu records, more than its blocks hold",
                          part->position, slot_place(layout, part->position, place), part->records);
        }
    }
}

void nd_cpm_check_data(const nd_cpm_directory *directory, const nd_cpm_file *file, const char *name,
                       nd_report *report)
{
    const nd_cpm_layout *layout = &directory->layout;
    char place[ND_CPM_PLACE_SIZE];
    bool is_truncated = false;
    check_counts(layout, file, name, report);
    for (nd_cpm_walk walk = {0}; nd_cpm_walk_next(layout, file, &walk);) {
        size_t bad = 0;
        if (!nd_cpm_is_data_block(layout, walk.block)) {
            nd_report_add(report, ND_DAMAGE, "bad-block", name,
                          "directory entry %zu (%s) names block %zu, which lies %s",
                          walk.part->position, slot_place(layout, walk.part->position, place),
                          walk.block,
                          walk.block < layout->block_count ? "in the directory" : "off the disk");
            continue;
        }
        nd_sector_status status = nd_cpm_walk_find_bad(layout, &walk, &bad);
        if (status != ND_SECTOR_GOOD && !is_truncated) {
            report_bad_sector(layout, bad, status, name, "", report);
            is_truncated = nd_cpm_is_cut_short(layout);
        }
    }
}

bool nd_cpm_is_damaged(const nd_cpm_directory *directory, const nd_cpm_file *file)
{
    nd_report report = {0};
    nd_cpm_check_data(directory, file, NULL, &report);
    bool has_damage = report.damage_count > 0;
    nd_report_free(&report);
    return has_damage;
}

static void check_name(const nd_cpm_layout *layout, const nd_cpm_file *file, const char *name,
                       nd_report *report)
{
    char place[ND_CPM_PLACE_SIZE];
    if (file->parts->version > 0) {
        bool is_empty = nd_cpm_is_empty_twin(file);
        nd_report_add(report, is_empty ? ND_ODDITY : ND_DAMAGE, "duplicate-entry", name,
                      "directory entry %zu (%s) is a duplicate, %s", file->position,
                      slot_place(layout, file->position, place),
                      is_empty ? "but an empty one" : "and CP/M cannot reach its data");
    }
    if (!nd_cpm_slot_has_printable_name(file->parts->slot)) {
        nd_report_add(report, ND_ODDITY, "odd-name", name,
                      "directory entry %zu (%s) has a control code in its name", file->position,
                      slot_place(layout, file->position, place));
    }
}

static void report_cross_link(const nd_volume *volume, size_t block, const char *name,
                              nd_report *report)
{
    const nd_cpm_directory *directory = nd_cpm_directory_of(volume);
    char place[ND_CPM_PLACE_SIZE];
    char other[ND_SHOWN_PATH_SIZE];
    nd_report_add(report, ND_DAMAGE, "cross-link", name, "block %zu (%s) is also part of %s", block,
                  block_place(&directory->layout, block, place),
                  nd_cpm_show(volume, directory->owners[block], other));
}

static void check_blocks(const nd_volume *volume, const nd_cpm_file *file, const char *name,
                         nd_cpm_block_set *seen, nd_report *report)
{
    const nd_cpm_layout *layout = &nd_cpm_directory_of(volume)->layout;
    char place[ND_CPM_PLACE_SIZE];
    size_t records = 0;
    size_t spare = 0;
    for (nd_cpm_walk walk = {0}; nd_cpm_walk_next(layout, file, &walk);) {
        records += walk.records;
        spare += walk.records == 0;
        if (!nd_cpm_is_data_block(layout, walk.block)) {
            continue;
        }
        if (!nd_cpm_block_set_add(seen, walk.block)) {
            report_cross_link(volume, walk.block, name, report);
        } else if (walk.block < layout->first_usable || walk.block >= layout->usable_end) {
            nd_report_add(report, ND_ODDITY, "reserved-block", name,
                          "block %zu (%s) is one that the system does not give to files",
                          walk.block, block_place(layout, walk.block, place));
        }
    }
    if (records < file->records) {
        nd_report_add(report, ND_ODDITY, "sparse", name,
                      "%zu of its %zu records lie in no block, and read as zeros (%s)",
                      file->records - records, file->records,
                      slot_place(layout, file->position, place));
    }
    if (spare > 0) {
        nd_report_add(report, ND_ODDITY, "spare-blocks", name,
                      "its record count leaves %zu of its blocks unused (%s)", spare,
                      slot_place(layout, file->position, place));
    }
}

static void check_free_space(const nd_cpm_directory *directory, nd_report *report)
{
    const nd_cpm_layout *layout = &directory->layout;
    char place[ND_CPM_PLACE_SIZE];
    if (nd_cpm_is_cut_short(layout)) {
        nd_report_add(report, ND_ODDITY, "short-image", NULL, "the image has %zu of its %zu bytes",
                      layout->view.disk->flat.size, nd_geometry_raw_size(&layout->view.geometry));
        return;
    }
    for (size_t block = layout->first_usable; block < layout->usable_end; block++) {
        size_t bad = 0;
        size_t sectors = nd_cpm_is_free(directory, block) ? layout->sectors_per_block : 0;
        nd_sector_status status = nd_cpm_find_bad(layout, block * sectors, sectors, &bad);
        if (status != ND_SECTOR_GOOD) {
            nd_report_add(report, ND_ODDITY, "bad-free-sector", NULL, "%s, in free space: %s",
                          nd_cpm_place(layout, bad, place), nd_sector_status_name(status));
        }
    }
}

bool nd_cpm_check(const nd_volume *volume, nd_report *report, nd_error *error)
{
    (void)error;
    const nd_cpm_directory *directory = nd_cpm_directory_of(volume);
    nd_cpm_block_set seen = {0};
    nd_cpm_check_slots(directory, report);
    for (size_t i = 0; i < directory->file_count; i++) {
        const nd_cpm_file *file = &directory->files[i];
        char name[ND_SHOWN_PATH_SIZE];
        if (!file->is_erased) {
            nd_cpm_show(volume, file, name);
            check_name(&directory->layout, file, name, report);
            nd_cpm_check_data(directory, file, name, report);
            check_blocks(volume, file, name, &seen, report);
        }
    }
    check_free_space(directory, report);
    return true;
}
