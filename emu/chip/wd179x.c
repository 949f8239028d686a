/* The commands, registers and status of the WD179x. wd179x.h says what is left out. */
#include "chip/wd179x.h"

#include "chip/wd179x_track.h"

/* Commands, by their high four bits. */
enum {
    RESTORE = 0x00,
    SEEK = 0x10,
    STEP = 0x20,
    STEP_IN = 0x40,
    STEP_OUT = 0x60,
    READ_SECTOR = 0x80,
    WRITE_SECTOR = 0xA0,
    READ_ADDRESS = 0xC0,
    FORCE_INTERRUPT = 0xD0,
    READ_TRACK = 0xE0,
    WRITE_TRACK = 0xF0,
    COMMAND_MASK = 0xF0,
};

/* Their flags. */
enum {
    VERIFY = 0x04,
    UPDATE_TRACK = 0x10,
    WRITE_DELETED_MARK = 0x01,
    IBM_LENGTHS = 0x08, /* without it, the size codes stand for 256, 512, 1024 and 128 */
    MULTIPLE_SECTORS = 0x10,
    INTERRUPT_AT_INDEX = 0x04,
    INTERRUPT_AT_ONCE = 0x08,
};

/* Status; of two names for a bit, the first holds after a head movement. */
enum {
    BUSY = 0x01,
    INDEX = 0x02,
    DATA_REQUEST = 0x02,
    TRACK_ZERO = 0x04,
    LOST_DATA = 0x04,
    CRC_ERROR = 0x08,
    SEEK_ERROR = 0x10,
    NOT_FOUND = 0x10,
    HEAD_LOADED = 0x20,
    DELETED_MARK = 0x20,
    WRITE_FAULT = 0x20,
    WRITE_PROTECTED = 0x40,
    NOT_READY = 0x80,
};

enum {
    REGISTER_MASK = 0x03,
    LAST_CYLINDER = 255,
    MINIFLOPPY_TRACK = 6250,
    MINIFLOPPY_TURNS = 5, /* in a second */
    EIGHT_INCH_TURNS = 6,
    INDEX_PULSES_IN_TURN = 50, /* the pulse lasts that part of it */
    PATIENCE_IN_SECOND = 50,   /* a transfer waits that part of one for a byte to be moved */
};

static bool has_disk(const wd179x_wiring *wiring)
{
    return wiring->drive != NULL && wiring->drive->disk != NULL;
}

static size_t track_length(const wd179x_wiring *wiring)
{
    size_t length = wiring->eight_inch ? WD179X_LONGEST_TRACK : MINIFLOPPY_TRACK;
    return wiring->density == ND_FM ? length / 2 : length;
}

static uint64_t turn_length(const wd179x *chip)
{
    return chip->clock_rate / (chip->wiring.eight_inch ? EIGHT_INCH_TURNS : MINIFLOPPY_TURNS);
}

static bool is_legible(const wd179x *chip, const nd_sector *sector)
{
    return chip->latched.any_density || sector->density == chip->latched.density;
}

static bool finds_own_track(const wd179x *chip)
{
    const nd_track *track =
        drive_track(chip->latched.drive, chip->latched.any_head ? 0 : chip->latched.head);
    for (size_t i = 0; track != NULL && i < track->count; i++) {
        if (is_legible(chip, &track->sectors[i]) && track->sectors[i].cylinder == chip->track) {
            return true;
        }
    }
    return false;
}

static drive_request wanted_sector(const wd179x *chip, bool is_write)
{
    return (drive_request){
        .head = chip->latched.any_head ? DRIVE_ANY_HEAD : chip->latched.head,
        .number = chip->sector,
        .is_write = is_write,
        .compares_density = !chip->latched.any_density,
        .density = chip->latched.density,
        .compares_track = true,
        .track = chip->track,
        .compares_side_byte = true,
        .side_byte = (chip->command & WD179X_SIDE_BIT) != 0,
    };
}

static size_t length_by_id(const wd179x *chip, const nd_sector *sector)
{
    unsigned code = sector->size_code + (chip->command & IBM_LENGTHS ? 0U : 1U);
    return (size_t)WD179X_SHORTEST_SECTOR << code % WD179X_SIZE_CODES;
}

static void finish(wd179x *chip, uint8_t status)
{
    chip->transfer = WD179X_IDLE;
    chip->status = status;
    chip->interrupt = true;
}

static void begin(wd179x *chip, wd179x_transfer transfer, size_t length, uint8_t final_status)
{
    chip->transfer = transfer;
    chip->status = length > 0 ? BUSY | DATA_REQUEST : BUSY;
    chip->final_status = final_status;
    chip->position = 0;
    chip->length = nd_min(length, sizeof chip->buffer);
}

/* Head movements */

static void step(wd179x *chip, int distance)
{
    drive *drive = chip->latched.drive;
    if (distance != 0) {
        chip->steps_inward = distance > 0;
    }
    if (drive != NULL) {
        int cylinder = (int)drive->cylinder + distance;
        drive->cylinder = cylinder < 0 ? 0 : (unsigned)nd_min((size_t)cylinder, LAST_CYLINDER);
    }
}

static void step_once(wd179x *chip)
{
    unsigned kind = chip->command & COMMAND_MASK & ~UPDATE_TRACK;
    int distance = kind == STEP_IN || (kind == STEP && chip->steps_inward) ? 1 : -1;
    step(chip, distance);
    if (chip->command & UPDATE_TRACK) {
        chip->track = (uint8_t)(chip->track + distance);
    }
}

static void move_head(wd179x *chip)
{
    bool failed = false;
    if ((chip->command & COMMAND_MASK) == RESTORE) {
        step(chip, -LAST_CYLINDER);
        chip->track = 0;
        failed = chip->latched.drive == NULL;
    } else if ((chip->command & COMMAND_MASK) == SEEK) {
        step(chip, chip->data - chip->track);
        chip->track = chip->data;
    } else {
        step_once(chip);
    }
    if (chip->command & VERIFY) {
        failed = !has_disk(&chip->latched) || !finds_own_track(chip);
    }
    finish(chip, failed ? SEEK_ERROR : 0);
}

/* Sectors */

/* Where the ID gives another length than the data has, other bytes are taken for the CRC. */
static void begin_reading(wd179x *chip, const nd_sector *sector)
{
    size_t length = length_by_id(chip, sector);
    drive_request whole = wanted_sector(chip, false);
    whole.length = length;
    bool is_good = drive_reach(chip->latched.drive, &whole) && sector->status == ND_SECTOR_GOOD;
    begin(chip, WD179X_READING_SECTOR, length,
          (is_good ? 0 : CRC_ERROR) | (sector->deleted ? DELETED_MARK : 0));
    memset(chip->buffer, 0, length);
    memcpy(chip->buffer, sector->data, nd_min(length, sector->size));
}

static bool begin_sector(wd179x *chip, bool is_write)
{
    drive_request request = wanted_sector(chip, is_write);
    const nd_sector *sector = drive_find(chip->latched.drive, &request);
    if (sector == NULL || (sector->status == ND_SECTOR_NO_DATA && !is_write)) {
        return false;
    }
    if (is_write) {
        begin(chip, WD179X_WRITING_SECTOR, length_by_id(chip, sector), 0);
    } else {
        begin_reading(chip, sector);
    }
    return true;
}

/* The chip writes zeros for the bytes that came too late. */
static void store_sector(wd179x *chip)
{
    drive_request request = wanted_sector(chip, true);
    request.length = chip->length;
    nd_sector *sector = drive_reach(chip->latched.drive, &request);
    if (sector == NULL) {
        chip->final_status |= NOT_FOUND;
        return;
    }
    memset(sector->data, 0, sector->size);
    memcpy(sector->data, chip->buffer, nd_min(chip->position, sector->size));
    sector->deleted = chip->command & WRITE_DELETED_MARK;
}

/* Tracks */

static void read_address(wd179x *chip)
{
    const nd_track *track = drive_track(chip->latched.drive, chip->latched.head);
    for (size_t tried = 0; track != NULL && tried < track->count; tried++) {
        const nd_sector *sector = &track->sectors[chip->next_id++ % track->count];
        if (is_legible(chip, sector)) {
            begin(chip, WD179X_READING_RAW, WD179X_ID_SIZE, 0);
            wd179x_track_id(sector, chip->buffer);
            chip->sector = sector->cylinder;
            return;
        }
    }
    finish(chip, NOT_FOUND);
}

static void read_track(wd179x *chip)
{
    const nd_track *track = drive_track(chip->latched.drive, chip->latched.head);
    if (chip->latched.any_density && track != NULL && track->count > 0) {
        chip->latched.density = track->sectors[0].density;
    }
    begin(chip, WD179X_READING_RAW, track_length(&chip->latched), 0);
    wd179x_track_read(track, chip->latched.density, chip->buffer, chip->length);
}

static void store_track(wd179x *chip)
{
    nd_track *track = drive_format(chip->latched.drive, chip->latched.head);
    if (track == NULL ||
        !wd179x_track_write(chip->latched.drive->disk, track, chip->latched.density,
                            (nd_span){chip->buffer, chip->position})) {
        chip->final_status |= WRITE_FAULT;
    }
}

/* Transfers */

static bool is_writing(const wd179x *chip)
{
    return chip->transfer == WD179X_WRITING_SECTOR || chip->transfer == WD179X_WRITING_TRACK;
}

/* A write that never got its first byte leaves the disk alone. */
static void store(wd179x *chip)
{
    if (chip->position > 0 && chip->transfer == WD179X_WRITING_SECTOR) {
        store_sector(chip);
    } else if (chip->position > 0 && chip->transfer == WD179X_WRITING_TRACK) {
        store_track(chip);
    }
}

static void complete(wd179x *chip)
{
    store(chip);
    bool moves_sectors =
        chip->transfer == WD179X_READING_SECTOR || chip->transfer == WD179X_WRITING_SECTOR;
    if (!moves_sectors || !(chip->command & MULTIPLE_SECTORS) ||
        chip->final_status & (CRC_ERROR | NOT_FOUND)) {
        finish(chip, chip->final_status);
        return;
    }
    chip->sector++;
    if (!begin_sector(chip, is_writing(chip))) {
        /* Drivers count on having time to abort the command before it fails. */
        begin(chip, WD179X_SEARCHING, 0, NOT_FOUND);
    }
}

static void be_patient(wd179x *chip, uint64_t now)
{
    chip->deadline = now + chip->clock_rate / PATIENCE_IN_SECOND;
}

static void byte_moved(wd179x *chip, uint64_t now)
{
    be_patient(chip, now);
    if (++chip->position >= chip->length) {
        complete(chip);
    }
}

static bool is_forcing(const wd179x *chip, uint8_t condition)
{
    return (chip->command & COMMAND_MASK) == FORCE_INTERRUPT && chip->command & condition;
}

static void await_index(wd179x *chip, uint64_t now)
{
    chip->deadline = now - now % turn_length(chip) + turn_length(chip);
}

static void catch_up(wd179x *chip, uint64_t now)
{
    if (now < chip->deadline) {
        return;
    }
    if (chip->transfer != WD179X_IDLE) {
        store(chip);
        finish(chip, chip->final_status | (chip->status & DATA_REQUEST ? LOST_DATA : 0));
    } else if (is_forcing(chip, INTERRUPT_AT_INDEX)) {
        chip->interrupt |= has_disk(&chip->wiring);
        await_index(chip, now);
    }
}

/* Commands */

static void start_transfer(wd179x *chip)
{
    unsigned kind = chip->command & COMMAND_MASK;
    bool writes_sector = (kind | MULTIPLE_SECTORS) == (WRITE_SECTOR | MULTIPLE_SECTORS);
    if (chip->latched.side_in_command) {
        chip->latched.head = chip->command & WD179X_SIDE_BIT ? 1 : 0;
    }
    if (!has_disk(&chip->latched)) {
        finish(chip, 0);
    } else if ((writes_sector || kind == WRITE_TRACK) &&
               chip->latched.drive->disk->write_protected) {
        finish(chip, WRITE_PROTECTED);
    } else if (kind == WRITE_TRACK) {
        begin(chip, WD179X_WRITING_TRACK, track_length(&chip->latched), 0);
    } else if (kind == READ_TRACK) {
        read_track(chip);
    } else if (kind == READ_ADDRESS) {
        read_address(chip);
    } else if (!begin_sector(chip, writes_sector)) {
        drive_request missed = wanted_sector(chip, writes_sector);
        drive_reach(chip->latched.drive, &missed);
        finish(chip, NOT_FOUND);
    }
}

static void start_command(wd179x *chip, uint8_t command, uint64_t now)
{
    bool was_busy = chip->transfer != WD179X_IDLE;
    store(chip);
    chip->transfer = WD179X_IDLE;
    chip->command = command;
    chip->status = 0;
    chip->interrupt = is_forcing(chip, INTERRUPT_AT_ONCE);
    if ((command & COMMAND_MASK) == FORCE_INTERRUPT) {
        chip->shows_head_status = !was_busy;
        await_index(chip, now);
        return;
    }
    chip->latched = chip->wiring;
    chip->latched.head = chip->wiring.side_in_command ? 0 : chip->wiring.head;
    chip->shows_head_status = command < READ_SECTOR;
    be_patient(chip, now);
    if (chip->shows_head_status) {
        move_head(chip);
    } else {
        start_transfer(chip);
    }
}

/* Registers */

static uint8_t head_status(const wd179x *chip, uint64_t now)
{
    const drive *drive = chip->wiring.drive;
    uint8_t status = drive != NULL && drive->cylinder == 0 ? TRACK_ZERO : 0;
    if (has_disk(&chip->wiring)) {
        bool at_index = now % turn_length(chip) < turn_length(chip) / INDEX_PULSES_IN_TURN;
        status |= HEAD_LOADED | (at_index ? INDEX : 0) |
                  (drive->disk->write_protected ? WRITE_PROTECTED : 0);
    }
    return status;
}

static uint8_t read_status(wd179x *chip, uint64_t now)
{
    chip->interrupt = is_forcing(chip, INTERRUPT_AT_ONCE);
    return chip->status | (chip->shows_head_status ? head_status(chip, now) : 0) |
           (has_disk(&chip->wiring) ? 0 : NOT_READY);
}

static uint8_t read_data(wd179x *chip, uint64_t now)
{
    if (chip->status & DATA_REQUEST && !is_writing(chip)) {
        chip->data = chip->buffer[chip->position];
        byte_moved(chip, now);
    }
    return chip->data;
}

static void write_data(wd179x *chip, uint8_t value, uint64_t now)
{
    chip->data = value;
    if (is_writing(chip)) {
        chip->buffer[chip->position] = value;
        if (chip->transfer == WD179X_WRITING_TRACK && value == WD179X_WRITES_CRC) {
            chip->length--;
        }
        byte_moved(chip, now);
    }
}

void wd179x_reset(wd179x *chip, uint32_t clock_rate)
{
    *chip = (wd179x){.clock_rate = clock_rate, .sector = 1, .shows_head_status = true};
}

uint8_t wd179x_read(wd179x *chip, unsigned address, uint64_t now)
{
    catch_up(chip, now);
    switch (address & REGISTER_MASK) {
    case WD179X_STATUS:
        return read_status(chip, now);
    case WD179X_TRACK:
        return chip->track;
    case WD179X_SECTOR:
        return chip->sector;
    default:
        return read_data(chip, now);
    }
}

void wd179x_write(wd179x *chip, unsigned address, uint8_t value, uint64_t now)
{
    catch_up(chip, now);
    switch (address & REGISTER_MASK) {
    case WD179X_COMMAND:
        start_command(chip, value, now);
        break;
    case WD179X_TRACK:
        chip->track = value;
        break;
    case WD179X_SECTOR:
        chip->sector = value;
        break;
    default:
        write_data(chip, value, now);
    }
}

bool wd179x_interrupt(wd179x *chip, uint64_t now)
{
    catch_up(chip, now);
    return chip->interrupt;
}

bool wd179x_data_request(wd179x *chip, uint64_t now)
{
    catch_up(chip, now);
    return chip->status & DATA_REQUEST;
}

uint64_t wd179x_next_event(const wd179x *chip)
{
    bool awaits_index = is_forcing(chip, INTERRUPT_AT_INDEX) && has_disk(&chip->wiring);
    return chip->transfer != WD179X_IDLE || awaits_index ? chip->deadline : UINT64_MAX;
}
