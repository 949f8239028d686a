/* From the names and patterns of a command line to entries. */
#include "cli/entries.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_USER = 31 };

const cli_option cli_user_option = {
    .name = "user",
    .letter = 'u',
    .value = "N",
    .help = "the CP/M user area; the same as N: before a name",
    .only_for = "cpm",
};

const cli_option cli_as_option = {
    .name = "as", .value = "NAME", .help = "the name on the disk; SUB/ or 3: gives only the place"};
const cli_option cli_text_option = {
    .name = "text",
    .letter = 't',
    .help = "convert line ends, space packing, end marks and national letters",
};

unsigned cli_file_flags(const cli_call *call)
{
    return (cli_has(call, &cli_force_option) ? ND_FILE_FORCE : 0U) |
           (cli_has(call, &cli_text_option) ? ND_FILE_TEXT : 0U);
}

bool cli_user_path(const cli_call *call, const nd_volume *volume, const char *typed,
                   char path[CLI_PATH_SIZE], nd_error *error)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    uint32_t user = 0;
    typed = typed == NULL ? "" : typed;
    snprintf(path, CLI_PATH_SIZE, "%s", typed);
    if (!cli_has(call, &cli_user_option)) {
        return true;
    }
    if (!filesystem->has_users) {
        return ND_FAIL(error, ND_UNSUPPORTED, "%s has no user areas", filesystem->title);
    }
    if (!cli_number(call, &cli_user_option, MOST_USER, &user, error)) {
        return false;
    }
    char after_digits = typed[strspn(typed, "0123456789")];
    if (after_digits != '/' && after_digits != ':') {
        snprintf(path, CLI_PATH_SIZE, "%" PRIu32 "/%s", user, typed);
    }
    return true;
}

bool cli_find(const cli_call *call, const nd_volume *volume, const char *typed, nd_entry *entry,
              nd_error *error)
{
    char path[CLI_PATH_SIZE];
    return cli_user_path(call, volume, typed, path, error) &&
           nd_volume_find(volume, path, entry, error);
}

/* All files, or all of the one user area. */
static bool mark_all(const cli_call *call, const nd_volume *volume, const nd_entry_list *list,
                     bool *marks, nd_error *error)
{
    char path[CLI_PATH_SIZE];
    nd_entry place = {0};
    if (!cli_user_path(call, volume, NULL, path, error) ||
        !nd_volume_name(volume, path, &place, error)) {
        return false;
    }
    for (size_t i = 0; i < list->count; i++) {
        marks[i] = path[0] == '\0' || strcmp(list->entries[i].folder, place.folder) == 0;
    }
    return true;
}

static bool mark(const cli_call *call, const nd_volume *volume, cli_choice choice, nd_index *all,
                 bool *marks, nd_error *error)
{
    if (choice.first_pattern >= call->argument_count) {
        return mark_all(call, volume, &all->list, marks, error);
    }
    if (!nd_index_sort(all, volume, error)) {
        return false;
    }
    unsigned reach = (choice.with_contents ? ND_WITH_CONTENTS : 0U) |
                     (choice.in_one_folder ? ND_ONE_FOLDER : 0U);
    for (size_t i = choice.first_pattern; i < call->argument_count; i++) {
        char path[CLI_PATH_SIZE];
        if (!cli_user_path(call, volume, call->arguments[i], path, error) ||
            !nd_index_select(all, path, reach, marks, error)) {
            return false;
        }
    }
    return true;
}

static bool choose(const cli_call *call, const nd_volume *volume, cli_choice choice, nd_index *all,
                   nd_entry_list *chosen, nd_error *error)
{
    bool *marks = calloc(all->list.count + 1, sizeof *marks);
    if (marks == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    bool done = mark(call, volume, choice, all, marks, error);
    for (size_t i = 0; done && i < all->list.count; i++) {
        done = !marks[i] || nd_entry_list_add(chosen, &all->list.entries[i], error);
    }
    free(marks);
    return done;
}

cli_status cli_choose(const cli_call *call, const nd_image *image, cli_choice choice,
                      nd_entry_list *chosen)
{
    const nd_volume *volume = &image->volume;
    const nd_filesystem *filesystem = volume->type.filesystem;
    nd_error error;
    nd_report report = {0};
    nd_index all = {0};
    bool done = choice.deleted ? filesystem->list_deleted(volume, &all.list, &error)
                               : filesystem->list(volume, &all.list, &report, &error);
    done = done && choose(call, volume, choice, &all, chosen, &error);
    nd_index_free(&all);
    return cli_conclude(call, image, done, &report, &error);
}

void cli_warn_if_damaged(const cli_call *call, const nd_image *image)
{
    nd_error error;
    if (!nd_image_is_sound(image, &error)) {
        cli_say(call, "warning: %s: the disk is damaged (%s); 'check' lists all of it",
                image->source.path, error.message);
    }
}

cli_status cli_conclude(const cli_call *call, const nd_image *image, bool done, nd_report *report,
                        nd_error *error)
{
    cli_status status = cli_warn(call, image->source.path, report);
    nd_report_free(report);
    return done ? status : cli_fail_on(call, image, error);
}
