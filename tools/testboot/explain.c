#include "testboot/explain.h"

enum { SHOWN_SECTORS = 4, SHOWN_INSTRUCTIONS = 6, TRACED_CYCLES = 4000, LINE_SIZE = 160 };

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

typedef struct last_lines {
    char lines[SHOWN_INSTRUCTIONS][LINE_SIZE];
    size_t count;
} last_lines;

static void keep_line(const char *line, void *context)
{
    last_lines *last = context;
    snprintf(last->lines[last->count++ % SHOWN_INSTRUCTIONS], LINE_SIZE, "%s", line);
}

/* Runs are deterministic, so instead of slowing every run with a record we make this one again. */
static void replay_the_end(const trial *original, nd_buffer *lines)
{
    nd_error ignored;
    last_lines last = {0};
    trial *again = trial_start(original->plan, original->set, original->machine->type, &ignored);
    if (again == NULL) {
        return;
    }
    uint64_t end = original->machine->cycles;
    again->has_rival = original->has_rival;
    again->machine->tracer = keep_line;
    again->machine->tracer_context = &last;
    again->machine->trace_from = end > TRACED_CYCLES ? end - TRACED_CYCLES : 0;
    trial_run(again, &ignored);
    trial_free(again);
    for (size_t i = last.count - nd_min(last.count, SHOWN_INSTRUCTIONS); i < last.count; i++) {
        nd_buffer_printf(lines, "%s\n", last.lines[i % SHOWN_INSTRUCTIONS]);
    }
}

static bool is_breakdown(verdict verdict)
{
    return verdict == VERDICT_NO_BOOT_CODE || verdict == VERDICT_DISK_ERROR ||
           verdict == VERDICT_CRASH || verdict == VERDICT_OUT_OF_TIME;
}

void explain(const trial *trial, explanation *explanation)
{
    const machine *machine = trial->machine;
    if (!is_breakdown(machine->verdict)) {
        return;
    }
    for (size_t age = SHOWN_SECTORS; age-- > 0;) {
        const drive_access *access = drive_log_recall(&machine->log, age);
        if (access != NULL) {
            describe_access(trial, access, &explanation->sectors);
        }
    }
    if (machine->verdict != VERDICT_NO_BOOT_CODE && !trial->was_interactive &&
        !trial->has_verified) {
        replay_the_end(trial, &explanation->instructions);
    }
}

void explanation_free(explanation *explanation)
{
    nd_buffer_free(&explanation->sectors);
    nd_buffer_free(&explanation->instructions);
}

const char *advise(const trial *trial)
{
    const machine *machine = trial->machine;
    if (machine->verdict == VERDICT_BOOTED || machine->verdict == VERDICT_SELF_TEST_PASSED) {
        return NULL;
    }
    if (machine->advice != NULL) {
        return machine->advice;
    }
    for (size_t unit = 0; unit < trial->set.count; unit++) {
        nd_error damage;
        const nd_image *image = &trial->set.images[unit];
        if (image->has_volume && !nd_image_is_sound(image, &damage)) {
            return "a disk is damaged; 'diskimg check' says how, and --repair mends it";
        }
    }
    return machine->verdict == VERDICT_OUT_OF_TIME ? "if it only needs longer, raise --seconds"
                                                   : NULL;
}
