/* Copying a system to a disk, and the command that it runs at start. */
#include "fs/cpm/cpm.h"

#include "base/way_out.h"
#include "fs/cpm/boot.h"

enum { LONGEST_COMMAND = 16 };

/* Later systems keep only a loader on the system tracks, and the rest in these. */
static const char *const system_files[] = {"CPM.SYS", "CPM3.SYS", "CCP.COM"};

static nd_cpm_layout *layout_of(const nd_volume *volume)
{
    return &((nd_cpm_directory *)volume->state)->layout;
}

bool nd_cpm_looks_bootable(const nd_cpm_layout *layout)
{
    size_t first = layout->view.geometry.has_first_tracks ? 0 : layout->origin;
    const uint8_t *data = nd_view_read(&layout->view, first, NULL);
    /* Some disks open with a few bytes that describe them, and no code. */
    const uint8_t *code = data == NULL ? NULL : data + ND_CPM_SLOT_SIZE / 2;
    bool has_code = code != NULL && (data[0] != 0 && data[0] != ND_CPM_BLANK
                                         ? !nd_all_equal(data, ND_CPM_RECORD_SIZE, data[0])
                                         : !nd_all_equal(code, ND_CPM_RECORD_SIZE / 2, code[0]));
    return layout->definition->system_sectors > 0 && has_code;
}

static bool has_file(const nd_volume *volume, const char *name)
{
    nd_error ignored;
    uint8_t field[ND_NAME_FIELD_SIZE];
    return nd_name_to_field(name, ' ', field, &ignored) &&
           nd_cpm_find_file(nd_cpm_directory_of(volume), 0, field) != NULL;
}

/* Checks that each sector of the first `size` bytes of the system tracks can be used. */
static bool check_system_sectors(const nd_cpm_layout *layout, size_t size, bool for_reading,
                                 nd_error *error)
{
    for (size_t offset = 0; offset < size; offset += layout->sector_size) {
        size_t index = 0;
        nd_sector_status status = ND_SECTOR_MISSING;
        if (!nd_cpm_system_place(layout, offset, &index)) {
            return ND_FAIL(error, ND_UNSUPPORTED, "the system tracks have sectors of two sizes");
        }
        nd_view_read(&layout->view, index, &status);
        if (for_reading ? status != ND_SECTOR_GOOD : status == ND_SECTOR_MISSING) {
            nd_place place = {0};
            nd_geometry_place(&layout->view.geometry, index, &place);
            return ND_FAIL(error, ND_DAMAGED, "track %u side %u sector %u of the %s disk: %s",
                           place.cylinder, place.head, place.number,
                           for_reading ? "system" : "target", nd_sector_status_name(status));
        }
    }
    return true;
}

static void write_system(nd_cpm_layout *layout, size_t start, nd_span bytes)
{
    for (size_t done = 0; done < bytes.size; done += ND_CPM_RECORD_SIZE) {
        size_t index = 0;
        nd_cpm_system_place(layout, start + done, &index);
        uint8_t *data = nd_view_write(&layout->view, index);
        memcpy(data + (start + done) % layout->sector_size, bytes.data + done, ND_CPM_RECORD_SIZE);
    }
}

static size_t system_size(const nd_cpm_layout *layout)
{
    return layout->definition->system_sectors * layout->sector_size;
}

static bool is_same_format(const nd_cpm_layout *left, const nd_cpm_layout *right)
{
    return left->sector_size == right->sector_size &&
           left->definition->sectors_per_track == right->definition->sectors_per_track &&
           system_size(left) == system_size(right) && left->block_count == right->block_count &&
           left->records_per_block == right->records_per_block &&
           left->definition->slot_count == right->definition->slot_count &&
           left->first_usable == right->first_usable;
}

static bool read_system(const nd_cpm_layout *source, const nd_cpm_layout *target, nd_buffer *system,
                        nd_error *error)
{
    bool is_same = is_same_format(source, target);
    if (!is_same && (source->definition->machine != ND_CPM_KONTIKI ||
                     target->definition->machine != ND_CPM_KONTIKI)) {
        return ND_FAIL(error, ND_UNSUPPORTED,
                       "the system of a %s disk does not fit a %s disk; use one of the same type",
                       source->definition->name, target->definition->name);
    }
    size_t size = is_same ? system_size(source) : ND_CPM_TIKO_SIZE;
    if (!check_system_sectors(source, size, true, error)) {
        return false;
    }
    for (size_t offset = 0; offset < size; offset += ND_CPM_RECORD_SIZE) {
        nd_buffer_append(system, nd_cpm_system_record(source, offset), ND_CPM_RECORD_SIZE);
    }
    if (!nd_buffer_check(system, error) || is_same) {
        return !system->failed;
    }
    if (!nd_cpm_is_adaptable_tiko(system->data)) {
        return ND_FAIL(error, ND_UNSUPPORTED,
                       "only a system laid out like TIKO 4.01 can move to another format; use a "
                       "%s system disk",
                       target->definition->name);
    }
    nd_cpm_adapt_tiko(system->data, target);
    return true;
}

/* A Kaypro's system runs on into the blocks that are reserved after the directory. */
static void copy_reserved_blocks(nd_cpm_directory *directory, const nd_cpm_layout *source)
{
    uint8_t data[ND_CPM_LARGEST_BLOCK];
    size_t size = source->definition->block_size;
    for (size_t block = source->directory_blocks; block < source->first_usable; block++) {
        if (nd_cpm_is_free(directory, block)) {
            nd_cpm_read_blocks(source, block, data, size, ND_CPM_BLANK);
            nd_cpm_write_blocks(&directory->layout, block, (nd_span){data, size});
        }
    }
}

/* A start command whose program stayed on the other disk would only give an error. */
static bool clear_idle_command(nd_volume *volume, nd_report *report, nd_error *error)
{
    nd_buffer command = {0};
    bool done = nd_cpm_get_autostart(volume, &command, report, error);
    const char *text = nd_buffer_text(&command);
    char program[ND_NAME_SIZE] = {0};
    size_t length = nd_min(strcspn(text, " "), ND_STEM_LENGTH);
    for (size_t i = 0; i < length; i++) {
        program[i] = (char)nd_charset_upper(volume->charset, (uint8_t)text[i]);
    }
    memcpy(program + length, ".COM", sizeof ".COM");
    if (done && length > 0 && !has_file(volume, program)) {
        char shown[ND_SHOWN_PATH_SIZE];
        nd_charset_show_name(volume->charset, program, shown, sizeof shown);
        nd_report_add(report, ND_NOTE, "autostart", NULL,
                      "left out the start command, since the disk has no %s", shown);
        done = nd_cpm_set_autostart(volume, "", true, error);
    }
    nd_buffer_free(&command);
    return done;
}

bool nd_cpm_copy_system(nd_volume *volume, const nd_volume *from, nd_report *report,
                        nd_error *error)
{
    nd_cpm_layout *target = layout_of(volume);
    const nd_cpm_layout *source = layout_of(from);
    if (!nd_cpm_looks_bootable(source)) {
        return ND_FAIL(error, ND_NOT_FOUND, "the system disk has no boot code");
    }
    nd_buffer system = {0};
    bool done = read_system(source, target, &system, error) &&
                check_system_sectors(target, system.size, false, error);
    if (done) {
        write_system(target, 0, nd_buffer_span(&system));
        copy_reserved_blocks(nd_cpm_directory_of(volume), source);
    }
    nd_buffer_free(&system);
    for (size_t i = 0; done && i < ND_COUNT(system_files); i++) {
        if (has_file(from, system_files[i]) && !has_file(volume, system_files[i])) {
            nd_report_add(report, ND_NOTE, "missing-system-file", system_files[i],
                          "the boot code may need this file too");
        }
    }
    return done && clear_idle_command(volume, report, error);
}

bool nd_cpm_get_autostart(const nd_volume *volume, nd_buffer *command, nd_report *report,
                          nd_error *error)
{
    (void)report;
    size_t offset = 0;
    if (nd_cpm_find_command_processor(layout_of(volume), &offset)) {
        const uint8_t *record = nd_cpm_system_record(layout_of(volume), offset);
        const char *text = (const char *)record + ND_CPM_COMMAND;
        nd_buffer_append(command, text, strnlen(text, record[ND_CPM_COMMAND_LENGTH]));
    }
    return nd_buffer_check(command, error);
}

bool nd_cpm_set_autostart(nd_volume *volume, const char *command, bool force, nd_error *error)
{
    (void)force;
    nd_cpm_layout *layout = layout_of(volume);
    size_t length = strlen(command);
    size_t offset = 0;
    if (!nd_cpm_find_command_processor(layout, &offset)) {
        return length == 0 || ND_FAIL_WITH(ND_WAY_ADD_SYSTEM, error, ND_NOT_FOUND,
                                           "the disk has no system that takes a start command");
    }
    if (length > LONGEST_COMMAND) {
        return ND_FAIL(error, ND_INVALID, "a start command has at most %d characters",
                       LONGEST_COMMAND);
    }
    uint8_t record[ND_CPM_RECORD_SIZE];
    memcpy(record, nd_cpm_system_record(layout, offset), sizeof record);
    record[ND_CPM_COMMAND_LENGTH] = (uint8_t)length;
    record[ND_CPM_COMMAND + length] = 0;
    /* TIKO raises the case itself; Digital Research's does so only for what is typed. */
    bool keeps_case = layout->definition->machine == ND_CPM_KONTIKI;
    for (size_t i = 0; i < length; i++) {
        uint8_t code = (uint8_t)command[i];
        if (code < ' ' || code > '~') {
            return ND_FAIL(error, ND_INVALID,
                           "a start command is one line of printable characters");
        }
        record[ND_CPM_COMMAND + i] = keeps_case ? code : nd_charset_upper(volume->charset, code);
    }
    if (!check_system_sectors(layout, offset + sizeof record, true, error)) {
        return false;
    }
    write_system(layout, offset, (nd_span){record, sizeof record});
    return true;
}
