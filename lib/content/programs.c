/* The executable files of each system. */
#include "base/path.h"
#include "base/text.h"
#include "content/disassembly.h"
#include "content/kinds.h"
#include "program/abc_abs.h"
#include "program/flex_binary.h"

enum { TPA = 0x0100, MEMORY_SIZE = 0x10000, BDOS = 0x0005, JUMP = 0xC3, CALL = 0xCD };

/* No real program's records fill this much, whatever it loads twice. */
enum { LARGEST_FILE = 4 * MEMORY_SIZE };

/* FLEX for the 6800 has its entry points at AD00, where that for the 6809 has them at CD00. */
static bool is_for_6800(const nd_program *program)
{
    enum { JMP = 0x7E, JSR = 0xBD, PAGE_OF_6800 = 0xAD, PAGE_OF_6809 = 0xCD, LAST_ENTRY = 0x4E };
    size_t calls[UINT8_MAX + 1] = {0};
    for (size_t i = 0; i < program->count; i++) {
        nd_span bytes = nd_buffer_span(&program->segments[i].bytes);
        for (const uint8_t *at = bytes.data; bytes.size >= 3; at++, bytes.size--) {
            calls[at[1]] += (at[0] == JMP || at[0] == JSR) && at[2] <= LAST_ENTRY && at[2] % 3 == 0;
        }
    }
    return calls[PAGE_OF_6800] > calls[PAGE_OF_6809];
}

/* SK*DOS has FLEX's records. Its programs are relocated from 0, and branch over a version word. */
static bool is_for_68000(const nd_program *program)
{
    return program->count > 0 && program->segments[0].address == 0 &&
           nd_span_starts_with(nd_buffer_span(&program->segments[0].bytes), "\x60\x02");
}

static bool read_program(const nd_content *file, const nd_content_kind *kind, const nd_dos *dos,
                         nd_buffer *utf8, nd_report *report, nd_error *error)
{
    nd_program program = {0};
    nd_error later;
    bool is_whole = kind->load(file->bytes, &program, report, error);
    if (dos == &nd_dos_flex && (is_for_6800(&program) || is_for_68000(&program))) {
        nd_report_add(report, ND_NOTE, "not-disassembled", NULL,
                      "it seems to be for the %s, whose code is shown only as data",
                      is_for_68000(&program) ? "68000" : "6800");
        dos = NULL;
    }
    bool done = (is_whole || error->status == ND_DAMAGED) &&
                nd_disassembly_write(&program, dos, nd_content_charset(file, kind), utf8,
                                     is_whole ? error : &later);
    nd_program_free(&program);
    return done && is_whole;
}

/* A file that has been taken for a program, and then breaks the format, is a damaged one. */
static bool fail_as_damaged(nd_error *error)
{
    error->status = error->status == ND_BAD_FORMAT ? ND_DAMAGED : error->status;
    return false;
}

static bool calls_bdos(nd_span bytes)
{
    const uint8_t *end = bytes.data + bytes.size;
    for (const uint8_t *at = bytes.data + 1;
         at < end && (at = memchr(at, BDOS, (size_t)(end - at) - 1)) != NULL; at++) {
        if (at[1] == 0 && (at[-1] == CALL || at[-1] == JUMP)) {
            return true;
        }
    }
    return false;
}

/* A .COM file has no header. Most start with a jump into themselves, or by setting a register. */
static bool starts_as_program(nd_span bytes)
{
    static const uint8_t openings[] = {0x01, 0x0E, 0x11, 0x18, 0x21, 0x2A, 0x31, 0x3E, 0xED};
    if (bytes.data[0] == JUMP || bytes.data[0] == CALL) {
        size_t target = bytes.size < 3 ? 0 : nd_get_le16(bytes.data + 1);
        return target >= TPA && target < TPA + bytes.size;
    }
    return memchr(openings, bytes.data[0], sizeof openings) != NULL;
}

/* The signs are weak, so text goes first. */
static unsigned probe_cpm(const nd_content *file)
{
    nd_span bytes = file->bytes;
    bool is_at_home = file->filesystem == NULL || file->filesystem == &nd_cpm_filesystem;
    if (bytes.size == 0 || bytes.size > MEMORY_SIZE - TPA) {
        return 0;
    }
    if (starts_as_program(bytes) && calls_bdos(bytes)) {
        return ND_CONTENT_POSSIBLE - 2 * ND_CONTENT_NAME_BONUS;
    }
    bool is_named = nd_text_is(nd_span_of_text(nd_path_extension(file->name)), "COM");
    return is_named && is_at_home ? ND_CONTENT_POSSIBLE / 2 : 0;
}

static bool load_cpm(nd_span file, nd_program *program, nd_report *report, nd_error *error)
{
    (void)report;
    program->has_entry = true;
    program->entry = TPA;
    return nd_program_add(program, TPA, file, error);
}

static bool read_cpm(const nd_content *file, nd_buffer *utf8, nd_report *report, nd_error *error)
{
    return read_program(file, &nd_cpm_program_content, &nd_dos_cpm, utf8, report, error);
}

const nd_content_kind nd_cpm_program_content = {
    .name = "cpm-program",
    .title = "CP/M program",
    .extensions = "COM",
    .form = ND_FORM_UTF8,
    .probe = probe_cpm,
    .read = read_cpm,
    .load = load_cpm,
};

static bool load_flex(nd_span file, nd_program *program, nd_report *report, nd_error *error)
{
    return nd_flex_binary_read(file, program, report, error) || fail_as_damaged(error);
}

/* Two records in a row, or one and its padding, set it apart from data that starts with 02. */
static unsigned probe_flex(const nd_content *file)
{
    if (file->bytes.size > LARGEST_FILE || !nd_flex_binary_detect(file->bytes)) {
        return 0;
    }
    nd_error ignored;
    nd_program program = {0};
    nd_report strays = {0};
    bool is_whole = nd_flex_binary_read(file->bytes, &program, &strays, &ignored);
    bool is_clean = strays.count == 0 && program.count > 0;
    bool has_long_run = program.count > 0 && program.segments[0].bytes.size > UINT8_MAX;
    bool is_at_home = file->filesystem == &nd_flex_filesystem && program.has_entry;
    bool is_named = program.count > 0 &&
                    nd_text_has_word("CMD BIN SYS", nd_path_extension(file->name)) &&
                    (file->filesystem == NULL || file->filesystem == &nd_flex_filesystem) &&
                    file->bytes.data[0] != 0;
    nd_report_free(&strays);
    nd_program_free(&program);
    if (is_whole && is_clean) {
        return ND_CONTENT_LIKELY + ND_CONTENT_NAME_BONUS;
    }
    return has_long_run || is_at_home || is_named ? ND_CONTENT_POSSIBLE / 2 : 0;
}

static bool read_flex(const nd_content *file, nd_buffer *utf8, nd_report *report, nd_error *error)
{
    return read_program(file, &nd_flex_program_content, &nd_dos_flex, utf8, report, error);
}

const nd_content_kind nd_flex_program_content = {
    .name = "flex-program",
    .title = "FLEX program",
    .extensions = "CMD BIN SYS",
    .form = ND_FORM_UTF8,
    .probe = probe_flex,
    .read = read_flex,
    .load = load_flex,
};

static bool load_abc(nd_span file, nd_program *program, nd_report *report, nd_error *error)
{
    (void)report;
    return nd_abc_abs_decode(file, program, error) || fail_as_damaged(error);
}

/* One block is enough: it has its address twice, and a checksum. The first record may have none. */
static unsigned probe_abc(const nd_content *file)
{
    enum { RECORD_SIZE = 253, NO_BLOCK = 0xFF };
    if (file->bytes.size == 0 || file->bytes.size > LARGEST_FILE ||
        (file->bytes.data[0] != 0 && file->bytes.data[0] != NO_BLOCK)) {
        return 0;
    }
    nd_error ignored;
    nd_program program = {0};
    nd_span first = {file->bytes.data, nd_min(file->bytes.size, 2 * (size_t)RECORD_SIZE)};
    (void)nd_abc_abs_decode(first, &program, &ignored);
    unsigned score = program.count > 0 ? ND_CONTENT_CERTAIN : 0;
    nd_program_free(&program);
    return score;
}

static bool read_abc(const nd_content *file, nd_buffer *utf8, nd_report *report, nd_error *error)
{
    return read_program(file, &nd_abc_program_content, &nd_dos_abc, utf8, report, error);
}

const nd_content_kind nd_abc_program_content = {
    .name = "abc-program",
    .title = "ABC program",
    .charset = ND_CHARSET_SWEDISH,
    .form = ND_FORM_UTF8,
    .probe = probe_abc,
    .read = read_abc,
    .load = load_abc,
};

/* Its header starts with a branch over itself; the high bytes of the sizes that follow are 0. */
static unsigned probe_cpm68k(const nd_content *file)
{
    enum { CONTIGUOUS = 0x601A, SCATTERED = 0x601B, HEADER_SIZE = 28, SIZES_AT = 2 };
    const uint8_t *header = file->bytes.data;
    bool has_header = file->bytes.size >= HEADER_SIZE &&
                      (nd_get_be16(header) == CONTIGUOUS || nd_get_be16(header) == SCATTERED) &&
                      header[SIZES_AT] == 0;
    return has_header ? ND_CONTENT_LIKELY : 0;
}

const nd_content_kind nd_cpm68k_program_content = {
    .name = "cpm68k-program",
    .title = "CP/M-68K program",
    .probe = probe_cpm68k,
};
