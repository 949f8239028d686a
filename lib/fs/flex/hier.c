#include "fs/flex/hier.h"

enum { HEADER_PARENT = 4, HEADER_NAME = 6, SIR_CURRENT = ND_FLEX_SIR_LABEL + ND_STEM_LENGTH };

static const uint8_t extension[ND_EXTENSION_LENGTH] = ND_FLEX_FOLDER_EXTENSION;
static const uint8_t root_name[ND_STEM_LENGTH] = "home";

static nd_flex_address start_of(const nd_flex_directory *directory, size_t folder)
{
    return folder == ND_FLEX_ROOT ? directory->disk.variant->directory
                                  : directory->pages[directory->folders[folder].first_page].address;
}

static size_t folder_starting_at(const nd_flex_directory *directory, nd_flex_address address)
{
    if (address == start_of(directory, ND_FLEX_ROOT)) {
        return ND_FLEX_ROOT;
    }
    size_t page = nd_flex_page_at(directory, address);
    size_t folder = page == ND_FLEX_NONE ? ND_FLEX_NONE : directory->pages[page].folder;
    return folder != ND_FLEX_NONE && start_of(directory, folder) == address ? folder : ND_FLEX_NONE;
}

bool nd_flex_hier_names(const uint8_t *data, const uint8_t *stored)
{
    return memcmp(data + HEADER_NAME, stored, ND_STEM_LENGTH) == 0;
}

/* How many of the header's two parts are as the entry in a slot would have them. */
static unsigned count_agreements(const nd_flex_directory *directory, size_t slot,
                                 const uint8_t *data)
{
    nd_flex_address parent = start_of(directory, nd_flex_page_of(directory, slot)->folder);
    return (unsigned)(nd_get_be16(data + HEADER_PARENT) == parent) +
           nd_flex_hier_names(data, nd_flex_slot(directory, slot));
}

static nd_flex_address header_address(const nd_flex_directory *directory, size_t slot)
{
    return nd_flex_entry_extent(nd_flex_slot(directory, slot)).first;
}

size_t nd_flex_hier_depth(const nd_flex_directory *directory, size_t folder)
{
    size_t depth = 0;
    for (; folder != ND_FLEX_ROOT; depth++) {
        folder = nd_flex_page_of(directory, directory->folders[folder].slot)->folder;
    }
    return depth;
}

/* FLEX's own RENAME, or one bad byte, spoils half of a header. The entries after it then decide. */
bool nd_flex_hier_leads_to_folder(const nd_flex_directory *directory, size_t slot)
{
    const nd_flex_disk *disk = &directory->disk;
    const uint8_t *stored = nd_flex_slot(directory, slot);
    if (disk->variant->is_mini ||
        memcmp(stored + ND_STEM_LENGTH, extension, sizeof extension) != 0 ||
        nd_flex_hier_depth(directory, nd_flex_page_of(directory, slot)->folder) >=
            ND_FLEX_MOST_DEPTH) {
        return false;
    }
    nd_flex_address first = header_address(directory, slot);
    const uint8_t *data = nd_flex_track(first) > 0 ? nd_flex_read(disk, first, NULL) : NULL;
    if (data == NULL) {
        return false;
    }
    unsigned agreements = count_agreements(directory, slot, data);
    nd_flex_census census = nd_flex_take_census(disk, data);
    return agreements == 2 || (agreements == 1 && census.plausible > 0 && census.implausible == 0);
}

size_t nd_flex_hier_read_header(const nd_flex_directory *directory, const uint8_t *data,
                                uint8_t stored[ND_FLEX_ENTRY_SIZE])
{
    char name[ND_NAME_SIZE];
    nd_error ignored;
    memset(stored, 0, ND_FLEX_ENTRY_SIZE);
    memcpy(stored, data + HEADER_NAME, ND_STEM_LENGTH);
    memcpy(stored + ND_STEM_LENGTH, extension, sizeof extension);
    nd_flex_entry_set_attributes(stored, ND_FLEX_FOLDER_ATTRIBUTE);
    nd_name_from_field(stored, name);
    nd_flex_census census = nd_flex_take_census(&directory->disk, data);
    if (directory->disk.variant->is_mini || census.plausible == 0 || census.implausible > 0 ||
        !nd_flex_name_to_field(name, stored, &ignored)) {
        return ND_FLEX_NONE;
    }
    size_t parent = folder_starting_at(directory, nd_get_be16(data + HEADER_PARENT));
    return parent != ND_FLEX_NONE && nd_flex_hier_depth(directory, parent) < ND_FLEX_MOST_DEPTH
               ? parent
               : ND_FLEX_NONE;
}

bool nd_flex_hier_header_agrees(const nd_flex_directory *directory, size_t slot)
{
    const uint8_t *data = nd_flex_read(&directory->disk, header_address(directory, slot), NULL);
    return count_agreements(directory, slot, data) == 2;
}

void nd_flex_hier_write_header(nd_flex_directory *directory, size_t slot)
{
    uint8_t *data = nd_flex_write(&directory->disk, header_address(directory, slot));
    nd_put_be16(data + HEADER_PARENT,
                start_of(directory, nd_flex_page_of(directory, slot)->folder));
    memcpy(data + HEADER_NAME, nd_flex_slot(directory, slot), ND_STEM_LENGTH);
}

size_t nd_flex_hier_current(const nd_flex_directory *directory)
{
    const uint8_t *sir = nd_flex_read(&directory->disk, ND_FLEX_SIR_SECTOR, NULL);
    return folder_starting_at(directory, nd_get_be16(sir + SIR_CURRENT));
}

void nd_flex_hier_go_home(nd_flex_directory *directory)
{
    nd_flex_disk *disk = &directory->disk;
    const uint8_t *sir = nd_flex_read(disk, ND_FLEX_SIR_SECTOR, NULL);
    uint8_t *root = nd_flex_write(disk, disk->variant->directory);
    if (root != NULL &&
        (sir[SIR_CURRENT] == 0 || nd_flex_hier_current(directory) != ND_FLEX_NONE)) {
        nd_put_be16(nd_flex_write(disk, ND_FLEX_SIR_SECTOR) + SIR_CURRENT,
                    disk->variant->directory);
        memcpy(root + HEADER_NAME, root_name, sizeof root_name);
    }
}
