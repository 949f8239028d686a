/*
 * XGecu's TL866, T48 and T56, through the program minipro. It is started with an argument list and
 * given exactly a chip's worth of data, since it drops hex records that lie beyond that.
 */
#include "host/programmer.h"

#include "base/limits.h"
#include "base/text.h"
#include "base/way_out.h"
#include "host/system.h"
#include "program/hex.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

enum { FIXED_ARGUMENTS = 5, LINE_SIZE = 256, ESCAPE = 0x1B, WHOLE = 100 };

/* How the lines start that minipro prints whatever happens. */
static const char *const routine_lines[] = {
    "Found ",      "Expected ",    "Warning: ", "WARNING: ", "Device code",
    "Serial code", "Manufactured", "USB speed", "Supply v",  "VPP",
    "VDD",         "VCC",          "Pulse",     "Use -P",    "(use '-y'",
};

/* What has been made of minipro's output so far. */
typedef struct listener {
    const nd_programmer *programmer;
    const char *activity;
    char line[LINE_SIZE + 1];
    size_t length;
    bool in_escape;
    nd_buffer complaints;
} listener;

static bool skips_erasing(const nd_programmer *programmer)
{
    for (size_t i = 0; i < programmer->option_count; i++) {
        const char *option = programmer->options[i];
        if (strcmp(option, "-e") == 0 || strcmp(option, "--skip_erase") == 0) {
            return true;
        }
    }
    return false;
}

/* minipro goes by the part's name alone, whatever type we are told that it is like. */
static bool identify(nd_programmer *programmer, nd_error *error)
{
    programmer->erases =
        nd_chip_erases_electrically(programmer->target) && !skips_erasing(programmer);
    const nd_chip *named = nd_chip_find(programmer->target, error);
    if (programmer->chip == NULL) {
        programmer->chip = named;
    }
    if (programmer->chip == NULL) {
        return ND_FAIL_WITH(ND_WAY_NAME_CHIP, error, ND_INVALID,
                            "cannot tell which EPROM has the size of part '%s'",
                            programmer->target);
    }
    return named == NULL || named->size == programmer->chip->size ||
           ND_FAIL(error, ND_INVALID, "part '%s' is a %s, not a %s", programmer->target,
                   named->name, programmer->chip->name);
}

/* What follows the name of a step and its progress, as in "Writing Code...  12%". */
static const char *after_step(const char *line)
{
    const char *dots = strstr(line, "... ");
    return dots == NULL ? line : dots + strspn(dots, ". 0123456789%");
}

/* A step that ends in OK shows that nothing before it was the cause of a failure. */
static void end_line(listener *heard)
{
    heard->line[heard->length] = '\0';
    heard->length = 0;
    nd_span line = nd_span_of_text(after_step(heard->line));
    bool is_ok = line.size >= 2 && memcmp(line.data + line.size - 2, "OK", 2) == 0;
    if (is_ok || nd_span_starts_with(line, "Chip ID OK")) {
        heard->complaints.size = 0;
        return;
    }
    for (size_t i = 0; i < ND_COUNT(routine_lines); i++) {
        if (nd_span_starts_with(line, routine_lines[i])) {
            return;
        }
    }
    if (line.size > 0 && heard->complaints.size < ND_MESSAGE_SIZE / 2) {
        nd_buffer_append_text(&heard->complaints, heard->complaints.size > 0 ? "; " : "");
        nd_buffer_append(&heard->complaints, line.data, line.size);
    }
}

/* Passes on the percentage with which the line ends so far. */
static void show_progress(const listener *heard)
{
    size_t start = heard->length;
    while (start > 0 && isdigit((unsigned char)heard->line[start - 1])) {
        start--;
    }
    nd_span digits = {(const uint8_t *)heard->line + start, heard->length - start};
    uint32_t percent = 0;
    if (heard->programmer->progress != NULL && nd_text_number(digits, &percent)) {
        heard->programmer->progress(heard->activity, nd_min(percent, WHOLE), WHOLE);
    }
}

static void hear(listener *heard, unsigned char code)
{
    if (heard->in_escape || code == ESCAPE) {
        heard->in_escape = !isalpha(code);
    } else if (code == '\n' || code == '\r') {
        end_line(heard);
    } else if (code >= ' ' && (code != ' ' || heard->length > 0) && heard->length < LINE_SIZE) {
        if (code == '%') {
            show_progress(heard);
        }
        heard->line[heard->length++] = (char)code;
    }
}

static void listen_to(listener *heard, int output)
{
    unsigned char chunk[LINE_SIZE];
    ssize_t count = 0;
    while ((count = read(output, chunk, sizeof chunk)) > 0 || (count < 0 && errno == EINTR)) {
        for (ssize_t i = 0; i < count; i++) {
            hear(heard, chunk[i]);
        }
    }
    end_line(heard);
}

static bool judge(const nd_system_child *child, const char *complaints, nd_error *error)
{
    int status = 0;
    if (!nd_system_wait(child, &status)) {
        return ND_FAIL_ERRNO(error, "minipro");
    }
    if (status < 0) {
        return ND_FAIL(error, ND_SYSTEM, "minipro was ended by signal %d", -status);
    }
    if (status == 0) {
        return true;
    }
    if (complaints[0] == '\0') {
        return ND_FAIL(error, ND_SYSTEM, "minipro failed with status %d", status);
    }
    nd_error_set(error, strstr(complaints, "Verification failed") ? ND_DAMAGED : ND_SYSTEM,
                 "minipro says: %s", complaints);
    return ND_SUGGEST(strstr(complaints, "Invalid Chip ID") ? ND_WAY_TRUST_CHIP : ND_WAY_NONE,
                      error);
}

static bool run(const nd_programmer *programmer, const char *activity, const char *action,
                const char *path, nd_error *error)
{
    const char *arguments[FIXED_ARGUMENTS + ND_PROGRAMMER_MOST_OPTIONS + 1] = {
        "minipro", "-p", programmer->target, action, path};
    memcpy(arguments + FIXED_ARGUMENTS, programmer->options,
           programmer->option_count * sizeof *arguments);
    nd_system_child child;
    if (!nd_system_start(arguments, &child)) {
        return ND_FAIL(error, ND_SYSTEM,
                       "cannot start minipro: %s; install it from "
                       "https://gitlab.com/DavidGriffith/minipro",
                       strerror(errno));
    }
    listener heard = {.programmer = programmer, .activity = activity};
    listen_to(&heard, child.output);
    bool done = judge(&child, nd_buffer_text(&heard.complaints), error);
    nd_buffer_free(&heard.complaints);
    return done;
}

/* A file for minipro to read or write, in a folder of our own. */
typedef struct scratch {
    char folder[ND_SYSTEM_PATH_SIZE];
    char path[ND_SYSTEM_PATH_SIZE + sizeof "/chip.bin"];
} scratch;

static bool open_scratch(scratch *file, nd_error *error)
{
    if (!nd_system_make_scratch_folder(file->folder)) {
        return ND_FAIL_ERRNO(error, file->folder);
    }
    snprintf(file->path, sizeof file->path, "%s/chip.bin", file->folder);
    return true;
}

static void remove_scratch(const scratch *file)
{
    unlink(file->path);
    rmdir(file->folder);
}

static bool read_chip(const nd_programmer *programmer, nd_buffer *bytes, nd_error *error)
{
    scratch file;
    if (!open_scratch(&file, error)) {
        return false;
    }
    bool done = run(programmer, "reading", "-r", file.path, error) &&
                (nd_host_read(file.path, ND_MOST_BYTES, bytes, error) ||
                 ND_FAIL_IN(error, "minipro left no dump"));
    remove_scratch(&file);
    return done;
}

/*
 * minipro tries every file as Intel HEX and as S-records first, and cannot be told not to. It skips
 * line ends, and gives up at a first character or a digit that is wrong.
 */
static bool may_pass_for_hex(nd_span bytes)
{
    size_t at = 0;
    while (at < bytes.size && (bytes.data[at] == '\r' || bytes.data[at] == '\n')) {
        at++;
    }
    if (at + 1 >= bytes.size) {
        return true;
    }
    uint8_t next = bytes.data[at + 1];
    return (bytes.data[at] == ':' || bytes.data[at] == 'S') &&
           (isxdigit(next) || next == '\r' || next == '\n');
}

static bool write_as_hex(const char *path, nd_span bytes, nd_error *error)
{
    nd_program program = {0};
    nd_buffer hex = {0};
    bool done = nd_program_add(&program, 0, bytes, error) &&
                nd_intel_hex_write(&program, &hex, error) &&
                nd_host_write(path, nd_buffer_span(&hex), false, error);
    nd_buffer_free(&hex);
    nd_program_free(&program);
    return done;
}

static bool write_chip(const nd_programmer *programmer, nd_span bytes, nd_error *error)
{
    scratch file;
    if (!open_scratch(&file, error)) {
        return false;
    }
    bool done = may_pass_for_hex(bytes) ? write_as_hex(file.path, bytes, error)
                                        : nd_host_write(file.path, bytes, false, error);
    done = done && run(programmer, "burning", "-w", file.path, error);
    remove_scratch(&file);
    return done;
}

const nd_programmer_kind nd_minipro = {
    .prefix = "minipro:",
    .identify = identify,
    .read = read_chip,
    .write = write_chip,
};
