#include "fs/cpm/boot.h"

enum { JUMP = 0xC3, JUMP_SIZE = 3, BUFFER_SIZE = 6, USUAL_BUFFER_SIZE = 0x50, SEARCHED = 0x1000 };

/* Operands in TIKO's booter, each after the opcode that `booter_opcodes` lists. */
enum {
    LOAD_ADDRESS = 0x10,
    SECTORS_TO_LOAD = 0x13,
    FIRST_SECTOR = 0x15,
    FIRST_CYLINDER = 0x16,
    SECTOR_SIZE = 0x29,
    SECTOR_LIMIT = 0x30,
    SIDE_1 = 0x80, /* in a sector number */
};

static const struct {
    size_t operand;
    uint8_t opcode;
} booter_opcodes[] = {
    {LOAD_ADDRESS, 0x21}, {SECTORS_TO_LOAD, 0x1E}, {FIRST_SECTOR, 0x01},
    {SECTOR_SIZE, 0x11},  {SECTOR_LIMIT, 0xFE},
};

/* TIKO's BIOS. */
enum {
    BIOS = 0x1680,
    BIOS_ADDRESS = 0xDA00,
    DRIVE_A = 0x16B8,
    DRIVE_B = 0x16B9,
    DRIVE_B_BITS = 0x11,        /* the second drive, and the second table of its density */
    DOUBLE_DENSITY_BITS = 0x22, /* deblocking, and the third table */
    SINGLE_DENSITY_TABLES = 0x1736,
    DOUBLE_DENSITY_TABLES = 0x1754,
};

/* A disk parameter block. */
enum {
    RECORDS_PER_TRACK = 0,
    BLOCK_SHIFT = 2,
    BLOCK_MASK = 3,
    EXTENT_MASK = 4,
    LAST_BLOCK = 5,
    LAST_SLOT = 7,
    DIRECTORY_BITS = 9,
    CHECKED_RECORDS = 11,
    SYSTEM_TRACKS = 13,
    TABLE_SIZE = 15,
};

bool nd_cpm_system_place(const nd_cpm_layout *layout, size_t offset, size_t *index)
{
    const nd_geometry *geometry = &layout->view.geometry;
    size_t sector = offset / layout->sector_size;
    nd_place place;
    *index = nd_cpm_system_index(layout, sector);
    return sector < layout->definition->system_sectors &&
           nd_geometry_place(geometry, *index, &place) &&
           nd_geometry_track(geometry, place.cylinder, place.head)->sector_size ==
               layout->sector_size;
}

const uint8_t *nd_cpm_system_record(const nd_cpm_layout *layout, size_t offset)
{
    size_t index = 0;
    const uint8_t *data = nd_cpm_system_place(layout, offset, &index)
                              ? nd_view_read(&layout->view, index, NULL)
                              : NULL;
    return data == NULL ? NULL : data + offset % layout->sector_size;
}

static bool has_code(const uint8_t *record, const char *code)
{
    return nd_span_find((nd_span){record, ND_CPM_RECORD_SIZE}, nd_span_of_text(code)) != NULL;
}

nd_cpm_machine nd_cpm_boot_machine(const nd_cpm_layout *layout)
{
    static const char kontiki_read[] = "\xCD\x24\xF0"; /* CALL F024 */
    static const char flomon_read[] = "\xCD\x27\xF0";  /* CALL F027 */
    static const char flo2_select[] = "\xD3\xC4";      /* OUT (C4),A */
    static const char m68000_start[] = "\x4E\x71";     /* NOP */
    const uint8_t *record = nd_cpm_system_record(layout, 0);
    if (record == NULL) {
        return ND_CPM_ANY_MACHINE;
    }
    if (has_code(record, flomon_read) || has_code(record, flo2_select) ||
        nd_span_starts_with((nd_span){record, ND_CPM_RECORD_SIZE}, m68000_start)) {
        return ND_CPM_NDR;
    }
    return has_code(record, kontiki_read) ? ND_CPM_KONTIKI : ND_CPM_ANY_MACHINE;
}

bool nd_cpm_find_command_processor(const nd_cpm_layout *layout, size_t *offset)
{
    for (*offset = 0; *offset <= SEARCHED; *offset += ND_CPM_RECORD_SIZE) {
        const uint8_t *record = nd_cpm_system_record(layout, *offset);
        if (record != NULL && record[0] == JUMP && record[JUMP_SIZE] == JUMP &&
            record[BUFFER_SIZE] >= USUAL_BUFFER_SIZE && record[BUFFER_SIZE] <= ND_CPM_RECORD_SIZE &&
            record[ND_CPM_COMMAND_LENGTH] < ND_CPM_RECORD_SIZE - ND_CPM_COMMAND) {
            return true;
        }
    }
    return false;
}

/* To TIKO a track is a whole cylinder. */
static void make_table(const nd_cpm_layout *layout, uint8_t table[TABLE_SIZE])
{
    const nd_cpm_definition *definition = layout->definition;
    size_t sectors = (size_t)definition->sectors_per_track * definition->geometry.heads;
    size_t slot_size = layout->records_per_slot * ND_CPM_RECORD_SIZE;
    nd_put_le16(table + RECORDS_PER_TRACK, sectors * layout->sector_size / ND_CPM_RECORD_SIZE);
    table[BLOCK_SHIFT] = nd_sector_size_code(definition->block_size);
    table[BLOCK_MASK] = (uint8_t)(layout->records_per_block - 1);
    table[EXTENT_MASK] = (uint8_t)(slot_size / ND_CPM_EXTENT_SIZE - 1);
    nd_put_le16(table + LAST_BLOCK, layout->usable_end - 1);
    nd_put_le16(table + LAST_SLOT, definition->slot_count - 1);
    nd_put_be16(table + DIRECTORY_BITS, ~((size_t)UINT16_MAX >> layout->first_usable));
    nd_put_le16(table + CHECKED_RECORDS,
                definition->slot_count * ND_CPM_SLOT_SIZE / ND_CPM_RECORD_SIZE);
    nd_put_le16(table + SYSTEM_TRACKS, definition->system_sectors / sectors);
}

static nd_cpm_layout kontiki_layout(const char *name)
{
    size_t position = 0;
    while (strcmp(nd_cpm_builtin_at(position)->name, name) != 0) {
        position++;
    }
    return nd_cpm_layout_of(nd_cpm_builtin_at(position), (nd_view){0});
}

static bool is_single_density(const nd_cpm_layout *layout)
{
    return layout->sector_size == ND_CPM_RECORD_SIZE;
}

bool nd_cpm_is_adaptable_tiko(const uint8_t system[ND_CPM_TIKO_SIZE])
{
    for (size_t i = 0; i < ND_COUNT(booter_opcodes); i++) {
        if (system[booter_opcodes[i].operand - 1] != booter_opcodes[i].opcode) {
            return false;
        }
    }
    uint8_t table[TABLE_SIZE];
    nd_cpm_layout single_density = kontiki_layout("kpm-90k");
    make_table(&single_density, table);
    return system[BIOS] == JUMP && memcmp(system + SINGLE_DENSITY_TABLES, table, TABLE_SIZE) == 0;
}

/* The booter loads the sectors that hold the BIOS, which goes on to load the rest. */
static void adapt_booter(uint8_t *booter, const nd_cpm_layout *layout)
{
    const nd_geometry *geometry = &layout->definition->geometry;
    size_t size = layout->sector_size;
    nd_place first = {0};
    nd_geometry_place(geometry, BIOS / size, &first);
    unsigned side = first.head == 1 ? SIDE_1 : 0;
    nd_put_le16(booter + LOAD_ADDRESS, BIOS_ADDRESS - BIOS % size);
    booter[SECTORS_TO_LOAD] = (uint8_t)(nd_divide_up(ND_CPM_TIKO_SIZE, size) - BIOS / size);
    booter[FIRST_SECTOR] = (uint8_t)(side | first.number);
    booter[FIRST_CYLINDER] = (uint8_t)first.cylinder;
    nd_put_le16(booter + SECTOR_SIZE, size);
    booter[SECTOR_LIMIT] = (uint8_t)(side | (geometry->track.sector_count + 1));
}

void nd_cpm_adapt_tiko(uint8_t system[ND_CPM_TIKO_SIZE], const nd_cpm_layout *layout)
{
    adapt_booter(system, layout);
    system[DRIVE_A] = is_single_density(layout) ? 0 : DOUBLE_DENSITY_BITS;
    system[DRIVE_B] = system[DRIVE_A] | DRIVE_B_BITS;
    /* A system knows one double-density format; the 90K ones that exist know 400K. */
    nd_cpm_layout double_density = is_single_density(layout) ? kontiki_layout("kpm-400k") : *layout;
    make_table(&double_density, system + DOUBLE_DENSITY_TABLES);
    make_table(&double_density, system + DOUBLE_DENSITY_TABLES + TABLE_SIZE);
}

bool nd_cpm_has_own_tiko(const nd_cpm_layout *layout)
{
    size_t offset = is_single_density(layout) ? SINGLE_DENSITY_TABLES : DOUBLE_DENSITY_TABLES;
    const uint8_t *booter = nd_cpm_system_record(layout, 0);
    const uint8_t *tables = nd_cpm_system_record(layout, offset - offset % ND_CPM_RECORD_SIZE);
    uint8_t table[TABLE_SIZE];
    make_table(layout, table);
    return booter != NULL && tables != NULL &&
           nd_get_le16(booter + SECTOR_SIZE) == layout->sector_size &&
           memcmp(tables + offset % ND_CPM_RECORD_SIZE, table, TABLE_SIZE) == 0;
}
