#include "support/abc_volume.h"

void test_abc_format(test_abc *abc, const char *type_name)
{
    nd_type type;
    *abc = (test_abc){0};
    ASSERT_OK(nd_type_find(type_name, &(nd_hints){0}, &type, &abc->error), abc->error);
    ASSERT_OK(nd_volume_format(&abc->volume, &abc->disk, &type, (nd_date){0}, &abc->error),
              abc->error);
}

void test_abc_open(test_abc *abc, const char *corpus_name)
{
    *abc = (test_abc){0};
    test_corpus_read(corpus_name, &abc->disk.flat);
    test_abc_remount(abc);
}

void test_abc_close(test_abc *abc)
{
    nd_volume_unmount(&abc->volume);
    nd_disk_free(&abc->disk);
}

void test_abc_remount(test_abc *abc)
{
    nd_type type;
    nd_hints hints = {.filesystem = &nd_abc_filesystem};
    nd_volume_unmount(&abc->volume);
    ASSERT_OK(nd_type_detect(&abc->disk, &hints, &type, &abc->error), abc->error);
    ASSERT_OK(nd_volume_mount(&abc->volume, &abc->disk, &type, &abc->error), abc->error);
}

uint8_t *test_abc_sector(test_abc *abc, size_t sector)
{
    assert_true((sector + 1) * TEST_ABC_SECTOR <= abc->disk.flat.size);
    return abc->disk.flat.data + sector * TEST_ABC_SECTOR;
}

nd_entry test_abc_name(test_abc *abc, const char *path)
{
    nd_entry entry = {0};
    ASSERT_OK(nd_volume_name(&abc->volume, path, &entry, &abc->error), abc->error);
    return entry;
}

nd_entry test_abc_find(test_abc *abc, const char *path)
{
    nd_entry entry = {0};
    ASSERT_OK(nd_volume_find(&abc->volume, path, &entry, &abc->error), abc->error);
    return entry;
}

static nd_buffer contents(size_t records, uint64_t seed)
{
    nd_buffer bytes = {0};
    nd_buffer_fill(&bytes, 0, records * TEST_ABC_RECORD);
    test_random_fill(&(test_random){seed}, bytes.data, bytes.size);
    return bytes;
}

void test_abc_put(test_abc *abc, const char *path, size_t records, uint64_t seed)
{
    nd_entry model = test_abc_name(abc, path);
    nd_buffer bytes = contents(records, seed);
    ASSERT_OK(nd_abc_filesystem.create(&abc->volume, &model, nd_buffer_span(&bytes), &abc->error),
              abc->error);
    nd_buffer_free(&bytes);
}

void test_abc_assert_file(test_abc *abc, const char *path, size_t records, uint64_t seed)
{
    nd_entry entry = test_abc_find(abc, path);
    nd_buffer expected = contents(records, seed);
    nd_buffer bytes = {0};
    ASSERT_OK(nd_abc_filesystem.read(&abc->volume, &entry, &bytes, &abc->error), abc->error);
    assert_int_equal(entry.size, expected.size);
    assert_true(nd_span_equal(nd_buffer_span(&bytes), nd_buffer_span(&expected)));
    nd_buffer_free(&bytes);
    nd_buffer_free(&expected);
}

void test_abc_make_folder(test_abc *abc, const char *path)
{
    nd_entry model = test_abc_name(abc, path);
    ASSERT_OK(nd_abc_filesystem.make_folder(&abc->volume, &model, &abc->error), abc->error);
}

void test_abc_remove(test_abc *abc, const char *path)
{
    nd_entry entry = test_abc_find(abc, path);
    ASSERT_OK(nd_abc_filesystem.remove(&abc->volume, &entry, &abc->error), abc->error);
}

void test_abc_assert_clean(test_abc *abc)
{
    nd_report report = {0};
    ASSERT_OK(nd_abc_filesystem.check(&abc->volume, &report, &abc->error), abc->error);
    if (report.count > 0) {
        fail_msg("%s: %s: %s", report.findings[0].kind, report.findings[0].file,
                 report.findings[0].message);
    }
}
