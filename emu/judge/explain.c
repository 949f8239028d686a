/* Telling how a trial went, and what a failed one was doing. */
#include "cpu/m6809.h"
#include "cpu/z80.h"
#include "judge/trial.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    SHOWN_SECTORS = 4,
    SHOWN_INSTRUCTIONS = 6,
    SPARE_INSTRUCTIONS = 200,
    CYCLES_PER_INSTRUCTION = 20,
    WIDENING = 32,
    LINE_SIZE = (int)Z80_TRACE_SIZE > (int)M6809_TEXT_SIZE ? Z80_TRACE_SIZE : M6809_TEXT_SIZE
};

bool trial_has_passed(const trial *trial)
{
    verdict verdict = trial->judge->verdict;
    return verdict == VERDICT_BOOTED || verdict == VERDICT_SELF_TEST_PASSED;
}

bool trial_is_at_rest(const trial *trial)
{
    verdict verdict = trial->judge->verdict;
    return verdict == VERDICT_BOOTED || verdict == VERDICT_TEXT_NOT_SEEN ||
           verdict == VERDICT_FILES_DIFFER || verdict == VERDICT_TEXT_REJECTED ||
           verdict == VERDICT_GUEST_ERROR;
}

double trial_seconds(const trial *trial)
{
    return (double)trial->machine->cycles / trial->machine->type->clock_rate;
}

void trial_describe(const trial *trial, nd_buffer *line)
{
    const judge *judge = trial->judge;
    nd_buffer_printf(line, "%s%s%s", verdict_words(judge->verdict),
                     judge->reason[0] == '\0' ? "" : ": ", judge->reason);
    if (trial->guest_error[0] != '\0' && judge->verdict != VERDICT_GUEST_ERROR) {
        nd_buffer_printf(line, "; the guest reported '%s'", trial->guest_error);
    }
    if (trial->has_verified) {
        nd_buffer_printf(line, "; %zu file%s verified", trial->verified_count,
                         trial->verified_count == 1 ? "" : "s");
    }
    nd_buffer_printf(line, " (%s, %s, %.1f s)", trial->machine->type->name,
                     trial->machine->firmware, trial_seconds(trial));
}

typedef struct owner_search {
    size_t index;
    nd_charset charset;
    char owner[ND_SHOWN_PATH_SIZE];
} owner_search;

static void note_owner(size_t index, nd_sector_use use, const nd_entry *entry, void *context)
{
    owner_search *search = context;
    if (index == search->index && entry != NULL) {
        nd_entry_show(entry, search->charset, search->owner);
    } else if (index == search->index) {
        snprintf(search->owner, sizeof search->owner, "%s", nd_sector_use_name(use));
    }
}

static void describe_access(const trial *trial, const drive_access *access, nd_buffer *lines)
{
    const nd_image *image =
        access->unit < trial->set.count ? &trial->set.images[access->unit] : NULL;
    owner_search search = {0};
    if (image != NULL && image->has_volume &&
        nd_geometry_index(&image->geometry, access->place, &search.index)) {
        search.charset = image->volume.charset;
        image->volume.type.filesystem->map(&image->volume, note_owner, &search);
    }
    nd_buffer_printf(lines, "%s drive %u track %u side %u sector %u",
                     access->is_write ? "wrote" : "read", access->unit, access->place.cylinder,
                     access->place.head, access->place.number);
    if (search.owner[0] != '\0') {
        nd_buffer_printf(lines, " (%s)", search.owner);
    }
    if (access->status != ND_SECTOR_GOOD) {
        char fault[DRIVE_FAULT_TEXT_SIZE];
        nd_buffer_printf(lines, ": %s", drive_describe_fault(access, fault));
    }
    nd_buffer_append_byte(lines, '\n');
}

/* A ring. */
typedef struct last_lines {
    char (*lines)[LINE_SIZE];
    size_t room;
    size_t count;
} last_lines;

static void keep_line(const char *line, void *context)
{
    last_lines *last = context;
    snprintf(last->lines[last->count++ % last->room], LINE_SIZE, "%s", line);
}

static void replay(const trial *original, uint64_t from, last_lines *last)
{
    nd_error ignored;
    trial *again = trial_start(original->plan, original->set, original->machine->type, &ignored);
    last->count = 0;
    if (again != NULL) {
        again->has_rival = original->has_rival;
        again->machine->tracer = keep_line;
        again->machine->tracer_context = last;
        again->machine->trace_from = from;
        trial_run(again, &ignored);
    }
    trial_free(again);
}

/*
 * Runs are deterministic, so instead of slowing every run with a record we make this one again. A
 * processor that has stood still needs a longer look back.
 */
static void replay_the_end(const trial *original, size_t wanted, nd_buffer *lines)
{
    last_lines last = {.lines = calloc(wanted, LINE_SIZE), .room = wanted};
    uint64_t from = original->end;
    for (uint64_t span = (wanted + SPARE_INSTRUCTIONS) * CYCLES_PER_INSTRUCTION;
         last.lines != NULL && last.count < wanted && from > 0; span *= WIDENING) {
        from = original->end > span ? original->end - span : 0;
        replay(original, from, &last);
    }
    for (size_t i = last.count - nd_min(last.count, wanted); i < last.count; i++) {
        nd_buffer_printf(lines, "%s\n", last.lines[i % wanted]);
    }
    free(last.lines);
}

static void describe_registers(const machine *machine, nd_buffer *lines)
{
    char line[LINE_SIZE];
    if (machine->z80 != NULL) {
        z80_trace_line(machine->z80, line);
    } else {
        m6809_trace(machine->m6809, line);
    }
    nd_buffer_printf(lines, "%s\n", line);
}

static bool is_breakdown(verdict verdict)
{
    return verdict == VERDICT_NO_BOOT_CODE || verdict == VERDICT_DISK_ERROR ||
           verdict == VERDICT_CRASH || verdict == VERDICT_OUT_OF_TIME;
}

void trial_explain(const trial *trial, explanation *explanation)
{
    verdict verdict = trial->judge->verdict;
    for (size_t age = SHOWN_SECTORS; is_breakdown(verdict) && age-- > 0;) {
        const drive_access *access = drive_log_recall(&trial->machine->log, age);
        if (access != NULL) {
            describe_access(trial, access, &explanation->sectors);
        }
    }
    if (verdict == VERDICT_STOPPED) {
        describe_registers(trial->machine, &explanation->registers);
    }
    bool ran_astray =
        verdict == VERDICT_STOPPED || (is_breakdown(verdict) && verdict != VERDICT_NO_BOOT_CODE);
    size_t wanted = trial->plan->last_instructions;
    wanted = wanted == 0 && ran_astray && !trial->has_verified ? SHOWN_INSTRUCTIONS : wanted;
    if (wanted > 0 && !trial->was_interactive) {
        replay_the_end(trial, wanted, &explanation->instructions);
    }
}

void explanation_free(explanation *explanation)
{
    nd_buffer_free(&explanation->sectors);
    nd_buffer_free(&explanation->instructions);
    nd_buffer_free(&explanation->registers);
}

const char *trial_advise(const trial *trial)
{
    const judge *judge = trial->judge;
    if (trial_has_passed(trial) || judge->verdict == VERDICT_STOPPED) {
        return NULL;
    }
    for (size_t unit = 0; unit < trial->set.count; unit++) {
        if (trial->set.images[unit].geometry.missed_order != NULL) {
            return "the disk has the wrong sector order; 'diskimg convert IN OUT --order physical' "
                   "mends it";
        }
    }
    if (judge->advice != NULL) {
        return judge->advice;
    }
    for (size_t unit = 0; unit < trial->set.count; unit++) {
        nd_error damage;
        const nd_image *image = &trial->set.images[unit];
        if (image->has_volume && !nd_image_is_sound(image, &damage)) {
            return "a disk is damaged; 'diskimg check' says how, and --repair mends it";
        }
    }
    return judge->verdict == VERDICT_OUT_OF_TIME ? "if it only needs longer, raise --seconds"
                                                 : NULL;
}
