/*
 * Reads a file through the DOS ROM of a running ABC, by the jump table that ABC-DOS and UFD-DOS
 * share. The guest's registers and memory are put back afterwards. With no ROM, the built-in
 * firmware's reader does it.
 */
#include "judge/family.h"
#include "system/abc/computer.h"
#include "system/abc/reader.h"

#include <stdlib.h>

/* In the ROM. */
enum {
    DOS_OPEN = 0x6018, /* B: file slot, C: device, DE: name. Carry if there is no such file. */
    DOS_READ = 0x602D, /* B: file slot. The next sector goes to the slot's buffer. */
    DOS_FOLDER_POINTER = 0x606D, /* in UFD-DOS alone, the address of its current folder */
    OPCODE_JUMP = 0xC3,
};

/* The DOS's variables. We use file slot 0, which it keeps for its own passing needs. */
enum {
    BUFFER_PAGE = 0xFD13,
    ERROR_TRAPS = 0xFD21,
    ERROR_TRAPS_SIZE = 18,
    ERROR_HANDLER = 0xFD33, /* is jumped to with the error's number in A */
    SLOT_HEADER_SECTOR = 0xFD48,
    FOLDER_SECTOR = 0xFFF7,
    FOLDER_DEVICE = 0xFFF9,
};

enum {
    DEVICES_PER_KIND = 4, /* the first four are DR0 to DR3 */
    DEVICE_FOLDER = 0x1E,
    FOLDER_DIRECTORY_OFFSET = 2,
    PREFIX_SIZE = 3,
    RECORD_SIZE = ABC_SECTOR_SIZE - PREFIX_SIZE,
    MOST_RECORDS = 0xFFFF,
    STACK_MARGIN = 64,
};

/* As BASIC numbers them. */
enum dos_error {
    DOS_OK = 0,
    DOS_NO_SUCH_FILE = 21,
    DOS_CHECKSUM = 35,
    DOS_WRONG_PREFIX = 37,
    DOS_PAST_THE_END = 38,
    DOS_NOT_READY = 42,
    DOS_BAD_HEADER = 48,
    DOS_ERROR_BITS = 0x7F,
    DOS_NO_RETURN,
};

static const struct {
    unsigned number;
    const char *meaning;
} meanings[] = {
    {DOS_NO_SUCH_FILE, "no such file"},
    {DOS_CHECKSUM, "unreadable sector"},
    {DOS_WRONG_PREFIX, "a sector belongs to another file"},
    {DOS_NOT_READY, "drive not ready"},
    {DOS_BAD_HEADER, "faulty directory or file header"},
};

/* The names that a DOS looks up one after the other: the folders, and last the file. */
typedef struct abc_path {
    abc_name names[ABC_MOST_NAMES];
    size_t count;
} abc_path;

static bool add_name(abc_path *path, nd_span stem, nd_span extension, nd_error *error)
{
    if (stem.size > ND_STEM_LENGTH || extension.size > ND_EXTENSION_LENGTH) {
        return ND_FAIL(error, ND_NOT_FOUND, "the name is too long for the DOS");
    }
    uint8_t *name = path->names[path->count++];
    memset(name, ' ', sizeof(abc_name));
    memcpy(name, stem.data, stem.size);
    memcpy(name + ND_STEM_LENGTH, extension.data, extension.size);
    return true;
}

static bool path_of_entry(const nd_entry *entry, abc_path *path, nd_error *error)
{
    path->count = 0;
    for (const char *folder = entry->folder; *folder; folder += strspn(folder, "/")) {
        nd_span stem = {(const uint8_t *)folder, strcspn(folder, "/")};
        if (!add_name(path, stem, nd_span_of_text(ABC_FOLDER_EXTENSION), error)) {
            return false;
        }
        folder += stem.size;
    }
    const char *dot = strrchr(entry->name, '.');
    nd_span stem = nd_span_of_text(entry->name);
    stem.size -= dot != NULL ? strlen(dot) : 0;
    return add_name(path, stem, nd_span_of_text(dot != NULL ? dot + 1 : ""), error);
}

typedef struct dos_session {
    abc_computer *computer;
    z80 *cpu;
    /* Below the guest's stack: a name, and two places that the DOS comes back to. */
    uint16_t name;
    uint16_t on_return;
    uint16_t on_error;
    z80_registers saved_registers;
    bool was_halted;
    uint8_t saved_ram[ABC_RAM_SIZE];
} dos_session;

static bool has_dos(const abc_computer *computer)
{
    return computer->rom[DOS_OPEN] == OPCODE_JUMP && computer->rom[DOS_READ] == OPCODE_JUMP;
}

static bool has_ufd_dos(const abc_computer *computer)
{
    return nd_get_le16(computer->rom + DOS_FOLDER_POINTER) == FOLDER_SECTOR;
}

bool abc_dos_reaches(const machine *machine, unsigned unit)
{
    const abc_computer *computer = (const abc_computer *)machine;
    return machine->type != &abc80_machine || has_ufd_dos(computer) ||
           computer->bus.drives[unit].kind == ABC_MO;
}

static void begin(dos_session *dos, abc_computer *computer)
{
    z80 *cpu = &computer->cpu;
    dos->computer = computer;
    dos->cpu = cpu;
    dos->saved_registers = cpu->registers;
    dos->was_halted = cpu->halted;
    memcpy(dos->saved_ram, computer->ram, sizeof dos->saved_ram);

    dos->name = (uint16_t)(cpu->registers.sp - STACK_MARGIN);
    dos->on_return = (uint16_t)(dos->name + ND_NAME_FIELD_SIZE);
    dos->on_error = (uint16_t)(dos->on_return + 1);
    z80_poke_word(cpu, ERROR_HANDLER, dos->on_error);
    memset(computer->ram + (ERROR_TRAPS - ABC_RAM_START), 0, ERROR_TRAPS_SIZE);
    cpu->registers.iff1 = cpu->registers.iff2 = false;
}

static void end(dos_session *dos)
{
    dos->cpu->registers = dos->saved_registers;
    dos->cpu->halted = dos->was_halted;
    memcpy(dos->computer->ram, dos->saved_ram, sizeof dos->saved_ram);
}

/* Returns the DOS's error number, or DOS_OK. */
static unsigned call(const dos_session *dos, uint16_t routine, unsigned device)
{
    z80_registers *registers = &dos->cpu->registers;
    registers->sp = dos->name;
    registers->bc = (uint16_t)device;
    registers->de = dos->name;
    if (abc_computer_call(dos->computer, routine, dos->on_return)) {
        return DOS_OK;
    }
    return registers->pc == dos->on_error ? registers->a & DOS_ERROR_BITS : DOS_NO_RETURN;
}

static bool fail(unsigned number, nd_error *error)
{
    if (number == DOS_NO_RETURN) {
        return ND_FAIL(error, ND_DAMAGED, "the DOS does not return");
    }
    nd_status status = number == DOS_NO_SUCH_FILE ? ND_NOT_FOUND : ND_DAMAGED;
    for (size_t i = 0; i < ND_COUNT(meanings); i++) {
        if (meanings[i].number == number) {
            return ND_FAIL(error, status, "DOS error %u (%s)", number, meanings[i].meaning);
        }
    }
    return ND_FAIL(error, status, "DOS error %u", number);
}

static bool open_name(const dos_session *dos, unsigned device, const abc_name name, nd_error *error)
{
    for (size_t i = 0; i < ND_NAME_FIELD_SIZE; i++) {
        z80_poke(dos->cpu, (uint16_t)(dos->name + i), name[i]);
    }
    unsigned number = call(dos, DOS_OPEN, device);
    if (number == DOS_OK && dos->cpu->registers.f & Z80_CARRY) {
        number = DOS_NO_SUCH_FILE;
    }
    return number == DOS_OK || fail(number, error);
}

/* Goes down the folders as Luxor's UFD program does: it opens each, and makes it the current one.
 */
static bool open_path(const dos_session *dos, const abc_drive *drive, const abc_path *path,
                      nd_error *error)
{
    unsigned device = drive->mechanism->unit;
    if (has_ufd_dos(dos->computer)) {
        device += DEVICES_PER_KIND * (drive->kind + 1);
        z80_poke(dos->cpu, FOLDER_DEVICE, (uint8_t)device);
    } else if (drive->kind != ABC_MO || path->count > 1) {
        return ND_FAIL(error, ND_NOT_FOUND, "this DOS knows no %s; UFD-DOS does",
                       drive->kind != ABC_MO ? "drives but the ABC 830" : "subdirectories");
    }
    for (size_t i = 0; i < path->count; i++) {
        if (i > 0) {
            uint16_t header = z80_peek_word(dos->cpu, SLOT_HEADER_SECTOR);
            z80_poke_word(dos->cpu, FOLDER_SECTOR, (uint16_t)(header + FOLDER_DIRECTORY_OFFSET));
        }
        if (!open_name(dos, i > 0 ? DEVICE_FOLDER : device, path->names[i], error)) {
            return false;
        }
    }
    return true;
}

/*
 * A file with no recorded length ends in whatever error its first unused sector gives. So an error
 * counts only where the library still has bytes; it never shortens what the DOS can read.
 */
static bool read_records(const dos_session *dos, size_t expected, nd_buffer *bytes, nd_error *error)
{
    for (size_t count = 0; count < MOST_RECORDS; count++) {
        unsigned number = call(dos, DOS_READ, 0);
        if (number != DOS_OK) {
            return number == DOS_PAST_THE_END || count * RECORD_SIZE >= expected ||
                   fail(number, error);
        }
        uint16_t record = z80_pair(z80_peek(dos->cpu, BUFFER_PAGE), PREFIX_SIZE);
        for (size_t i = 0; i < RECORD_SIZE; i++) {
            nd_buffer_append_byte(bytes, z80_peek(dos->cpu, (uint16_t)(record + i)));
        }
    }
    return true;
}

static bool read_without_dos(abc_bus *bus, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                             nd_error *error)
{
    abc_reader reader;
    abc_directory directory;
    abc_path path;
    if (!abc_reader_find(&reader, bus, unit)) {
        return ND_FAIL(error, ND_NOT_FOUND, "the drive is not ready");
    }
    if (!path_of_entry(entry, &path, error) || !abc_reader_list_top(&reader, &directory, error)) {
        return false;
    }
    for (size_t i = 0;; i++) {
        const abc_file *found = abc_directory_find(&directory, path.names[i]);
        if (found == NULL) {
            return ND_FAIL(error, ND_NOT_FOUND, "no such file");
        }
        abc_file file = *found;
        if (i + 1 == path.count) {
            return abc_reader_read(&reader, &file, bytes, error) && nd_buffer_check(bytes, error);
        }
        if (!abc_reader_list_folder(&reader, &file, &directory, error)) {
            return false;
        }
    }
}

bool abc_read_file(judge *judge, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                   nd_error *error)
{
    abc_computer *computer = (abc_computer *)judge->machine;
    const abc_drive *drive = &computer->bus.drives[unit];
    abc_path path;
    if (judge->machine->is_built_in) {
        return read_without_dos(&computer->bus, unit, entry, bytes, error);
    }
    if (!has_dos(computer)) {
        return ND_FAIL(error, ND_UNSUPPORTED, "the ROM has no DOS at $6000");
    }
    if (drive->mechanism == NULL) {
        return fail(DOS_NOT_READY, error);
    }
    if (!path_of_entry(entry, &path, error)) {
        return false;
    }
    dos_session *dos = malloc(sizeof *dos);
    if (dos == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    begin(dos, computer);
    bool done = open_path(dos, drive, &path, error) && read_records(dos, entry->size, bytes, error);
    end(dos);
    free(dos);
    return done && nd_buffer_check(bytes, error);
}
