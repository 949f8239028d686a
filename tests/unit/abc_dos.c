/*
 * Disks made by seeded series of put, rm, mv and mkdir, until they are full and fragmented. Luxor's
 * DOS ROMs must read every byte as it was put, and Luxor's DISKCHEK must have nothing to say.
 */
#include "host/image.h"
#include "support/machines.h"
#include "support/support.h"

#include <stdio.h>

enum { RECORD_SIZE = 253, STEPS = 300, MOST_FOLDERS = 3 };

typedef struct known_file {
    nd_entry entry;
    uint32_t seed; /* of its bytes */
} known_file;

typedef struct workload {
    nd_disk disk;
    nd_volume volume;
    test_random random;
    known_file files[STEPS];
    size_t count;
    char folders[MOST_FOLDERS + 1][ND_FOLDER_SIZE]; /* the first is the top */
    size_t folder_count;
    size_t refusals;
} workload;

static void make_bytes(const known_file *file, nd_buffer *bytes)
{
    test_random random = {file->seed};
    test_random_fill(&random, nd_buffer_extend(bytes, file->entry.size), file->entry.size);
}

static void pick_name(workload *work, unsigned step, nd_entry *entry)
{
    size_t folder = test_random_below(&work->random, (uint32_t)work->folder_count);
    memcpy(entry->folder, work->folders[folder], sizeof entry->folder);
    (void)snprintf(entry->name, sizeof entry->name, "F]%u%s", step, step % 5 ? ".DAT" : "");
}

/* Only a full disk may refuse. */
static bool accepts(workload *work, bool done, const nd_error *error)
{
    if (!done && error->status != ND_FULL) {
        fail_msg("%s", error->message);
    }
    work->refusals += !done;
    return done;
}

static void put(workload *work, unsigned step)
{
    nd_volume_info info;
    nd_abc_filesystem.describe(&work->volume, &info);
    uint32_t most = (uint32_t)(info.total_bytes / RECORD_SIZE / (step % 4 ? 40 : 5));
    known_file file = {.seed = step + 1};
    file.entry.size = RECORD_SIZE * (size_t)(1 + test_random_below(&work->random, most));
    pick_name(work, step, &file.entry);

    nd_buffer bytes = {0};
    nd_error error;
    make_bytes(&file, &bytes);
    bool done =
        nd_abc_filesystem.create(&work->volume, &file.entry, nd_buffer_span(&bytes), &error);
    if (accepts(work, done, &error)) {
        work->files[work->count++] = file;
    }
    nd_buffer_free(&bytes);
}

static void remove_or_move(workload *work, unsigned step, bool removes)
{
    known_file *file = &work->files[test_random_below(&work->random, (uint32_t)work->count)];
    nd_entry stored;
    nd_entry target = file->entry;
    nd_error error;
    ASSERT_OK(nd_volume_find_twin(&work->volume, &file->entry, &stored, &error), error);
    if (removes) {
        ASSERT_OK(nd_abc_filesystem.remove(&work->volume, &stored, &error), error);
        *file = work->files[--work->count];
        return;
    }
    pick_name(work, step, &target);
    if (accepts(work, nd_abc_filesystem.rename(&work->volume, &stored, &target, &error), &error)) {
        file->entry = target;
    }
}

static void make_folder(workload *work, unsigned step)
{
    nd_entry folder = {.is_folder = true};
    nd_error error;
    pick_name(work, step, &folder);
    (void)snprintf(folder.name, sizeof folder.name, "D%u", step);
    if (accepts(work, nd_abc_filesystem.make_folder(&work->volume, &folder, &error), &error)) {
        (void)snprintf(work->folders[work->folder_count++], ND_FOLDER_SIZE, "%.100s%s%s",
                       folder.folder, folder.folder[0] ? "/" : "", folder.name);
    }
}

static workload *make_disk(const char *type_name, uint64_t seed)
{
    workload *work = calloc(1, sizeof *work);
    nd_type type;
    nd_error error;
    assert_non_null(work);
    work->random.state = seed;
    work->folder_count = 1;
    ASSERT_OK(nd_type_find(type_name, &(nd_hints){0}, &type, &error), error);
    ASSERT_OK(nd_volume_format(&work->volume, &work->disk, &type, (nd_date){0}, &error), error);
    bool has_folders = !strstr(type_name, "abcdos");
    for (unsigned step = 0; step < STEPS; step++) {
        uint32_t choice = test_random_below(&work->random, 10);
        if (has_folders && step % 8 == 7 && work->folder_count <= MOST_FOLDERS) {
            make_folder(work, step);
        } else if (choice < 6 || work->count == 0) {
            put(work, step);
        } else {
            remove_or_move(work, step, choice < 9);
        }
    }
    assert_true(work->refusals > 0 && work->count > 0);
    ASSERT_OK(nd_disk_shape(&work->disk, &work->volume.view.geometry, &error), error);
    return work;
}

static void free_disk(workload *work)
{
    nd_volume_unmount(&work->volume);
    nd_disk_free(&work->disk);
    free(work);
}

/* The disk under test goes in drive 1. */
static judge *boot(const machine_type *type, machine_setup setup, workload *work)
{
    nd_error error;
    setup.disks[1] = (machine_disk){.disk = &work->disk};
    judge *judge = judge_create(type, &(judge_setup){.machine = setup}, &error);
    ASSERT_OK(judge, error);
    test_await_key(judge);
    return judge;
}

static void assert_reads_all(judge *judge, const workload *work)
{
    for (size_t i = 0; i < work->count; i++) {
        nd_buffer put = {0};
        nd_buffer read = {0};
        nd_error error;
        make_bytes(&work->files[i], &put);
        ASSERT_OK(judge_read_file(judge, 1, &work->files[i].entry, &read, &error), error);
        assert_true(nd_span_equal(nd_buffer_span(&read), nd_buffer_span(&put)));
        nd_buffer_free(&put);
        nd_buffer_free(&read);
    }
}

static const struct {
    const char *type;
    const char *check;
} ufd_disks[] = {
    {"abc-80k", "DISKCHEK,VN MO1:"},  {"abc-160k", "DISKCHEK,VN MO1:"},
    {"abc-320k", "DISKCHEK,VN MO1:"}, {"abc-640k", "DISKCHEK,VN MF1:"},
    {"abc-1m", "DISKCHEK,VN SF1:"},   {"abc-hd-2m", "DISKCHEK,VN HD1:"},
};

static void the_built_in_firmware_reads_every_byte(void **state)
{
    rom_shelf shelf = {0};
    (void)state;
    for (size_t i = 0; i < ND_COUNT(ufd_disks); i++) {
        workload *work = make_disk(ufd_disks[i].type, 100 + i);
        judge *judge = boot(&abc806_machine, (machine_setup){.roms = &shelf}, work);
        assert_reads_all(judge, work);
        judge_free(judge);
        free_disk(work);
    }
}

/*
 * DISKCHEK keeps a few bytes below its stack pointer, so now and then a clock interrupt makes it
 * blame a sound subdirectory. A true fault is found both times.
 */
static void assert_diskchek_is_silent(judge *judge, const char *command)
{
    nd_buffer *transcript = &judge->machine->transcript;
    test_type(judge, "BYE\r");
    for (int tries = 2; tries > 0; tries--) {
        test_type(judge, command);
        transcript->size = 0;
        test_type(judge, "\r");
        if (strstr(nd_buffer_text(transcript), "Felaktigt UFD-namn") == NULL) {
            break;
        }
    }
    assert_string_equal(nd_buffer_text(transcript),
                        "\n** Diskcheck **\n   Ver 6.01, 1984-05-07\n-");
}

static machine_disk open_system_disk(nd_image *image)
{
    char path[TEST_PATH_SIZE];
    nd_error error;
    test_corpus_path("abc/ufddos-system-640k.dsk", path);
    ASSERT_OK(nd_image_open(image, path, &(nd_image_options){0}, &error), error);
    ASSERT_OK(nd_image_shape(image, &error), error);
    return (machine_disk){.disk = &image->disk};
}

static void ufd_dos_reads_every_byte_and_diskchek_is_silent(void **state)
{
    rom_shelf shelf = {0};
    nd_image system;
    (void)state;
    test_add_roms(&shelf, "roms/abc802");
    machine_setup setup = {.roms = &shelf, .disks[0] = open_system_disk(&system)};
    for (size_t i = 0; i < ND_COUNT(ufd_disks); i++) {
        workload *work = make_disk(ufd_disks[i].type, 200 + i);
        judge *judge = boot(&abc802_machine, setup, work);
        assert_reads_all(judge, work);
        assert_diskchek_is_silent(judge, ufd_disks[i].check);
        judge_free(judge);
        free_disk(work);
    }
    nd_image_close(&system);
    rom_shelf_free(&shelf);
}

static void abc_dos_reads_every_byte(void **state)
{
    rom_shelf shelf = {0};
    (void)state;
    test_add_roms(&shelf, "roms/abc80/basic-11273.16k.bin");
    test_add_roms(&shelf, "roms/abc80/ABCDOS80.bin");
    for (uint64_t seed = 1; seed <= 3; seed++) {
        workload *work = make_disk("abcdos-160k", seed);
        judge *judge = boot(&abc80_machine, (machine_setup){.roms = &shelf}, work);
        assert_reads_all(judge, work);
        judge_free(judge);
        free_disk(work);
    }
    rom_shelf_free(&shelf);
}

static void assert_printed(judge *judge, const char *text)
{
    if (!strstr(nd_buffer_text(&judge->machine->transcript), text)) {
        fail_msg("no '%s' in: %s", text, nd_buffer_text(&judge->machine->transcript));
    }
}

/* The ABC 802's BASIC needs nothing that the ABC 806 lacks, and so stands in for that one's. */
static void luxors_programs_read_and_set_the_clock_of_the_abc_806(void **state)
{
    rom_shelf shelf = {0};
    nd_image system;
    (void)state;
    test_corpus_read("roms/abc802/ABC802-basic.02-11.bin", &shelf.unknown);
    test_corpus_read("roms/abc802/ABC802-basic.12-11.bin", &shelf.unknown);
    test_corpus_read("roms/abc802/ABC802-basic.22-11.bin", &shelf.unknown);
    test_corpus_read("roms/abc802/ABC802-dos.32-31.bin", &shelf.unknown);
    machine_setup setup = {
        .roms = &shelf,
        .disks[0] = open_system_disk(&system),
        .now = {.year = 1985, .month = 1, .day = 2, .has_time = true, .hour = 13, .minute = 45},
    };
    workload *work = make_disk("abc-160k", 300);
    judge *judge = boot(&abc806_machine, setup, work);
    assert_printed(judge, "Datum och tid: 1985-01-02 13.45.0");
    assert_reads_all(judge, work);

    test_type(judge, "RUN SETCAL\r84\r02\r28\r23\r59\r58\r2\rJ\r");
    judge_run(judge, judge->machine->cycles + 3ULL * judge->machine->type->clock_rate);
    test_type(judge, "\rRUN DRINI\r");
    assert_printed(judge, "Datum och tid: 1984-02-29 00.00.0");
    judge_free(judge);
    free_disk(work);
    nd_image_close(&system);
    rom_shelf_free(&shelf);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_built_in_firmware_reads_every_byte),
        cmocka_unit_test(ufd_dos_reads_every_byte_and_diskchek_is_silent),
        cmocka_unit_test(abc_dos_reads_every_byte),
        cmocka_unit_test(luxors_programs_read_and_set_the_clock_of_the_abc_806),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
