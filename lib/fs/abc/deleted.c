#include "fs/abc/deleted.h"

#include "fs/abc/operations.h"
#include "program/abc_abs.h"

#include <stdio.h>

enum { ABC_80_BASIC = 0x82, BASIC_II = 0x8F }; /* the first byte of a tokenised program */

void nd_abc_read_backup(const nd_volume *volume, nd_abc_backup *backup)
{
    unsigned first = nd_abc_layout_of(volume)->backup_sector;
    memset(backup, ND_ABC_FREE, sizeof *backup);
    for (unsigned i = 0; first != 0 && i < ND_COUNT(backup->sectors); i++) {
        nd_abc_get_entries(volume, first + i, backup->sectors[i]);
    }
}

static bool is_left(const nd_volume *volume, const nd_abc_map *used, const nd_abc_chain *chain,
                    unsigned position)
{
    return nd_abc_chain_fits(volume, chain, position) &&
           !nd_abc_is_taken(used, chain->clusters[position / nd_abc_cluster_size(volume)]) &&
           nd_abc_status(volume, nd_abc_chain_sector(volume, chain, position)) == ND_SECTOR_GOOD;
}

bool nd_abc_find_remains(const nd_volume *volume, const nd_abc_map *used, unsigned cluster,
                         nd_abc_remains *remains)
{
    nd_abc_file *file = &remains->file;
    if (nd_abc_is_taken(used, cluster) ||
        nd_abc_read_header(volume, cluster, &file->chain) != ND_ABC_HEADER_GOOD ||
        !is_left(volume, used, &file->chain, 0)) {
        return false;
    }
    file->header = ND_ABC_HEADER_GOOD;
    file->records = 0;
    while (is_left(volume, used, &file->chain, file->records + 1)) {
        file->records++;
    }
    remains->is_whole = nd_abc_is_trimmed(volume, &file->chain, file->records);
    file->chain.count = nd_abc_clusters_for(volume, file->records);
    return true;
}

bool nd_abc_is_stray_folder(const nd_volume *volume, unsigned cluster, unsigned *parent)
{
    nd_abc_slot slot = {.cluster = cluster};
    nd_abc_chain chain;
    if (!nd_abc_read_link(volume, cluster, &slot.id, parent) ||
        !nd_abc_folder_chain(volume, &slot, &chain)) {
        return false;
    }
    /* A file's first record can look like a link by chance, but its second has a prefix. */
    slot.directory = *parent;
    return nd_abc_is_sound_folder(volume, &slot) &&
           !nd_abc_chain_fits(volume, &chain, ND_ABC_FOLDER_PREAMBLE);
}

static const char *guess_extension(nd_span bytes)
{
    if (bytes.size > 0 && (bytes.data[0] == ABC_80_BASIC || bytes.data[0] == BASIC_II)) {
        return "BAC";
    }
    if (nd_abc_is_text(bytes)) {
        return "TXT";
    }
    nd_program program = {0};
    nd_error ignored;
    bool is_program = nd_abc_abs_decode(bytes, &program, &ignored);
    nd_program_free(&program);
    return is_program ? "ABS" : "DAT";
}

void nd_abc_invent_name(const char *letters, unsigned sector, nd_span bytes,
                        uint8_t field[ND_NAME_FIELD_SIZE])
{
    char text[ND_NAME_SIZE];
    snprintf(text, sizeof text, "%.3s%05u%.3s", letters, (uint16_t)sector, guess_extension(bytes));
    memcpy(field, text, ND_NAME_FIELD_SIZE);
}

static bool read_remains(const nd_volume *volume, const nd_abc_remains *remains, nd_buffer *bytes,
                         nd_error *error)
{
    nd_abc_slot slot = {.cluster = remains->file.chain.clusters[0]};
    return nd_abc_read_whole(volume, &slot, &remains->file, bytes, error);
}

bool nd_abc_name_remains(const nd_volume *volume, const nd_abc_backup *backup,
                         const nd_abc_remains *remains, const char *letters, nd_abc_slot *slot,
                         nd_error *error)
{
    const nd_abc_chain *chain = &remains->file.chain;
    unsigned index = chain->id % ND_ABC_DIRECTORY_SECTORS;
    if (index < ND_COUNT(backup->sectors) &&
        nd_abc_parse_slot(backup->sectors[index], ND_ABC_TOP, chain->id, slot) &&
        slot->cluster == chain->clusters[0] && nd_abc_has_readable_name(slot) &&
        !nd_abc_names_folder(slot)) {
        return true;
    }
    *slot = (nd_abc_slot){.directory = ND_ABC_TOP, .id = chain->id, .cluster = chain->clusters[0]};
    nd_buffer bytes = {0};
    bool is_read = read_remains(volume, remains, &bytes, error);
    nd_abc_invent_name(letters, nd_abc_chain_sector(volume, chain, 0), nd_buffer_span(&bytes),
                       slot->field);
    nd_buffer_free(&bytes);
    return is_read;
}

bool nd_abc_list_deleted(const nd_volume *volume, nd_entry_list *list, nd_error *error)
{
    nd_abc_map used = nd_abc_unavailable(volume);
    nd_abc_backup backup;
    nd_abc_read_backup(volume, &backup);
    for (unsigned cluster = 0; cluster < ND_ABC_MOST_CLUSTERS; cluster++) {
        nd_abc_remains remains;
        nd_abc_slot slot;
        unsigned parent = 0;
        if (!nd_abc_find_remains(volume, &used, cluster, &remains) ||
            (remains.file.records == 0 && !remains.is_whole) ||
            nd_abc_is_stray_folder(volume, cluster, &parent)) {
            continue;
        }
        if (!nd_abc_name_remains(volume, &backup, &remains, "DEL", &slot, error)) {
            return false;
        }
        nd_entry entry = {
            .size = (size_t)remains.file.records * ND_ABC_RECORD_SIZE,
            .is_deleted = true,
            .is_whole = remains.is_whole,
        };
        nd_abc_slot_to_entry(&slot, &entry);
        entry.handle = cluster;
        if (!nd_entry_list_add(list, &entry, error)) {
            return false;
        }
    }
    return true;
}

static bool find_deleted(const nd_volume *volume, const nd_entry *entry, nd_abc_remains *remains,
                         nd_error *error)
{
    nd_abc_map used = nd_abc_unavailable(volume);
    return (entry->is_deleted && entry->handle < ND_ABC_MOST_CLUSTERS &&
            nd_abc_find_remains(volume, &used, entry->handle, remains)) ||
           ND_FAIL(error, ND_NOT_FOUND, "nothing of it is left");
}

bool nd_abc_read_deleted(const nd_volume *volume, const nd_entry *entry, nd_buffer *bytes,
                         nd_error *error)
{
    nd_abc_remains remains;
    return find_deleted(volume, entry, &remains, error) &&
           read_remains(volume, &remains, bytes, error) &&
           (remains.is_whole ||
            ND_FAIL(error, ND_DAMAGED, "all after record %u has been written over",
                    remains.file.records));
}

bool nd_abc_undelete(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                     nd_error *error)
{
    nd_abc_remains remains;
    nd_abc_slot slot;
    nd_entry model = *entry;
    memcpy(model.name, target->name, sizeof model.name);
    if (!find_deleted(volume, entry, &remains, error) ||
        !nd_abc_new_slot(volume, &model, false, &slot, error)) {
        return false;
    }
    nd_abc_adopt(volume, &slot, &remains.file.chain, remains.file.records);
    return true;
}
