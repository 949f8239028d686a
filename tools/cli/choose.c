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

bool cli_user_prefix(const cli_call *call, const nd_volume *volume,
                     char prefix[CLI_USER_PREFIX_SIZE], nd_error *error)
{
    uint32_t user = 0;
    prefix[0] = '\0';
    if (!cli_has(call, &cli_user_option)) {
        return true;
    }
    if (strcmp(volume->type.filesystem->name, cli_user_option.only_for) != 0) {
        return ND_FAIL(error, ND_UNSUPPORTED, "%s has no user areas",
                       volume->type.filesystem->title);
    }
    if (!cli_number(call, &cli_user_option, MOST_USER, &user, error)) {
        return false;
    }
    snprintf(prefix, CLI_USER_PREFIX_SIZE, "%" PRIu32 "/", user);
    return true;
}

bool cli_find(const cli_call *call, const nd_volume *volume, const char *typed, nd_entry *entry,
              nd_error *error)
{
    char prefix[CLI_USER_PREFIX_SIZE];
    if (!cli_user_prefix(call, volume, prefix, error)) {
        return false;
    }
    nd_buffer path = {0};
    nd_buffer_printf(&path, "%s%s", prefix, typed);
    bool found = nd_volume_find(volume, nd_buffer_text(&path), entry, error);
    nd_buffer_free(&path);
    return found;
}

static bool mark_pattern(const nd_volume *volume, const nd_entry_list *all, const char *prefix,
                         const char *pattern, bool with_contents, bool *marks, nd_error *error)
{
    nd_buffer path = {0};
    nd_buffer_printf(&path, "%s%s", prefix, pattern);
    bool found = nd_volume_select(volume, all, nd_buffer_text(&path), with_contents, marks, error);
    nd_buffer_free(&path);
    return found;
}

/* `folder` ends in a slash, or is empty for all folders. */
static void mark_folder(const nd_entry_list *all, const char *folder, bool *marks)
{
    size_t length = strcspn(folder, "/");
    for (size_t i = 0; i < all->count; i++) {
        const char *own = all->entries[i].folder;
        marks[i] =
            folder[0] == '\0' || (strlen(own) == length && strncmp(own, folder, length) == 0);
    }
}

static bool mark(const cli_call *call, const nd_volume *volume, cli_choice choice,
                 const nd_entry_list *all, bool *marks, nd_error *error)
{
    char prefix[CLI_USER_PREFIX_SIZE];
    if (!cli_user_prefix(call, volume, prefix, error)) {
        return false;
    }
    size_t end = choice.pattern_count > 0 ? choice.first_pattern + choice.pattern_count
                                          : call->argument_count;
    if (choice.first_pattern >= end) {
        mark_folder(all, strcmp(prefix, "0/") == 0 ? "/" : prefix, marks);
        return true;
    }
    for (size_t i = choice.first_pattern; i < end; i++) {
        if (!mark_pattern(volume, all, prefix, call->arguments[i], choice.with_contents, marks,
                          error)) {
            return false;
        }
    }
    return true;
}

cli_status cli_choose(const cli_call *call, const nd_image *image, cli_choice choice,
                      nd_entry_list *chosen)
{
    const nd_volume *volume = &image->volume;
    const nd_filesystem *filesystem = volume->type.filesystem;
    nd_error error;
    nd_report report = {0};
    nd_entry_list all = {0};
    bool done = choice.deleted ? filesystem->list_deleted(volume, &all, &error)
                               : filesystem->list(volume, &all, &report, &error);
    cli_status status = cli_warn(call, image->source.path, &report);
    bool *marks = calloc(all.count + 1, sizeof *marks);
    done = done && (marks != NULL || ND_FAIL_MEMORY(&error)) &&
           mark(call, volume, choice, &all, marks, &error);
    for (size_t i = 0; done && i < all.count; i++) {
        done = !marks[i] || nd_entry_list_add(chosen, &all.entries[i], &error);
    }
    free(marks);
    nd_entry_list_free(&all);
    nd_report_free(&report);
    return done ? status : cli_fail_on(call, image, &error);
}

void cli_warn_if_damaged(const cli_call *call, const nd_image *image)
{
    nd_error error;
    if (!nd_image_is_sound(image, &error)) {
        cli_say(call, "warning: %s: the disk is damaged (%s); 'check' lists all of it",
                image->source.path, error.message);
    }
}

bool cli_blame_entry(const nd_volume *volume, const nd_entry *entry, nd_error *error)
{
    char shown[ND_SHOWN_PATH_SIZE];
    return ND_FAIL_IN(error, "%s", nd_entry_show(entry, volume->charset, shown));
}

void cli_warn_of_name(const cli_call *call, const nd_volume *volume, const nd_entry *entry)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    const char *doubt = filesystem->doubt_name == NULL ? NULL : filesystem->doubt_name(entry->name);
    char shown[ND_SHOWN_PATH_SIZE];
    if (doubt != NULL) {
        cli_say(call, "warning: %s: %s", nd_entry_show(entry, volume->charset, shown), doubt);
    }
}
