#include "fs/flex/directory.h"

#include "fs/flex/hier.h"

#include <stdlib.h>

static size_t slots_per_page(const nd_flex_directory *directory)
{
    return directory->disk.variant->entries_per_sector;
}

/* Loading */

bool nd_flex_directory_reserve(nd_flex_directory *directory, nd_error *error)
{
    nd_flex_page *pages = nd_array_grow(directory->pages, &directory->page_capacity,
                                        directory->page_count, sizeof *pages);
    if (pages == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    directory->pages = pages;
    return true;
}

static void add_page(nd_flex_directory *directory, size_t folder, nd_flex_address address)
{
    nd_flex_folder *owner = &directory->folders[folder];
    size_t page = directory->page_count++;
    directory->pages[page] = (nd_flex_page){address, folder, ND_FLEX_NONE};
    if (owner->first_page == ND_FLEX_NONE) {
        owner->first_page = page;
    } else {
        directory->pages[owner->last_page].next = page;
    }
    owner->last_page = page;
    if (directory->page_at != NULL) {
        directory->page_at[address] = (uint32_t)page + 1;
    }
}

size_t nd_flex_page_at(const nd_flex_directory *directory, nd_flex_address address)
{
    bool is_known = directory->page_at != NULL && address < nd_flex_address_count(&directory->disk);
    return is_known ? (size_t)directory->page_at[address] - 1 : ND_FLEX_NONE;
}

/* A damaged link can lead into a file, whose bytes must not be listed as entries. */
static bool belongs_elsewhere(const nd_flex_directory *directory, const nd_flex_walk *walk)
{
    nd_flex_census census = nd_flex_take_census(&directory->disk, walk->data);
    return nd_flex_page_at(directory, walk->chain.last) != ND_FLEX_NONE ||
           (nd_flex_track(walk->chain.last) > 0 && walk->chain.length > 1 &&
            census.implausible > census.plausible);
}

static bool follow_chain(nd_flex_directory *directory, size_t folder, nd_flex_walk *walk)
{
    nd_error ignored;
    for (nd_flex_chain before = walk->chain; nd_flex_walk_next(walk); before = walk->chain) {
        if (belongs_elsewhere(directory, walk)) {
            walk->chain = before;
            walk->chain.ending = ND_FLEX_STRAYS;
            return true;
        }
        if (!nd_flex_directory_reserve(directory, &ignored)) {
            return false;
        }
        add_page(directory, folder, walk->chain.last);
    }
    return true;
}

static bool load_folder(nd_flex_directory *directory, size_t slot, nd_flex_address first)
{
    nd_flex_folder *folders = nd_array_grow(directory->folders, &directory->folder_capacity,
                                            directory->folder_count, sizeof *folders);
    if (folders == NULL) {
        return false;
    }
    directory->folders = folders;
    size_t folder = directory->folder_count++;
    folders[folder] = (nd_flex_folder){.slot = slot, .first_page = ND_FLEX_NONE};
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, &directory->disk, first);
    bool done = follow_chain(directory, folder, &walk);
    folders[folder].chain = walk.chain;
    /* On track 0 the chain runs in order, so a sector that cannot be read can be stepped over. */
    while (done && folder == ND_FLEX_ROOT && walk.chain.ending == ND_FLEX_BREAKS &&
           walk.chain.next < directory->disk.first_track_sectors) {
        walk.chain.next++;
        done = follow_chain(directory, folder, &walk);
    }
    size_t end = folders[folder].first_vacant = nd_flex_first_slot(directory, folder);
    while (end != ND_FLEX_NONE && nd_flex_slot(directory, end)[0] != ND_FLEX_NEVER_USED) {
        end = nd_flex_next_slot(directory, end);
    }
    folders[folder].end = end;
    return done;
}

static bool index_pages(nd_flex_directory *directory)
{
    directory->page_at =
        calloc(nd_flex_address_count(&directory->disk), sizeof *directory->page_at);
    for (size_t page = 0; directory->page_at != NULL && page < directory->page_count; page++) {
        directory->page_at[directory->pages[page].address] = (uint32_t)page + 1;
    }
    return directory->page_at != NULL;
}

bool nd_flex_directory_open_folder(nd_flex_directory *directory, size_t slot)
{
    if (!nd_flex_hier_leads_to_folder(directory, slot)) {
        return true;
    }
    if (directory->page_at == NULL && !index_pages(directory)) {
        return false;
    }
    nd_flex_address first = nd_flex_entry_extent(nd_flex_slot(directory, slot)).first;
    return nd_flex_page_at(directory, first) != ND_FLEX_NONE || load_folder(directory, slot, first);
}

bool nd_flex_directory_load(nd_flex_directory *directory)
{
    bool done = load_folder(directory, ND_FLEX_NONE, directory->disk.variant->directory);
    for (size_t slot = 0; done && nd_flex_next_entry(directory, &slot) != NULL; slot++) {
        done = nd_flex_directory_open_folder(directory, slot);
    }
    return done;
}

void nd_flex_directory_free(nd_flex_directory *directory)
{
    free(directory->pages);
    free(directory->folders);
    free(directory->page_at);
    free(directory->cells);
    *directory = (nd_flex_directory){.disk = directory->disk};
}

/* FLEX lengthens a subdirectory without a word to its entry. */
const char *nd_flex_directory_judge(const nd_flex_directory *directory, size_t folder,
                                    nd_error *fault)
{
    const nd_flex_folder *judged = &directory->folders[folder];
    nd_flex_extent stated = {.last = judged->chain.last, .count = judged->chain.length};
    if (folder != ND_FLEX_ROOT) {
        nd_flex_extent entered = nd_flex_entry_extent(nd_flex_slot(directory, judged->slot));
        stated = entered.count > stated.count ? entered : stated;
    }
    return nd_flex_judge(&judged->chain, stated, fault);
}

/* Growing and shrinking */

size_t nd_flex_directory_extend(nd_flex_directory *directory, size_t folder,
                                nd_flex_address address)
{
    nd_flex_disk *disk = &directory->disk;
    nd_flex_folder *grown = &directory->folders[folder];
    memset(nd_flex_write(disk, address), 0, ND_FLEX_PAYLOAD + disk->variant->payload_size);
    if (grown->first_page != ND_FLEX_NONE) {
        nd_flex_set_link(disk, directory->pages[grown->last_page].address, address);
    }
    size_t slot = nd_flex_slot_count(directory);
    add_page(directory, folder, address);
    grown->chain.last = address;
    grown->chain.length++;
    grown->end = nd_min(grown->end, slot);
    grown->first_vacant = nd_min(grown->first_vacant, slot);
    return slot;
}

void nd_flex_directory_shorten(nd_flex_directory *directory, size_t folder, size_t count)
{
    nd_flex_folder *shortened = &directory->folders[folder];
    size_t *link = &shortened->first_page;
    for (size_t kept = 0; kept < count && *link != ND_FLEX_NONE; kept++) {
        shortened->last_page = *link;
        link = &directory->pages[*link].next;
    }
    for (size_t page = *link; page != ND_FLEX_NONE; page = directory->pages[page].next) {
        directory->pages[page].folder = ND_FLEX_NONE;
        if (directory->page_at != NULL) {
            directory->page_at[directory->pages[page].address] = 0;
        }
    }
    *link = ND_FLEX_NONE;
}

/* Slots */

size_t nd_flex_slot_count(const nd_flex_directory *directory)
{
    return directory->page_count * slots_per_page(directory);
}

const nd_flex_page *nd_flex_page_of(const nd_flex_directory *directory, size_t slot)
{
    return &directory->pages[slot / slots_per_page(directory)];
}

static size_t offset_of(const nd_flex_directory *directory, size_t slot)
{
    return directory->disk.variant->first_entry +
           slot % slots_per_page(directory) * ND_FLEX_ENTRY_SIZE;
}

const uint8_t *nd_flex_slot(const nd_flex_directory *directory, size_t slot)
{
    return nd_flex_read(&directory->disk, nd_flex_page_of(directory, slot)->address, NULL) +
           offset_of(directory, slot);
}

uint8_t *nd_flex_slot_write(nd_flex_directory *directory, size_t slot)
{
    return nd_flex_write(&directory->disk, nd_flex_page_of(directory, slot)->address) +
           offset_of(directory, slot);
}

static size_t first_slot_of_page(const nd_flex_directory *directory, size_t page)
{
    return page == ND_FLEX_NONE ? ND_FLEX_NONE : page * slots_per_page(directory);
}

size_t nd_flex_first_slot(const nd_flex_directory *directory, size_t folder)
{
    return first_slot_of_page(directory, directory->folders[folder].first_page);
}

size_t nd_flex_next_slot(const nd_flex_directory *directory, size_t slot)
{
    return (slot + 1) % slots_per_page(directory) != 0
               ? slot + 1
               : first_slot_of_page(directory, nd_flex_page_of(directory, slot)->next);
}

/* Past the end, where FLEX does not look, there may be files but also rubbish. */
static bool holds_entry(const nd_flex_directory *directory, size_t slot, const uint8_t *stored)
{
    size_t folder = nd_flex_page_of(directory, slot)->folder;
    return folder != ND_FLEX_NONE && nd_flex_entry_is_in_use(stored) &&
           (slot < directory->folders[folder].end ||
            nd_flex_entry_is_plausible(&directory->disk, stored));
}

bool nd_flex_slot_is_taken(const nd_flex_directory *directory, size_t slot)
{
    return holds_entry(directory, slot, nd_flex_slot(directory, slot));
}

size_t nd_flex_folder_behind(const nd_flex_directory *directory, size_t slot)
{
    if (directory->page_at == NULL) {
        return ND_FLEX_NONE;
    }
    size_t page =
        nd_flex_page_at(directory, nd_flex_entry_extent(nd_flex_slot(directory, slot)).first);
    size_t folder = page == ND_FLEX_NONE ? ND_FLEX_NONE : directory->pages[page].folder;
    return folder != ND_FLEX_NONE && directory->folders[folder].slot == slot ? folder
                                                                             : ND_FLEX_NONE;
}

const uint8_t *nd_flex_next_entry(const nd_flex_directory *directory, size_t *slot)
{
    size_t per_page = slots_per_page(directory);
    while (*slot < nd_flex_slot_count(directory)) {
        const uint8_t *stored = nd_flex_slot(directory, *slot);
        for (size_t left = per_page - *slot % per_page; left > 0; left--) {
            if (stored[0] != ND_FLEX_NEVER_USED && holds_entry(directory, *slot, stored)) {
                return stored;
            }
            stored += ND_FLEX_ENTRY_SIZE;
            ++*slot;
        }
    }
    return NULL;
}

const uint8_t *nd_flex_next_file(const nd_flex_directory *directory, size_t *slot)
{
    const uint8_t *stored = nd_flex_next_entry(directory, slot);
    while (stored != NULL && nd_flex_folder_behind(directory, *slot) != ND_FLEX_NONE) {
        ++*slot;
        stored = nd_flex_next_entry(directory, slot);
    }
    return stored;
}

size_t nd_flex_vacant_slot(nd_flex_directory *directory, size_t folder)
{
    size_t *slot = &directory->folders[folder].first_vacant;
    while (*slot != ND_FLEX_NONE && nd_flex_slot_is_taken(directory, *slot)) {
        *slot = nd_flex_next_slot(directory, *slot);
    }
    return *slot;
}

/* Once the end has been filled FLEX looks further, and must not meet rubbish there. */
void nd_flex_slot_changed(nd_flex_directory *directory, size_t slot)
{
    nd_flex_folder *folder = &directory->folders[nd_flex_page_of(directory, slot)->folder];
    if (slot != folder->end) {
        return;
    }
    while ((slot = nd_flex_next_slot(directory, slot)) != ND_FLEX_NONE) {
        const uint8_t *stored = nd_flex_slot(directory, slot);
        if (nd_flex_entry_is_in_use(stored) && !holds_entry(directory, slot, stored)) {
            nd_flex_slot_write(directory, slot)[0] = ND_FLEX_NEVER_USED;
        }
        if (stored[0] == ND_FLEX_NEVER_USED) {
            break;
        }
    }
    folder->end = slot;
}

void nd_flex_slot_delete(nd_flex_directory *directory, size_t slot)
{
    nd_flex_folder *folder = &directory->folders[nd_flex_page_of(directory, slot)->folder];
    nd_flex_slot_write(directory, slot)[0] = ND_FLEX_DELETED;
    nd_flex_slot_changed(directory, slot);
    folder->first_vacant = nd_min(folder->first_vacant, slot);
}

void nd_flex_slot_forget(nd_flex_directory *directory, size_t slot)
{
    nd_flex_put_extent(nd_flex_slot_write(directory, slot) + ND_FLEX_ENTRY_EXTENT,
                       (nd_flex_extent){0});
    nd_flex_slot_delete(directory, slot);
}
