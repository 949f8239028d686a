#include "system/flex/boot.h"

#include "system/flex/board.h"
#include "system/flex/flex.h"

#include <ctype.h>
#include <stdio.h>

enum { BOOT_SECTOR = 0x0001, FIRST_DIRECTORY_SECTOR = 0x0005, MOST_DIRECTORY_SECTORS = 4096 };
enum { BOOT_SECTOR_OF_6800 = 0x0000 };
enum { BOOT_LINK = 5, FIRST_ENTRY = 16, ENTRY_SIZE = 24, ENTRY_FIRST_SECTOR = 13 };
enum { DELETED = 0x80 };
enum { MOST_ANSWERS = 8, LONGEST_QUESTION = 80 };

/* `address` is a track and a sector, as FLEX links them. */
static const nd_sector *find_sector(const drive *unit, unsigned address)
{
    drive copy = *unit;
    copy.cylinder = address >> 8;
    return drive_find(&copy, &(drive_request){.head = DRIVE_ANY_HEAD, .number = address & 0xFF});
}

static bool starts_a_file(const drive *drive, unsigned link)
{
    const nd_sector *sector = find_sector(drive, FIRST_DIRECTORY_SECTOR);
    for (unsigned count = 0; sector != NULL && count < MOST_DIRECTORY_SECTORS; count++) {
        for (size_t at = FIRST_ENTRY; at + ENTRY_SIZE <= sector->size; at += ENTRY_SIZE) {
            const uint8_t *entry = sector->data + at;
            if (entry[0] != 0 && !(entry[0] & DELETED) &&
                nd_get_be16(entry + ENTRY_FIRST_SECTOR) == link) {
                return true;
            }
        }
        unsigned next = sector->size > FIRST_ENTRY ? nd_get_be16(sector->data) : 0;
        sector = next != 0 ? find_sector(drive, next) : NULL;
    }
    return false;
}

flex_boot_state flex_boot_inspect(const drive *drive)
{
    if (drive->disk == NULL) {
        return BOOT_NO_DISK;
    }
    const nd_sector *sector = find_sector(drive, BOOT_SECTOR);
    if (sector == NULL || sector->status != ND_SECTOR_GOOD || sector->size <= FIRST_ENTRY) {
        return BOOT_UNREADABLE;
    }
    /* A formatter may have left a sector link, and LINK its two bytes. */
    const uint8_t *rest = sector->data + BOOT_LINK + 2;
    if (nd_all_equal(rest, sector->size - BOOT_LINK - 2, rest[0])) {
        return BOOT_BLANK;
    }
    unsigned link = nd_get_be16(sector->data + BOOT_LINK);
    if (link == 0) {
        return BOOT_NOT_LINKED;
    }
    return starts_a_file(drive, link) ? BOOT_LINKED : BOOT_STALE_LINK;
}

/* The line that the cursor is on, in upper case. */
static void read_question(const machine *machine, char line[LONGEST_QUESTION + 1])
{
    const nd_buffer *transcript = &machine->transcript;
    size_t length = 0;
    while (length < nd_min(transcript->size, LONGEST_QUESTION) &&
           transcript->data[transcript->size - length - 1] != '\n') {
        length++;
    }
    for (size_t i = 0; i < length; i++) {
        line[i] = (char)toupper(transcript->data[transcript->size - length + i]);
    }
    line[length] = '\0';
}

static bool is_word(const char *line, const char *start, size_t length)
{
    return (start == line || !isalpha((unsigned char)start[-1])) &&
           strspn(start, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == length;
}

/* The value for a field such as DD; after HH, MM means minutes. -1 for other text. */
static int field_value(const char *field, nd_date now, bool is_time)
{
    const struct {
        const char *name;
        int value;
    } fields[] = {{"MM", is_time ? now.minute : now.month},
                  {"DD", now.day},
                  {"YY", now.year % 100},
                  {"HH", now.hour},
                  {"SS", 0}};
    for (size_t i = 0; i < ND_COUNT(fields); i++) {
        if (strncmp(field, fields[i].name, 2) == 0) {
            return fields[i].value;
        }
    }
    return -1;
}

/* Fills in the pattern of a question such as "DATE (MM,DD,YY)?"; false if it has none. */
static bool fill_in(const char *question, nd_date now, char answer[BOARD_ANSWER_SIZE])
{
    size_t length = 0;
    bool is_time = false;
    for (const char *next = question; *next && length + 4 < BOARD_ANSWER_SIZE; next++) {
        int value = is_word(question, next, 2) ? field_value(next, now, is_time) : -1;
        if (value >= 0) {
            is_time = is_time ? *next != 'S' : *next == 'H';
            if (length > 0) {
                answer[length++] = (char)(strchr(",/-.:", next[-1]) != NULL ? next[-1] : ' ');
            }
            length += (size_t)snprintf(answer + length, 3, "%02u", (unsigned)value % 100);
        }
    }
    snprintf(answer + length, 2, "\r");
    return length > 2;
}

static bool answer_date(flex_board *board)
{
    char question[LONGEST_QUESTION + 1];
    read_question(&board->machine, question);
    const char *date = strstr(question, "DATE");
    return fill_in(question, board->setup->now, board->answer) ||
           (date != NULL && is_word(question, date, strlen("DATE")) &&
            fill_in("MM,DD,YY", board->setup->now, board->answer));
}

const char *flex_boot_answer(machine *machine)
{
    flex_board *board = (flex_board *)machine;
    if (board->has_booted || board->firmware.has_own_prompt) {
        board->has_booted = true;
        return NULL;
    }
    if (flex_board_has_flex(board)) {
        board->has_booted = board->answers_given++ == MOST_ANSWERS || !answer_date(board);
        return board->has_booted ? NULL : board->answer;
    }
    const drive *first = &machine->drives[0];
    bool is_at_monitor = !board->is_built_in && machine_last_printed(machine, ">");
    if (is_at_monitor && first->disk != NULL && board->answers_given++ == 0) {
        return "U";
    }
    /* What is not FLEX may yet be a program that the loader was meant to start. */
    bool has_loaded = flex_boot_inspect(first) == BOOT_LINKED && !is_at_monitor;
    if (!board->boots_from_floppy || first->disk == NULL ||
        (has_loaded && !machine_blame_disk(machine))) {
        board->has_booted = true;
    } else {
        machine_stop(machine, VERDICT_CRASH, "the loader gave up");
    }
    return NULL;
}

static void overrule(machine *machine, const char *reason, const char *advice)
{
    machine->verdict = VERDICT_NONE;
    machine_stop(machine, VERDICT_NO_BOOT_CODE, "%s", reason);
    machine->advice = advice;
}

/* FLEX for the 6800 lives at $A000, and its loaders begin by putting the stack there. */
static bool is_for_6800(const drive *drive)
{
    const nd_sector *sector = find_sector(drive, BOOT_SECTOR_OF_6800);
    sector = sector != NULL ? sector : find_sector(drive, BOOT_SECTOR);
    return sector != NULL && sector->size >= 2 && memcmp(sector->data, "\x8E\xA0", 2) == 0;
}

#define AS_SECOND_DISK "to use its files, give a FLEX system disk before it"

static void blame_system(machine *machine)
{
    verdict before = machine->verdict;
    machine->verdict = VERDICT_NONE;
    if (machine_blame_disk(machine)) {
        machine->advice = "read the disk again, or copy the system from a sound one with "
                          "'flexfs format --system'";
        return;
    }
    machine->verdict = before;
    machine->advice = "its loader or drivers are for other hardware; " AS_SECOND_DISK;
}

void flex_boot_diagnose(machine *machine)
{
    const flex_board *board = (flex_board *)machine;
    const drive *first = &machine->drives[0];
    if (board->has_booted || board->firmware.has_own_prompt || !board->boots_from_floppy) {
        return;
    }
    if (flex_board_has_flex(board) && m6809_peek(&board->cpu, FLEX_DISK_TABLE) == 0) {
        overrule(machine, "the linked file is a FLEX without drivers, such as FLEX.COR",
                 "link FLEX.SYS instead, or start it from EPROM: 'romtool promdisk build --flex'");
        return;
    }
    if (flex_board_has_flex(board) && machine->transcript.size > 0) {
        return; /* FLEX has started, and it is what it ran that failed */
    }
    flex_boot_state state = flex_boot_inspect(first);
    if (state == BOOT_NO_DISK) {
        machine->advice = "give a FLEX system disk, or an EPROM set with --promdisk";
    } else if (is_for_6800(first)) {
        overrule(machine, "the loader is for the 6800", AS_SECOND_DISK);
    } else if (state == BOOT_BLANK) {
        overrule(machine, "track 0, sector 1 holds no loader",
                 "'flexfs format --system' makes a disk that boots; " AS_SECOND_DISK);
    } else if (state == BOOT_NOT_LINKED) {
        overrule(machine, "the loader is not linked to a system file",
                 "if the disk has one, run 'flexfs link IMAGE FLEX.SYS'; else, " AS_SECOND_DISK);
    } else if (state == BOOT_STALE_LINK) {
        overrule(machine, "the loader is linked to a sector where no file starts",
                 "if the disk has a system file, run 'flexfs link IMAGE FLEX.SYS'; "
                 "else, " AS_SECOND_DISK);
    } else {
        blame_system(machine);
    }
}
