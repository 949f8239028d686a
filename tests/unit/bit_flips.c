/*
 * Real disks of all three file systems, with one bit flipped in the system area or a directory. A
 * repair may refuse, but must not lose a file that the damaged disk still held whole.
 */
#include "base/digest.h"
#include "ops/upkeep.h"
#include "support/support.h"

#include <stdio.h>

enum { FLIPS = 150, SEED = 16 };

typedef struct area {
    size_t start;
    size_t size;
} area;

typedef struct subject {
    const char *name;
    area areas[3]; /* each gets as many flips, however small it is */
} subject;

/* The checksum of each file that can be read, but for a random file's map. */
static void sum_whole_files(const nd_image *image, nd_buffer *sums)
{
    nd_error error;
    nd_entry_list list = {0};
    const nd_filesystem *filesystem = image->volume.type.filesystem;
    ASSERT_OK(filesystem->list(&image->volume, &list, NULL, &error), error);
    for (size_t i = 0; i < list.count; i++) {
        nd_buffer bytes = {0};
        if (!list.entries[i].is_folder &&
            filesystem->read(&image->volume, &list.entries[i], &bytes, &error)) {
            size_t skipped = list.entries[i].is_random ? nd_min(ND_RANDOM_MAP_SIZE, bytes.size) : 0;
            nd_buffer_printf(sums, "%08X ",
                             nd_crc32(nd_span_from(nd_buffer_span(&bytes), skipped)));
        }
        nd_buffer_free(&bytes);
    }
    nd_entry_list_free(&list);
}

/* Whole means as on the sound disk, whatever the damaged one passes off as such. */
static void assert_none_lost(nd_buffer *sound, nd_buffer *damaged, nd_buffer *repaired,
                             const char *flip)
{
    enum { SUM_SIZE = 9 };
    for (size_t at = 0; at < damaged->size; at += SUM_SIZE) {
        char sum[SUM_SIZE + 1] = "";
        memcpy(sum, damaged->data + at, SUM_SIZE);
        if (strstr(nd_buffer_text(sound), sum) != NULL &&
            strstr(nd_buffer_text(repaired), sum) == NULL) {
            fail_msg("%s: the repair loses the file with the checksum %s", flip, sum);
        }
    }
}

/* Says whether the disk was repaired. */
static bool try_repair(nd_span bytes, nd_buffer *sound, const char *flip)
{
    nd_error error;
    nd_image image;
    if (!nd_image_open_memory(&image, flip, bytes, &(nd_image_options){.access = ND_ACCESS_REPAIR},
                              &error)) {
        return false;
    }
    nd_buffer damaged = {0};
    nd_buffer repaired = {0};
    nd_buffer stored = {0};
    nd_report remaining = {0};
    sum_whole_files(&image, &damaged);
    bool is_repaired = nd_image_repair(&image, NULL, &remaining, &error) &&
                       nd_image_store(&image, &stored, &error);
    nd_image_close(&image);
    if (is_repaired) {
        ASSERT_OK(nd_report_check(&remaining, &error), error);
        ASSERT_OK(nd_image_open_memory(&image, flip, nd_buffer_span(&stored),
                                       &(nd_image_options){0}, &error),
                  error);
        sum_whole_files(&image, &repaired);
        assert_none_lost(sound, &damaged, &repaired, flip);
        nd_image_close(&image);
    } else {
        print_message("%s\n", error.message);
    }
    nd_report_free(&remaining);
    nd_buffer_free(&stored);
    nd_buffer_free(&repaired);
    nd_buffer_free(&damaged);
    return is_repaired;
}

static void flip_bits_of(const subject *subject)
{
    nd_error error;
    nd_image image;
    nd_buffer bytes = {0};
    nd_buffer sound = {0};
    test_corpus_read(subject->name, &bytes);
    ASSERT_OK(nd_image_open_memory(&image, subject->name, nd_buffer_span(&bytes),
                                   &(nd_image_options){0}, &error),
              error);
    sum_whole_files(&image, &sound);
    nd_image_close(&image);

    test_random random = {SEED};
    unsigned repaired = 0;
    for (unsigned round = 0; round < FLIPS; round++) {
        const area *area = &subject->areas[round % ND_COUNT(subject->areas)];
        size_t offset = area->start + test_random_below(&random, (uint32_t)area->size);
        unsigned bit = test_random_below(&random, 8);
        char flip[TEST_PATH_SIZE];
        snprintf(flip, sizeof flip, "%s with bit %u of byte %zu flipped", subject->name, bit,
                 offset);
        bytes.data[offset] ^= (uint8_t)(1U << bit);
        repaired += try_repair(nd_buffer_span(&bytes), &sound, flip);
        bytes.data[offset] ^= (uint8_t)(1U << bit);
    }
    assert_true(10 * repaired >= 9 * FLIPS);
    nd_buffer_free(&sound);
    nd_buffer_free(&bytes);
}

/* The free list and geometry in the SIR, the root, and the SIR again or HIER's subdirectories. */
static void no_flex_file_is_lost(void **state)
{
    (void)state;
    flip_bits_of(
        &(subject){"flex/neil-flex283system_35tsssd.dsk", {{541, 11}, {1024, 1536}, {550, 2}}});
    flip_bits_of(&(subject){"flex/kees-rbasic.ima", {{541, 11}, {1024, 512}, {550, 2}}});
    flip_bits_of(
        &(subject){"content/hier/hier-made.dsk", {{536, 16}, {1024, 160}, {22 * 256, 112}}});
}

/* The two maps, and the directory. */
static void no_abc_file_is_lost(void **state)
{
    (void)state;
    flip_bits_of(
        &(subject){"abc/ufd-files-160k.dsk", {{6 * 256, 512}, {16 * 256, 256}, {16 * 256, 64}}});
    flip_bits_of(&(subject){"abc/ufddos-system-640k.dsk",
                            {{14 * 256, 512}, {16 * 256, 768}, {17 * 256, 256}}});
}

/* The system's own description of the disk, and the directory. */
static void no_cpm_file_is_lost(void **state)
{
    (void)state;
    flip_bits_of(
        &(subject){"kpm/tiko401-400k.dsk", {{0x1700, 128}, {0x2800, 2048}, {0x2800, 512}}});
    flip_bits_of(
        &(subject){"cpm/kaypro2-wordstar33.img", {{0, 512}, {0x1400, 512}, {0x1400, 128}}});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_flex_file_is_lost),
        cmocka_unit_test(no_abc_file_is_lost),
        cmocka_unit_test(no_cpm_file_is_lost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
