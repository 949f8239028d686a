/* promdisk build, promdisk add and promdisk rm. */
#include "romtool/promdisk.h"

#include "base/text.h"
#include "cli/output.h"
#include "cli/set_report.h"
#include "host/promdisk.h"
#include "ops/promdisk.h"
#include "rom/chip.h"
#include "rom/promdisk_layout.h"

static const cli_option folder_option = {
    .name = "output", .letter = 'o', .value = "DIR", .help = "the folder for the chips' files"};
static const cli_option flex_option = {
    .name = "flex", .value = "FILE", .help = "FLEX itself, for socket 13; or a disk that boots it"};
static const cli_option epcat_option = {
    .name = "epcat", .help = "add our own EPCAT, with which the machine lists the set"};
static const cli_option replace_option = {.name = "replace",
                                          .help = "replace commands of the same names, and FLEX"};
static const cli_option chip_option = {
    .name = "chip",
    .value = "TYPE",
    .help = "new chips in sockets 0 to 11: 2764, 27128, 27256 (the default) or 27512"};
static const cli_option socket_option = {
    .name = "socket", .value = "N=TYPE", .help = "the chip in one socket; may be repeated"};

static bool find_size(const char *name, size_t *size, nd_error *error)
{
    const nd_chip *chip = nd_chip_find(name, error);
    *size = chip != NULL ? chip->size : 0;
    return chip != NULL &&
           (nd_promdisk_takes(*size) ||
            ND_FAIL(error, ND_INVALID, "the card takes a 2764, 27128, 27256 or 27512, not a %s",
                    chip->name));
}

static bool choose_for_socket(nd_promdisk_job *job, const char *typed, nd_error *error)
{
    const char *equals = strchr(typed, '=');
    uint32_t socket = 0;
    size_t size = 0;
    if (equals == NULL ||
        !nd_text_number((nd_span){(const uint8_t *)typed, (size_t)(equals - typed)}, &socket) ||
        socket >= ND_PROMDISK_SOCKETS) {
        return ND_FAIL(error, ND_INVALID, "give a socket from 0 to 13 and a chip, as in 11=2764");
    }
    return find_size(equals + 1, &size, error) && nd_promdisk_choose_chip(job, socket, size, error);
}

static bool choose_chips(const cli_call *call, nd_promdisk_job *job, nd_error *error)
{
    const char *usual = cli_value(call, &chip_option);
    size_t size = 0;
    if (usual != NULL && !find_size(usual, &size, error)) {
        return ND_FAIL_IN(error, "--chip");
    }
    for (size_t socket = 0; socket < ND_COUNT(job->builder.sizes); socket++) {
        job->builder.sizes[socket] = size;
    }
    for (size_t i = 0; i < call->given_count; i++) {
        const cli_given *given = &call->given[i];
        if (given->option == &socket_option && !choose_for_socket(job, given->value, error)) {
            return ND_FAIL_IN(error, "--socket %s", given->value);
        }
    }
    return true;
}

static void warn(const char *path, const nd_report *report, void *call)
{
    cli_warn(call, path, report);
}

/* What a verb does to the set in a folder. */
typedef bool set_work(const cli_call *call, const char *folder, nd_promdisk_job *job,
                      nd_error *error);

static bool take_epcat(const cli_call *call, const char *folder, nd_promdisk_job *job,
                       nd_error *error)
{
    nd_report report = {0};
    bool done = nd_promdisk_take_epcat(job, &report, error);
    cli_warn(call, folder, &report);
    nd_report_free(&report);
    return done;
}

static bool take_sources(const cli_call *call, const char *folder, nd_promdisk_job *job,
                         nd_error *error)
{
    nd_promdisk_intake intake = {.job = job, .tell = warn, .context = (void *)call};
    const char *flex = cli_value(call, &flex_option);
    if (flex != NULL && !nd_promdisk_take_flex_path(&intake, flex, error)) {
        return false;
    }
    for (size_t i = cli_has(call, &folder_option) ? 0 : 1; i < call->argument_count; i++) {
        if (!nd_promdisk_take_path(&intake, call->arguments[i], error)) {
            return false;
        }
    }
    if (cli_has(call, &epcat_option) && !take_epcat(call, folder, job, error)) {
        return false;
    }
    return job->taken > 0 || ND_FAIL(error, ND_NOT_FOUND, "there is nothing to put in the set");
}

static bool remove_files(const cli_call *call, const char *folder, nd_promdisk_job *job,
                         nd_error *error)
{
    char name[ND_PROMDISK_FILE_NAME_SIZE];
    nd_promdisk_listing listing = {0};
    bool done = nd_promdisk_list(&job->builder.set, &listing, NULL, error) &&
                promdisk_check_patterns(call, &listing, error);
    for (size_t i = 0; done && nd_promdisk_file_at(&listing, i, name) != NULL; i++) {
        if (promdisk_is_chosen(call, name) && !nd_promdisk_remove(job, name, error)) {
            done = ND_FAIL_IN(error, "%s", folder);
        }
    }
    nd_promdisk_listing_free(&listing);
    return done;
}

static bool do_work(const cli_call *call, const char *folder, set_work *work, nd_promdisk_job *job,
                    nd_error *error)
{
    if (!choose_chips(call, job, error)) {
        return false;
    }
    if (!nd_promdisk_begin(&job->builder, error)) {
        return ND_FAIL_IN(error, "%s", folder);
    }
    if (!work(call, folder, job, error)) {
        /* A name that is taken is nothing for --force. */
        if (error->status == ND_EXISTS) {
            nd_error_set(error, ND_INVALID, "%s%s", error->message,
                         cli_has(call, &folder_option) ? "" : "; --replace replaces it");
        }
        return false;
    }
    nd_report report = {0};
    bool done = nd_promdisk_finish(job, &report, error) || ND_FAIL_IN(error, "%s", folder);
    if (done) {
        cli_warn_of_set(call, folder, &report);
    }
    nd_report_free(&report);
    return done;
}

/* A build lists every chip of its set, and a change only those that are affected. */
static void print_changes(const cli_call *call, const nd_promdisk *before, const nd_promdisk *after)
{
    static const struct {
        const char *action;
        const char *words;
    } changes[] = {
        [ND_PROMDISK_KEEP] = {"keep", "unchanged"},
        [ND_PROMDISK_BURN_NEW] = {"burn", "new"},
        [ND_PROMDISK_BURN_OVER] = {"burn-over", "burn again, without erasing"},
        [ND_PROMDISK_ERASE] = {"erase", "erase, then burn"},
        [ND_PROMDISK_TAKE_OUT] = {"take-out", "no longer needed"},
    };
    bool is_build = cli_has(call, &folder_option);
    cli_table table = {.columns = "llrl"};
    for (unsigned socket = ND_PROMDISK_SOCKETS; socket-- > 0;) {
        nd_promdisk_change change = nd_promdisk_compare(before, after, socket);
        size_t size = after->chips[socket].size;
        if (is_build ? size == 0 : change == ND_PROMDISK_KEEP) {
            continue;
        }
        char name[ND_PROMDISK_FILE_NAME_SIZE];
        const char *type = nd_chip_of_size(size > 0 ? size : before->chips[socket].size)->name;
        nd_promdisk_file_name(socket, name);
        if (cli_has(call, &cli_json_option)) {
            cli_json json = cli_json_begin(stdout);
            cli_json_text(&json, "file", name);
            cli_json_number(&json, "socket", socket);
            cli_json_text(&json, "chip", type);
            cli_json_boolean(&json, "new", is_build || change == ND_PROMDISK_BURN_NEW);
            cli_json_boolean(&json, "erase", change == ND_PROMDISK_ERASE);
            cli_json_text(&json, "action", changes[change].action);
            cli_json_end(&json);
        } else {
            cli_table_row(&table, "%s\tsocket %u\t%s\t%s", name, socket, type,
                          changes[change].words);
        }
    }
    cli_table_print(&table, stdout);
}

static bool has_sources(const cli_call *call, size_t others)
{
    return call->argument_count > others || cli_has(call, &flex_option) ||
           cli_has(call, &epcat_option);
}

/* A set that is there may be among the sources, so it is locked before they are read. */
static cli_status build(const cli_call *call)
{
    const char *folder = cli_value(call, &folder_option);
    if (folder == NULL) {
        return cli_misuse(call, "name the set's folder with -o");
    }
    if (!has_sources(call, 0)) {
        return cli_misuse(call, "name at least one source");
    }
    nd_error error;
    nd_lock lock = {0};
    nd_promdisk before = {0};
    nd_promdisk_job job = {0};
    if (nd_promdisk_is_folder(folder)) {
        nd_promdisk_open(folder, &lock, &before, &error); /* one that is unreadable is replaced */
    }
    bool done =
        do_work(call, folder, take_sources, &job, &error) &&
        (nd_lock_is_held(&lock) || nd_promdisk_lock(folder, &lock, &error)) &&
        nd_promdisk_save(folder, &job.builder.set, cli_has(call, &cli_force_option), &error);
    nd_lock_release(&lock);
    if (done) {
        print_changes(call, &before, &job.builder.set);
    }
    nd_promdisk_free(&before);
    nd_promdisk_free(&job.builder.set);
    return done ? CLI_DONE : cli_fail(call, &error);
}

static cli_status change_set(const cli_call *call, set_work *work)
{
    const char *folder = call->arguments[0];
    nd_error error;
    nd_lock lock = {0};
    nd_promdisk before = {0};
    nd_promdisk_job job = {.replaces = cli_has(call, &replace_option)};
    bool done = nd_promdisk_open(folder, &lock, &before, &error) &&
                nd_promdisk_copy(&before, &job.builder.set, &error) &&
                do_work(call, folder, work, &job, &error) &&
                nd_promdisk_save(folder, &job.builder.set, true, &error);
    nd_lock_release(&lock);
    if (done) {
        print_changes(call, &before, &job.builder.set);
    }
    nd_promdisk_free(&before);
    nd_promdisk_free(&job.builder.set);
    return done ? CLI_DONE : cli_fail(call, &error);
}

static cli_status add(const cli_call *call)
{
    return has_sources(call, 1) ? change_set(call, take_sources)
                                : cli_misuse(call, "name at least one source");
}

static cli_status remove_from_set(const cli_call *call)
{
    return change_set(call, remove_files);
}

const cli_verb romtool_promdisk_build_verb = {
    .name = "promdisk build",
    .arguments = "-o DIR SOURCE...",
    .summary = "build a set of EPROMs for the EPCUF's promdisk",
    .details =
        "A source is a FLEX binary, a hex file, a FLEX disk (all its .CMD files), DISK/NAME.CMD "
        "(one of them), a set's folder (all of it, with its FLEX), or a folder or archive of "
        "these. A command is named after its file. Commands go into socket 12 and then 11, 10 "
        "and so on, in the order given. The files are eprom00.bin to eprom13.bin, only those in "
        "use, each the size of its chip. The machine has no EPCAT unless the set holds one.",
    .examples = "promdisk build -o eproms hello.hex --epcat\n"
                "promdisk build -o small eproms --chip 2764 --socket 11=27128\n",
    .options =
        (const cli_option *const[]){&folder_option, &flex_option, &epcat_option, &chip_option,
                                    &socket_option, &cli_force_option, &cli_json_option, NULL},
    .most_arguments = CLI_ANY_NUMBER,
    .run = build,
};

const cli_verb romtool_promdisk_add_verb = {
    .name = "promdisk add",
    .arguments = "DIR SOURCE...",
    .summary = "add commands to a set, or replace them",
    .details =
        "Sources are as for 'promdisk build'. Each chip that changes is listed with what it "
        "needs. Adding only clears bits, so the chips can be burnt again as they are; replacing "
        "a command needs socket 12 erased.",
    .examples = "promdisk build -o eproms hello.hex\n"
                "convert hello.hex hi.s19\n"
                "promdisk add eproms hi.s19\n"
                "promdisk add eproms hello.hex --replace\n",
    .options = (const cli_option *const[]){&replace_option, &flex_option, &epcat_option,
                                           &chip_option, &socket_option, &cli_json_option, NULL},
    .least_arguments = 1,
    .most_arguments = CLI_ANY_NUMBER,
    .run = add,
};

const cli_verb romtool_promdisk_rm_verb = {
    .name = "promdisk rm",
    .arguments = "DIR NAME...",
    .summary = "remove commands from a set",
    .details = "A name may have * and ?, and FLEX.SYS is socket 13. The other commands stay where "
               "they are, so only socket 12, with the catalogue, needs erasing. Each chip that "
               "changes is listed with what it needs.",
    .examples = "promdisk build -o eproms hello.hex --epcat\n"
                "promdisk rm eproms HELLO\n",
    .options = (const cli_option *const[]){&cli_json_option, NULL},
    .least_arguments = 2,
    .most_arguments = CLI_ANY_NUMBER,
    .run = remove_from_set,
};
