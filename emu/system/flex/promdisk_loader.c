#include "system/flex/promdisk_loader.h"

#include "system/flex/board.h"
#include "system/flex/dc4.h"

#include <ctype.h>

enum { CATALOGUE = 0x7800, CATALOGUE_END = 0xFF, LONGEST_CATALOGUE = 0x8800 };
enum { TRAILER = 0xFFFC, MORE_SEGMENTS = 0xFFFF, LAST_ADDRESS = 0xFFFF };

/* More than the card holds, so the links must be going round in a circle. */
enum { MOST_BYTES = DC4_SOCKETS * M6809_ADDRESSES };

typedef struct reader {
    m6809 *cpu;
    uint16_t address;
    uint16_t chip_end;
    uint8_t next_socket;
    size_t count;
} reader;

static reader start_reading(m6809 *cpu, uint8_t socket, size_t address)
{
    m6809_write(cpu, BOARD_DC4 + DC4_SOCKET, socket);
    return (reader){.cpu = cpu, .address = (uint16_t)address};
}

static uint8_t next_byte(reader *card)
{
    card->count++;
    m6809_write_word(card->cpu, BOARD_DC4 + DC4_ADDRESS_HIGH, card->address++);
    return m6809_read(card->cpu, BOARD_DC4 + DC4_DATA);
}

static uint16_t next_word(reader *card)
{
    uint8_t high = next_byte(card);
    return (uint16_t)(high << 8 | next_byte(card));
}

bool promdisk_is_present(m6809 *cpu)
{
    reader card = start_reading(cpu, PROMDISK_CATALOGUE_SOCKET, 0);
    return next_byte(&card) == PROMDISK_MARK;
}

/* Reads the catalogue's entry at `*position`, which starts at 0, and moves on. False at the end. */
static bool next_entry(m6809 *cpu, size_t *position, promdisk_entry *entry)
{
    reader card = start_reading(cpu, PROMDISK_CATALOGUE_SOCKET, CATALOGUE + *position);
    *entry = (promdisk_entry){0};
    size_t length = 0;
    for (uint8_t letter; (letter = next_byte(&card)) != 0;) {
        if (letter == CATALOGUE_END || *position + card.count > LONGEST_CATALOGUE) {
            return false;
        }
        if (length < sizeof entry->name - 1) {
            entry->name[length++] = (char)letter;
        }
    }
    entry->place.socket = next_byte(&card);
    entry->place.offset = next_word(&card);
    *position += card.count;
    return *position <= LONGEST_CATALOGUE;
}

bool promdisk_find(m6809 *cpu, const char *name, promdisk_entry *entry)
{
    char wanted[PROMDISK_NAME_LENGTH + 1] = "";
    size_t length = strcspn(name, ".");
    if (length == 0 || length > PROMDISK_NAME_LENGTH || !promdisk_is_present(cpu)) {
        return false;
    }
    for (size_t i = 0; i < length; i++) {
        wanted[i] = (char)toupper((unsigned char)name[i]);
    }
    for (size_t position = 0; next_entry(cpu, &position, entry);) {
        if (strcmp(entry->name, wanted) == 0) {
            return true;
        }
    }
    return false;
}

/* Goes by the chip's trailer, whose mask is put on the address lines that the chip lacks. */
static void enter_chip(reader *card, promdisk_place place)
{
    reader trailer = start_reading(card->cpu, place.socket, TRAILER);
    uint16_t size = next_word(&trailer);
    unsigned mask = (unsigned)next_byte(&trailer) << 8;
    card->next_socket = next_byte(&trailer);
    card->chip_end = (uint16_t)(size | mask);
    card->address = (uint16_t)(place.offset | mask);
}

static bool load_segment(reader *card, nd_program *program, nd_error *error)
{
    unsigned address = next_word(card);
    unsigned last = next_word(card);
    program->entry = next_word(card);
    if (last == LAST_ADDRESS || card->count > MOST_BYTES) {
        return ND_FAIL(error, ND_DAMAGED,
                       "the loader never comes to its end; 'romtool promdisk verify' says why");
    }
    do {
        uint8_t byte = next_byte(card);
        if (!nd_program_add(program, address, (nd_span){&byte, 1}, error)) {
            return false;
        }
        if (card->address == card->chip_end) {
            enter_chip(card, (promdisk_place){.socket = card->next_socket});
        }
    } while (++address <= last);
    return true;
}

bool promdisk_load(m6809 *cpu, promdisk_place place, nd_program *program, nd_error *error)
{
    reader card = {.cpu = cpu};
    enter_chip(&card, place);
    do {
        if (!load_segment(&card, program, error)) {
            return false;
        }
    } while (program->entry == MORE_SEGMENTS);
    program->has_entry = true;
    return true;
}
