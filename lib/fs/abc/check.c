/* Checking the maps, the entry counts and the backup against what a survey found. */
#include "disk/ids.h"
#include "fs/abc/deleted.h"
#include "fs/abc/operations.h"
#include "fs/abc/survey.h"

static void check_counts(const nd_volume *volume, unsigned directory, const char *shown,
                         nd_report *report)
{
    uint8_t counts[ND_ABC_SECTOR_SIZE];
    if (nd_abc_get(volume, nd_abc_counts_sector(volume, directory), counts) > ND_SECTOR_BAD_CRC) {
        return;
    }
    for (unsigned index = 0; index < nd_abc_directory_size(volume, directory); index++) {
        uint8_t entries[ND_ABC_SECTOR_SIZE];
        nd_abc_get_entries(volume, directory + index, entries);
        unsigned stored = counts[ND_ABC_COUNTS + index];
        unsigned actual = nd_abc_count_entries(entries);
        if (stored == actual) {
            continue;
        }
        /* UFD-DOS skips a sector whose count is 0, on any disk. ABC-DOS pays counts no heed. */
        unsigned files = actual - (nd_get_be16(entries) == 0);
        bool is_harmless =
            stored == files || (!nd_abc_layout_of(volume)->is_ufd && (stored > 0 || files == 0));
        nd_report_add(report, is_harmless ? ND_ODDITY : ND_DAMAGE, "wrong-count", shown,
                      "%s: the entry count is %u, but should be %u",
                      nd_abc_where(volume, directory + index).text, stored, actual);
    }
}

static void check_backup(const nd_volume *volume, nd_report *report)
{
    unsigned first = nd_abc_layout_of(volume)->backup_sector;
    nd_abc_backup backup;
    nd_abc_read_backup(volume, &backup);
    for (unsigned index = 0; first != 0 && index < ND_COUNT(backup.sectors); index++) {
        uint8_t entries[ND_ABC_SECTOR_SIZE];
        nd_abc_get_entries(volume, ND_ABC_TOP + index, entries);
        if (memcmp(entries, backup.sectors[index], sizeof entries) != 0) {
            nd_report_add(report, ND_ODDITY, "stale-backup", NULL,
                          "%s: the backup differs from the directory, as it does after UFD-DOS "
                          "has written to the disk",
                          nd_abc_where(volume, first + index).text);
        }
    }
}

static nd_abc_place where_cluster(const nd_volume *volume, unsigned cluster)
{
    return nd_abc_where(volume, cluster * nd_abc_cluster_size(volume));
}

/* What the DOS would hand out again although it is in use: one finding for each owner's run. */
static void check_taken(const nd_volume *volume, const nd_abc_survey *survey, nd_report *report)
{
    unsigned end = nd_abc_cluster_end(volume);
    bool is_in_run = false;
    for (unsigned cluster = 0; cluster < end; cluster++) {
        const nd_abc_node *owner = survey->owners[cluster];
        bool continues = is_in_run && owner == survey->owners[cluster - 1];
        is_in_run =
            nd_abc_is_taken(&survey->used, cluster) && !nd_abc_is_taken(&survey->bitmap, cluster);
        if (is_in_run && !continues) {
            char shown[ND_SHOWN_PATH_SIZE];
            nd_report_add(
                report, ND_DAMAGE, "marked-free",
                owner == NULL ? NULL : nd_entry_show(&owner->entry, volume->charset, shown),
                "%s is in use, but the bitmap has it as free", where_cluster(volume, cluster).text);
        }
    }
}

static void check_lost(const nd_volume *volume, const nd_abc_survey *survey, nd_report *report)
{
    unsigned end = nd_abc_cluster_end(volume);
    unsigned count = 0;
    unsigned first = 0;
    for (unsigned cluster = 0; cluster < end; cluster++) {
        nd_abc_remains remains;
        if (!nd_abc_is_lost(survey, cluster)) {
            continue;
        }
        first = count++ == 0 ? cluster : first;
        if (nd_abc_find_remains(volume, &survey->used, cluster, &remains)) {
            nd_report_add(report, ND_DAMAGE, "lost-file", NULL,
                          "%s: the header of a file that no entry leads to",
                          where_cluster(volume, cluster).text);
        }
    }
    if (count > 0) {
        unsigned sectors = count * nd_abc_cluster_size(volume);
        nd_report_add(report, ND_ODDITY, "lost-space", NULL,
                      "%s: marked as taken, but in no file (%u sector%s in all)",
                      where_cluster(volume, first).text, sectors, sectors == 1 ? "" : "s");
    }
}

static void check_maps(const nd_volume *volume, const nd_abc_survey *survey, nd_report *report)
{
    unsigned sector = nd_abc_layout_of(volume)->bitmap_sector;
    nd_sector_status status = nd_abc_status(volume, sector);
    if (!survey->has_lock_out) {
        nd_report_add(report, ND_ODDITY, "bad-lock-out", NULL,
                      "%s: the lock-out map does not fit the disk",
                      nd_abc_where(volume, sector + 1).text);
    }
    if (status != ND_SECTOR_GOOD) {
        nd_report_add(report, ND_DAMAGE, "bad-sector", NULL, "%s, the bitmap: %s",
                      nd_abc_where(volume, sector).text, nd_sector_status_name(status));
        return;
    }
    check_taken(volume, survey, report);
    if (!nd_abc_map_fits(volume, &survey->bitmap)) {
        nd_report_add(report, ND_DAMAGE, "bad-bitmap", NULL,
                      "%s: the bitmap has free space where no file can be",
                      nd_abc_where(volume, sector).text);
    }
    check_lost(volume, survey, report);
}

static void check_free_sectors(const nd_volume *volume, const nd_abc_survey *survey,
                               nd_report *report)
{
    unsigned size = nd_abc_cluster_size(volume);
    unsigned end = nd_abc_cluster_end(volume) * size;
    unsigned count = 0;
    unsigned first = 0;
    for (unsigned sector = 0; sector < end; sector++) {
        if (!nd_abc_is_taken(&survey->bitmap, sector / size) &&
            nd_abc_status(volume, sector) != ND_SECTOR_GOOD) {
            first = count++ == 0 ? sector : first;
        }
    }
    if (count > 0) {
        nd_report_add(report, ND_ODDITY, "bad-free-sector", NULL,
                      "%s, which is free: %s (%u in all)", nd_abc_where(volume, first).text,
                      nd_sector_status_name(nd_abc_status(volume, first)), count);
    }
}

/* What keeps the real drive from reading a disk whose files are all there. */
static void check_recording(const nd_view *view, nd_report *report)
{
    if (view->geometry.missed_order != NULL) {
        nd_report_add(report, ND_ODDITY, "sector-order", NULL,
                      "the sectors are numbered in logical order, as when such a raw image is "
                      "written to a disk as it is; an ABC 830 reads them scrambled");
    }
    const nd_track *first = nd_disk_track(view->disk, 0, 0);
    if (nd_geometry_omits_first_track(&view->geometry) && first != NULL && first->count == 0) {
        nd_report_add(
            report, ND_NOTE, "first-track", NULL,
            "track 0 side 0 is unformatted, which the DOS does not mind but other tools do");
    }
}

bool nd_abc_check(const nd_volume *volume, nd_report *report, nd_error *error)
{
    nd_abc_survey *survey = nd_abc_take_survey(volume, report, error);
    if (survey == NULL) {
        return false;
    }
    unsigned sector = 0;
    if (nd_abc_is_truncated(volume, survey, &sector)) {
        nd_report_add(report, ND_DAMAGE, "truncated", NULL, "the image ends before %s",
                      nd_abc_where(volume, sector).text);
    } else if (nd_disk_has_own_ids(volume->view.disk)) {
        check_free_sectors(volume, survey, report);
    }
    check_recording(&volume->view, report);
    check_maps(volume, survey, report);
    check_counts(volume, ND_ABC_TOP, NULL, report);
    for (size_t i = 0; i < survey->tree.count; i++) {
        const nd_abc_node *node = &survey->tree.nodes[i];
        char shown[ND_SHOWN_PATH_SIZE];
        if (node->kind == ND_ABC_FOLDER) {
            check_counts(volume, nd_abc_folder_directory(volume, &node->slot),
                         nd_entry_show(&node->entry, volume->charset, shown), report);
        }
    }
    check_backup(volume, report);
    nd_abc_survey_free(survey);
    return true;
}
