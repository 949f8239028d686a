#include "testboot/roms.h"

#include "base/text.h"
#include "cli/output.h"
#include "host/source.h"
#include "program/hex.h"
#include "testboot/program.h"

#include <stdlib.h>

enum { LARGEST_DUMP = 64 << 10, MOST_NAMED = 8 };

/* The files at one path. */
typedef struct search {
    rom_shelf *shelf;
    nd_buffer *strangers;
    bool named;
    size_t file_count;
    bool has_known;
    nd_buffer last_unknown;
    nd_error failure;
} search;

static bool could_be_dump(nd_span file)
{
    bool is_text =
        file.size == 0 || (memchr(file.data, 0, file.size) == NULL && nd_utf8_is_valid(file));
    return is_text ? nd_hex_detect(file) : file.size <= LARGEST_DUMP;
}

static bool take_file(nd_source *source, const nd_error *failure, void *context)
{
    search *search = context;
    bool is_known = false;
    if (failure != NULL) {
        search->failure = *failure;
        return true;
    }
    nd_span file = nd_buffer_span(&source->bytes);
    rom_shelf_add(search->shelf, file, search->named, &is_known, &search->failure);
    search->file_count++;
    search->has_known |= is_known;
    if (is_known) {
        return true;
    }
    if (could_be_dump(file)) {
        nd_buffer_printf(search->strangers, "%s\n", source->path);
    }
    nd_buffer_free(&search->last_unknown);
    search->last_unknown = source->bytes;
    source->bytes = (nd_buffer){0};
    return true;
}

static void add_usual_folder(rom_shelf *shelf, nd_buffer *strangers, nd_buffer *path)
{
    search search = {.shelf = shelf, .strangers = strangers};
    nd_source_walk(nd_buffer_text(path), take_file, &search);
    nd_buffer_free(&search.last_unknown);
    nd_buffer_free(path);
}

static void add_usual_roms(rom_shelf *shelf, nd_buffer *strangers)
{
    const char *listed = getenv("NORDISK_ROMS");
    const char *data_home = getenv("XDG_DATA_HOME");
    const char *home = getenv("HOME");
    nd_buffer path = {0};
    for (const char *rest = listed; rest != NULL && *rest != '\0'; rest += strspn(rest, ":")) {
        size_t length = strcspn(rest, ":");
        nd_buffer_append(&path, rest, length);
        add_usual_folder(shelf, strangers, &path);
        rest += length;
    }
    if (data_home != NULL && data_home[0] != '\0') {
        nd_buffer_printf(&path, "%s/nordisk/roms", data_home);
    } else if (home != NULL) {
        nd_buffer_printf(&path, "%s/.local/share/nordisk/roms", home);
    }
    add_usual_folder(shelf, strangers, &path);
}

/* A path with no known dump is put by in `unknown`, since its place depends on the others. */
static bool add_named(search *search, const char *path, const char **unknown_path,
                      nd_buffer *unknown, nd_error *error)
{
    size_t strangers_before = search->strangers->size;
    nd_source_walk(path, take_file, search);
    if (search->has_known) {
        return true;
    }
    if (search->failure.status != ND_OK) {
        *error = search->failure;
        return false;
    }
    if (search->file_count != 1 || *unknown_path != NULL) {
        return ND_FAIL(error, ND_NOT_FOUND,
                       "%s: holds no known ROM dump; an unknown ROM must be one file, given alone",
                       path);
    }
    search->strangers->size = strangers_before;
    *unknown_path = path;
    *unknown = search->last_unknown;
    search->last_unknown = (nd_buffer){0};
    return true;
}

bool roms_gather(const cli_call *call, rom_shelf *shelf, nd_buffer *strangers, nd_error *error)
{
    const char *unknown_path = NULL;
    nd_buffer unknown = {0};
    bool done = true;
    for (size_t i = 0; done && i < call->given_count; i++) {
        search search = {.shelf = shelf, .strangers = strangers, .named = true};
        if (call->given[i].option == &rom_option) {
            done = add_named(&search, call->given[i].value, &unknown_path, &unknown, error);
        }
        nd_buffer_free(&search.last_unknown);
    }
    if (done && unknown_path != NULL &&
        !rom_shelf_add_unknown(shelf, nd_buffer_span(&unknown), error)) {
        done = ND_FAIL_IN(error, "%s", unknown_path);
    }
    nd_buffer_free(&unknown);
    if (done && !cli_has(call, &builtin_option)) {
        add_usual_roms(shelf, strangers);
    }
    return done;
}

void roms_name_strangers(const cli_call *call, const nd_buffer *strangers)
{
    nd_span rest = nd_buffer_span(strangers);
    nd_span path;
    for (size_t count = 0; nd_text_next_line(&rest, &path); count++) {
        if (count == MOST_NAMED) {
            cli_say(call, "more files were passed over likewise");
            return;
        }
        cli_say(call,
                "%.*s: passed over, as it is no known dump; to run it, give it a --rom of its own",
                (int)path.size, (const char *)path.data);
    }
}
