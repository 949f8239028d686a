/* The end of a trial, with the guest's own DOS as the judge of what the library reads. */
#include "judge/trial.h"
#include "system/flex/promdisk_loader.h"

#include <inttypes.h>
#include <stdio.h>

enum { PLACE_SIZE = ND_SHOWN_PATH_SIZE + 16, MOST_SECONDS_TO_WAIT = 30 };

static void report_refusal(trial *trial, const char *file, size_t read_count,
                           const nd_error *refusal)
{
    if (refusal->status == ND_READ_ONLY) {
        nd_report_add(&trial->files, ND_NOTE, "not-opened", file, "not compared: %s",
                      refusal->message);
    } else if (refusal->status == ND_NOT_FOUND) {
        nd_report_add(&trial->files, ND_DAMAGE, "not-found", file, "the guest cannot find it (%s)",
                      refusal->message);
    } else {
        nd_report_add(&trial->files, ND_DAMAGE, "unreadable", file,
                      "the guest cannot read it from offset %zu (%s)", read_count,
                      refusal->message);
    }
}

static void compare(trial *trial, const char *file, nd_span ours, nd_span theirs)
{
    if (nd_span_equal(ours, theirs)) {
        trial->verified_count++;
        return;
    }
    nd_report_add(&trial->files, ND_DAMAGE, "differs", file,
                  "the guest reads it differently from offset %zu (%zu bytes against our %zu)",
                  nd_span_common_length(ours, theirs), theirs.size, ours.size);
}

static bool verify_file(trial *trial, unsigned unit, const nd_volume *volume, const nd_entry *entry,
                        nd_error *error)
{
    char shown[ND_SHOWN_PATH_SIZE];
    char file[PLACE_SIZE];
    snprintf(file, sizeof file, "drive %u: %s", unit, nd_entry_show(entry, volume->charset, shown));
    nd_error damage;
    nd_buffer ours = {0};
    nd_buffer theirs = {0};
    bool we_read = volume->type.filesystem->read(volume, entry, &ours, &damage);
    bool they_read = judge_read_file(trial->judge, unit, entry, &theirs, error);
    bool has_dos = they_read || error->status != ND_UNSUPPORTED;
    if (has_dos && !they_read) {
        report_refusal(trial, file, theirs.size, error);
    } else if (has_dos && !we_read) {
        nd_report_add(
            &trial->files, ND_DAMAGE, "differs", file,
            "the guest reads %zu bytes, but it is damaged from offset %zu (%s)", theirs.size,
            nd_span_common_length(nd_buffer_span(&ours), nd_buffer_span(&theirs)), damage.message);
    } else if (has_dos) {
        compare(trial, file, nd_buffer_span(&ours), nd_buffer_span(&theirs));
    }
    nd_buffer_free(&ours);
    nd_buffer_free(&theirs);
    return has_dos;
}

static bool verify_drive(trial *trial, unsigned unit, nd_error *error)
{
    nd_volume volume = {0};
    nd_entry_list list = {0};
    bool done = trial_mount(trial, unit, &volume, error) &&
                volume.type.filesystem->list(&volume, &list, &trial->files, error);
    for (size_t i = 0; done && i < list.count; i++) {
        done =
            list.entries[i].is_folder || verify_file(trial, unit, &volume, &list.entries[i], error);
    }
    nd_entry_list_free(&list);
    nd_volume_unmount(&volume);
    return done;
}

/* The lowest address at which two merged programs differ; false if they load the same. */
static bool find_difference(const nd_program *left, const nd_program *right, uint32_t *address)
{
    for (size_t i = 0; i < nd_max(left->count, right->count); i++) {
        if (i == left->count || i == right->count) {
            *address = (i == left->count ? right : left)->segments[i].address;
            return true;
        }
        const nd_segment *one = &left->segments[i];
        const nd_segment *other = &right->segments[i];
        if (one->address != other->address) {
            *address = (uint32_t)nd_min(one->address, other->address);
            return true;
        }
        nd_span bytes = nd_buffer_span(&one->bytes);
        if (!nd_span_equal(bytes, nd_buffer_span(&other->bytes))) {
            *address = one->address +
                       (uint32_t)nd_span_common_length(bytes, nd_buffer_span(&other->bytes));
            return true;
        }
    }
    return false;
}

static bool compare_programs(trial *trial, const char *file, const nd_program *listed,
                             const nd_program *loaded, nd_error *error)
{
    nd_program ours = {0};
    nd_program theirs = {0};
    uint32_t address = 0;
    bool done = nd_program_merge(listed, &ours, NULL, error) &&
                nd_program_merge(loaded, &theirs, NULL, error);
    if (done && find_difference(&ours, &theirs, &address)) {
        nd_report_add(&trial->files, ND_DAMAGE, "differs", file,
                      "loads differently from $%04" PRIX32, address);
    } else if (done && listed->entry != loaded->entry) {
        nd_report_add(&trial->files, ND_DAMAGE, "differs", file,
                      "starts at $%04" PRIX32 ", not $%04" PRIX32, loaded->entry, listed->entry);
    } else {
        trial->verified_count++;
    }
    nd_program_free(&ours);
    nd_program_free(&theirs);
    return done;
}

/* Through the card's ports, as the machine would. */
static bool load_command(m6809 *cpu, const char *name, nd_program *program, nd_error *error)
{
    promdisk_entry entry;
    if (!promdisk_find(cpu, name, &entry)) {
        return ND_FAIL(error, ND_NOT_FOUND, "the machine does not find it in the catalogue");
    }
    return promdisk_load(cpu, entry.place, program, error);
}

static bool verify_promdisk(trial *trial, nd_error *error)
{
    nd_promdisk_listing listing = {0};
    bool done = nd_promdisk_list(trial->plan->promdisk, &listing, &trial->files, error);
    for (size_t i = 0; done && i < listing.count; i++) {
        const nd_promdisk_command *command = &listing.commands[i];
        char file[PLACE_SIZE];
        snprintf(file, sizeof file, "promdisk: %s", command->name);
        nd_error refusal;
        nd_program loaded = {0};
        if (!load_command(trial->machine->m6809, command->name, &loaded, &refusal)) {
            nd_report_add(&trial->files, ND_DAMAGE, "unreadable", file,
                          "the machine cannot load it (%s)", refusal.message);
        } else if (command->is_whole) {
            done = compare_programs(trial, file, &command->program, &loaded, error);
        }
        nd_program_free(&loaded);
    }
    nd_promdisk_listing_free(&listing);
    return done;
}

static bool verify_files(trial *trial, nd_error *error)
{
    judge *judge = trial->judge;
    /* Marks are for the user's program, not for our calls. */
    cpu_debugger *debugger = trial->machine->debugger;
    if (debugger != NULL) {
        memset(debugger->marks, 0, sizeof debugger->marks);
    }
    /* Time may have run out inside an interrupt; the DOS is called from where the guest waits. */
    if (!trial->machine->pauses) {
        waiting_end(&judge->waiting);
        judge_run(judge, trial->machine->cycles +
                             (uint64_t)MOST_SECONDS_TO_WAIT * trial->machine->type->clock_rate);
    }
    bool done = trial->plan->promdisk == NULL || verify_promdisk(trial, error);
    for (unsigned unit = 0; done && unit < trial->set.count; unit++) {
        done = verify_drive(trial, unit, error);
    }
    trial->has_verified = done;
    if (done && trial->files.damage_count > 0) {
        /* Reading a bad file may have brought the guest down, but that is not the news. */
        judge->verdict = VERDICT_NONE;
        judge_rule(judge, VERDICT_FILES_DIFFER, "%zu fault%s", trial->files.damage_count,
                   trial->files.damage_count == 1 ? "" : "s");
        judge_diagnose(judge);
    }
    return done || ND_FAIL_IN(error, "verifying the files");
}

bool trial_conclude(trial *trial, nd_error *error)
{
    judge *judge = trial->judge;
    bool done = judge->verdict != VERDICT_NONE || !trial->plan->verifies_files ||
                verify_files(trial, error);
    judge_rule(judge, trial->plan->tests_hardware ? VERDICT_SELF_TEST_PASSED : VERDICT_BOOTED, "%s",
               judge->remark == NULL ? "" : judge->remark);
    return done && trial_restore_autostart(trial, error);
}
