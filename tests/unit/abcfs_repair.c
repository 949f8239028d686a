/* ABC disks: what check finds, what repair saves, and deleted files. */
#include "support/abc_volume.h"

#include <stdio.h>

static const nd_filesystem *const fs = &nd_abc_filesystem;

/* Where the sample disk has things. */
enum { BITMAP = 6, BACKUP = 8, TOP = 16, COUNTS = 0xEF, ENTRY_SIZE = 16, NAME_AT = 4 };
enum { A_HEADER = 34, B_HEADER = 40, SUB_HEADER = 44, A_ENTRY = 2, B_ENTRY = 3, SUB_ENTRY = 4 };

static void make_sample(test_abc *abc)
{
    test_abc_format(abc, "abc-160k");
    test_abc_put(abc, "A.DAT", 5, 1);
    test_abc_put(abc, "B.DAT", 3, 2);
    test_abc_make_folder(abc, "SUB");
    test_abc_put(abc, "SUB/C.DAT", 40, 3);
}

static uint8_t *entry_at(test_abc *abc, size_t position)
{
    return test_abc_sector(abc, TOP) + position * ENTRY_SIZE;
}

static void assert_finding(test_abc *abc, const char *kind, nd_severity severity, const char *file)
{
    nd_report report = {0};
    ASSERT_OK(fs->check(&abc->volume, &report, &abc->error), abc->error);
    const nd_finding *finding = nd_report_find(&report, kind);
    if (finding == NULL) {
        fail_msg("no finding %s", kind);
        return;
    }
    assert_int_equal(finding->severity, severity);
    assert_int_equal(report.damage_count > 0, severity == ND_DAMAGE);
    assert_string_equal(finding->file, file);
    assert_non_null(strstr(finding->message, "sector"));
    nd_report_free(&report);
}

static void repair(test_abc *abc)
{
    nd_report report = {0};
    ASSERT_OK(fs->repair(&abc->volume, &report, &abc->error), abc->error);
    assert_true(report.count > 0);
    nd_report_free(&report);
    test_abc_remount(abc);
    test_abc_assert_clean(abc);
}

static void assert_unreadable(test_abc *abc, const char *path, size_t records_given)
{
    nd_entry entry = test_abc_find(abc, path);
    nd_buffer bytes = {0};
    assert_false(fs->read(&abc->volume, &entry, &bytes, &abc->error));
    assert_int_equal(abc->error.status, ND_DAMAGED);
    assert_int_equal(bytes.size, records_given * TEST_ABC_RECORD);
    nd_buffer_free(&bytes);
}

static void faults_that_cost_no_data_are_found_and_mended(void **state)
{
    (void)state;
    static const struct {
        const char *kind;
        const char *file;
        unsigned sector;
        unsigned offset;
        uint8_t byte;
        nd_severity severity;
    } faults[] = {
        {"wrong-count", "", BITMAP, COUNTS, 0, ND_DAMAGE},
        {"wrong-count", "SUB", SUB_HEADER + 1, COUNTS, 7, ND_DAMAGE},
        {"marked-free", "B.DAT", BITMAP, B_HEADER / 8, 0x0F, ND_DAMAGE},
        {"bad-bitmap", "", BITMAP, 90, 0, ND_DAMAGE},
        {"lost-space", "", BITMAP, 70, 0x10, ND_ODDITY},
        {"bad-lock-out", "", BITMAP + 1, 0, 0, ND_ODDITY},
        {"wrong-prefix", "A.DAT", A_HEADER + 2, 0, 0x77, ND_DAMAGE},
        {"wrong-prefix", "A.DAT", A_HEADER + 5, 1, 0x77, ND_DAMAGE},
        {"bad-header", "A.DAT", A_HEADER, 0, 0x77, ND_DAMAGE},
        {"bad-header", "A.DAT", A_HEADER, 4, 0x77, ND_DAMAGE},
        {"bad-header", "A.DAT", A_HEADER, 6, 0x77, ND_DAMAGE},
        {"bad-header", "A.DAT", TOP, A_ENTRY * ENTRY_SIZE, 0x30, ND_DAMAGE},
        {"bad-header", "A.DAT", TOP, A_ENTRY * ENTRY_SIZE, 0xFE, ND_DAMAGE},
        {"wrong-length", "A.DAT", TOP, A_ENTRY * ENTRY_SIZE + 2, 99, ND_DAMAGE},
        {"wrong-length", "A.DAT", TOP, A_ENTRY * ENTRY_SIZE + 2, 3, ND_DAMAGE},
        {"wrong-length", "A.DAT", A_HEADER, 5, 0x41, ND_DAMAGE},
        {"cross-link", "A.DAT", A_HEADER, 5, 0x47, ND_DAMAGE},
        {"wrong-prefix", "SUB/C.DAT", SUB_HEADER + 18, 6, 0x04, ND_DAMAGE},
        {"bad-directory", "SUB", SUB_HEADER, 0, 0x77, ND_DAMAGE},
        {"bad-directory", "SUB", SUB_HEADER + 1, 3, 0x77, ND_DAMAGE},
        {"bad-directory", "SUB", TOP, SUB_ENTRY * ENTRY_SIZE, 0x30, ND_DAMAGE},
        {"bad-entry", "", TOP + 3, 0, 0xE5, ND_DAMAGE},
    };
    for (size_t i = 0; i < ND_COUNT(faults); i++) {
        test_abc abc;
        make_sample(&abc);
        test_abc_sector(&abc, faults[i].sector)[faults[i].offset] = faults[i].byte;
        test_abc_remount(&abc);
        assert_finding(&abc, faults[i].kind, faults[i].severity, faults[i].file);
        repair(&abc);
        test_abc_assert_file(&abc, "A.DAT", 5, 1);
        test_abc_assert_file(&abc, "B.DAT", 3, 2);
        test_abc_assert_file(&abc, "SUB/C.DAT", 40, 3);
        test_abc_close(&abc);
    }
}

static void a_sound_disk_is_not_touched_by_repair(void **state)
{
    (void)state;
    test_abc abc;
    nd_report report = {0};
    make_sample(&abc);
    abc.disk.changed = false;
    ASSERT_OK(fs->repair(&abc.volume, &report, &abc.error), abc.error);
    assert_int_equal(report.count, 0);
    assert_false(abc.disk.changed);
    test_abc_close(&abc);
}

static void reading_ignores_the_entry_counts(void **state)
{
    (void)state;
    test_abc abc;
    make_sample(&abc);
    memset(test_abc_sector(&abc, BITMAP) + COUNTS, 0, 16);
    memset(test_abc_sector(&abc, SUB_HEADER + 1) + COUNTS, 0, 16);
    test_abc_remount(&abc);
    test_abc_assert_file(&abc, "SUB/C.DAT", 40, 3);
    test_abc_close(&abc);
}

static void a_hidden_twin_gets_a_name_of_its_own(void **state)
{
    (void)state;
    test_abc abc;
    make_sample(&abc);
    entry_at(&abc, B_ENTRY)[NAME_AT] = 'A';
    assert_finding(&abc, "duplicate-name", ND_DAMAGE, "A.DAT");
    repair(&abc);
    test_abc_assert_file(&abc, "A.DAT", 5, 1);
    test_abc_assert_file(&abc, "A2.DAT", 3, 2);
    test_abc_close(&abc);
}

static void a_directory_inside_itself_is_listed_once(void **state)
{
    (void)state;
    test_abc abc;
    nd_entry_list list = {0};
    make_sample(&abc);
    memcpy(test_abc_sector(&abc, SUB_HEADER + 2) + SUB_ENTRY * ENTRY_SIZE,
           entry_at(&abc, SUB_ENTRY), ENTRY_SIZE);
    ASSERT_OK(fs->list(&abc.volume, &list, NULL, &abc.error), abc.error);
    assert_int_equal(list.count, 5);
    assert_finding(&abc, "directory-loop", ND_DAMAGE, "SUB/SUB");
    repair(&abc);
    test_abc_assert_file(&abc, "SUB/C.DAT", 40, 3);
    nd_entry_list_free(&list);
    test_abc_close(&abc);
}

static void an_entry_that_leads_to_another_file_is_not_whole_until_it_has_a_copy(void **state)
{
    (void)state;
    test_abc abc;
    make_sample(&abc);
    memcpy(entry_at(&abc, 5), entry_at(&abc, A_ENTRY), ENTRY_SIZE);
    entry_at(&abc, 5)[NAME_AT] = 'Z';
    test_abc_sector(&abc, BITMAP)[COUNTS]++;
    assert_finding(&abc, "bad-header", ND_DAMAGE, "Z.DAT");
    repair(&abc);
    test_abc_remove(&abc, "A.DAT");
    test_abc_assert_file(&abc, "Z.DAT", 5, 1);
    test_abc_assert_clean(&abc);
    test_abc_close(&abc);
}

static void what_a_wiped_directory_held_is_recovered(void **state)
{
    (void)state;
    test_abc abc;
    make_sample(&abc);
    memset(test_abc_sector(&abc, TOP), 0xE5, TEST_ABC_SECTOR);
    memset(test_abc_sector(&abc, B_HEADER), 0, TEST_ABC_SECTOR);
    test_abc_remount(&abc);
    assert_finding(&abc, "lost-file", ND_DAMAGE, "");
    repair(&abc);
    test_abc_assert_file(&abc, "REC00034.DAT", 5, 1);
    test_abc_assert_file(&abc, "REC00041.DAT", 3, 2);
    test_abc_assert_file(&abc, "REC00044/C.DAT", 40, 3);
    test_abc_close(&abc);
}

static void abc_dos_gets_its_names_back_from_the_backup(void **state)
{
    (void)state;
    test_abc abc;
    test_abc_format(&abc, "abcdos-160k");
    test_abc_put(&abc, "A.DAT", 12, 1);
    test_abc_put(&abc, "B.DAT", 3, 2);
    test_abc_sector(&abc, BACKUP + 1)[0] = 0;
    assert_finding(&abc, "stale-backup", ND_ODDITY, "");
    memset(test_abc_sector(&abc, TOP), 0, TEST_ABC_SECTOR);
    test_abc_remount(&abc);
    repair(&abc);
    test_abc_assert_file(&abc, "A.DAT", 12, 1);
    test_abc_assert_file(&abc, "B.DAT", 3, 2);
    test_abc_close(&abc);
}

static void a_gap_in_a_file_without_a_length_is_not_taken_for_its_end(void **state)
{
    (void)state;
    test_abc abc;
    test_abc_format(&abc, "abcdos-160k");
    test_abc_put(&abc, "A.DAT", 12, 1);
    test_abc_sector(&abc, 24 + 4)[0] = 0x77;
    assert_unreadable(&abc, "A.DAT", 12);
    repair(&abc);
    test_abc_assert_file(&abc, "A.DAT", 12, 1);
    test_abc_close(&abc);
}

static void a_blank_record_is_normal_in_data_but_a_loss_in_a_program(void **state)
{
    (void)state;
    test_abc abc;
    make_sample(&abc);
    memset(test_abc_sector(&abc, A_HEADER + 2), 0x40, 2 * TEST_ABC_SECTOR);
    assert_finding(&abc, "unwritten-record", ND_ODDITY, "A.DAT");
    nd_entry entry = test_abc_find(&abc, "A.DAT");
    nd_entry program = test_abc_name(&abc, "A.BAC");
    ASSERT_OK(fs->rename(&abc.volume, &entry, &program, &abc.error), abc.error);
    assert_unreadable(&abc, "A.BAC", 5);
    test_abc_close(&abc);
}

static void a_name_that_the_dos_cannot_open_is_pointed_out(void **state)
{
    (void)state;
    test_abc abc;
    make_sample(&abc);
    test_abc_put(&abc, "R]TT2.1", 1, 4);
    test_abc_assert_clean(&abc);
    test_abc_put(&abc, "MY_PROG.BAS", 1, 5);
    assert_finding(&abc, "odd-name", ND_ODDITY, "MY_PROG.BAS");
    test_abc_close(&abc);
}

static void a_truncated_image_gives_what_it_has(void **state)
{
    (void)state;
    test_abc abc;
    make_sample(&abc);
    abc.disk.flat.size = (SUB_HEADER + 18 + 11) * TEST_ABC_SECTOR + 100;
    test_abc_remount(&abc);
    assert_string_equal(abc.volume.type.name, "abc-160k");
    assert_finding(&abc, "truncated", ND_DAMAGE, "");
    assert_unreadable(&abc, "SUB/C.DAT", 40);
    repair(&abc);
    assert_int_equal(abc.disk.flat.size, 163840);
    test_abc_assert_file(&abc, "A.DAT", 5, 1);
    assert_int_equal(test_abc_find(&abc, "SUB/C.DAT").size, 11 * TEST_ABC_RECORD);
    test_abc_close(&abc);
}

static void bad_sectors_are_reported_under_files_and_avoided_elsewhere(void **state)
{
    (void)state;
    test_abc abc;
    nd_disk tracks;
    make_sample(&abc);
    ASSERT_OK(nd_disk_shape(&abc.disk, &abc.volume.type.geometry, &abc.error), abc.error);
    ASSERT_OK(nd_disk_copy(&abc.disk, &tracks, &abc.error), abc.error);
    nd_disk_free(&abc.disk);
    abc.disk = tracks;
    nd_buffer_free(&abc.disk.flat);
    nd_disk_find(&abc.disk, (nd_place){7, 0, 1})->status = ND_SECTOR_NO_DATA;
    test_abc_remount(&abc);
    test_abc_put(&abc, "D.DAT", 20, 4);
    assert_finding(&abc, "bad-free-sector", ND_ODDITY, "");

    /* Logical sector 35, the first record of A.DAT, is the fourth of track 2 and has the ID 6. */
    nd_disk_find(&abc.disk, (nd_place){2, 0, 6})->status = ND_SECTOR_BAD_CRC;
    assert_unreadable(&abc, "A.DAT", 5);
    assert_non_null(strstr(abc.error.message, "track 2 side 0 sector 6"));
    assert_finding(&abc, "bad-sector", ND_DAMAGE, "A.DAT");
    ASSERT_OK(fs->repair(&abc.volume, NULL, &abc.error), abc.error);
    test_abc_assert_file(&abc, "A.DAT", 5, 1);
    test_abc_assert_file(&abc, "D.DAT", 20, 4);
    test_abc_close(&abc);
}

static void deleted_files_come_back_from_their_headers(void **state)
{
    (void)state;
    test_abc abc;
    nd_entry_list list = {0};
    make_sample(&abc);
    test_abc_remove(&abc, "A.DAT");
    test_abc_remove(&abc, "SUB/C.DAT");
    test_abc_remove(&abc, "SUB");
    memset(test_abc_sector(&abc, A_HEADER + 3), 0, TEST_ABC_SECTOR);
    ASSERT_OK(fs->list_deleted(&abc.volume, &list, &abc.error), abc.error);
    assert_int_equal(list.count, 2);
    assert_string_equal(list.entries[0].name, "DEL00034.DAT");
    assert_false(list.entries[0].is_whole);
    assert_int_equal(list.entries[0].size, 2 * TEST_ABC_RECORD);
    assert_true(list.entries[1].is_whole);

    nd_entry taken = test_abc_name(&abc, "B.DAT");
    assert_false(fs->undelete(&abc.volume, &list.entries[1], &taken, &abc.error));
    for (size_t i = 0; i < list.count; i++) {
        ASSERT_OK(fs->undelete(&abc.volume, &list.entries[i], &list.entries[i], &abc.error),
                  abc.error);
    }
    test_abc_assert_file(&abc, "DEL00062.DAT", 40, 3);
    test_abc_assert_clean(&abc);
    nd_entry_list_free(&list);
    test_abc_close(&abc);
}

enum { FILE_COUNT = 14, MOST_RECORDS = 20, DAMAGED_SECTORS = 300 };

static void make_crowded(test_abc *abc, const char *type, test_random *random)
{
    test_abc_format(abc, type);
    nd_entry folder = test_abc_name(abc, "SUB");
    bool has_folder = fs->make_folder(&abc->volume, &folder, &abc->error);
    for (unsigned i = 0; i < FILE_COUNT; i++) {
        char name[ND_NAME_SIZE];
        snprintf(name, sizeof name, "%sF%u", has_folder && i % 3 == 0 ? "SUB/" : "", i);
        test_abc_put(abc, name, test_random_below(random, MOST_RECORDS), i + 1);
        if (i % 5 == 1) {
            test_abc_remove(abc, name);
        }
    }
}

/* Aims at the starts of sectors, where the structure is, and most often at the first few. */
static void damage(test_abc *abc, test_random *random)
{
    static const uint32_t structures[] = {6, 7, 14, 15, 16, 16, 16, 34, 35, 36, 37, 38};
    uint8_t *sector =
        test_abc_sector(abc, test_random_below(random, 2) == 0
                                 ? structures[test_random_below(random, ND_COUNT(structures))]
                                 : test_random_below(random, DAMAGED_SECTORS));
    switch (test_random_below(random, 6)) {
    case 0:
        memset(sector, test_random_below(random, 2) == 0 ? 0 : 0xFF, TEST_ABC_SECTOR);
        break;
    case 1:
        memmove(sector, test_abc_sector(abc, test_random_below(random, DAMAGED_SECTORS)),
                TEST_ABC_SECTOR);
        break;
    case 2:
        memmove(sector + test_random_below(random, 10) * ENTRY_SIZE,
                entry_at(abc, test_random_below(random, 10)), 1 + test_random_below(random, 16));
        break;
    default:
        sector[test_random_below(random, 3) * ENTRY_SIZE * test_random_below(random, 4) +
               test_random_below(random, 8)] ^= (uint8_t)(1U << test_random_below(random, 8));
    }
}

/* Reads each file that is whole into a buffer of its own, and returns how many there are. */
static size_t read_whole_files(test_abc *abc, nd_buffer files[], size_t most)
{
    nd_entry_list list = {0};
    size_t count = 0;
    ASSERT_OK(fs->list(&abc->volume, &list, NULL, &abc->error), abc->error);
    for (size_t i = 0; i < list.count && count < most; i++) {
        if (fs->read(&abc->volume, &list.entries[i], &files[count], &abc->error)) {
            count++;
        } else {
            nd_buffer_free(&files[count]);
        }
    }
    nd_entry_list_free(&list);
    return count;
}

static bool is_kept(const nd_buffer *file, const nd_buffer after[], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (nd_span_equal(nd_buffer_span(&after[i]), nd_buffer_span(file))) {
            return true;
        }
    }
    return false;
}

static void repair_of_random_damage_loses_no_readable_file(void **state)
{
    (void)state;
    enum { ROUNDS = 900, MOST_FILES = 100 };
    static const char *const types[] = {"abc-80k", "abcdos-80k", "abc-640k"};
    for (uint64_t seed = 1; seed <= ROUNDS; seed++) {
        test_random random = {seed};
        test_abc abc;
        nd_buffer before[MOST_FILES] = {{0}};
        nd_buffer after[MOST_FILES] = {{0}};
        make_crowded(&abc, types[seed % ND_COUNT(types)], &random);
        for (uint32_t count = 1 + test_random_below(&random, 12); count > 0; count--) {
            damage(&abc, &random);
        }
        size_t count_before = read_whole_files(&abc, before, MOST_FILES);
        if (!fs->repair(&abc.volume, NULL, &abc.error)) {
            fail_msg("seed %u: %s", (unsigned)seed, abc.error.message);
        }
        test_abc_remount(&abc);
        size_t count_after = read_whole_files(&abc, after, MOST_FILES);
        for (size_t i = 0; i < count_before; i++) {
            if (!is_kept(&before[i], after, count_after)) {
                fail_msg("seed %u: file %zu is lost", (unsigned)seed, i);
            }
        }
        nd_report report = {0};
        ASSERT_OK(fs->check(&abc.volume, &report, &abc.error), abc.error);
        ASSERT_OK(nd_report_check(&report, &abc.error), abc.error);
        nd_report_free(&report);
        for (size_t i = 0; i < MOST_FILES; i++) {
            nd_buffer_free(&before[i]);
            nd_buffer_free(&after[i]);
        }
        test_abc_close(&abc);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faults_that_cost_no_data_are_found_and_mended),
        cmocka_unit_test(a_sound_disk_is_not_touched_by_repair),
        cmocka_unit_test(reading_ignores_the_entry_counts),
        cmocka_unit_test(a_hidden_twin_gets_a_name_of_its_own),
        cmocka_unit_test(a_directory_inside_itself_is_listed_once),
        cmocka_unit_test(an_entry_that_leads_to_another_file_is_not_whole_until_it_has_a_copy),
        cmocka_unit_test(what_a_wiped_directory_held_is_recovered),
        cmocka_unit_test(abc_dos_gets_its_names_back_from_the_backup),
        cmocka_unit_test(a_gap_in_a_file_without_a_length_is_not_taken_for_its_end),
        cmocka_unit_test(a_blank_record_is_normal_in_data_but_a_loss_in_a_program),
        cmocka_unit_test(a_name_that_the_dos_cannot_open_is_pointed_out),
        cmocka_unit_test(a_truncated_image_gives_what_it_has),
        cmocka_unit_test(bad_sectors_are_reported_under_files_and_avoided_elsewhere),
        cmocka_unit_test(deleted_files_come_back_from_their_headers),
        cmocka_unit_test(repair_of_random_damage_loses_no_readable_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
