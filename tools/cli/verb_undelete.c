/* undelete: bringing a deleted file back. */
#include "cli/file_verbs.h"
#include "cli/store.h"

/* What a deleted name shows where its system has written over a letter. */
enum { LOST_LETTER = '?' };

static const cli_option nth_option = {
    .name = "nth",
    .value = "N",
    .help = "which of several deleted files with this name, counting from 1 in ls --deleted",
};

/* Whether the deleted entry is the one that was typed, which may supply its lost first letter. */
static bool was_called(const nd_volume *volume, const nd_entry *entry, const nd_entry *typed)
{
    for (size_t i = 0; i < ND_NAME_SIZE; i++) {
        uint8_t code = nd_charset_upper(volume->charset, (uint8_t)entry->name[i]);
        if (code != (uint8_t)typed->name[i] && code != LOST_LETTER) {
            return false;
        }
        if (code == '\0') {
            break;
        }
    }
    return strcmp(entry->folder, typed->folder) == 0;
}

/* Without --nth: the only one, or the only one that is whole. */
static bool pick(const nd_entry_list *matches, uint32_t nth, nd_entry *entry, nd_error *error)
{
    size_t whole_count = 0;
    size_t position = 0;
    for (size_t i = 0; i < matches->count; i++) {
        whole_count += matches->entries[i].is_whole;
        position = matches->entries[i].is_whole ? i : position;
    }
    if (nth == 0 && matches->count > 1 && whole_count != 1) {
        return ND_FAIL(error, ND_AMBIGUOUS, "%zu deleted files have this name; pick one with --nth",
                       matches->count);
    }
    position = nth > 0 ? nth - 1 : position;
    if (position >= matches->count) {
        return ND_FAIL(error, ND_NOT_FOUND, "no such deleted file; 'ls --deleted' lists them");
    }
    *entry = matches->entries[position];
    return true;
}

static bool find_deleted(const cli_call *call, const nd_volume *volume, const nd_entry *typed,
                         nd_entry *entry, nd_error *error)
{
    uint32_t nth = 0;
    nd_entry_list all = {0};
    nd_entry_list matches = {0};
    bool done = cli_number(call, &nth_option, UINT16_MAX, &nth, error) &&
                volume->type.filesystem->list_deleted(volume, &all, error);
    for (size_t i = 0; done && i < all.count; i++) {
        done = !was_called(volume, &all.entries[i], typed) ||
               nd_entry_list_add(&matches, &all.entries[i], error);
    }
    done = done && pick(&matches, nth, entry, error);
    nd_entry_list_free(&all);
    nd_entry_list_free(&matches);
    return done;
}

static bool check_target(const cli_call *call, const nd_entry *entry, const nd_entry *target,
                         nd_error *error)
{
    if (strchr(target->name, LOST_LETTER) != NULL) {
        return ND_FAIL(error, ND_INVALID, "part of the name is lost; give a whole one with --as");
    }
    return entry->is_whole || cli_has(call, &cli_force_option) ||
           ND_FAIL(error, ND_DAMAGED,
                   "some of its data has been overwritten; --force brings back what is left");
}

static cli_status bring_back(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_volume *volume = &image->volume;
    char prefix[CLI_USER_PREFIX_SIZE];
    nd_entry target = {0};
    nd_entry entry;
    bool done = cli_user_prefix(call, volume, prefix, &error) &&
                nd_volume_name(volume, prefix, &target, &error) &&
                nd_volume_name(volume, call->arguments[1], &target, &error) &&
                find_deleted(call, volume, &target, &entry, &error) &&
                cli_store_rename(&(cli_store){.call = call, .volume = volume}, &target, &error) &&
                check_target(call, &entry, &target, &error) &&
                volume->type.filesystem->undelete(volume, &entry, &target, &error);
    if (!done) {
        cli_say(call, "%s: %s: %s%s", image->source.path, call->arguments[1], error.message,
                error.status == ND_EXISTS ? "; give it another name with --as" : "");
        return CLI_FAILED;
    }
    char shown[ND_SHOWN_PATH_SIZE];
    printf("%s: %s\n", nd_entry_show(&target, volume->charset, shown),
           entry.is_whole ? "back, whole" : "back in part; the rest had been overwritten");
    return entry.is_whole ? CLI_DONE : CLI_NO;
}

static cli_status undelete(const cli_call *call)
{
    return cli_with_image(call, ND_ACCESS_WRITE, bring_back);
}

const cli_verb cli_undelete_verb = {
    .name = "undelete",
    .arguments = "IMAGE NAME",
    .summary = "bring back a deleted file",
    .details =
        "NAME is as 'ls --deleted' shows it. FLEX forgets the first letter of a deleted name, "
        "so type the one that it had. A file whose data is no longer whole needs --force, "
        "and gives exit status 1.",
    .examples = "ls disk.dsk --deleted\n",
    .options =
        (const cli_option *const[]){&cli_as_option, &nth_option, &cli_force_option,
                                    &cli_charset_option, &cli_user_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = 2,
    .run = undelete,
};
