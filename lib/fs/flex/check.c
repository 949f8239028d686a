/* One pass over all chains, in which each sector is claimed once: the check and the map of use. */
#include "disk/ids.h"
#include "fs/flex/free_list.h"
#include "fs/flex/hier.h"
#include "fs/flex/operations.h"
#include "fs/flex/owners.h"
#include "fs/flex/random_map.h"

#include <stdlib.h>

typedef struct survey {
    const nd_flex_directory *directory;
    const nd_flex_disk *disk;
    nd_flex_owner *owners;
    nd_report *report;
    nd_flex_address cut; /* where a short image ends */
    bool needs_what_is_cut;
    nd_flex_address first_blank; /* of the lost sectors that hold nothing */
    size_t blank_count;
} survey;

static const char *show_owner(const survey *survey, nd_flex_owner owner,
                              char shown[ND_SHOWN_PATH_SIZE])
{
    if (owner >= ND_FLEX_FIRST_FILE) {
        return nd_flex_slot_show(survey->directory, owner - ND_FLEX_FIRST_FILE, shown);
    }
    return owner == ND_FLEX_FREE ? "the free list" : "the directory";
}

static void report_on(const survey *survey, nd_flex_owner owner, nd_severity severity,
                      const char *kind, const char *format, ...) ND_PRINTF(5);

static void report_on(const survey *survey, nd_flex_owner owner, nd_severity severity,
                      const char *kind, const char *format, ...)
{
    char shown[ND_SHOWN_PATH_SIZE];
    const char *name = show_owner(survey, owner, shown);
    bool is_file = owner >= ND_FLEX_FIRST_FILE;
    nd_buffer message = {0};
    if (!is_file) {
        nd_buffer_printf(&message, "%s: ", name);
    }
    va_list arguments;
    va_start(arguments, format);
    nd_buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    nd_report_add(survey->report, severity, kind, is_file ? name : NULL, "%s",
                  nd_buffer_text(&message));
    nd_buffer_free(&message);
}

/* Reports what is wrong with a chain that has been claimed; true if nothing is. */
static bool check_chain(survey *survey, nd_flex_owner owner, const nd_flex_chain *chain,
                        nd_flex_extent stated)
{
    char shown[ND_SHOWN_PATH_SIZE];
    if (chain->ending == ND_FLEX_STRAYS) {
        report_on(survey, owner, ND_DAMAGE, "cross-link", "shares sector %u/%u with %s",
                  ND_FLEX_PLACE(chain->next),
                  show_owner(survey, survey->owners[chain->next], shown));
        return false;
    }
    survey->needs_what_is_cut |= chain->ending == ND_FLEX_BREAKS && chain->next >= survey->cut;
    nd_error fault;
    const char *kind = nd_flex_judge(chain, stated, &fault);
    if (kind != NULL) {
        report_on(survey, owner, ND_DAMAGE, kind, "%s", fault.message);
    }
    return kind == NULL;
}

static void check_name(const survey *survey, size_t slot, const uint8_t *stored)
{
    const nd_flex_directory *directory = survey->directory;
    nd_flex_owner owner = ND_FLEX_FIRST_FILE + (nd_flex_owner)slot;
    const nd_flex_page *page = nd_flex_page_of(directory, slot);
    nd_flex_address sector = page->address;
    if (nd_flex_find_namesake(directory, slot) != slot) {
        report_on(survey, owner, ND_DAMAGE, "duplicate",
                  "a second entry of this name, in sector %u/%u", ND_FLEX_PLACE(sector));
    }
    if (slot > directory->folders[page->folder].end) {
        report_on(survey, owner, ND_ODDITY, "unreachable",
                  "its entry in sector %u/%u follows an unused one, where FLEX stops looking",
                  ND_FLEX_PLACE(sector));
    }
    nd_flex_extent stated = nd_flex_entry_extent(stored);
    if (stated.first == 0 && stated.count == 0) {
        report_on(survey, owner, ND_ODDITY, "unclosed",
                  "its entry in sector %u/%u has no chain: it was never closed, and is empty",
                  ND_FLEX_PLACE(sector));
    }
}

static void check_file(survey *survey, size_t slot, const uint8_t *stored)
{
    const nd_flex_disk *disk = survey->disk;
    nd_flex_owner owner = ND_FLEX_FIRST_FILE + (nd_flex_owner)slot;
    nd_flex_extent stated = nd_flex_entry_extent(stored);
    bool is_random = nd_flex_entry_is_random(disk, stored);
    nd_flex_address misnumbered = 0;
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, disk, stated.first);
    while (nd_flex_claim_next(&walk, survey->owners, owner)) {
        size_t record = nd_flex_record_at(disk, walk.chain.length - 1, is_random);
        if (misnumbered == 0 && nd_get_be16(walk.data + ND_FLEX_RECORD_NUMBER) != record) {
            misnumbered = walk.chain.last;
        }
    }
    if (!check_chain(survey, owner, &walk.chain, stated) || stated.count == 0) {
        return;
    }
    nd_error fault;
    if (is_random && !nd_flex_map_verify(disk, stated.first, &fault)) {
        report_on(survey, owner, ND_DAMAGE, "random-map", "%s", fault.message);
    } else if (misnumbered != 0 && !disk->variant->is_mini) {
        report_on(survey, owner, ND_ODDITY, "record-numbers",
                  "sector %u/%u has a record number that is out of step",
                  ND_FLEX_PLACE(misnumbered));
    }
}

static void check_free_list(survey *survey)
{
    nd_flex_extent stated = nd_flex_free_list(survey->disk);
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, survey->disk, stated.first);
    while (nd_flex_claim_next(&walk, survey->owners, ND_FLEX_FREE)) {
    }
    check_chain(survey, ND_FLEX_FREE, &walk.chain, stated);
}

/* Files come before the free list: if the two share sectors, it is the files that matter. */
static bool survey_chains(survey *survey, const nd_volume *volume, nd_report *report,
                          nd_error *error)
{
    const nd_flex_directory *directory = volume->state;
    *survey = (struct survey){
        .directory = directory,
        .disk = &directory->disk,
        .owners = nd_flex_owners_new(directory, error),
        .report = report,
        .cut = nd_flex_find_cut(&directory->disk),
    };
    if (survey->owners == NULL) {
        return false;
    }
    const uint8_t *stored = NULL;
    for (size_t slot = 0; (stored = nd_flex_next_entry(directory, &slot)) != NULL; slot++) {
        check_name(survey, slot, stored);
        if (nd_flex_folder_behind(directory, slot) == ND_FLEX_NONE) {
            check_file(survey, slot, stored);
        } else if (!nd_flex_hier_header_agrees(directory, slot)) {
            report_on(survey, ND_FLEX_FIRST_FILE + (nd_flex_owner)slot, ND_ODDITY, "folder-header",
                      "sector %u/%u gives it another name or parent",
                      ND_FLEX_PLACE(nd_flex_entry_extent(stored).first));
        }
    }
    check_free_list(survey);
    return true;
}

void nd_flex_check_folders(const nd_flex_directory *directory, nd_report *report)
{
    for (size_t folder = 0; folder < directory->folder_count; folder++) {
        bool is_removed =
            folder != ND_FLEX_ROOT && directory->folders[folder].first_page == ND_FLEX_NONE;
        nd_error fault;
        const char *kind = is_removed ? NULL : nd_flex_directory_judge(directory, folder, &fault);
        char shown[ND_SHOWN_PATH_SIZE];
        if (kind != NULL && folder == ND_FLEX_ROOT) {
            nd_report_add(report, ND_DAMAGE, kind, NULL, "the directory: %s", fault.message);
        } else if (kind != NULL) {
            nd_report_add(report, ND_DAMAGE, kind,
                          nd_flex_slot_show(directory, directory->folders[folder].slot, shown),
                          "%s", fault.message);
        }
    }
}

static void check_system_sectors(const nd_flex_directory *directory, nd_report *report)
{
    const nd_flex_disk *disk = &directory->disk;
    nd_sector_status status;
    const uint8_t *sir = nd_flex_read(disk, ND_FLEX_SIR_SECTOR, &status);
    if (status != ND_SECTOR_GOOD) {
        nd_report_add(report, ND_DAMAGE, "bad-sector", NULL,
                      "the system information record, sector 0/3, has a CRC error");
    }
    if (!nd_flex_geometry_is_stated(disk)) {
        nd_report_add(report, ND_DAMAGE, "geometry", NULL,
                      "sector 0/3 says %u tracks of %u sectors, but the disk has %u of %u",
                      sir[ND_FLEX_SIR_LAST_TRACK] + 1U, sir[ND_FLEX_SIR_SECTORS], disk->tracks,
                      disk->track_sectors);
    }
    nd_flex_check_folders(directory, report);
}

/* Other FLEX machines, such as the CoCo, have other rules; so it is no fault of the disk's. */
static void check_side_bytes(const nd_disk *medium, nd_report *report)
{
    size_t count = nd_disk_count_other_side_bytes(medium, ND_SIDE_BYTE_DENSITY);
    if (count > 0) {
        nd_report_add(report, ND_NOTE, "side-bytes", NULL,
                      "an SWTPC or EPCUF will not find %zu of the sectors: the side byte of their "
                      "IDs is not 0 in single density and 1 in double",
                      count);
    }
}

static void check_size(const survey *survey)
{
    const nd_flex_disk *disk = survey->disk;
    if (survey->cut != 0) {
        nd_report_add(survey->report, survey->needs_what_is_cut ? ND_DAMAGE : ND_ODDITY,
                      "truncated", NULL, "the image ends before sector %u/%u of its %u tracks",
                      ND_FLEX_PLACE(survey->cut), disk->stated_tracks);
    }
    size_t end = nd_flex_address_count(disk);
    for (size_t address = end / disk->tracks * disk->stated_tracks; address < end; address++) {
        if (survey->owners[address] != ND_FLEX_NOBODY) {
            report_on(survey, survey->owners[address], ND_ODDITY, "surplus-track",
                      "uses sector %u/%u, past the last track that sector 0/3 admits to",
                      ND_FLEX_PLACE((nd_flex_address)address));
            return;
        }
    }
}

/* Nothing can overwrite what is lost, and NEWDISK loses bad sectors on purpose: it is no damage. */
static void report_lost(const nd_flex_run *run, void *context)
{
    survey *survey = context;
    if (run->has_data) {
        nd_report_add(survey->report, ND_ODDITY, "orphan", NULL,
                      "lost data that belongs to no file: sectors %u/%u to %u/%u (%zu in all)",
                      ND_FLEX_PLACE(run->extent.first), ND_FLEX_PLACE(run->extent.last),
                      run->extent.count);
        return;
    }
    survey->first_blank = survey->blank_count == 0 ? run->extent.first : survey->first_blank;
    survey->blank_count += run->extent.count;
}

bool nd_flex_check(const nd_volume *volume, nd_report *report, nd_error *error)
{
    const nd_flex_directory *directory = volume->state;
    nd_error fault;
    if (!nd_flex_check_alignment(&directory->disk, &fault)) {
        nd_report_add(report, ND_DAMAGE, "shifted", NULL, "%s", fault.message);
        return true;
    }
    check_system_sectors(directory, report);
    check_side_bytes(volume->view.disk, report);
    survey survey;
    if (!survey_chains(&survey, volume, report, error)) {
        return false;
    }
    check_size(&survey);
    bool done = nd_flex_visit_lost(survey.disk, survey.owners, report_lost, &survey, error);
    if (survey.blank_count > 0) {
        nd_report_add(report, ND_ODDITY, "lost-space", NULL,
                      "lost space that is neither used nor free: sectors from %u/%u (%zu in all)",
                      ND_FLEX_PLACE(survey.first_blank), survey.blank_count);
    }
    free(survey.owners);
    return done;
}

void nd_flex_map_use(const nd_volume *volume, nd_use_visitor *visit, void *context)
{
    nd_error ignored;
    survey survey;
    if (!survey_chains(&survey, volume, NULL, &ignored)) {
        return;
    }
    const nd_flex_disk *disk = survey.disk;
    size_t index = 0;
    for (nd_flex_address address = ND_FLEX_BOOT_SECTOR; nd_flex_index(disk, address, &index);
         address = nd_flex_following(disk, address)) {
        nd_flex_owner owner = survey.owners[address];
        if (address < disk->variant->directory) {
            visit(index, ND_USE_SYSTEM, NULL, context);
        } else if (owner >= ND_FLEX_FIRST_FILE) {
            nd_entry entry;
            nd_flex_slot_decode(survey.directory, owner - ND_FLEX_FIRST_FILE, &entry);
            visit(index, ND_USE_FILE, &entry, context);
        } else if (owner != ND_FLEX_NOBODY) {
            visit(index, owner == ND_FLEX_FREE ? ND_USE_FREE : ND_USE_DIRECTORY, NULL, context);
        }
    }
    free(survey.owners);
}
