#include "romtool/promdisk_source.h"

#include "base/text.h"
#include "fs/flex/flex.h"
#include "host/file.h"
#include "host/image.h"
#include "program/flex_binary.h"
#include "program/hex.h"

#include <stdlib.h>

typedef struct intake {
    const cli_call *call;
    nd_promdisk_builder *builder;
    const char *argument;
    size_t count;
    nd_error *error;
} intake;

/* A disk is tried first: its boot sector may well begin as a binary file does. */
static bool open_disk(const nd_source *source, nd_image *image, nd_error *error)
{
    nd_source copy = {.path = strdup(source->path)};
    nd_buffer_append(&copy.bytes, source->bytes.data, source->bytes.size);
    if (copy.path == NULL || copy.bytes.failed) {
        nd_source_free(&copy);
        return ND_FAIL_MEMORY(error);
    }
    return nd_image_open_source(image, &copy, &(nd_image_options){0}, error);
}

static bool is_program(nd_span bytes)
{
    return nd_flex_binary_detect(bytes) || nd_hex_detect(bytes);
}

static bool read_program(nd_span bytes, nd_program *program, nd_report *report, nd_error *error)
{
    if (!is_program(bytes)) {
        return ND_FAIL(error, ND_BAD_FORMAT, "not a FLEX binary, a hex file or a FLEX disk");
    }
    return nd_flex_binary_detect(bytes) ? nd_flex_binary_read(bytes, program, report, error)
                                        : nd_hex_read(bytes, program, report, error);
}

static bool check_is_flex(const nd_image *image, nd_error *error)
{
    const nd_filesystem *filesystem = image->volume.type.filesystem;
    return filesystem == &nd_flex_filesystem ||
           ND_FAIL(error, ND_BAD_FORMAT, "the disk is %s, not FLEX", filesystem->title);
}

/* In capitals, without extensions. One that is too long stays so, and is refused. */
static void name_command(const char *file_name, char name[ND_NAME_SIZE])
{
    size_t length = nd_min(strcspn(file_name, "."), ND_NAME_SIZE - 1);
    for (size_t i = 0; i < length; i++) {
        name[i] = (char)nd_charset_upper(ND_CHARSET_ASCII, (uint8_t)file_name[i]);
    }
    name[length] = '\0';
}

/* A file that cannot be used is skipped, but lack of room stops the work. */
static bool add_entry(intake *intake, const nd_image *image, const nd_entry *entry)
{
    char name[ND_NAME_SIZE];
    char shown[ND_SHOWN_PATH_SIZE];
    nd_program program = {0};
    nd_report report = {0};
    nd_error fault;
    name_command(entry->name, name);
    nd_entry_show(entry, image->volume.charset, shown);
    bool done = true;
    if (nd_flex_read_program(&image->volume, entry, &program, NULL, &fault) &&
        nd_promdisk_check_command(intake->builder, name, &program, &fault)) {
        done = nd_promdisk_add_command(intake->builder, name, &program, &report, intake->error) ||
               ND_FAIL_IN(intake->error, "%s", shown);
        intake->count++;
    } else {
        nd_report_add(&report, ND_ODDITY, "skipped", shown, "skipped: %s", fault.message);
    }
    cli_warn(intake->call, image->source.path, &report);
    nd_report_free(&report);
    nd_program_free(&program);
    return done;
}

static bool add_disk(intake *intake, const nd_image *image)
{
    nd_entry_list list = {0};
    nd_report report = {0};
    bool done = check_is_flex(image, intake->error) &&
                nd_flex_filesystem.list(&image->volume, &list, &report, intake->error);
    cli_warn(intake->call, image->source.path, &image->report);
    cli_warn(intake->call, image->source.path, &report);
    for (size_t i = 0; done && i < list.count; i++) {
        const nd_entry *entry = &list.entries[i];
        done = !nd_text_has_word("CMD", nd_path_extension(entry->name)) ||
               add_entry(intake, image, entry);
    }
    nd_report_free(&report);
    nd_entry_list_free(&list);
    return done;
}

static bool add_file(intake *intake, const nd_source *source)
{
    char name[ND_NAME_SIZE];
    nd_program program = {0};
    nd_report report = {0};
    name_command(nd_path_name(source->path), name);
    bool done = read_program(nd_buffer_span(&source->bytes), &program, &report, intake->error) &&
                nd_promdisk_add_command(intake->builder, name, &program, &report, intake->error);
    intake->count++;
    cli_warn(intake->call, source->path, &report);
    nd_report_free(&report);
    nd_program_free(&program);
    return done;
}

static bool add_found(nd_source *source, const nd_error *failure, void *context)
{
    intake *intake = context;
    if (failure != NULL) {
        *intake->error = *failure;
        return false;
    }
    nd_image image;
    nd_error not_a_disk;
    bool done = true;
    if (open_disk(source, &image, &not_a_disk)) {
        done = add_disk(intake, &image);
        nd_image_close(&image);
    } else if (strcmp(source->path, intake->argument) == 0 ||
               is_program(nd_buffer_span(&source->bytes))) {
        done = add_file(intake, source);
    } else {
        cli_say(intake->call, "%s: skipped: not a program or a FLEX disk", source->path);
    }
    return done || ND_FAIL_IN(intake->error, "%s", source->path);
}

bool promdisk_add_source(const cli_call *call, nd_promdisk_builder *builder, const char *path,
                         size_t *count, nd_error *error)
{
    intake intake = {.call = call, .builder = builder, .argument = path, .error = error};
    bool done = nd_source_walk(path, add_found, &intake);
    if (done && intake.count == 0) {
        cli_say(call, "%s: has no command that can be used", path);
    }
    *count += intake.count;
    return done;
}

static bool read_flex(const nd_source *source, nd_program *program, nd_report *report,
                      nd_error *error)
{
    nd_image image;
    if (!open_disk(source, &image, error)) {
        return read_program(nd_buffer_span(&source->bytes), program, report, error);
    }
    nd_entry entry;
    bool done = check_is_flex(&image, error) && nd_flex_find_system(&image.volume, &entry, error) &&
                nd_flex_read_program(&image.volume, &entry, program, report, error);
    nd_image_close(&image);
    return done;
}

bool promdisk_add_flex(const cli_call *call, nd_promdisk_builder *builder, const char *path,
                       nd_error *error)
{
    nd_source source;
    if (!nd_source_read(path, NULL, NULL, &source, error)) {
        return false;
    }
    nd_program program = {0};
    nd_report report = {0};
    bool done = read_flex(&source, &program, &report, error) &&
                nd_promdisk_add_flex(builder, &program, &report, error);
    cli_warn(call, path, &report);
    nd_report_free(&report);
    nd_program_free(&program);
    nd_source_free(&source);
    return done || ND_FAIL_IN(error, "%s: for socket 13", path);
}
