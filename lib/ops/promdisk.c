#include "ops/promdisk.h"

#include "base/path.h"
#include "base/text.h"
#include "fs/flex/flex.h"
#include "program/flex_binary.h"
#include "program/hex.h"
#include "rom/promdisk_fixed.h"
#include "rom/promdisk_layout.h"

#include <stdio.h>
#include <stdlib.h>

static const char flex_name[] = "FLEX.SYS";

static bool is_named(const char *name, const char *wanted)
{
    return nd_text_is(nd_span_of_text(name), wanted);
}

/* In capitals, without extensions. One that is too long stays so, and is refused. */
static const char *name_command(const char *file_name, char name[ND_NAME_SIZE])
{
    size_t length = nd_min(strcspn(file_name, "."), ND_NAME_SIZE - 1);
    for (size_t i = 0; i < length; i++) {
        name[i] = (char)nd_charset_upper(ND_CHARSET_ASCII, (uint8_t)file_name[i]);
    }
    name[length] = '\0';
    return name;
}

/* By its name on a disk; a command also without its extension. */
static const nd_promdisk_command *find_file(const nd_promdisk_listing *listing, const char *wanted)
{
    char name[ND_PROMDISK_FILE_NAME_SIZE];
    const nd_promdisk_command *file = NULL;
    for (size_t i = 0; (file = nd_promdisk_file_at(listing, i, name)) != NULL; i++) {
        if (is_named(name, wanted) || (file != &listing->flex && is_named(file->name, wanted))) {
            break;
        }
    }
    return file;
}

/* A program with no start address is compared by its bytes alone. */
static bool is_same(const nd_program *held, const nd_program *program)
{
    bool same =
        held->count == program->count && (!program->has_entry || held->entry == program->entry);
    for (size_t i = 0; same && i < held->count; i++) {
        same = held->segments[i].address == program->segments[i].address &&
               nd_span_equal(nd_buffer_span(&held->segments[i].bytes),
                             nd_buffer_span(&program->segments[i].bytes));
    }
    return same;
}

/* Whether the set has just this program under this name. */
static bool holds(const nd_promdisk_job *job, const char *name, const nd_program *program)
{
    nd_error ignored;
    nd_promdisk_listing listing = {0};
    nd_promdisk_list(&job->builder.set, &listing, NULL, &ignored);
    const nd_promdisk_command *file = find_file(&listing, name);
    bool found = file != NULL && is_same(&file->program, program);
    nd_promdisk_listing_free(&listing);
    return found;
}

static bool has_command(const nd_promdisk_job *job, const char *name)
{
    return nd_promdisk_find_entry(&job->builder, name) < job->builder.catalogue_end;
}

static bool has_flex(const nd_promdisk_job *job)
{
    const nd_buffer *chip = &job->builder.set.chips[ND_PROMDISK_FLEX_SOCKET];
    return !nd_all_equal(chip->data, chip->size, ND_PROMDISK_BLANK);
}

bool nd_promdisk_choose_chip(nd_promdisk_job *job, unsigned socket, size_t size, nd_error *error)
{
    if (socket >= ND_PROMDISK_SOCKETS || !nd_promdisk_takes(size)) {
        return ND_FAIL(error, ND_INVALID, "the card has sockets 0 to 13, for chips of 8K to 64K");
    }
    size_t held = job->builder.set.chips[socket].size;
    if (socket < ND_COUNT(job->builder.sizes) && held > 0 && held != size) {
        return ND_FAIL(error, ND_INVALID, "the set has a chip of %zu bytes there already", held);
    }
    if (socket < ND_COUNT(job->builder.sizes)) {
        job->builder.sizes[socket] = size;
        return true;
    }
    bool is_flex = socket == ND_PROMDISK_FLEX_SOCKET;
    return size == (is_flex ? ND_PROMDISK_SIZE_2764 : ND_PROMDISK_SIZE_27256) ||
           ND_FAIL(error, ND_INVALID, "socket %u is always a %s", socket,
                   is_flex ? "2764" : "27256");
}

/* Placing programs */

static void adopt_sizes(nd_promdisk_builder *builder, const nd_promdisk *from)
{
    for (size_t socket = 0; socket < ND_COUNT(builder->sizes); socket++) {
        if (builder->sizes[socket] == 0 && nd_promdisk_takes(from->chips[socket].size)) {
            builder->sizes[socket] = from->chips[socket].size;
        }
    }
}

/* A SYSMON that is too large for the power-on place was a plain command, and stays one. */
static bool keeps_new(const nd_promdisk_builder *builder, const nd_promdisk_command *command)
{
    nd_error ignored;
    return builder->is_new && nd_promdisk_check_power_on(&command->program, &ignored);
}

/* Lays the commands out afresh, which wins back the room of those that have been removed. */
static bool pack_anew(nd_promdisk_builder *builder, nd_error *error)
{
    nd_promdisk_builder old = *builder;
    *builder = (nd_promdisk_builder){0};
    for (size_t socket = 0; socket < ND_COUNT(old.sizes); socket++) {
        size_t held = old.set.chips[socket].size;
        builder->sizes[socket] = held > 0 ? held : old.sizes[socket];
    }
    nd_promdisk_listing listing = {0};
    bool done = nd_promdisk_list(&old.set, &listing, NULL, error) &&
                nd_promdisk_begin(builder, error) &&
                nd_promdisk_copy_monitor_programs(&builder->set, &old.set, error);
    for (size_t i = 0; done && i < listing.count; i++) {
        const nd_promdisk_command *command = &listing.commands[i];
        builder->is_new = keeps_new(builder, command);
        done = nd_promdisk_add_command(builder, command->name, &command->program, NULL, error);
        builder->is_new = true;
    }
    builder->set.chips[ND_PROMDISK_FLEX_SOCKET] = old.set.chips[ND_PROMDISK_FLEX_SOCKET];
    old.set.chips[ND_PROMDISK_FLEX_SOCKET] = (nd_buffer){0};
    nd_promdisk_listing_free(&listing);
    nd_promdisk_free(&old.set);
    return done;
}

static bool add_command(nd_promdisk_builder *builder, const char *name, const nd_program *program,
                        nd_report *report, nd_error *error)
{
    if (nd_promdisk_add_command(builder, name, program, report, error)) {
        return true;
    }
    if (error->status != ND_FULL || !pack_anew(builder, error) ||
        !nd_promdisk_add_command(builder, name, program, report, error)) {
        return false;
    }
    nd_report_add(report, ND_ODDITY, "packed-anew", NULL,
                  "to make room the set was laid out afresh, so its chips need erasing");
    return true;
}

static bool put_command(nd_promdisk_job *job, const char *name, const nd_program *program,
                        nd_report *report, nd_error *error)
{
    nd_promdisk_builder *builder = &job->builder;
    job->taken++;
    if (!job->replaces || !has_command(job, name)) {
        return add_command(builder, name, program, report, error);
    }
    if (program->has_entry && holds(job, name, program)) {
        return true;
    }
    size_t entry = nd_promdisk_find_entry(builder, name);
    if (!nd_promdisk_remove_command(builder, name, error) ||
        !add_command(builder, name, program, report, error)) {
        return false;
    }
    nd_promdisk_move_entry(builder, name, entry);
    return true;
}

static bool put_flex(nd_promdisk_job *job, const nd_program *program, nd_report *report,
                     nd_error *error)
{
    job->taken++;
    if (has_flex(job) && !job->replaces) {
        return ND_FAIL(error, ND_EXISTS, "socket 13 holds FLEX already");
    }
    nd_buffer_free(&job->builder.set.chips[ND_PROMDISK_FLEX_SOCKET]);
    return nd_promdisk_write_flex(&job->builder.set, program, report, error);
}

/* Files */

bool nd_promdisk_is_program(nd_span file)
{
    return nd_flex_binary_detect(file) || nd_hex_detect(file);
}

static bool read_program(nd_span file, nd_program *program, nd_report *report, nd_error *error)
{
    if (!nd_promdisk_is_program(file)) {
        return ND_FAIL(error, ND_BAD_FORMAT, "not a FLEX binary, a hex file or a FLEX disk");
    }
    return nd_flex_binary_detect(file) ? nd_flex_binary_read(file, program, report, error)
                                       : nd_hex_read(file, program, report, error);
}

static bool take_program(nd_promdisk_job *job, const char *file_name, const nd_program *program,
                         nd_report *report, nd_error *error)
{
    char name[ND_NAME_SIZE];
    bool is_system = is_named(file_name, flex_name) || nd_promdisk_is_flex(program);
    if (!is_system || is_named(nd_path_extension(file_name), "CMD")) {
        return put_command(job, name_command(file_name, name), program, report, error);
    }
    if (!holds(job, flex_name, program)) {
        nd_report_add(report, ND_ODDITY, "flex-as-command", NULL,
                      "skipped: FLEX itself is no command, and belongs in socket 13");
    }
    return true;
}

bool nd_promdisk_take_file(nd_promdisk_job *job, const char *file_name, nd_span file,
                           nd_report *report, nd_error *error)
{
    nd_program program = {0};
    bool done = read_program(file, &program, report, error) &&
                take_program(job, file_name, &program, report, error);
    nd_program_free(&program);
    return done;
}

bool nd_promdisk_take_flex(nd_promdisk_job *job, nd_span file, nd_report *report, nd_error *error)
{
    nd_program program = {0};
    bool done =
        read_program(file, &program, report, error) && put_flex(job, &program, report, error);
    nd_program_free(&program);
    return done;
}

bool nd_promdisk_take_epcat(nd_promdisk_job *job, nd_report *report, nd_error *error)
{
    static const char name[] = "EPCAT";
    nd_program program;
    bool done = nd_promdisk_make_epcat(&program, error);
    if (done && (job->replaces || !has_command(job, name))) {
        done = put_command(job, name, &program, report, error) || ND_FAIL_IN(error, "%s", name);
    } else if (done && !holds(job, name, &program)) {
        nd_report_add(report, ND_ODDITY, "other-epcat", NULL,
                      "the set has another EPCAT, which stays in place of ours");
    }
    job->taken++;
    nd_program_free(&program);
    return done;
}

/* Disks */

static bool check_is_flex(const nd_volume *volume, nd_error *error)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    return filesystem == &nd_flex_filesystem ||
           ND_FAIL(error, ND_BAD_FORMAT, "the disk is %s, not FLEX", filesystem->title);
}

/* A file that cannot be used is skipped, but lack of room stops the work. */
static bool offer_entry(nd_promdisk_job *job, const nd_volume *volume, const nd_entry *entry,
                        nd_report *report, nd_error *error)
{
    char name[ND_NAME_SIZE];
    char shown[ND_SHOWN_PATH_SIZE];
    nd_program program = {0};
    name_command(entry->name, name);
    nd_entry_show(entry, volume->charset, shown);
    bool is_usable = nd_flex_read_program(volume, entry, &program, NULL, error) &&
                     nd_promdisk_check_command(&job->builder, name, &program, error);
    bool done = true;
    if (is_usable || (job->replaces && error->status == ND_EXISTS)) {
        done = put_command(job, name, &program, report, error) || ND_FAIL_IN(error, "%s", shown);
    } else {
        nd_report_add(report, ND_ODDITY, "skipped", shown, "skipped: %s", error->message);
    }
    nd_program_free(&program);
    return done;
}

static bool offer_entries(nd_promdisk_job *job, const nd_index *index, const char *pattern,
                          nd_report *report, nd_error *error)
{
    bool *chosen = calloc(index->list.count + 1, sizeof *chosen);
    if (chosen == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    bool done = pattern == NULL || nd_index_select(index, pattern, 0, chosen, error);
    for (size_t i = 0; done && i < index->list.count; i++) {
        const nd_entry *entry = &index->list.entries[i];
        if ((pattern == NULL || chosen[i]) && is_named(nd_path_extension(entry->name), "CMD")) {
            done = offer_entry(job, index->volume, entry, report, error);
        }
    }
    free(chosen);
    return done;
}

static bool find_command(const nd_volume *volume, const char *name, nd_entry *entry,
                         nd_error *error)
{
    char whole[ND_SHOWN_PATH_SIZE];
    snprintf(whole, sizeof whole, "%s%s", name, strchr(name, '.') == NULL ? ".CMD" : "");
    return nd_volume_find(volume, whole, entry, error);
}

bool nd_promdisk_take_disk(nd_promdisk_job *job, const nd_volume *volume, const char *name,
                           nd_report *report, nd_error *error)
{
    if (!check_is_flex(volume, error)) {
        return false;
    }
    if (name == NULL || strpbrk(name, "*?") != NULL) {
        nd_index index = {0};
        bool done = nd_volume_index(volume, &index, report, error) &&
                    offer_entries(job, &index, name, report, error);
        nd_index_free(&index);
        return done;
    }
    nd_entry entry;
    if (!find_command(volume, name, &entry, error)) {
        return false;
    }
    nd_program program = {0};
    bool done = nd_flex_read_program(volume, &entry, &program, report, error) &&
                take_program(job, entry.name, &program, report, error);
    nd_program_free(&program);
    return done || ND_FAIL_IN(error, "%s", name);
}

bool nd_promdisk_take_disk_flex(nd_promdisk_job *job, const nd_volume *volume, const char *name,
                                nd_report *report, nd_error *error)
{
    nd_entry entry;
    if (!check_is_flex(volume, error)) {
        return false;
    }
    if (name == NULL ? !nd_flex_find_system(volume, &entry, error)
                     : !nd_volume_find(volume, name, &entry, error)) {
        return false;
    }
    nd_program program = {0};
    bool done = nd_flex_read_program(volume, &entry, &program, report, error) &&
                put_flex(job, &program, report, error);
    nd_program_free(&program);
    return done;
}

/* Sets */

static bool take_one(nd_promdisk_job *job, const nd_promdisk_listing *listing, const char *name,
                     nd_report *report, nd_error *error)
{
    const nd_promdisk_command *file = find_file(listing, name);
    if (file == NULL) {
        return ND_FAIL(error, ND_NOT_FOUND, "%s: the set has no such command", name);
    }
    if (!file->is_whole) {
        return ND_FAIL(error, ND_DAMAGED, "%s: the set does not hold all of it", name);
    }
    return file == &listing->flex ? put_flex(job, &file->program, report, error)
                                  : put_command(job, file->name, &file->program, report, error);
}

static bool offer_file(nd_promdisk_job *job, const nd_promdisk_command *file, const char *name,
                       nd_report *report, nd_error *error)
{
    bool is_flex = is_named(name, flex_name);
    bool is_there = is_flex ? has_flex(job) : has_command(job, file->name);
    if (is_there && !job->replaces) {
        job->taken++;
        if (!holds(job, name, &file->program)) {
            nd_report_add(report, ND_ODDITY, "skipped", name, "skipped: the set has another");
        }
        return true;
    }
    if (is_flex) {
        return put_flex(job, &file->program, report, error);
    }
    bool is_new = job->builder.is_new;
    job->builder.is_new = keeps_new(&job->builder, file);
    bool done = put_command(job, file->name, &file->program, report, error);
    job->builder.is_new |= is_new;
    return done;
}

static bool take_all(nd_promdisk_job *job, const nd_promdisk *set,
                     const nd_promdisk_listing *listing, nd_report *report, nd_error *error)
{
    adopt_sizes(&job->builder, set);
    if (job->builder.is_new && !nd_promdisk_copy_monitor_programs(&job->builder.set, set, error)) {
        return false;
    }
    char name[ND_PROMDISK_FILE_NAME_SIZE];
    const nd_promdisk_command *file = NULL;
    for (size_t i = 0; (file = nd_promdisk_file_at(listing, i, name)) != NULL; i++) {
        if (!offer_file(job, file, name, report, error)) {
            return ND_FAIL_IN(error, "%s", name);
        }
    }
    return true;
}

bool nd_promdisk_take_set(nd_promdisk_job *job, const nd_promdisk *set, const char *name,
                          nd_report *report, nd_error *error)
{
    nd_report faults = {0};
    nd_promdisk_listing listing = {0};
    bool done = nd_promdisk_list(set, &listing, &faults, error);
    if (done && name != NULL) {
        done = take_one(job, &listing, name, report, error);
    } else if (done && !nd_report_check(&faults, error)) {
        done = ND_FAIL(error, ND_DAMAGED, "the set is damaged (%s); take its commands one by one",
                       error->message);
    } else if (done) {
        job->taken++; /* an empty set can be built anew too */
        done = take_all(job, set, &listing, report, error);
    }
    nd_promdisk_listing_free(&listing);
    nd_report_free(&faults);
    return done;
}

bool nd_promdisk_remove(nd_promdisk_job *job, const char *name, nd_error *error)
{
    if (is_named(name, flex_name) && has_flex(job)) {
        nd_buffer_free(&job->builder.set.chips[ND_PROMDISK_FLEX_SOCKET]);
        return true;
    }
    char command[ND_NAME_SIZE];
    if (strchr(name, '.') != NULL && !is_named(nd_path_extension(name), "CMD")) {
        return ND_FAIL(error, ND_NOT_FOUND, "the set has no %s", name);
    }
    return nd_promdisk_remove_command(&job->builder, name_command(name, command), error);
}

bool nd_promdisk_finish(const nd_promdisk_job *job, nd_report *report, nd_error *error)
{
    return nd_promdisk_verify(&job->builder.set, report, error) && nd_report_check(report, error);
}
