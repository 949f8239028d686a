#include "system/kontiki/disk.h"

#include "chip/wd179x.h"
#include "system/kontiki/map.h"

enum command {
    RESTORE = 0x08,
    SEEK = 0x18,
    READ_SECTOR = 0x88,
    WRITE_SECTOR = 0xA8,
    READ_ADDRESS = 0xC0,
    FORCE_INTERRUPT = 0xD0,
};

enum status {
    DATA_REQUEST = 0x02,
    NOT_FOUND = 0x10,
    NOT_READY = 0x80,
    READ_ERRORS = 0x9C,
    WRITE_ERRORS = 0xFC,
};

enum { SIDE_1 = 0x80, MOST_CYLINDERS = 80, ID_SIZE_CODE = 3, SIZE_CODES = 4 };

/* What a ROM's loop spends on a byte; a guest that retries for ever must still run out of time. */
enum { CYCLES_PER_BYTE = 64 };

static uint8_t get(z80 *cpu, unsigned chip_register)
{
    return z80_in(cpu, (uint16_t)(KONTIKI_PORT_DISK + chip_register));
}

static void set(z80 *cpu, unsigned chip_register, unsigned value)
{
    z80_out(cpu, (uint16_t)(KONTIKI_PORT_DISK + chip_register), (uint8_t)value);
}

static bool wants_data(z80 *cpu)
{
    cpu->cycles += CYCLES_PER_BYTE;
    return get(cpu, WD179X_STATUS) & DATA_REQUEST;
}

/* As in the ROM, 128-byte sectors mean single density and all others double. */
static uint8_t switch_to(z80 *cpu, unsigned unit, const struct kontiki_disk *disk)
{
    unsigned system = z80_peek(cpu, KONTIKI_SYSTEM_COPY);
    system &= ~(unsigned)(KONTIKI_DRIVE_A | KONTIKI_DRIVE_B | KONTIKI_SINGLE_DENSITY);
    system |= (unit == 0 ? KONTIKI_DRIVE_A : KONTIKI_DRIVE_B) | KONTIKI_MOTOR_ON;
    system |= disk->size_code == 0 ? KONTIKI_SINGLE_DENSITY : 0;
    z80_poke(cpu, KONTIKI_SYSTEM_COPY, (uint8_t)system);
    z80_out(cpu, KONTIKI_PORT_SYSTEM, (uint8_t)system);
    set(cpu, WD179X_COMMAND, FORCE_INTERRUPT);
    set(cpu, WD179X_TRACK, disk->cylinder);
    return get(cpu, WD179X_STATUS) & NOT_READY;
}

uint8_t kontiki_disk_select(kontiki_disks *disks, z80 *cpu, unsigned unit)
{
    /* A program may have moved the head by itself. */
    disks->disks[disks->selected].cylinder = get(cpu, WD179X_TRACK);
    if (unit < KONTIKI_DRIVES && switch_to(cpu, unit, &disks->disks[unit]) == 0) {
        disks->selected = unit;
        return 0;
    }
    switch_to(cpu, disks->selected, &disks->disks[disks->selected]);
    return NOT_READY;
}

uint8_t kontiki_disk_seek(z80 *cpu, uint8_t cylinder)
{
    if (cylinder >= MOST_CYLINDERS) {
        return NOT_FOUND;
    }
    set(cpu, WD179X_DATA, cylinder);
    set(cpu, WD179X_COMMAND, cylinder == 0 ? RESTORE : SEEK);
    return get(cpu, WD179X_STATUS) & NOT_READY;
}

static uint8_t read_size_code(z80 *cpu, uint8_t *size_code)
{
    set(cpu, WD179X_COMMAND, READ_ADDRESS);
    for (unsigned position = 0; wants_data(cpu); position++) {
        uint8_t byte = get(cpu, WD179X_DATA);
        if (position == ID_SIZE_CODE) {
            *size_code = byte % SIZE_CODES;
        }
    }
    return get(cpu, WD179X_STATUS) & READ_ERRORS;
}

uint8_t kontiki_disk_sense(kontiki_disks *disks, z80 *cpu, unsigned unit)
{
    if (kontiki_disk_select(disks, cpu, unit) != 0) {
        return NOT_READY;
    }
    kontiki_disk_seek(cpu, 0);
    struct kontiki_disk *disk = &disks->disks[unit];
    for (uint8_t guess = 0; guess <= 1; guess++) {
        *disk = (struct kontiki_disk){.size_code = guess};
        switch_to(cpu, unit, disk);
        if (read_size_code(cpu, &disk->size_code) == 0) {
            return switch_to(cpu, unit, disk);
        }
    }
    return NOT_FOUND;
}

static void start_transfer(z80 *cpu, enum command command, uint8_t sector)
{
    set(cpu, WD179X_SECTOR, sector % SIDE_1);
    set(cpu, WD179X_COMMAND, sector & SIDE_1 ? command | WD179X_SIDE_BIT : command);
}

uint8_t kontiki_disk_read(z80 *cpu, uint8_t sector, uint16_t address)
{
    start_transfer(cpu, READ_SECTOR, sector);
    while (wants_data(cpu)) {
        z80_poke(cpu, address++, get(cpu, WD179X_DATA));
    }
    return get(cpu, WD179X_STATUS) & READ_ERRORS;
}

uint8_t kontiki_disk_write(z80 *cpu, uint8_t sector, uint16_t address)
{
    start_transfer(cpu, WRITE_SECTOR, sector);
    while (wants_data(cpu)) {
        set(cpu, WD179X_DATA, z80_peek(cpu, address++));
    }
    return get(cpu, WD179X_STATUS) & WRITE_ERRORS;
}
