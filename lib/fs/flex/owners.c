#include "fs/flex/owners.h"

#include <stdlib.h>

enum { FORMAT_FILL = 0xE5, PATTERN_SIZE = 2 };

nd_flex_owner *nd_flex_owners_new(const nd_flex_directory *directory, nd_error *error)
{
    nd_flex_owner *owners = calloc(nd_flex_address_count(&directory->disk), sizeof *owners);
    if (owners == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    for (size_t i = 0; i < directory->page_count; i++) {
        if (directory->pages[i].folder != ND_FLEX_NONE) {
            owners[directory->pages[i].address] = ND_FLEX_DIRECTORY;
        }
    }
    return owners;
}

bool nd_flex_claim_next(nd_flex_walk *walk, nd_flex_owner *owners, nd_flex_owner owner)
{
    nd_flex_address next = walk->chain.next;
    if (next < nd_flex_address_count(walk->disk) && owners[next] != ND_FLEX_NOBODY &&
        owners[next] != owner) {
        walk->chain.ending = ND_FLEX_STRAYS;
        return false;
    }
    if (!nd_flex_walk_next(walk)) {
        return false;
    }
    owners[next] = owner;
    return true;
}

/* The bytes of a good data sector that nobody owns; else NULL. */
static const uint8_t *read_lost(const nd_flex_disk *disk, const nd_flex_owner *owners,
                                nd_flex_address address)
{
    unsigned track = nd_flex_track(address);
    if (track == 0 || track >= disk->stated_tracks || owners[address] != ND_FLEX_NOBODY) {
        return NULL;
    }
    nd_sector_status status;
    const uint8_t *data = nd_flex_read(disk, address, &status);
    return status == ND_SECTOR_GOOD ? data : NULL;
}

static size_t record_of(const uint8_t *data)
{
    return nd_get_be16(data + ND_FLEX_RECORD_NUMBER);
}

/* Formatters leave a repeated byte or word, and no record number. */
static bool has_data(const nd_flex_disk *disk, const uint8_t *data)
{
    const uint8_t *payload = data + ND_FLEX_PAYLOAD;
    size_t size = disk->variant->payload_size;
    if (record_of(data) == 0 && !disk->variant->is_mini) {
        return memcmp(payload, payload + PATTERN_SIZE, size - PATTERN_SIZE) != 0;
    }
    return !nd_all_equal(payload, size, 0) && !nd_all_equal(payload, size, FORMAT_FILL);
}

/* A map sector with runs in it, another, and record 1. */
static bool starts_random_file(const nd_flex_disk *disk, const nd_flex_owner *owners,
                               const uint8_t *data)
{
    bool matches = !disk->variant->is_mini && has_data(disk, data);
    for (size_t position = 0; matches && position <= ND_FLEX_MAP_SECTORS; position++) {
        matches = data != NULL && record_of(data) == nd_flex_record_at(disk, position, true);
        data = matches ? read_lost(disk, owners, nd_get_be16(data)) : NULL;
    }
    return matches;
}

static bool continues_run(const nd_flex_disk *disk, const nd_flex_run *run, size_t last_record,
                          const uint8_t *data)
{
    if (run->is_random) {
        return record_of(data) == nd_flex_record_at(disk, run->extent.count, true);
    }
    if (last_record > 0) {
        return record_of(data) == last_record + 1;
    }
    return record_of(data) == 0 && has_data(disk, data) == run->has_data;
}

/* Visits the runs of a lost chain, from `address` for as long as it stays lost. */
static void visit_chain(const nd_flex_disk *disk, nd_flex_owner *owners, nd_flex_address address,
                        nd_flex_run_visitor *visit, void *context)
{
    const uint8_t *data = read_lost(disk, owners, address);
    while (data != NULL) {
        nd_flex_run run = {
            .extent.first = address,
            .is_random = starts_random_file(disk, owners, data),
        };
        size_t last_record = 0;
        do {
            owners[address] = ND_FLEX_LOST;
            run.extent.last = address;
            run.extent.count++;
            run.has_data = run.has_data || has_data(disk, data);
            last_record = record_of(data);
            address = nd_get_be16(data);
            data = read_lost(disk, owners, address);
        } while (data != NULL && continues_run(disk, &run, last_record, data));
        visit(&run, context);
    }
}

/* Appends the addresses of all lost sectors, as big-endian words. */
static void gather_lost(const nd_flex_disk *disk, const nd_flex_owner *owners, nd_buffer *lost)
{
    for (unsigned track = 1; track < disk->stated_tracks; track++) {
        for (unsigned sector = 1; sector <= disk->track_sectors; sector++) {
            if (read_lost(disk, owners, nd_flex_address_of(track, sector)) != NULL) {
                nd_buffer_append(lost, (uint8_t[]){(uint8_t)track, (uint8_t)sector}, 2);
            }
        }
    }
}

bool nd_flex_visit_lost(const nd_flex_disk *disk, nd_flex_owner *owners, nd_flex_run_visitor *visit,
                        void *context, nd_error *error)
{
    nd_buffer lost = {0};
    gather_lost(disk, owners, &lost);
    if (lost.size == 0) {
        return nd_buffer_check(&lost, error);
    }
    bool *is_linked_to = calloc(UINT16_MAX + 1, sizeof *is_linked_to);
    bool done = nd_buffer_check(&lost, error) && (is_linked_to != NULL || ND_FAIL_MEMORY(error));
    for (size_t i = 0; done && i < lost.size; i += sizeof(nd_flex_address)) {
        is_linked_to[nd_get_be16(nd_flex_read(disk, nd_get_be16(lost.data + i), NULL))] = true;
    }
    /* Chains are followed from their heads. What is left after that goes round in circles. */
    for (unsigned pass = 0; done && pass < 2; pass++) {
        for (size_t i = 0; i < lost.size; i += sizeof(nd_flex_address)) {
            nd_flex_address address = nd_get_be16(lost.data + i);
            if (pass > 0 || !is_linked_to[address]) {
                visit_chain(disk, owners, address, visit, context);
            }
        }
    }
    free(is_linked_to);
    nd_buffer_free(&lost);
    return done;
}

nd_flex_address nd_flex_find_cut(const nd_flex_disk *disk)
{
    nd_flex_address cut = 0;
    for (unsigned track = disk->stated_tracks - 1; track > 0; track--) {
        for (unsigned sector = disk->track_sectors; sector > 0; sector--) {
            nd_sector_status status;
            nd_flex_read(disk, nd_flex_address_of(track, sector), &status);
            if (status != ND_SECTOR_MISSING) {
                return cut;
            }
            cut = nd_flex_address_of(track, sector);
        }
    }
    return cut;
}
