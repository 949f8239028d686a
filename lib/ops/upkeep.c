#include "ops/upkeep.h"

#include "ops/yield.h"

bool nd_image_examine(const nd_image *image, nd_report *findings, nd_error *error)
{
    for (size_t i = 0; i < image->report.count; i++) {
        const nd_finding *finding = &image->report.findings[i];
        nd_report_add(findings, finding->severity, finding->kind, finding->file, "%s",
                      finding->message);
    }
    /* In an image of sectors, one that is bad matters only if the file system needs it. */
    nd_severity unread = nd_image_is_capture(image) ? ND_DAMAGE : ND_NOTE;
    return (image->volume.type.filesystem->check(&image->volume, findings, error) &&
            nd_image_report_yield(image, unread, findings, error)) ||
           ND_FAIL_IN(error, "%s", image->source.path);
}

bool nd_image_wants_repair(const nd_image *image, const nd_report *findings)
{
    nd_error ignored;
    bool has_oddity = false;
    for (size_t i = 0; i < findings->count; i++) {
        has_oddity |= findings->findings[i].severity == ND_ODDITY;
    }
    return findings->damage_count > 0 || (has_oddity && nd_image_check_writable(image, &ignored));
}

static bool set_label(nd_volume *volume, const char *label, const uint32_t *number, nd_error *error)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    nd_volume_info info = {0};
    filesystem->describe(volume, &info);
    if (number != NULL && !info.has_number) {
        return ND_FAIL(error, ND_UNSUPPORTED, "%s disks have no number", filesystem->title);
    }
    if (label != NULL &&
        !nd_charset_store_name(volume->charset, label, info.label, sizeof info.label, error)) {
        return false;
    }
    info.number = number != NULL ? *number : info.number;
    return filesystem->set_label(volume, &info, error);
}

bool nd_image_set_label(nd_image *image, const char *label, const uint32_t *number, nd_error *error)
{
    return (label == NULL && number == NULL) || set_label(&image->volume, label, number, error) ||
           ND_FAIL_IN(error, "%s", image->source.path);
}

bool nd_image_copy_system(nd_image *image, const nd_image *system, bool force, nd_report *report,
                          nd_error *error)
{
    const nd_filesystem *filesystem = image->volume.type.filesystem;
    if (system->volume.type.filesystem != filesystem) {
        return ND_FAIL(error, ND_INVALID, "%s: is no %s disk", system->source.path,
                       filesystem->title);
    }
    nd_volume_info info = {0};
    filesystem->describe(&image->volume, &info);
    if (info.looks_bootable && !force) {
        return ND_FAIL(error, ND_EXISTS, "%s: has a system already", image->source.path);
    }
    return filesystem->copy_system(&image->volume, &system->volume, report, error) ||
           ND_FAIL_IN(error, "%s to %s", system->source.path, image->source.path);
}

bool nd_image_get_autostart(const nd_image *image, nd_buffer *command, nd_report *report,
                            nd_error *error)
{
    const nd_volume *volume = &image->volume;
    nd_buffer codes = {0};
    bool done = volume->type.filesystem->get_autostart(volume, &codes, report, error);
    nd_charset_decode_text(volume->charset, nd_buffer_span(&codes), command);
    nd_buffer_free(&codes);
    return done || ND_FAIL_IN(error, "%s", image->source.path);
}

bool nd_image_set_autostart(nd_image *image, const char *command, bool force, nd_error *error)
{
    nd_volume *volume = &image->volume;
    char codes[ND_MESSAGE_SIZE / 2];
    if (!nd_charset_store_name(volume->charset, command, codes, sizeof codes, error) ||
        !volume->type.filesystem->set_autostart(volume, codes, force, error)) {
        return ND_FAIL_IN(error, "%s", image->source.path);
    }
    return true;
}
