/*
 * Starting from a disk. The DOS is in ROM, but an ABC 800, 802 or 806 loads the first record of
 * BASICINI.SYS and calls it, and that code can hand BASIC its first command.
 */
#include "base/way_out.h"
#include "fs/abc/file.h"
#include "fs/abc/operations.h"
#include "fs/volume.h"

enum {
    RECORD_ADDRESS = 0xF503,
    END_OF_COMMAND = 0x0D,
    LONGEST_COMMAND = 160, /* BASIC's limit for a line */
    LD_DE = 0x11,
    LD_DE_SIZE = 3,
};

static const nd_entry start_file = {.name = "BASICINI.SYS"};

/* clang-format off */
static const uint8_t start_code[] = {
    0xC3, 0x16, 0xF5,                               /* F503  JP F516                        */
    0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, /*       an empty index of error texts  */
    0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF,
    0x11, 0x20, 0xF5,                               /* F516  LD DE,F520                     */
    0xED, 0x53, 0x83, 0xFF,                         /*       LD (FF83),DE                   */
    0xC9,                                           /*       RET                            */
    0x00, 0x00,                                     /* F520: the command follows            */
};

static const uint8_t store_command_address[] = {
    0xED, 0x53, 0x83, 0xFF,                         /*       LD (FF83),DE                   */
};
/* clang-format on */

/* Any of these makes a system disk: the start-up code, the ABC 80's error texts, the shell. */
static const char *const system_files[] = {"BASICINI.SYS", "BASICERR.SYS", "CMDINT.SYS"};

/* Luxor's start-up code loads these, and the drivers that end in .REL and .SYS. */
static const char *const start_programs[] = {"ADDOPT.ABS", "DRINI.BAC", "START.BAC"};

bool nd_abc_has_system(const nd_volume *volume)
{
    nd_abc_slot slot;
    for (size_t i = 0; i < ND_COUNT(system_files); i++) {
        if (nd_abc_find_slot(volume, ND_ABC_TOP, system_files[i], &slot)) {
            return true;
        }
    }
    return false;
}

static bool belongs_to_system(const char *name)
{
    for (size_t i = 0; i < ND_COUNT(start_programs); i++) {
        if (strcmp(name, start_programs[i]) == 0) {
            return true;
        }
    }
    const char *extension = name + strcspn(name, ".");
    return strcmp(extension, ".REL") == 0 || strcmp(extension, ".SYS") == 0;
}

static bool copy_file(nd_volume *volume, const nd_volume *from, const nd_entry *entry,
                      nd_report *report, nd_error *error)
{
    char shown[ND_SHOWN_PATH_SIZE];
    nd_entry_show(entry, from->charset, shown);
    nd_buffer bytes = {0};
    bool copied = nd_abc_read(from, entry, &bytes, error) &&
                  nd_abc_create(volume, entry, nd_buffer_span(&bytes), error);
    nd_buffer_free(&bytes);
    if (!copied) {
        return error->status == ND_EXISTS || ND_FAIL_IN(error, "%s", shown);
    }
    nd_report_add(report, ND_NOTE, "system-file", shown, "copied");
    return true;
}

bool nd_abc_copy_system(nd_volume *volume, const nd_volume *from, nd_report *report,
                        nd_error *error)
{
    if (!nd_abc_has_system(from)) {
        return ND_FAIL(error, ND_NOT_FOUND, "not a system disk: it has none of %s, %s and %s",
                       system_files[0], system_files[1], system_files[2]);
    }
    nd_abc_directory top;
    nd_abc_read_directory(from, ND_ABC_TOP, &top);
    for (size_t i = 0; i < top.count; i++) {
        nd_entry entry = {0};
        nd_abc_slot_to_entry(&top.slots[i], &entry);
        if (belongs_to_system(entry.name) && !entry.is_housekeeping &&
            !copy_file(volume, from, &entry, report, error)) {
            return false;
        }
    }
    return true;
}

static bool find_start_file(const nd_volume *volume, nd_entry *entry)
{
    nd_abc_slot slot;
    *entry = start_file;
    if (!nd_abc_find_slot(volume, ND_ABC_TOP, start_file.name, &slot)) {
        return false;
    }
    nd_abc_slot_to_entry(&slot, entry);
    return true;
}

static bool is_ours(nd_span file)
{
    return file.size == ND_ABC_RECORD_SIZE && memcmp(file.data, start_code, sizeof start_code) == 0;
}

/* Luxor's code hands its command over with the same two instructions as ours. */
static void find_command(nd_span file, nd_buffer *command)
{
    size_t size = nd_min(file.size, ND_ABC_RECORD_SIZE);
    for (size_t i = 0; i + LD_DE_SIZE + sizeof store_command_address <= size; i++) {
        const uint8_t *code = file.data + i;
        size_t offset = (uint16_t)(nd_get_le16(code + 1) - RECORD_ADDRESS);
        if (code[0] != LD_DE || offset >= size ||
            memcmp(code + LD_DE_SIZE, store_command_address, sizeof store_command_address) != 0) {
            continue;
        }
        const uint8_t *end = memchr(file.data + offset, END_OF_COMMAND, size - offset);
        if (end != NULL) {
            nd_buffer_append(command, file.data + offset, (size_t)(end - file.data) - offset);
            return;
        }
    }
}

bool nd_abc_get_autostart(const nd_volume *volume, nd_buffer *command, nd_report *report,
                          nd_error *error)
{
    nd_entry entry;
    if (!find_start_file(volume, &entry)) {
        return true;
    }
    nd_buffer file = {0};
    bool is_read = nd_abc_read(volume, &entry, &file, error) || ND_FAIL_IN(error, "%s", entry.name);
    if (is_read) {
        find_command(nd_buffer_span(&file), command);
    }
    if (is_read && !is_ours(nd_buffer_span(&file))) {
        nd_report_add(report, ND_NOTE, "start-up-code", entry.name,
                      "holds start-up code of its own, which may do more than run a command");
    }
    nd_buffer_free(&file);
    return is_read && nd_buffer_check(command, error);
}

static bool check_command(const char *command, nd_error *error)
{
    for (const char *code = command; *code != '\0'; code++) {
        if ((uint8_t)*code < ' ') {
            return ND_FAIL(error, ND_INVALID,
                           "the command must be one line, with no control codes");
        }
    }
    return strlen(command) <= LONGEST_COMMAND ||
           ND_FAIL(error, ND_INVALID, "the command is longer than BASIC's %d characters",
                   LONGEST_COMMAND);
}

static bool check_replaceable(const nd_volume *volume, const nd_entry *entry, nd_error *error)
{
    nd_buffer file = {0};
    bool ours = nd_abc_read(volume, entry, &file, error) && is_ours(nd_buffer_span(&file));
    nd_buffer_free(&file);
    return ours || ND_FAIL(error, ND_EXISTS,
                           "%s holds start-up code or error texts that would be lost", entry->name);
}

bool nd_abc_set_autostart(nd_volume *volume, const char *command, bool force, nd_error *error)
{
    nd_entry entry;
    bool exists = find_start_file(volume, &entry);
    nd_span line = nd_span_of_text(command);
    if (!exists && !force && line.size > 0 && !nd_abc_layout_of(volume)->is_ufd) {
        return ND_FAIL_WITH(ND_WAY_INSIST, error, ND_UNSUPPORTED,
                            "the ABC 80 starts nothing from an ABC-DOS disk, though an ABC 800, "
                            "802 or 806 does");
    }
    if (!check_command(command, error) ||
        (exists && !force && !check_replaceable(volume, &entry, error)) ||
        (exists && !nd_volume_remove(volume, &entry, error))) {
        return false;
    }
    uint8_t record[ND_ABC_RECORD_SIZE];
    memset(record, 0xFF, sizeof record);
    memcpy(record, start_code, sizeof start_code);
    memcpy(record + sizeof start_code, line.data, line.size);
    record[sizeof start_code + line.size] = END_OF_COMMAND;
    return line.size == 0 || nd_abc_create(volume, &entry, (nd_span){record, sizeof record}, error);
}
