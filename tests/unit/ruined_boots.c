/*
 * "Booted" can be trusted: on each machine, with real and built-in firmware, each sector that the
 * boot reads is ruined in turn, and no run passes unless the system's own prompt came. The
 * NDR computer's disk must be assembled, so its turn is in tests/cli/ndr.bats.
 */
#include "host/image.h"
#include "judge/trial.h"
#include "judge/typist.h"
#include "support/machines.h"
#include "support/support.h"

enum { MOST_SECTORS = 4096, SLICE_CYCLES = 500, SPARE_SECONDS = 2 };

typedef struct subject {
    const machine_type *machine;
    const char *roms; /* NULL for the built-in firmware */
    const char *disk;
    const char *prompt;
} subject;

typedef struct places {
    nd_place places[MOST_SECTORS];
    size_t count;
} places;

static void note_place(places *read, nd_place place)
{
    for (size_t i = 0; i < read->count; i++) {
        const nd_place *old = &read->places[i];
        if (old->cylinder == place.cylinder && old->head == place.head &&
            old->number == place.number) {
            return;
        }
    }
    assert_true(read->count < MOST_SECTORS);
    read->places[read->count++] = place;
}

/* The drives' log is short, so it is read as the boot goes. */
static void find_sectors(const trial_plan *plan, disk_set set, uint64_t cycles, places *read)
{
    nd_error error;
    typist typist = {0};
    trial *trial = trial_start(plan, set, plan->machine, &error);
    ASSERT_OK(trial, error);
    const drive_log *log = &trial->machine->log;
    for (size_t seen = 0; trial->machine->cycles < cycles; seen = log->count) {
        typist_run(&typist, trial->judge, true, trial->machine->cycles + SLICE_CYCLES);
        for (size_t age = 0; age < nd_min(log->count - seen, DRIVE_LOG_LENGTH); age++) {
            if (drive_log_recall(log, age)->status == ND_SECTOR_GOOD) {
                note_place(read, drive_log_recall(log, age)->place);
            }
        }
    }
    trial_free(trial);
}

static trial *boot(const trial_plan *plan, disk_set set)
{
    nd_error error;
    trial *trial = trial_boot(plan, set, (onlookers){0}, &error);
    ASSERT_OK(trial, error);
    ASSERT_OK(trial_conclude(trial, &error), error);
    return trial;
}

static void ruin(nd_sector *sector, test_random *random)
{
    static const uint8_t fillers[] = {0x00, 0xE5, 0xFF};
    uint32_t way = test_random_below(random, 2 * ND_COUNT(fillers));
    if (way < ND_COUNT(fillers)) {
        memset(sector->data, fillers[way], sector->size);
    } else {
        test_random_fill(random, sector->data, sector->size);
    }
}

/* Returns whether the boot failed. */
static bool try_without(const subject *subject, const trial_plan *plan, disk_set set,
                        nd_place place, test_random *random)
{
    nd_sector *sector = nd_disk_find(&set.images[0].disk, place);
    nd_buffer sound = {0};
    nd_buffer_append(&sound, sector->data, sector->size);
    ruin(sector, random);
    trial *trial = boot(plan, set);
    bool has_passed = trial_has_passed(trial);
    const char *printed = nd_buffer_text(&trial->machine->transcript);
    if (has_passed && strstr(printed, subject->prompt) == NULL) {
        fail_msg("%s passes on %s (%s) without track %u side %u sector %u, with:\n%s",
                 subject->disk, plan->machine->name, trial->machine->firmware, place.cylinder,
                 place.head, place.number, printed);
    }
    trial_free(trial);
    memcpy(sector->data, sound.data, sound.size);
    nd_buffer_free(&sound);
    return !has_passed;
}

static void ruin_each_sector(const subject *subject, uint64_t seed)
{
    char path[TEST_PATH_SIZE];
    nd_error error;
    nd_image image;
    rom_shelf roms = {0};
    test_corpus_path(subject->disk, path);
    if (subject->roms != NULL) {
        test_add_roms(&roms, subject->roms);
    }
    ASSERT_OK(nd_image_open(&image, path, &(nd_image_options){0}, &error), error);
    ASSERT_OK(nd_image_shape(&image, &error), error);
    disk_set set = {&image, 1};
    trial_plan plan = {.machine = subject->machine,
                       .roms = &roms,
                       .now = {.year = 1985, .month = 1, .day = 2},
                       .seconds = TRIAL_DEFAULT_SECONDS};

    static places read;
    trial *sound = boot(&plan, set);
    assert_true(trial_has_passed(sound));
    assert_non_null(strstr(nd_buffer_text(&sound->machine->transcript), subject->prompt));
    read.count = 0;
    find_sectors(&plan, set, sound->machine->cycles, &read);
    plan.seconds = trial_seconds(sound) + SPARE_SECONDS;
    trial_free(sound);

    test_random random = {seed};
    size_t failures = 0;
    for (size_t i = 0; i < read.count; i++) {
        failures += try_without(subject, &plan, set, read.places[i], &random);
    }
    /* The ABC 80 starts nothing from its disk. */
    assert_true(read.count > 0 && (failures > 0 || subject->machine == &abc80_machine));
    nd_image_close(&image);
    rom_shelf_free(&roms);
}

static const char flex_2_8[] = "flex/neil-flex283system_35tsssd.dsk";
static const char flex_9_1[] = "flex/poly-original_flex09_ab178.dsk";
static const char ufd_dos[] = "abc/ufddos-system-640k.dsk";

static const subject subjects[] = {
    {&epcuf_machine, NULL, flex_2_8, "+++"},
    {&swtpc_machine, "roms/swtpc", flex_2_8, "+++"},
    {&swtpc_machine, NULL, flex_9_1, "+++"},
    {&swtpc_machine, "roms/swtpc", flex_9_1, "+++"},
    {&kontiki_machine, NULL, "kpm/blank-90k.dsk", "a>>"},
    {&kontiki_machine, "roms/kontiki", "kpm/blank-400k.dsk", "a>>"},
    {&abc802_machine, "roms/abc802", ufd_dos, "ABC802"},
    {&abc80_machine, "roms/abc80", ufd_dos, "ABC80"},
    {&kontiki_machine, "roms/kontiki", "kpm/blank-90k.dsk", "a>>"},
    {&abc806_machine, NULL, "abc/autostart-42-640k.dsk", "tart command"},
};

static void no_ruined_boot_passes_without_its_prompt(void **state)
{
    (void)state;
    for (size_t i = 0; i < ND_COUNT(subjects); i++) {
        ruin_each_sector(&subjects[i], i + 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_ruined_boot_passes_without_its_prompt),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
