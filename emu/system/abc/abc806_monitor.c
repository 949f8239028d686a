#include "system/abc/abc806_monitor.h"

#include "system/abc/reader.h"

#include <stdio.h>
#include <stdlib.h>

enum { COLUMNS = TEXT_SCREEN_MOST_COLUMNS, CELLS = COLUMNS * TEXT_SCREEN_MOST_ROWS };
enum { LONGEST_FOLDER = 128, PATH_SIZE = LONGEST_FOLDER + 16 };

/* The first record of BASICINI.SYS is code, which may store the address of a command for BASIC. */
enum { START_RECORD_ADDRESS = 0xF503, OPCODE_JUMP = 0xC3, LOAD_SIZE = 3 };

static const abc_name start_file = {'B', 'A', 'S', 'I', 'C', 'I', 'N', 'I', 'S', 'Y', 'S'};

static const struct {
    uint8_t load;
    const char *store;
} command_stores[] = {
    {.load = 0x11, .store = "\xED\x53\x83\xFF"}, /* ld de,command; ld (0FF83h),de */
    {.load = 0x21, .store = "\x22\x83\xFF"},     /* ld hl,command; ld (0FF83h),hl */
};

/* One directory of those that are open, from the top down. */
typedef struct level {
    abc_directory directory;
    size_t next;
    size_t path_length;
    size_t header; /* of the folder; 0 at the top */
} level;

typedef struct survey {
    abc806_monitor monitor;
    abc_reader reader;
    char path[PATH_SIZE];
    nd_buffer bytes;
    nd_buffer start_record; /* of the disk that the DOS would come to first */
    abc_drive_kind start_kind;
    level levels[ABC_MOST_NAMES];
} survey;

static void put_code(abc806_monitor monitor, uint8_t code)
{
    abc_screen *screen = monitor.screen;
    size_t cursor = nd_get_be16(screen->crtc + ABC_CRTC_CURSOR);
    if (code == '\n') {
        cursor += COLUMNS - cursor % COLUMNS;
    } else {
        code = code >= ' ' && code < ABC_CODE_BITS ? code : '?';
        abc_screen_write(screen, cursor++, code);
    }
    machine_print(monitor.machine, nd_charset_decode(ND_CHARSET_SWEDISH, code));
    if (cursor == CELLS) {
        cursor -= COLUMNS;
        memmove(screen->codes, screen->codes + COLUMNS, cursor);
        memset(screen->codes + cursor, ' ', COLUMNS);
    }
    nd_put_be16(screen->crtc + ABC_CRTC_CURSOR, cursor);
}

/* Prints a line of the machine's own codes. */
ND_PRINTF(2) static void say(abc806_monitor monitor, const char *format, ...)
{
    char line[ND_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (const char *code = line; *code; code++) {
        put_code(monitor, *code == '\n' ? '?' : (uint8_t)*code);
    }
    put_code(monitor, '\n');
}

static void fail(survey *self, machine_stop_cause cause, const char *fault)
{
    machine *machine = self->monitor.machine;
    char shown[3 * PATH_SIZE];
    const char *colon = self->path[0] ? ": " : " ";
    nd_charset_show_name(ND_CHARSET_SWEDISH, self->path, shown, sizeof shown);
    say(self->monitor, "  %s%s%s", self->path, self->path[0] ? colon : "", fault);
    machine_stop(machine, cause, "%s%u:%s%s%s", abc_drive_kind_name(self->reader.kind),
                 self->reader.unit, shown, colon, fault);
}

static bool is_open(const survey *self, size_t depth, const abc_file *folder)
{
    for (size_t i = 1; i <= depth; i++) {
        if (self->levels[i].header == folder->header) {
            return true;
        }
    }
    return false;
}

static bool open_folder(survey *self, size_t depth, const abc_file *folder, nd_error *error)
{
    size_t length = strlen(self->path);
    if (is_open(self, depth, folder) || length >= LONGEST_FOLDER || depth + 1 == ABC_MOST_NAMES) {
        return ND_FAIL(error, ND_DAMAGED, "it lies inside itself, or too deep");
    }
    level *inner = &self->levels[depth + 1];
    inner->next = 0;
    inner->header = folder->header;
    inner->path_length = length + 1;
    if (!abc_reader_list_folder(&self->reader, folder, &inner->directory, error)) {
        return false;
    }
    memcpy(self->path + length, "/", sizeof "/");
    say(self->monitor, "  %s", self->path);
    return true;
}

static bool show_file(survey *self, const abc_file *file, nd_error *error)
{
    self->bytes.size = 0;
    if (!abc_reader_read(&self->reader, file, &self->bytes, error) ||
        !nd_buffer_check(&self->bytes, error)) {
        return false;
    }
    say(self->monitor, "  %-24s %8zu", self->path, self->bytes.size);
    bool is_start_file = file == abc_directory_find(&self->levels[0].directory, start_file);
    if (is_start_file && self->bytes.size > 0 && self->reader.kind < self->start_kind) {
        self->start_kind = self->reader.kind;
        self->start_record.size = 0;
        nd_buffer_append(&self->start_record, self->bytes.data, ABC_RECORD_SIZE);
    }
    return true;
}

static bool is_folder(const abc_file *file)
{
    return memcmp(file->name + ABC_STEM_LENGTH, ABC_FOLDER_EXTENSION, ABC_EXTENSION_LENGTH) == 0;
}

static int unpadded(const uint8_t *field, int length)
{
    while (length > 0 && (field[length - 1] == ' ' || field[length - 1] == 0)) {
        length--;
    }
    return length;
}

static void write_name(const abc_file *file, char *text)
{
    const uint8_t *extension = file->name + ABC_STEM_LENGTH;
    int length = is_folder(file) ? 0 : unpadded(extension, ABC_EXTENSION_LENGTH);
    snprintf(text, sizeof file->name + sizeof ".", "%.*s%s%.*s",
             unpadded(file->name, ABC_STEM_LENGTH), (const char *)file->name, length > 0 ? "." : "",
             length, (const char *)extension);
}

/* Shows a file, or opens a folder as the next level. */
static bool visit(survey *self, size_t depth, const abc_file *file, nd_error *error)
{
    write_name(file, self->path + self->levels[depth].path_length);
    if (file->is_hidden) {
        return ND_FAIL(
            error, ND_DAMAGED,
            "the DOS cannot find it, since the entry count of its directory sector is 0");
    }
    return is_folder(file) ? open_folder(self, depth, file, error) : show_file(self, file, error);
}

static void show_disk(survey *self)
{
    nd_error error;
    say(self->monitor, "%s%u:", abc_drive_kind_name(self->reader.kind), self->reader.unit);
    self->path[0] = '\0';
    self->levels[0].next = 0;
    if (!abc_reader_list_top(&self->reader, &self->levels[0].directory, &error)) {
        fail(self, error.status == ND_BAD_FORMAT ? MACHINE_NO_SYSTEM : MACHINE_BAD_DISK,
             error.message);
        return;
    }
    for (size_t open = 1; open > 0;) {
        level *present = &self->levels[open - 1];
        if (present->next == present->directory.count) {
            open--;
            continue;
        }
        const abc_file *file = &present->directory.files[present->next++];
        if (visit(self, open - 1, file, &error)) {
            open += is_folder(file);
            continue;
        }
        fail(self, MACHINE_BAD_DISK, error.message);
        if (error.status != ND_DAMAGED) {
            return;
        }
    }
}

static bool find_start_command(const uint8_t *record, nd_span *command)
{
    for (size_t i = 0; i < ND_COUNT(command_stores); i++) {
        const char *store = command_stores[i].store;
        const uint8_t *found = nd_span_find(
            (nd_span){record + LOAD_SIZE, ABC_RECORD_SIZE - LOAD_SIZE}, nd_span_of_text(store));
        if (found == NULL || found[-LOAD_SIZE] != command_stores[i].load) {
            continue;
        }
        size_t offset = (uint16_t)(nd_get_le16(found - LOAD_SIZE + 1) - START_RECORD_ADDRESS);
        const uint8_t *end = offset < ABC_RECORD_SIZE
                                 ? memchr(record + offset, '\r', ABC_RECORD_SIZE - offset)
                                 : NULL;
        if (end != NULL) {
            *command = (nd_span){record + offset, (size_t)(end - record) - offset};
            return true;
        }
    }
    return false;
}

static void show_start_command(abc806_monitor monitor, nd_span record)
{
    nd_span command;
    if (record.size == 0 || record.data[0] != OPCODE_JUMP) {
        say(monitor, "No start command.");
    } else if (find_start_command(record.data, &command)) {
        say(monitor, "Start command: %.*s", (int)command.size, (const char *)command.data);
    } else {
        say(monitor, "BASICINI.SYS has start-up code, but no start command that can be shown.");
    }
}

void abc806_monitor_start(abc806_monitor monitor)
{
    survey *self = calloc(1, sizeof *self);
    if (self == NULL) {
        machine_stop(monitor.machine, MACHINE_ASTRAY, "the host is out of memory");
        return;
    }
    self->monitor = monitor;
    self->start_kind = ABC_DRIVE_KINDS;
    say(monitor, "ABC 806 built-in firmware");
    for (unsigned unit = 0; unit < ABC_UNITS; unit++) {
        if (abc_reader_find(&self->reader, monitor.bus, unit)) {
            show_disk(self);
        }
    }
    show_start_command(monitor, nd_buffer_span(&self->start_record));
    nd_buffer_free(&self->start_record);
    nd_buffer_free(&self->bytes);
    free(self);
}

void abc806_monitor_take_key(abc806_monitor monitor, uint8_t code)
{
    if (code == '\r') {
        put_code(monitor, '\n');
        say(monitor, "Not run: BASIC needs the machine's ROMs.");
    } else if (code >= ' ') {
        put_code(monitor, code);
    }
}
