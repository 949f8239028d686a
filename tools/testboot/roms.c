#include "testboot/roms.h"

#include "host/source.h"
#include "testboot/program.h"

#include <stdlib.h>

/* The files at one path. */
typedef struct search {
    rom_shelf *shelf;
    bool named;
    size_t file_count;
    bool has_known;
    nd_buffer stranger; /* the last file that held no known dump */
    nd_error failure;
} search;

static bool take_file(nd_source *source, const nd_error *failure, void *context)
{
    search *search = context;
    bool is_known = false;
    if (failure != NULL) {
        search->failure = *failure;
        return true;
    }
    rom_shelf_add(search->shelf, nd_buffer_span(&source->bytes), search->named, &is_known,
                  &search->failure);
    search->file_count++;
    search->has_known |= is_known;
    if (!is_known) {
        nd_buffer_free(&search->stranger);
        search->stranger = source->bytes;
        source->bytes = (nd_buffer){0};
    }
    return true;
}

static bool take_as_whole_rom(const search *search, const char *path, nd_error *error)
{
    if (search->failure.status != ND_OK) {
        *error = search->failure;
        return false;
    }
    nd_span file = search->file_count == 1 ? nd_buffer_span(&search->stranger) : (nd_span){0};
    return rom_shelf_add_unknown(search->shelf, file, error) || ND_FAIL_IN(error, "%s", path);
}

static bool add_path(rom_shelf *shelf, const char *path, bool named, nd_error *error)
{
    search search = {.shelf = shelf, .named = named};
    nd_source_walk(path, take_file, &search);
    bool done = !named || search.has_known || take_as_whole_rom(&search, path, error);
    nd_buffer_free(&search.stranger);
    return done;
}

static void add_usual_roms(rom_shelf *shelf)
{
    nd_error ignored;
    const char *listed = getenv("NORDISK_ROMS");
    const char *data_home = getenv("XDG_DATA_HOME");
    const char *home = getenv("HOME");
    nd_buffer path = {0};
    for (const char *rest = listed; rest != NULL && *rest != '\0'; rest += strspn(rest, ":")) {
        size_t length = strcspn(rest, ":");
        nd_buffer_append(&path, rest, length);
        add_path(shelf, nd_buffer_text(&path), false, &ignored);
        path.size = 0;
        rest += length;
    }
    if (data_home != NULL && data_home[0] != '\0') {
        nd_buffer_printf(&path, "%s/nordisk/roms", data_home);
    } else if (home != NULL) {
        nd_buffer_printf(&path, "%s/.local/share/nordisk/roms", home);
    }
    add_path(shelf, nd_buffer_text(&path), false, &ignored);
    nd_buffer_free(&path);
}

bool roms_gather(const cli_call *call, rom_shelf *shelf, nd_error *error)
{
    for (size_t i = 0; i < call->given_count; i++) {
        if (call->given[i].option == &rom_option &&
            !add_path(shelf, call->given[i].value, true, error)) {
            return false;
        }
    }
    if (!cli_has(call, &builtin_option)) {
        add_usual_roms(shelf);
    }
    return true;
}
