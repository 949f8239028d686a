/* An ABC disk in memory, for the tests of its file system. Every step asserts that it worked. */
#ifndef TEST_SUPPORT_ABC_VOLUME_H
#define TEST_SUPPORT_ABC_VOLUME_H

#include "fs/volume.h"
#include "support/support.h"

enum { TEST_ABC_SECTOR = 256, TEST_ABC_RECORD = 253 };

/* Points into itself, so it must not be moved. */
typedef struct test_abc {
    nd_disk disk;
    nd_volume volume;
    nd_error error;
} test_abc;

void test_abc_format(test_abc *abc, const char *type);
void test_abc_open(test_abc *abc, const char *corpus_name);
void test_abc_close(test_abc *abc);

/* Finds the file system anew, as after the disk's bytes were changed behind its back. */
void test_abc_remount(test_abc *abc);

/* A logical sector of a flat disk in logical order. */
uint8_t *test_abc_sector(test_abc *abc, size_t sector);

nd_entry test_abc_name(test_abc *abc, const char *path);
nd_entry test_abc_find(test_abc *abc, const char *path);

/* Files of whole records, whose bytes follow from the seed. */
void test_abc_put(test_abc *abc, const char *path, size_t records, uint64_t seed);
void test_abc_assert_file(test_abc *abc, const char *path, size_t records, uint64_t seed);

void test_abc_make_folder(test_abc *abc, const char *path);
void test_abc_remove(test_abc *abc, const char *path);

/* Asserts that check finds nothing at all. */
void test_abc_assert_clean(test_abc *abc);

#endif
