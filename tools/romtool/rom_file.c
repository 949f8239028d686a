/* Telling the formats of ROM images apart, and reading and writing each. */
#include "romtool/rom_file.h"

#include "base/text.h"
#include "host/file.h"
#include "host/source.h"
#include "program/hex.h"
#include "rom/table.h"

const cli_option rom_type_option = {
    .name = "type",
    .letter = 'f',
    .value = "FORMAT",
    .help = "how to read the input, whatever it looks like: bin, hex or srec",
};
const cli_option rom_ignore_checksums_option = {
    .name = "ignore-checksums",
    .help = "only warn of a hex record with a wrong checksum",
};
const cli_option rom_to_option = {
    .name = "to",
    .value = "FORMAT",
    .help = "what to write, whatever the extension: bin, hex or srec",
};

typedef struct rom_format {
    const char *names; /* for --to and --type, and as extensions */
    bool (*write)(const nd_program *program, nd_buffer *file, nd_error *error); /* NULL: binary */
} rom_format;

static const rom_format formats[] = {
    {.names = "bin binary raw"},
    {.names = "hex ihex ihx intel h86 mcs", .write = nd_intel_hex_write},
    {.names = "srec s19 s28 s37 s09 s1 s2 s3 sx mot mhx motorola", .write = nd_srecord_write},
};

static const rom_format *const binary = &formats[0];

static const rom_format *find_format(const char *name)
{
    for (size_t i = 0; i < ND_COUNT(formats); i++) {
        if (nd_text_has_word(formats[i].names, name)) {
            return &formats[i];
        }
    }
    return NULL;
}

static const rom_format *format_by_extension(const char *path)
{
    const rom_format *format = find_format(nd_path_extension(path));
    return format != NULL ? format : binary;
}

/* Leaves `format` alone if the option was not given. */
static bool take_format(const cli_call *call, const cli_option *option, const rom_format **format,
                        nd_error *error)
{
    const char *name = cli_value(call, option);
    if (name == NULL) {
        return true;
    }
    const rom_format *found = find_format(name);
    if (found == NULL) {
        return ND_FAIL(error, ND_INVALID, "--%s: unknown format '%s'; there are bin, hex and srec",
                       option->name, name);
    }
    *format = found;
    return true;
}

/* Text under a hex file's name is never a binary, even if it has no record. */
static bool is_hex(const char *path, nd_span bytes)
{
    return nd_hex_detect(bytes) || (format_by_extension(path) != binary && nd_looks_typed(bytes));
}

static bool parse_hex(const cli_call *call, nd_span bytes, rom_file *file, nd_error *error)
{
    nd_report report = {0};
    bool done = cli_has(call, &rom_ignore_checksums_option)
                    ? nd_hex_salvage(bytes, &file->program, &report, error)
                    : nd_hex_read(bytes, &file->program, &report, error);
    cli_warn(call, file->path, &report);
    nd_report_free(&report);
    if (!done && error->status == ND_DAMAGED) {
        nd_error cause = *error;
        nd_error_set(error, cause.status, "%s; --%s reads it anyway", cause.message,
                     rom_ignore_checksums_option.name);
    }
    return done;
}

bool rom_file_parse(const cli_call *call, const char *path, nd_span bytes, rom_file *file,
                    nd_error *error)
{
    *file = (rom_file){.path = path};
    const rom_format *format = NULL;
    if (!take_format(call, &rom_type_option, &format, error)) {
        return false;
    }
    if (bytes.size == 0) {
        return ND_FAIL(error, ND_BAD_FORMAT, "%s: the file is empty", path);
    }
    file->is_binary = format != NULL ? format == binary : !is_hex(path, bytes);
    bool done = file->is_binary ? nd_program_add(&file->program, 0, bytes, error)
                                : parse_hex(call, bytes, file, error);
    return done || ND_FAIL_IN(error, "%s", path);
}

bool rom_file_read(const cli_call *call, const char *path, rom_file *file, nd_error *error)
{
    *file = (rom_file){.path = path};
    nd_source source;
    if (!nd_source_read(path, NULL, NULL, &source, error)) {
        return false;
    }
    bool done = rom_file_parse(call, path, nd_buffer_span(&source.bytes), file, error);
    nd_source_free(&source);
    return done;
}

static bool output_format(const cli_call *call, const char *path, const rom_format **format,
                          nd_error *error)
{
    *format = format_by_extension(path);
    return take_format(call, &rom_to_option, format, error);
}

bool rom_file_is_hex(const cli_call *call, const char *path)
{
    const rom_format *format = NULL;
    nd_error ignored; /* writing will say it */
    return output_format(call, path, &format, &ignored) && format != binary;
}

bool rom_file_check_output(const cli_call *call, const char *path, nd_error *error)
{
    const rom_format *format = NULL;
    if (!cli_has(call, &cli_force_option) && nd_host_is_file(path)) {
        return ND_FAIL(error, ND_EXISTS, "%s: exists already", path);
    }
    return output_format(call, path, &format, error);
}

bool rom_file_save(const cli_call *call, const char *path, nd_span bytes, nd_error *error)
{
    if (strcmp(path, "-") == 0) {
        fwrite(bytes.data, 1, bytes.size, stdout);
        return true;
    }
    return nd_host_write(path, bytes, cli_has(call, &cli_force_option), error);
}

bool rom_file_write_hex(const cli_call *call, const char *path, const nd_program *program,
                        nd_error *error)
{
    const rom_format *format = NULL;
    nd_buffer text = {0};
    bool done = output_format(call, path, &format, error) && format->write(program, &text, error) &&
                rom_file_save(call, path, nd_buffer_span(&text), error);
    nd_buffer_free(&text);
    return done;
}

bool rom_file_write(const cli_call *call, const char *path, uint32_t address, nd_span bytes,
                    nd_error *error)
{
    const rom_format *format = NULL;
    if (!output_format(call, path, &format, error)) {
        return false;
    }
    if (format == binary) {
        return rom_file_save(call, path, bytes, error);
    }
    nd_program program = {0};
    bool done =
        (nd_program_add(&program, address, bytes, error) || ND_FAIL_IN(error, "%s", path)) &&
        rom_file_write_hex(call, path, &program, error);
    nd_program_free(&program);
    return done;
}
