/* A file system that writes where it should not is caught before its bytes are given out. */
#include "ops/files.h"
#include "ops/image.h"
#include "support/support.h"

static const char *const types[] = {"flex-35x10", "kpm-90k", "abc-160k"};
static const char *const paths[] = {"disk.dsk", "disk.imd", "disk.hfe"};
static const char precious[] = "The only copy";

static void write_file(nd_image *image, const char *name, const char *text)
{
    nd_error error;
    nd_entry model = {0};
    ASSERT_OK(nd_volume_name(&image->volume, name, &model, &error) &&
                  nd_file_write(&image->volume, &model, nd_span_of_text(text), ND_FILE_FORCE, NULL,
                                &error),
              error);
}

/* Open for changing, with OLD.TXT on it. */
static void open_image(nd_image *image, const char *type_name, const char *path)
{
    nd_error error;
    nd_type type;
    nd_buffer bytes = {0};
    ASSERT_OK(nd_type_find(type_name, &(nd_hints){0}, &type, &error) &&
                  nd_image_format(image, path, &type, NULL, &error),
              error);
    write_file(image, "OLD.TXT", precious);
    ASSERT_OK(nd_image_store(image, &bytes, &error), error);
    nd_image_close(image);
    nd_image_options options = {.access = ND_ACCESS_WRITE};
    ASSERT_OK(nd_image_open_memory(image, path, nd_buffer_span(&bytes), &options, &error), error);
    nd_buffer_free(&bytes);
}

static void overwrite_old_file(nd_image *image)
{
    nd_view *view = &image->volume.view;
    size_t size = view->geometry.track.sector_size;
    for (size_t index = 0; index < nd_geometry_sector_count(&view->geometry); index++) {
        const uint8_t *data = nd_view_read(view, index, NULL);
        const uint8_t *found =
            data == NULL ? NULL : nd_span_find((nd_span){data, size}, nd_span_of_text(precious));
        if (found != NULL) {
            nd_view_write(view, index)[found - data] = 't';
        }
    }
}

static void remove_old_file_unasked(nd_image *image)
{
    nd_error error;
    nd_entry entry;
    ASSERT_OK(nd_volume_find(&image->volume, "OLD.TXT", &entry, &error) &&
                  image->volume.type.filesystem->remove(&image->volume, &entry, &error),
              error);
}

static void replace_old_file(nd_image *image)
{
    write_file(image, "OLD.TXT", "A better one");
}

/* `objection` is NULL where the image must be stored. */
static void try_everywhere(void (*deed)(nd_image *image), const char *objection)
{
    for (size_t i = 0; i < ND_COUNT(types) * ND_COUNT(paths); i++) {
        nd_error error;
        nd_image image;
        nd_buffer bytes = {0};
        open_image(&image, types[i % ND_COUNT(types)], paths[i / ND_COUNT(types)]);
        write_file(&image, "NEW.TXT", "Something else");
        deed(&image);
        bool is_stored = nd_image_store(&image, &bytes, &error);
        if (objection == NULL) {
            ASSERT_OK(is_stored, error);
        } else {
            assert_false(is_stored);
            assert_non_null(strstr(error.message, objection));
        }
        nd_buffer_free(&bytes);
        nd_image_close(&image);
    }
}

static void a_change_to_another_file_is_refused(void **state)
{
    (void)state;
    try_everywhere(overwrite_old_file, "OLD.TXT would change");
}

static void the_loss_of_another_file_is_refused(void **state)
{
    (void)state;
    try_everywhere(remove_old_file_unasked, "OLD.TXT would be lost");
}

static void a_file_that_was_meant_to_change_may(void **state)
{
    (void)state;
    try_everywhere(replace_old_file, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_change_to_another_file_is_refused),
        cmocka_unit_test(the_loss_of_another_file_is_refused),
        cmocka_unit_test(a_file_that_was_meant_to_change_may),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
