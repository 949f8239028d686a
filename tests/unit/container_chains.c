/* Random disks go through every chain of writable containers and come out unchanged. */
#include "disk/flex_media.h"
#include "support/random_disk.h"

enum { LONGEST_CHAIN = 3, SEEDS = 8 };

typedef struct sample {
    nd_disk disk;
    nd_geometry geometry;
    bool is_regular;
    bool suits_flex;
    size_t chains;
} sample;

static bool can_hold(const nd_container *container, const sample *sample)
{
    return container->write != NULL && (container != &nd_raw_container || sample->is_regular) &&
           (container != &nd_flx_container || sample->suits_flex);
}

/* Tries each container on the disk, and then each again on what came out of that one. */
static void send_on(sample *sample, const nd_disk *disk, unsigned depth)
{
    for (size_t i = 0; depth < LONGEST_CHAIN && nd_container_at(i) != NULL; i++) {
        const nd_container *container = nd_container_at(i);
        nd_buffer bytes = {0};
        nd_disk copy = {0};
        nd_error error;
        if (!can_hold(container, sample)) {
            continue;
        }
        test_disk_write(container, disk, &sample->geometry, (nd_span){0}, &bytes);
        test_disk_read(container, nd_buffer_span(&bytes), &copy);
        if (nd_disk_is_flat(&copy)) {
            ASSERT_OK(nd_disk_shape(&copy, &sample->geometry, &error), error);
        }
        test_disk_assert_same(&sample->disk, &copy);
        sample->chains++;
        send_on(sample, &copy, depth + 1);
        nd_disk_free(&copy);
        nd_buffer_free(&bytes);
    }
}

static void send_through_all(sample *sample, size_t containers)
{
    send_on(sample, &sample->disk, 0);
    assert_int_equal(sample->chains, containers * (1 + containers * (1 + containers)));
    nd_disk_free(&sample->disk);
}

static nd_track_format random_format(test_random *random)
{
    nd_density density = test_random_below(random, 2) == 0 ? ND_FM : ND_MFM;
    unsigned size = 128U << test_random_below(random, 4);
    unsigned most = (density == ND_FM ? 2560 : 5120) / (size + 64);
    return (nd_track_format){
        .sector_count = 1 + test_random_below(random, most),
        .sector_size = size,
        .density = density,
        .interleave = test_random_below(random, 4),
    };
}

static nd_geometry random_geometry(test_random *random)
{
    nd_geometry geometry = {.has_first_tracks = true};
    geometry.cylinders = 2 + test_random_below(random, 2);
    geometry.heads = 1 + test_random_below(random, 2);
    geometry.track = random_format(random);
    geometry.first_tracks[0] = random_format(random);
    geometry.first_tracks[1] = geometry.track;
    geometry.first_number = test_random_below(random, 200);
    geometry.side_1_continues = test_random_below(random, 2) == 0;
    geometry.rate = test_random_below(random, 2) == 0 ? 250 : 500;
    return geometry;
}

static void regular_disks_survive_raw_imd_edsk_hfe_and_scp(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        test_random random = {seed};
        sample sample = {.geometry = random_geometry(&random), .is_regular = true};
        test_disk_fill(&sample.disk, &sample.geometry, &random);
        send_through_all(&sample, 5);
    }
}

static void flex_disks_survive_flx_too(void **state)
{
    (void)state;
    for (unsigned heads = 1; heads <= ND_MOST_HEADS; heads++) {
        nd_flex_medium medium = nd_flex_medium_for(18, 256);
        sample sample = {.is_regular = true, .suits_flex = true};
        sample.geometry = nd_flex_geometry(3, heads, &medium);
        sample.geometry.has_first_tracks = true;
        sample.geometry.first_tracks[0] = nd_flex_medium_for(10, 256).track;
        sample.geometry.first_tracks[1] = sample.geometry.first_tracks[0];
        test_disk_fill(&sample.disk, &sample.geometry, &(test_random){heads});
        send_through_all(&sample, 6);
    }
}

static void spoil(nd_track *track, test_random *random)
{
    track->count -= test_random_below(random, 8) == 0 ? track->count : 0;
    for (size_t i = 0; i < track->count; i++) {
        nd_sector *sector = &track->sectors[i];
        uint8_t *ids[] = {&sector->cylinder, &sector->head, &sector->number};
        if (test_random_below(random, 4) == 0) {
            test_random_fill(random, ids[test_random_below(random, ND_COUNT(ids))], 1);
        }
        if (test_random_below(random, 4) == 0) {
            sector->status = test_random_below(random, 2) ? ND_SECTOR_BAD_CRC : ND_SECTOR_NO_DATA;
        }
        sector->deleted = sector->status != ND_SECTOR_NO_DATA && test_random_below(random, 4) == 0;
    }
}

static void odd_ids_marks_and_errors_survive_imd_edsk_hfe_and_scp(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        test_random random = {SEEDS + seed};
        sample sample = {.geometry = random_geometry(&random)};
        test_disk_fill(&sample.disk, &sample.geometry, &random);
        for (unsigned i = 0; i < sample.disk.cylinders * ND_MOST_HEADS; i++) {
            spoil(&sample.disk.tracks[i], &random);
        }
        send_through_all(&sample, 4);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(regular_disks_survive_raw_imd_edsk_hfe_and_scp),
        cmocka_unit_test(flex_disks_survive_flx_too),
        cmocka_unit_test(odd_ids_marks_and_errors_survive_imd_edsk_hfe_and_scp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
