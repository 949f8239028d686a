/* Reading and writing files. */
#include "fs/abc/file.h"

#include "base/path.h"
#include "base/text.h"
#include "fs/abc/operations.h"

/* ABC-DOS takes this many sectors for a new file, and keeps them if nothing is written to it. */
enum { FIRST_ALLOTMENT = 32 };

bool nd_abc_is_trimmed(const nd_volume *volume, const nd_abc_chain *chain, unsigned records)
{
    return chain->count <= nd_abc_clusters_for(volume, records) ||
           (records <= 1 && nd_abc_chain_length(volume, chain) == FIRST_ALLOTMENT);
}

/* The last record of an unbroken row after `position`. What cannot be read may be one. */
static unsigned follow_prefixes(const nd_volume *volume, const nd_abc_chain *chain,
                                unsigned position)
{
    for (; position + 1 < nd_abc_chain_length(volume, chain); position++) {
        uint8_t bytes[ND_ABC_SECTOR_SIZE];
        unsigned sector = nd_abc_chain_sector(volume, chain, position + 1);
        if (nd_abc_get(volume, sector, bytes) == ND_SECTOR_GOOD &&
            !nd_abc_has_prefix(bytes, chain->id, position + 1)) {
            break;
        }
    }
    return position;
}

unsigned nd_abc_count_records(const nd_volume *volume, const nd_abc_chain *chain, unsigned length)
{
    if (chain->count == 0) {
        return 0;
    }
    unsigned records = length > 0 ? (unsigned)nd_min(length, nd_abc_chain_length(volume, chain)) - 1
                                  : follow_prefixes(volume, chain, 0);
    /*
     * The DOS trims a file when it closes it. If the last cluster is the file's, then a wrong
     * prefix before it is not the end; nor is a length that the records run on past.
     */
    unsigned last_cluster = (chain->count - 1) * nd_abc_cluster_size(volume);
    bool goes_on = !nd_abc_is_trimmed(volume, chain, records) &&
                   nd_abc_chain_fits(volume, chain, last_cluster) &&
                   (length == 0 || follow_prefixes(volume, chain, records) >= last_cluster);
    return goes_on ? follow_prefixes(volume, chain, last_cluster) : records;
}

unsigned nd_abc_length_for(const nd_volume *volume, unsigned records)
{
    return nd_abc_layout_of(volume)->is_ufd ? records + 1 : 0;
}

/* With no header to go by, takes the clusters that follow on for as long as they are the file's. */
static void guess_chain(const nd_volume *volume, const nd_abc_slot *slot, nd_abc_chain *chain)
{
    unsigned end = nd_abc_cluster_end(volume);
    chain->id = slot->id;
    chain->count = 0;
    if (slot->cluster < nd_abc_first_cluster(volume) || slot->cluster >= end) {
        return;
    }
    nd_abc_chain_run(chain, slot->cluster, end - slot->cluster);
    unsigned records = 0;
    while (nd_abc_chain_fits(volume, chain, records + 1)) {
        records++;
    }
    chain->count = records == 0 ? 0 : nd_abc_clusters_for(volume, records);
}

static nd_abc_ending ending_after(const nd_volume *volume, const nd_abc_slot *slot,
                                  const nd_abc_chain *chain, unsigned records)
{
    char name[ND_NAME_SIZE];
    nd_buffer stored = {0};
    for (unsigned position = 1; position <= records; position++) {
        uint8_t data[ND_ABC_SECTOR_SIZE];
        nd_abc_get(volume, nd_abc_chain_sector(volume, chain, position), data);
        nd_buffer_append(&stored, data + ND_ABC_PREFIX_SIZE, ND_ABC_RECORD_SIZE);
    }
    nd_abc_slot_name(slot, name);
    nd_abc_ending ending =
        stored.failed ? ND_ABC_MAY_END : nd_abc_judge_ending(name, nd_buffer_span(&stored));
    nd_buffer_free(&stored);
    return ending;
}

/* Records past the length are the file's if it lacks its end without them; else an earlier one's.
 */
static void look_past_length(const nd_volume *volume, const nd_abc_slot *slot, nd_abc_file *file)
{
    const nd_abc_chain *chain = &file->chain;
    file->may_run_on = slot->length > 0 && nd_abc_chain_fits(volume, chain, file->records + 1) &&
                       ending_after(volume, slot, chain, file->records) != ND_ABC_ENDS;
    unsigned most = file->records + nd_abc_cluster_size(volume);
    for (unsigned records = file->records + 1;
         file->may_run_on && records < most && nd_abc_chain_fits(volume, chain, records);
         records++) {
        if (ending_after(volume, slot, chain, records) == ND_ABC_ENDS) {
            file->records = records;
            file->may_run_on = false;
        }
    }
}

void nd_abc_open(const nd_volume *volume, const nd_abc_slot *slot, nd_abc_file *file)
{
    nd_abc_chain *chain = &file->chain;
    file->header = nd_abc_read_header(volume, slot->cluster, chain);
    if (file->header == ND_ABC_HEADER_MISSING) {
        guess_chain(volume, slot, chain);
    } else if (chain->id != slot->id) {
        file->header = ND_ABC_HEADER_FOREIGN;
        if (!nd_abc_chain_fits(volume, chain, 1)) {
            chain->id = slot->id;
        }
    }
    file->records = nd_abc_count_records(volume, chain, slot->length);
    look_past_length(volume, slot, file);
}

static bool judge_header(const nd_volume *volume, const nd_abc_slot *slot, const nd_abc_file *file,
                         const char *shown, nd_report *report)
{
    static const char *const faults[] = {
        [ND_ABC_HEADER_FOREIGN] = "the header is another file's",
        [ND_ABC_HEADER_BROKEN] = "the header lists sectors that no file can have",
        [ND_ABC_HEADER_MISSING] = "the file's header is not there",
    };
    unsigned sector = slot->cluster * nd_abc_cluster_size(volume);
    nd_sector_status status = nd_abc_status(volume, sector);
    if (status != ND_SECTOR_GOOD && slot->cluster < nd_abc_cluster_end(volume)) {
        nd_report_add(report, ND_DAMAGE, "bad-sector", shown, "%s, the file's header: %s",
                      nd_abc_where(volume, sector).text, nd_sector_status_name(status));
    } else if (faults[file->header] != NULL) {
        nd_report_add(report, ND_DAMAGE, "bad-header", shown, "%s: %s",
                      nd_abc_where(volume, sector).text, faults[file->header]);
    } else if (slot->length != 0 && slot->length != file->records + 1) {
        nd_report_add(report, ND_DAMAGE, "wrong-length", shown,
                      "%s: the file has %u sectors, but the entry says %u",
                      nd_abc_where(volume, sector).text, file->records + 1, slot->length);
    } else {
        return true;
    }
    return false;
}

/* The sectors of a file that have one kind of fault. */
typedef struct tally {
    unsigned count;
    unsigned first;
} tally;

static void count_fault(tally *faults, unsigned sector)
{
    faults->first = faults->count++ == 0 ? sector : faults->first;
}

static void report_faults(const nd_volume *volume, tally faults, nd_severity severity,
                          const char *kind, const char *what, const char *shown, nd_report *report)
{
    if (faults.count == 1) {
        nd_report_add(report, severity, kind, shown, "%s: %s",
                      nd_abc_where(volume, faults.first).text, what);
    } else if (faults.count > 1) {
        nd_report_add(report, severity, kind, shown, "%s: %s, the first of %u such sectors",
                      nd_abc_where(volume, faults.first).text, what, faults.count);
    }
}

/*
 * A program that writes its records out of order can leave some as the formatter made them. In a
 * kind of file that is written from start to end, such a sector has lost its data.
 */
static bool may_have_gaps(const nd_volume *volume, const nd_abc_slot *slot, const nd_abc_file *file)
{
    char name[ND_NAME_SIZE];
    nd_abc_slot_name(slot, name);
    return !nd_text_has_word("ABS BAC BAS REL SYS TXT", nd_path_extension(name)) &&
           nd_abc_chain_fits(volume, &file->chain, file->records);
}

bool nd_abc_read_file(const nd_volume *volume, const nd_abc_slot *slot, const nd_abc_file *file,
                      nd_buffer *bytes, const char *shown, nd_report *report)
{
    bool has_header = judge_header(volume, slot, file, shown, report);
    tally bad = {0};
    tally misfits = {0};
    tally gaps = {0};
    for (unsigned position = 1; position <= file->records; position++) {
        uint8_t data[ND_ABC_SECTOR_SIZE];
        unsigned sector = nd_abc_chain_sector(volume, &file->chain, position);
        if (nd_abc_get(volume, sector, data) != ND_SECTOR_GOOD) {
            count_fault(&bad, sector);
        } else if (!nd_abc_has_prefix(data, file->chain.id, position)) {
            bool is_gap = nd_all_equal(data, sizeof data, nd_abc_filler(volume)) &&
                          may_have_gaps(volume, slot, file);
            count_fault(is_gap ? &gaps : &misfits, sector);
        }
        if (bytes != NULL) {
            nd_buffer_append(bytes, data + ND_ABC_PREFIX_SIZE, ND_ABC_RECORD_SIZE);
        }
    }
    report_faults(volume, bad, ND_DAMAGE, "bad-sector",
                  nd_sector_status_name(nd_abc_status(volume, bad.first)), shown, report);
    report_faults(volume, misfits, ND_DAMAGE, "wrong-prefix", "its prefix is not this file's",
                  shown, report);
    report_faults(volume, gaps, ND_ODDITY, "unwritten-record", "a record that was never written",
                  shown, report);
    return has_header && bad.count == 0 && misfits.count == 0;
}

bool nd_abc_read_whole(const nd_volume *volume, const nd_abc_slot *slot, const nd_abc_file *file,
                       nd_buffer *bytes, nd_error *error)
{
    nd_report report = {0};
    nd_abc_read_file(volume, slot, file, bytes, NULL, &report);
    bool is_whole = nd_buffer_check(bytes, error) && nd_report_check(&report, error);
    nd_report_free(&report);
    return is_whole;
}

bool nd_abc_read(const nd_volume *volume, const nd_entry *entry, nd_buffer *bytes, nd_error *error)
{
    nd_abc_slot slot;
    nd_abc_file file;
    if (!nd_abc_entry_to_slot(volume, entry, &slot, error)) {
        return false;
    }
    if (nd_abc_names_folder(&slot)) {
        return ND_FAIL(error, ND_INVALID, "it is a subdirectory");
    }
    nd_abc_open(volume, &slot, &file);
    return nd_abc_read_whole(volume, &slot, &file, bytes, error);
}

bool nd_abc_write_file(nd_volume *volume, nd_abc_slot *slot, nd_span bytes, nd_error *error)
{
    size_t records = nd_divide_up(bytes.size, ND_ABC_RECORD_SIZE);
    nd_abc_chain chain;
    if (!nd_abc_allocate(volume, records, false, &chain, error)) {
        return false;
    }
    for (unsigned position = 0; position <= records; position++) {
        uint8_t sector[ND_ABC_SECTOR_SIZE] = {0};
        nd_abc_put_prefix(sector, slot->id, position);
        if (position > 0) {
            nd_span rest = nd_span_from(bytes, (position - 1) * ND_ABC_RECORD_SIZE);
            memcpy(sector + ND_ABC_PREFIX_SIZE, rest.data, nd_min(rest.size, ND_ABC_RECORD_SIZE));
        }
        nd_abc_put(volume, nd_abc_chain_sector(volume, &chain, position), sector);
    }
    nd_abc_adopt(volume, slot, &chain, (unsigned)records);
    return true;
}

void nd_abc_adopt(nd_volume *volume, nd_abc_slot *slot, nd_abc_chain *chain, unsigned records)
{
    chain->id = slot->id;
    slot->cluster = chain->clusters[0];
    slot->length = nd_abc_length_for(volume, records);
    nd_abc_stamp(volume, chain, records);
    nd_abc_mark_chain(volume, chain, true);
    nd_abc_put_slot(volume, slot);
}
