/* ABC disks: recognising, formatting and changing them, against what Luxor's DOS wrote. */
#include "support/abc_volume.h"

#include "base/digest.h"
#include "container/container.h"
#include "program/abc_abs.h"

#include <stdio.h>

static const nd_filesystem *const fs = &nd_abc_filesystem;

static const char *const every_type[] = {
    "abc-80k",    "abc-fd2",     "abc-160k",    "abc-320k",      "abc-640k",
    "abc-1m",     "abc-hd",      "abc-hd-2m",   "abc-hd-15296k", "abcdos-80k",
    "abcdos-fd2", "abcdos-160k", "abcdos-320k",
};

static void a_new_disk_has_the_very_bytes_that_dosgen_writes(void **state)
{
    (void)state;
    static const char *const sums[][2] = {
        {"abc-80k", "181e9c4700c415309feac5c62d2aae5ae9e40628"},
        {"abc-160k", "2af84ca99b49491f9a46f6a0fcc5f0d3bd496d97"},
        {"abc-640k", "a76d4c996d49955ac0770980dea3a7039ea83fcf"},
        {"abc-1m", "0e213ea650e107a73e08511a2b50e16abb59d4e0"},
        {"abc-hd-2m", "e844a2459c975673d923ce756038bf4ffa1f8782"},
    };
    for (size_t i = 0; i < ND_COUNT(sums); i++) {
        test_abc abc;
        char sum[ND_SHA1_TEXT_SIZE];
        test_abc_format(&abc, sums[i][0]);
        assert_string_equal(nd_sha1(nd_buffer_span(&abc.disk.flat), sum), sums[i][1]);
        test_abc_close(&abc);
    }
}

static void a_label_is_stored_as_dosgen_stores_it(void **state)
{
    (void)state;
    test_abc abc;
    nd_volume_info info = {.label = "mindisk.abc"};
    char sum[ND_SHA1_TEXT_SIZE];
    test_abc_format(&abc, "abc-640k");
    ASSERT_OK(fs->set_label(&abc.volume, &info, &abc.error), abc.error);
    assert_string_equal(nd_sha1(nd_buffer_span(&abc.disk.flat), sum),
                        "41cff5ef23e4de9748ed7aea726660643b556704");
    fs->describe(&abc.volume, &info);
    assert_string_equal(info.label, "MINDISK.ABC");
    assert_int_equal(info.total_bytes, 2528 * TEST_ABC_RECORD);
    assert_int_equal(info.free_bytes, 2524 * TEST_ABC_RECORD);
    test_abc_close(&abc);
}

/* Fills the disk with one file, whose size only the free space decides. */
static size_t fill(test_abc *abc, const char *name, uint64_t seed)
{
    nd_volume_info info;
    fs->describe(&abc->volume, &info);
    size_t records = info.free_bytes / TEST_ABC_RECORD - 1;
    test_abc_put(abc, name, records, seed);
    return records;
}

static void every_type_is_found_again_blank_and_full(void **state)
{
    (void)state;
    for (size_t i = 0; i < ND_COUNT(every_type); i++) {
        test_abc abc;
        test_abc_format(&abc, every_type[i]);
        nd_type made = abc.volume.type;
        test_abc_remount(&abc);
        assert_ptr_equal(abc.volume.type.definition, made.definition);
        test_abc_assert_clean(&abc);
        size_t records = fill(&abc, "ALL.DAT", i + 1);

        ASSERT_OK(nd_disk_shape(&abc.disk, &made.geometry, &abc.error), abc.error);
        test_abc_remount(&abc);
        assert_string_equal(abc.volume.type.name, made.name);
        assert_int_equal(abc.volume.type.geometry.cylinders, made.geometry.cylinders);
        test_abc_assert_clean(&abc);
        test_abc_assert_file(&abc, "ALL.DAT", records, i + 1);
        test_abc_close(&abc);
    }
}

/* Stores a filled disk as `change` says, and expects it to be found and read so. */
static void assert_variant(const char *type, void (*change)(nd_geometry *), size_t size)
{
    test_abc abc;
    test_abc variant = {0};
    test_abc_format(&abc, type);
    size_t records = fill(&abc, "ALL.DAT", 1);
    nd_geometry geometry = abc.volume.type.geometry;
    ASSERT_OK(nd_disk_shape(&abc.disk, &geometry, &abc.error), abc.error);
    change(&geometry);
    ASSERT_OK(nd_raw_container.write(&abc.disk, &geometry, (nd_span){0}, &variant.disk.flat, NULL,
                                     &abc.error),
              abc.error);
    assert_int_equal(variant.disk.flat.size, size);
    assert_false(nd_span_equal(nd_buffer_span(&variant.disk.flat), nd_buffer_span(&abc.disk.flat)));
    test_abc_remount(&variant);
    assert_string_equal(variant.volume.type.name, type);
    assert_int_equal(variant.volume.type.geometry.raw.order, geometry.raw.order);
    test_abc_assert_clean(&variant);
    test_abc_assert_file(&variant, "ALL.DAT", records, 1);
    test_abc_close(&variant);
    test_abc_close(&abc);
}

static void in_physical_order(nd_geometry *geometry)
{
    geometry->raw.order = ND_ORDER_PHYSICAL;
}

static void side_by_side(nd_geometry *geometry)
{
    geometry->raw.order = ND_ORDER_SIDES;
}

static void with_an_mfm_first_track(nd_geometry *geometry)
{
    geometry->has_first_tracks = false;
}

static void with_an_fm_first_track(nd_geometry *geometry)
{
    geometry->first_tracks[0] =
        (nd_track_format){.sector_count = 26, .sector_size = 128, .density = ND_FM};
}

static void the_ways_of_storing_a_disk_are_found_by_content(void **state)
{
    (void)state;
    assert_variant("abc-80k", in_physical_order, 81920);
    assert_variant("abc-160k", in_physical_order, 163840);
    assert_variant("abcdos-160k", in_physical_order, 163840);
    assert_variant("abc-640k", side_by_side, 655360);
    assert_variant("abc-1m", side_by_side, 1018368);
    assert_variant("abc-1m", with_an_mfm_first_track, 1025024);
    assert_variant("abc-1m", with_an_fm_first_track, 1021696);
}

static void the_layouts_before_ufd_dos_are_read_but_not_written(void **state)
{
    (void)state;
    test_abc abc;
    test_abc_format(&abc, "abc-640k");
    test_abc_put(&abc, "A.DAT", 9, 1);
    memcpy(test_abc_sector(&abc, 24), test_abc_sector(&abc, 16), 8 * TEST_ABC_SECTOR);
    test_abc_remount(&abc);
    assert_string_equal(abc.volume.type.name, "abcdos-640k");
    test_abc_assert_file(&abc, "A.DAT", 9, 1);
    test_abc_assert_clean(&abc);
    assert_false(fs->check_writable(&abc.volume, &abc.error));
    test_abc_close(&abc);

    test_abc_format(&abc, "abc-1m");
    test_abc_put(&abc, "A.DAT", 9, 1);
    memcpy(test_abc_sector(&abc, 6), test_abc_sector(&abc, 14), 2 * TEST_ABC_SECTOR);
    memcpy(test_abc_sector(&abc, 8), test_abc_sector(&abc, 16), 8 * TEST_ABC_SECTOR);
    test_abc_remount(&abc);
    assert_string_equal(abc.volume.type.name, "abcdos-1m");
    test_abc_assert_file(&abc, "A.DAT", 9, 1);
    test_abc_assert_clean(&abc);
    assert_false(fs->check_writable(&abc.volume, &abc.error));
    test_abc_close(&abc);
}

static void count_reading(const nd_type *type, unsigned score, void *count)
{
    (void)type;
    (void)score;
    ++*(size_t *)count;
}

static void filler_and_noise_are_no_abc_disks(void **state)
{
    (void)state;
    static const size_t sizes[] = {0, 4352, 81920, 163840, 327680, 655360, 1018368, 2097152};
    static const uint8_t fillers[] = {0x00, 0x40, 0xE5, 0xFF};
    size_t readings = 0;
    for (size_t i = 0; i < ND_COUNT(sizes); i++) {
        for (size_t j = 0; j <= ND_COUNT(fillers); j++) {
            nd_disk disk = {0};
            nd_buffer_fill(&disk.flat, fillers[j % ND_COUNT(fillers)], sizes[i]);
            if (j == ND_COUNT(fillers)) {
                test_random_fill(&(test_random){i + 1}, disk.flat.data, sizes[i]);
            }
            fs->probe(&disk, NULL, NULL, count_reading, &readings);
            nd_disk_free(&disk);
        }
    }
    assert_int_equal(readings, 0);
}

/* Asserts that a file is refused, and that the disk is as it was. */
static void assert_refused(test_abc *abc, nd_entry model, size_t records, nd_status status)
{
    char before[ND_SHA1_TEXT_SIZE];
    char after[ND_SHA1_TEXT_SIZE];
    nd_buffer bytes = {0};
    nd_buffer_fill(&bytes, 1, records * TEST_ABC_RECORD);
    nd_sha1(nd_buffer_span(&abc->disk.flat), before);
    assert_false(fs->create(&abc->volume, &model, nd_buffer_span(&bytes), &abc->error));
    assert_int_equal(abc->error.status, status);
    assert_string_equal(nd_sha1(nd_buffer_span(&abc->disk.flat), after), before);
    nd_buffer_free(&bytes);
}

static void a_refused_file_leaves_no_trace(void **state)
{
    (void)state;
    test_abc abc;
    test_abc_format(&abc, "abc-160k");
    test_abc_make_folder(&abc, "SUB");
    assert_refused(&abc, (nd_entry){.name = "BIG"}, 588, ND_FULL);
    assert_refused(&abc, (nd_entry){.name = "SUB"}, 1, ND_EXISTS);
    assert_refused(&abc, (nd_entry){.name = "A B"}, 1, ND_INVALID);
    assert_refused(&abc, (nd_entry){.name = "A.Ufd"}, 1, ND_INVALID);
    assert_refused(&abc, (nd_entry){.name = "A", .folder = "SU"}, 1, ND_NOT_FOUND);
    test_abc_put(&abc, "BIG", 587, 1);
    test_abc_close(&abc);
}

static void a_header_never_gets_more_extents_than_it_holds(void **state)
{
    (void)state;
    test_abc abc;
    char name[ND_NAME_SIZE];
    test_abc_format(&abc, "abc-160k");
    for (unsigned i = 0; i < 253; i++) {
        snprintf(name, sizeof name, "F%u", i);
        test_abc_put(&abc, name, 1, i);
    }
    fill(&abc, "REST", 1);
    assert_refused(&abc, (nd_entry){.name = "F255"}, 0, ND_FULL);
    assert_non_null(strstr(abc.error.message, "directory is full"));
    for (unsigned i = 0; i < 253; i += 2) {
        snprintf(name, sizeof name, "F%u", i);
        test_abc_remove(&abc, name);
    }
    assert_refused(&abc, (nd_entry){.name = "SPREAD"}, 250, ND_FULL);
    test_abc_put(&abc, "SPREAD", 249, 2);
    test_abc_assert_file(&abc, "SPREAD", 249, 2);
    test_abc_assert_clean(&abc);
    test_abc_close(&abc);
}

static void abc_dos_keeps_its_backup_and_leaves_lengths_out(void **state)
{
    (void)state;
    test_abc abc;
    test_abc_format(&abc, "abcdos-160k");
    test_abc_put(&abc, "LONG", 40, 1);
    test_abc_remove(&abc, "LONG");
    test_abc_put(&abc, "SHORT.DAT", 2, 2);
    assert_memory_equal(test_abc_sector(&abc, 16), "\x03\0\0\0SHORT   DAT\xFF\xFF", 17);
    assert_memory_equal(test_abc_sector(&abc, 8), test_abc_sector(&abc, 16), 8 * TEST_ABC_SECTOR);
    assert_int_equal(test_abc_sector(&abc, 6)[0xEF], 1);
    test_abc_assert_file(&abc, "SHORT.DAT", 2, 2);
    test_abc_close(&abc);
}

static bool move(test_abc *abc, const char *from, const char *to)
{
    nd_entry entry = test_abc_find(abc, from);
    nd_entry target = test_abc_name(abc, to);
    return fs->rename(&abc->volume, &entry, &target, &abc->error);
}

static void files_and_subdirectories_move_with_their_ids(void **state)
{
    (void)state;
    test_abc abc;
    test_abc_format(&abc, "abc-640k");
    test_abc_make_folder(&abc, "ONE");
    test_abc_make_folder(&abc, "TWO");
    test_abc_put(&abc, "A.DAT", 70, 1);
    ASSERT_OK(move(&abc, "A.DAT", "ONE/B.DAT"), abc.error);
    ASSERT_OK(move(&abc, "ONE", "TWO/INNER"), abc.error);
    assert_false(move(&abc, "TWO", "TWO/INNER/TWO"));
    assert_false(move(&abc, "TWO/INNER/B.DAT", "TWO/INNER"));
    test_abc_assert_file(&abc, "TWO/INNER/B.DAT", 70, 1);
    test_abc_assert_clean(&abc);

    nd_entry folder = test_abc_find(&abc, "TWO/INNER");
    assert_false(fs->remove(&abc.volume, &folder, &abc.error));
    test_abc_remove(&abc, "TWO/INNER/B.DAT");
    test_abc_remove(&abc, "TWO/INNER");
    test_abc_assert_clean(&abc);
    test_abc_close(&abc);
}

static void subdirectories_are_laid_out_as_the_ufd_program_does(void **state)
{
    (void)state;
    test_abc real;
    test_abc abc;
    test_abc_open(&real, "abc/ufd-subdirs-640k.dsk");
    test_abc_format(&abc, "abc-640k");
    test_abc_make_folder(&abc, "SUB");
    test_abc_put(&abc, "SUB/START.BAC", 1, 1);
    test_abc_put(&abc, "SUB/LIB.BAS", 66, 2);
    test_abc_make_folder(&abc, "SUB/DEEP");
    test_abc_put(&abc, "SUB/DEEP/VISA.BAC", 1, 3);
    static const size_t spans[][2] = {{14, 20}, {37, 17}, {129, 17}};
    for (size_t i = 0; i < ND_COUNT(spans); i++) {
        assert_memory_equal(test_abc_sector(&abc, spans[i][0]), test_abc_sector(&real, spans[i][0]),
                            spans[i][1] * TEST_ABC_SECTOR);
    }
    test_abc_close(&abc);
    test_abc_close(&real);
}

static void text_is_packed_as_basic_packs_it_at_a_record_boundary(void **state)
{
    (void)state;
    test_abc abc;
    test_abc_open(&abc, "abc/ufd-textedge-640k.dsk");
    for (unsigned letters = 248; letters <= 253; letters++) {
        char name[ND_NAME_SIZE];
        nd_buffer text = {0};
        nd_buffer ours = {0};
        nd_buffer real = {0};
        snprintf(name, sizeof name, "E%u.TXT", letters);
        nd_entry entry = test_abc_find(&abc, name);
        nd_buffer_fill(&text, 'A', letters);
        nd_buffer_append_text(&text, "         B\n");
        ASSERT_OK(fs->read(&abc.volume, &entry, &real, &abc.error), abc.error);
        ASSERT_OK(fs->encode_text(nd_buffer_span(&text), &ours, &abc.error), abc.error);
        assert_int_equal(ours.size, real.size);
        for (size_t start = 0; start < ours.size; start += TEST_ABC_RECORD) {
            const uint8_t *end = memrchr(ours.data + start, 0x03, TEST_ABC_RECORD);
            assert_memory_equal(ours.data + start, real.data + start,
                                (size_t)(end - ours.data) - start + 1);
        }
        nd_buffer_free(&text);
        nd_buffer_free(&ours);
        nd_buffer_free(&real);
    }
    test_abc_close(&abc);
}

static void text_keeps_long_runs_and_awkward_counts_and_expands_tabs(void **state)
{
    (void)state;
    nd_buffer text = {0};
    nd_buffer stored = {0};
    nd_buffer decoded = {0};
    nd_error error;
    for (int run = 0; run < 600; run++) {
        nd_buffer_printf(&text, "A%*sB%*s\n", run, "", run % 5, "");
    }
    ASSERT_OK(fs->encode_text(nd_buffer_span(&text), &stored, &error), error);
    fs->decode_text(nd_buffer_span(&stored), &decoded);
    assert_string_equal(nd_buffer_text(&decoded), nd_buffer_text(&text));

    nd_buffer_free(&stored);
    ASSERT_OK(fs->encode_text(nd_span_of_text("A B\tC"), &stored, &error), error);
    assert_int_equal(stored.size, 2 * TEST_ABC_RECORD);
    assert_memory_equal(stored.data, "A B\t\005C\r\003", 8);
    assert_memory_equal(stored.data + TEST_ABC_RECORD, "\0\0\0\0\0\0\003", 7);
    assert_false(fs->encode_text(nd_span_of_text("A\nB\003\n"), &stored, &error));
    assert_non_null(strstr(error.message, "line 2"));
    nd_buffer_free(&text);
    nd_buffer_free(&stored);
    nd_buffer_free(&decoded);
}

static void assert_abs_round_trip(const nd_program *program)
{
    nd_buffer stored = {0};
    nd_program again = {0};
    nd_error error;
    ASSERT_OK(nd_abc_abs_encode(program, &stored, NULL, &error), error);
    assert_int_equal(stored.size % TEST_ABC_RECORD, 0);
    for (size_t end = TEST_ABC_RECORD; end <= stored.size; end += TEST_ABC_RECORD) {
        assert_int_equal(stored.data[end - 1], 0xFF);
    }
    ASSERT_OK(nd_abc_abs_decode(nd_buffer_span(&stored), &again, &error), error);
    assert_int_equal(again.entry, program->entry);
    assert_int_equal(again.count, program->count);
    for (size_t i = 0; i < again.count; i++) {
        assert_int_equal(again.segments[i].address, program->segments[i].address);
        assert_true(nd_span_equal(nd_buffer_span(&again.segments[i].bytes),
                                  nd_buffer_span(&program->segments[i].bytes)));
    }
    nd_program_free(&again);
    stored.data[7] ^= 1;
    assert_false(nd_abc_abs_decode(nd_buffer_span(&stored), &again, &error));
    nd_program_free(&again);
    nd_buffer_free(&stored);
}

static void a_program_of_any_size_survives_as_an_abs_file(void **state)
{
    (void)state;
    uint8_t code[520];
    test_random_fill(&(test_random){1}, code, sizeof code);
    for (size_t size = 1; size <= sizeof code; size++) {
        nd_program program = {.has_entry = true, .entry = 0xC703};
        nd_error error;
        ASSERT_OK(nd_program_add(&program, 0xC700, (nd_span){code, size}, &error), error);
        ASSERT_OK(nd_program_add(&program, 0x9000, (nd_span){code, 3}, &error), error);
        assert_abs_round_trip(&program);
        nd_program_free(&program);
    }
}

static void luxors_abs_files_decode(void **state)
{
    (void)state;
    static const char *const names[] = {"DOSGEN.ABS", "LIB.ABS", "UFD.ABS", "DISKCHEK.ABS"};
    test_abc abc;
    test_abc_open(&abc, "abc/ufddos-system-640k.dsk");
    for (size_t i = 0; i < ND_COUNT(names); i++) {
        nd_entry entry = test_abc_find(&abc, names[i]);
        nd_buffer stored = {0};
        nd_program program = {0};
        ASSERT_OK(fs->read(&abc.volume, &entry, &stored, &abc.error), abc.error);
        ASSERT_OK(nd_abc_abs_decode(nd_buffer_span(&stored), &program, &abc.error), abc.error);
        assert_int_equal(program.segments[0].address, 0xC700);
        assert_abs_round_trip(&program);
        nd_program_free(&program);
        nd_buffer_free(&stored);
    }
    test_abc_close(&abc);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_new_disk_has_the_very_bytes_that_dosgen_writes),
        cmocka_unit_test(a_label_is_stored_as_dosgen_stores_it),
        cmocka_unit_test(every_type_is_found_again_blank_and_full),
        cmocka_unit_test(the_ways_of_storing_a_disk_are_found_by_content),
        cmocka_unit_test(the_layouts_before_ufd_dos_are_read_but_not_written),
        cmocka_unit_test(filler_and_noise_are_no_abc_disks),
        cmocka_unit_test(a_refused_file_leaves_no_trace),
        cmocka_unit_test(a_header_never_gets_more_extents_than_it_holds),
        cmocka_unit_test(abc_dos_keeps_its_backup_and_leaves_lengths_out),
        cmocka_unit_test(files_and_subdirectories_move_with_their_ids),
        cmocka_unit_test(subdirectories_are_laid_out_as_the_ufd_program_does),
        cmocka_unit_test(text_is_packed_as_basic_packs_it_at_a_record_boundary),
        cmocka_unit_test(text_keeps_long_runs_and_awkward_counts_and_expands_tabs),
        cmocka_unit_test(a_program_of_any_size_survives_as_an_abs_file),
        cmocka_unit_test(luxors_abs_files_decode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
