/* Thousands of random changes to each file system, compared with a plain list of what should be. */
#include "fs/volume.h"
#include "support/support.h"

#include <stdio.h>

enum { NAMES = 60, STEPS = 3000, STEPS_BETWEEN_READS = 25, LARGEST_FILE = 70000 };

typedef struct model_file {
    bool exists;
    unsigned attributes;
    nd_buffer bytes;
} model_file;

typedef struct model {
    nd_disk disk;
    nd_volume volume;
    const nd_filesystem *filesystem;
    size_t record_size; /* files may be padded to a multiple of it */
    const char *folder; /* where every other file lives */
    test_random random;
    model_file files[NAMES];
    size_t refusals;
} model;

static nd_entry entry_for(const model *model, size_t number)
{
    nd_entry entry = {.date = model->volume.today};
    snprintf(entry.name, sizeof entry.name, "F%zu.DAT", number);
    snprintf(entry.folder, sizeof entry.folder, "%s", number % 2 == 0 ? "" : model->folder);
    return entry;
}

static nd_entry look_up(const model *model, size_t number)
{
    nd_error error;
    nd_entry wanted = entry_for(model, number);
    nd_entry found;
    ASSERT_OK(nd_volume_find_twin(&model->volume, &wanted, &found, &error), error);
    return found;
}

static void put(model *model, size_t number)
{
    model_file *file = &model->files[number];
    uint32_t largest = test_random_below(&model->random, 8) == 0 ? LARGEST_FILE : LARGEST_FILE / 16;
    size_t size = 1 + test_random_below(&model->random, largest);
    nd_buffer bytes = {0};
    test_random_fill(&model->random, nd_buffer_extend(&bytes, size), size);
    nd_buffer before = {0};
    nd_buffer_append(&before, model->disk.flat.data, model->disk.flat.size);

    nd_error error;
    nd_entry entry = entry_for(model, number);
    if (model->filesystem->create(&model->volume, &entry, nd_buffer_span(&bytes), &error)) {
        assert_false(file->exists);
        *file = (model_file){.exists = true, .bytes = bytes};
    } else {
        assert_int_equal(error.status, file->exists ? ND_EXISTS : ND_FULL);
        assert_true(nd_span_equal(nd_buffer_span(&before), nd_buffer_span(&model->disk.flat)));
        model->refusals += error.status == ND_FULL;
        nd_buffer_free(&bytes);
    }
    nd_buffer_free(&before);
}

static void remove_file(model *model, size_t number)
{
    nd_error error;
    nd_entry entry = look_up(model, number);
    ASSERT_OK(model->filesystem->remove(&model->volume, &entry, &error), error);
    nd_buffer_free(&model->files[number].bytes);
    model->files[number] = (model_file){0};
}

static void move(model *model, size_t number)
{
    nd_error error;
    size_t other = (number + 1 + test_random_below(&model->random, NAMES - 1)) % NAMES;
    nd_entry entry = look_up(model, number);
    nd_entry target = entry_for(model, other);
    if (model->filesystem->rename(&model->volume, &entry, &target, &error)) {
        assert_false(model->files[other].exists);
        model->files[other] = model->files[number];
        model->files[number] = (model_file){0};
    } else {
        assert_int_equal(error.status, model->files[other].exists ? ND_EXISTS : ND_FULL);
    }
}

static void protect(model *model, size_t number)
{
    nd_error error;
    nd_entry entry = look_up(model, number);
    unsigned attributes =
        test_random_below(&model->random, UINT8_MAX) & model->filesystem->attributes;
    ASSERT_OK(model->filesystem->set_attributes(&model->volume, &entry, attributes, &error), error);
    model->files[number].attributes = attributes;
}

static void assert_file(const model *model, size_t number)
{
    const model_file *file = &model->files[number];
    nd_error error;
    nd_buffer bytes = {0};
    nd_entry entry = look_up(model, number);
    ASSERT_OK(model->filesystem->read(&model->volume, &entry, &bytes, &error), error);
    assert_int_equal(entry.attributes, file->attributes);
    assert_int_equal(entry.size, bytes.size);
    assert_int_equal(nd_divide_up(bytes.size, model->record_size),
                     nd_divide_up(file->bytes.size, model->record_size));
    assert_int_equal(nd_span_common_length(nd_buffer_span(&bytes), nd_buffer_span(&file->bytes)),
                     file->bytes.size);
    nd_buffer_free(&bytes);
}

/* Through a new detection and mount, so that nothing is taken from what the old one remembers. */
static void assert_files(model *model)
{
    nd_error error;
    nd_type type;
    nd_date today = model->volume.today;
    nd_volume_unmount(&model->volume);
    ASSERT_OK(nd_type_detect(&model->disk, &(nd_hints){0}, &type, &error), error);
    ASSERT_OK(nd_volume_mount(&model->volume, &model->disk, &type, &error), error);
    model->volume.today = today;

    nd_entry_list list = {0};
    size_t listed = 0;
    ASSERT_OK(model->filesystem->list(&model->volume, &list, NULL, &error), error);
    for (size_t i = 0; i < list.count; i++) {
        listed += !list.entries[i].is_folder && !list.entries[i].is_housekeeping;
    }
    nd_entry_list_free(&list);
    for (size_t number = 0; number < NAMES; number++) {
        if (model->files[number].exists) {
            assert_file(model, number);
            listed--;
        }
    }
    assert_int_equal(listed, 0);
}

static void assert_sound(const model *model)
{
    nd_error error;
    nd_report report = {0};
    ASSERT_OK(model->filesystem->check(&model->volume, &report, &error), error);
    ASSERT_OK(nd_report_check(&report, &error), error);
    nd_report_free(&report);
}

static void take_step(model *model)
{
    static void (*const changes[])(struct model *, size_t) = {put, remove_file, remove_file, move,
                                                              protect};
    size_t number = test_random_below(&model->random, NAMES);
    size_t change =
        model->files[number].exists ? test_random_below(&model->random, ND_COUNT(changes)) : 0;
    changes[change](model, number);
}

static void run_model(const char *type_name, size_t record_size, const char *folder)
{
    nd_error error;
    nd_type type;
    model model = {.record_size = record_size, .folder = folder, .random = {record_size}};
    ASSERT_OK(nd_type_find(type_name, &(nd_hints){0}, &type, &error), error);
    ASSERT_OK(nd_volume_format(&model.volume, &model.disk, &type,
                               (nd_date){.year = 1985, .month = 1, .day = 2}, &error),
              error);
    model.filesystem = type.filesystem;
    if (type.filesystem->make_folder != NULL && folder[0] != '\0') {
        ASSERT_OK(type.filesystem->make_folder(
                      &model.volume, &(nd_entry){.name = "SUB", .is_folder = true}, &error),
                  error);
    }
    for (size_t step = 1; step <= STEPS; step++) {
        take_step(&model);
        assert_sound(&model);
        if (step % STEPS_BETWEEN_READS == 0) {
            assert_files(&model);
        }
    }
    assert_true(model.refusals > 0); /* or the disk was never full */
    for (size_t number = 0; number < NAMES; number++) {
        nd_buffer_free(&model.files[number].bytes);
    }
    nd_volume_unmount(&model.volume);
    nd_disk_free(&model.disk);
}

static void flex_follows_the_model(void **state)
{
    (void)state;
    run_model("flex-40x18", 252, "");
}

static void cpm_follows_the_model(void **state)
{
    (void)state;
    run_model("kpm-200k", 128, "7");
}

static void ufd_dos_follows_the_model(void **state)
{
    (void)state;
    run_model("abc-160k", 253, "SUB");
}

static void abc_dos_follows_the_model(void **state)
{
    (void)state;
    run_model("abcdos-160k", 253, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(flex_follows_the_model),
        cmocka_unit_test(cpm_follows_the_model),
        cmocka_unit_test(ufd_dos_follows_the_model),
        cmocka_unit_test(abc_dos_follows_the_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
