/* Any bytes as one container. What is read is written again, and must then be readable. */
#include "container/container.h"
#include "fs/volume.h"
#include "fuzz/variant.h"

/* Writing takes long, so a large disk is only read, and a small one seldom goes to another format.
 */
enum { MOST_BYTES_REWRITTEN = 16 << 10, MOST_CYLINDERS_REWRITTEN = 4, REWRITE_ODDS = 31 };

static void rewrite(const nd_disk *disk, const nd_geometry *geometry, const nd_container *target,
                    nd_span original)
{
    nd_error error;
    nd_buffer bytes = {0};
    nd_report losses = {0};
    nd_disk again = {0};
    if (target->write(disk, geometry, original, &bytes, &losses, &error) &&
        losses.damage_count == 0) {
        nd_source source = {.path = "copy", .bytes = bytes};
        PROMISE(nd_container_read(target, &source, &(nd_read_options){0}, &again, NULL, &error),
                error.message);
    }
    nd_disk_free(&again);
    nd_report_free(&losses);
    nd_buffer_free(&bytes);
}

static void use_disk(nd_disk *disk, const nd_container *source, nd_span original)
{
    nd_error error;
    nd_type type;
    nd_geometry geometry;
    if (nd_type_detect(disk, &(nd_hints){0}, &type, &error)) {
        geometry = type.geometry;
    } else if (!nd_disk_observe(disk, &geometry)) {
        return;
    }
    if (nd_disk_is_flat(disk) || disk->stored_bytes > MOST_BYTES_REWRITTEN ||
        disk->cylinders > MOST_CYLINDERS_REWRITTEN) {
        return;
    }
    for (size_t i = 0; nd_container_at(i) != NULL; i++) {
        const nd_container *target = nd_container_at(i);
        if (target->write != NULL && (target == source || original.size % REWRITE_ODDS == i)) {
            rewrite(disk, &geometry, target, target == source ? original : (nd_span){0});
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    nd_span bytes = {data, size};
    nd_source source = {.path = "image", .bytes = {.data = (uint8_t *)data, .size = size}};
    const nd_container *container = nd_container_detect_parts(&source);
    container = container != NULL ? container : nd_container_detect(bytes);
    if (strcmp(container->name, fuzz_variant()) != 0) {
        return 0;
    }
    nd_error error;
    nd_disk disk = {0};
    nd_report report = {0};
    if (nd_container_read(container, &source, &(nd_read_options){.mend = true}, &disk, &report,
                          &error)) {
        use_disk(&disk, container, bytes);
    }
    nd_report_free(&report);
    nd_disk_free(&disk);
    return 0;
}
