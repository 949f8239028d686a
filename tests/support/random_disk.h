/* Seeded disks with tracks, and sending them through containers. */
#ifndef TEST_SUPPORT_RANDOM_DISK_H
#define TEST_SUPPORT_RANDOM_DISK_H

#include "container/container.h"
#include "support/support.h"

/* Gives an empty disk the sectors of a geometry, some with noise and some filled with one byte. */
void test_disk_fill(nd_disk *disk, const nd_geometry *geometry, test_random *random);

/* Both assert that it works, and that the container has no damage to report. */
void test_disk_write(const nd_container *container, const nd_disk *disk,
                     const nd_geometry *geometry, nd_span original, nd_buffer *bytes);
void test_disk_read(const nd_container *container, nd_span bytes, nd_disk *disk);

/* The same sectors in the same order, with the same IDs, density, status, marks and data. */
void test_disk_assert_same(const nd_disk *expected, const nd_disk *actual);

#endif
