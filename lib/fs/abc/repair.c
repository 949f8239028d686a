/* Repair: the order of its stages, and those that concern sectors, entries and maps. */
#include "fs/abc/repair.h"

#include "fs/abc/operations.h"

enum { MOST_ROUNDS = 4 };

typedef bool stage(nd_abc_repairer *repairer, nd_error *error);

void nd_abc_say(const nd_abc_repairer *repairer, const nd_entry *entry, const char *format, ...)
{
    char shown[ND_SHOWN_PATH_SIZE];
    nd_buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    nd_buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    nd_report_add(repairer->report, ND_NOTE, "repaired",
                  entry == NULL ? NULL : nd_entry_show(entry, repairer->volume->charset, shown),
                  "%s", nd_buffer_text(&message));
    nd_buffer_free(&message);
}

unsigned nd_abc_find_lost(const nd_abc_repairer *repairer, uint8_t id, unsigned position,
                          unsigned start)
{
    const nd_volume *volume = repairer->volume;
    for (unsigned step = 0; step < ND_ABC_MOST_CLUSTERS; step++) {
        unsigned cluster = (start + step) % ND_ABC_MOST_CLUSTERS;
        uint8_t bytes[ND_ABC_SECTOR_SIZE];
        if (nd_abc_is_lost(repairer->survey, cluster) &&
            nd_abc_get(volume, cluster * nd_abc_cluster_size(volume), bytes) == ND_SECTOR_GOOD &&
            nd_abc_has_prefix(bytes, id, position)) {
            return cluster;
        }
    }
    return 0;
}

static bool is_needed(const nd_abc_repairer *repairer, unsigned sector)
{
    const nd_volume *volume = repairer->volume;
    unsigned cluster = sector / nd_abc_cluster_size(volume);
    if (cluster < nd_abc_first_cluster(volume)) {
        return sector >= ND_ABC_TOP || sector == nd_abc_layout_of(volume)->bitmap_sector;
    }
    return repairer->survey->owners[cluster] != NULL;
}

/* Adds what the image lacks, and makes the bad sectors in use good, with the data that they have.
 */
static bool mend_sectors(nd_abc_repairer *repairer, nd_error *error)
{
    nd_volume *volume = repairer->volume;
    unsigned size = nd_abc_cluster_size(volume);
    unsigned sector = 0;
    bool is_truncated = nd_abc_is_truncated(volume, repairer->survey, &sector);
    bool lacks_sectors = is_truncated;
    const nd_abc_node *last_owner = NULL;
    if (is_truncated) {
        nd_abc_say(repairer, NULL, "made the image full size; it ended before %s",
                   nd_abc_where(volume, sector).text);
    }
    for (sector = 0; sector < nd_abc_cluster_end(volume) * size; sector++) {
        uint8_t bytes[ND_ABC_SECTOR_SIZE];
        nd_sector_status status = nd_abc_get(volume, sector, bytes);
        const nd_abc_node *owner = repairer->survey->owners[sector / size];
        bool is_told = is_truncated && owner == last_owner; /* once a file is enough then */
        if (status == ND_SECTOR_GOOD || !is_needed(repairer, sector) || is_told) {
            continue;
        }
        last_owner = owner;
        lacks_sectors |= status == ND_SECTOR_MISSING;
        nd_abc_put(volume, sector, bytes);
        nd_abc_say(repairer, owner == NULL ? NULL : &owner->entry, "%s: %s; %s",
                   nd_abc_where(volume, sector).text, nd_sector_status_name(status),
                   status == ND_SECTOR_BAD_CRC ? "kept as it was read, which may be wrong"
                                               : "what is lacking is now zeros");
    }
    return !lacks_sectors || nd_disk_complete(volume->view.disk, &volume->view.geometry, 0, error);
}

/* An entry that leads astray may have lost its way to a header that is still there. */
static bool relink(nd_abc_repairer *repairer, nd_abc_node *node)
{
    nd_volume *volume = repairer->volume;
    nd_abc_chain chain;
    unsigned parent = 0;
    if (!nd_abc_has_readable_name(&node->slot) ||
        (nd_abc_read_header(volume, node->slot.cluster, &chain) != ND_ABC_HEADER_MISSING &&
         chain.id == node->slot.id && node->kind != ND_ABC_JUNK)) {
        return false;
    }
    unsigned cluster = nd_abc_find_lost(repairer, node->slot.id, 0, 0);
    if (cluster == 0 || cluster == node->slot.cluster ||
        nd_abc_read_header(volume, cluster, &chain) != ND_ABC_HEADER_GOOD ||
        nd_abc_is_stray_folder(volume, cluster, &parent) != node->entry.is_folder ||
        (node->entry.is_folder ? parent != node->slot.directory
                               : node->slot.length > nd_abc_chain_length(volume, &chain))) {
        return false;
    }
    node->slot.cluster = cluster;
    nd_abc_mark(&repairer->survey->used, cluster, true);
    nd_abc_put_slot(volume, &node->slot);
    nd_abc_say(repairer, &node->entry, "led the entry back to its header at %s",
               nd_abc_where(volume, cluster * nd_abc_cluster_size(volume)).text);
    return true;
}

static void rename_twin(nd_abc_repairer *repairer, nd_abc_node *node)
{
    nd_entry renamed = node->entry;
    char shown[ND_SHOWN_PATH_SIZE];
    nd_abc_make_name_unique(repairer->volume, &node->slot);
    nd_abc_put_slot(repairer->volume, &node->slot);
    nd_abc_slot_to_entry(&node->slot, &renamed);
    nd_abc_say(repairer, &node->entry, "renamed the second file of this name to %s",
               nd_entry_show(&renamed, repairer->volume->charset, shown));
}

static bool mend_entries(nd_abc_repairer *repairer, nd_error *error)
{
    (void)error;
    nd_volume *volume = repairer->volume;
    unsigned last_cleared = 0;
    for (size_t i = 0; i < repairer->survey->tree.count; i++) {
        nd_abc_node *node = &repairer->survey->tree.nodes[i];
        unsigned sector = nd_abc_slot_sector(&node->slot);
        if (node->kind != ND_ABC_FOLDER && relink(repairer, node)) {
            continue;
        }
        if (node->kind == ND_ABC_JUNK) {
            nd_abc_clear_slot(volume, &node->slot);
            if (node->entry.is_folder || sector != last_cleared) {
                nd_abc_say(repairer, node->entry.is_folder ? &node->entry : NULL,
                           "%s: cleared what was no usable entry",
                           nd_abc_where(volume, sector).text);
            }
            last_cleared = sector;
        } else if (node->kind == ND_ABC_FOLDER && (!node->is_whole || node->is_crossed)) {
            nd_abc_adopt_folder(volume, &node->slot);
            nd_abc_say(repairer, &node->entry, "wrote the subdirectory's header and link anew");
        }
        if (node->is_twin) {
            rename_twin(repairer, node);
        }
    }
    return true;
}

/* Marks what is in use as taken; and, if asked, what is lost as free. */
static void mend_bitmap(nd_abc_repairer *repairer, bool frees_lost)
{
    const nd_abc_survey *survey = repairer->survey;
    nd_abc_map bitmap = survey->bitmap;
    bool is_believable = nd_abc_map_fits(repairer->volume, &bitmap);
    unsigned end = is_believable ? nd_abc_cluster_end(repairer->volume) : ND_ABC_MOST_CLUSTERS;
    unsigned count = 0;
    for (unsigned cluster = 0; cluster < end; cluster++) {
        bool was_taken = nd_abc_is_taken(&bitmap, cluster);
        bool is_taken = frees_lost
                            ? was_taken && !nd_abc_is_lost(survey, cluster)
                            : was_taken || nd_abc_is_taken(&survey->used, cluster) ||
                                  (!is_believable && nd_abc_is_taken(&survey->lock_out, cluster));
        nd_abc_mark(&bitmap, cluster, is_taken);
        count += is_taken != was_taken;
    }
    if (count > 0) {
        nd_abc_put_bitmap(repairer->volume, &bitmap);
        nd_abc_say(repairer, NULL, "marked %u cluster%s as %s in the bitmap", count,
                   count == 1 ? "" : "s", frees_lost ? "free" : "taken");
    }
}

static bool take_used_space(nd_abc_repairer *repairer, nd_error *error)
{
    (void)error;
    mend_bitmap(repairer, false);
    return true;
}

static void mend_counts(nd_abc_repairer *repairer, unsigned directory, const nd_entry *entry)
{
    nd_volume *volume = repairer->volume;
    unsigned backup = directory == ND_ABC_TOP ? nd_abc_layout_of(volume)->backup_sector : 0;
    uint8_t counts[ND_ABC_SECTOR_SIZE];
    nd_abc_get(volume, nd_abc_counts_sector(volume, directory), counts);
    for (unsigned index = 0; index < nd_abc_directory_size(volume, directory); index++) {
        uint8_t entries[ND_ABC_SECTOR_SIZE];
        uint8_t copy[ND_ABC_SECTOR_SIZE];
        nd_abc_get_entries(volume, directory + index, entries);
        bool is_miscounted = counts[ND_ABC_COUNTS + index] != nd_abc_count_entries(entries);
        bool is_stale = backup != 0 &&
                        nd_abc_get(volume, backup + index, copy) != ND_SECTOR_MISSING &&
                        memcmp(copy, entries, sizeof copy) != 0;
        if (is_miscounted || is_stale) {
            nd_abc_put_entries(volume, directory, index, entries);
            nd_abc_say(repairer, entry, "%s: %s", nd_abc_where(volume, directory + index).text,
                       is_miscounted ? "corrected the entry count" : "copied to the backup");
        }
    }
}

static bool settle_accounts(nd_abc_repairer *repairer, nd_error *error)
{
    (void)error;
    nd_volume *volume = repairer->volume;
    const nd_abc_survey *survey = repairer->survey;
    unsigned lock_out = nd_abc_layout_of(volume)->bitmap_sector + 1;
    mend_bitmap(repairer, true);
    if (!survey->has_lock_out && nd_abc_status(volume, lock_out) != ND_SECTOR_MISSING) {
        nd_abc_put(volume, lock_out, survey->lock_out.bytes);
        nd_abc_say(repairer, NULL, "wrote the lock-out map anew");
    }
    mend_counts(repairer, ND_ABC_TOP, NULL);
    for (size_t i = 0; i < survey->tree.count; i++) {
        const nd_abc_node *node = &survey->tree.nodes[i];
        if (node->kind == ND_ABC_FOLDER) {
            mend_counts(repairer, nd_abc_folder_directory(volume, &node->slot), &node->entry);
        }
    }
    return true;
}

/* All that could be a file gets an entry before any stage takes free space or frees lost space. */
static stage *const stages[] = {
    mend_sectors,         mend_entries,    nd_abc_recover_folder,  nd_abc_mend_files,
    nd_abc_recover_files, take_used_space, nd_abc_recover_records, settle_accounts,
};

static bool run_stage(nd_abc_repairer *repairer, stage *run, nd_error *error)
{
    bool done = true;
    for (repairer->again = true; done && repairer->again;) {
        repairer->again = false;
        repairer->survey = nd_abc_take_survey(repairer->volume, NULL, error);
        done = repairer->survey != NULL && run(repairer, error);
        nd_abc_survey_free(repairer->survey);
    }
    return done;
}

static bool is_sound(const nd_volume *volume, nd_error *error)
{
    nd_report report = {0};
    bool sound = nd_abc_check(volume, &report, error) && nd_report_check(&report, error);
    nd_report_free(&report);
    return sound;
}

bool nd_abc_repair(nd_volume *volume, nd_report *report, nd_error *error)
{
    nd_abc_repairer repairer = {.volume = volume, .report = report};
    if (!nd_abc_check_writable(volume, error)) {
        return false;
    }
    nd_abc_read_backup(volume, &repairer.backup);
    /* A subdirectory that comes back can bring damage of its own with it. */
    for (unsigned round = 0; round < MOST_ROUNDS; round++) {
        for (size_t i = 0; i < ND_COUNT(stages); i++) {
            if (!run_stage(&repairer, stages[i], error)) {
                return false;
            }
        }
        if (is_sound(volume, error)) {
            return true;
        }
    }
    return ND_FAIL_IN(error, "could not be repaired");
}
