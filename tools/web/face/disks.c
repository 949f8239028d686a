/* Images as a whole: opening, describing, repairing and saving them. */
#include "web/face/face.h"

#include "ops/convert.h"
#include "ops/survey.h"
#include "ops/upkeep.h"
#include "system.h"

#include <stdlib.h>

static void add_type(const nd_type *type, void *json)
{
    cli_json_open_object(json, NULL);
    cli_json_text(json, "name", type->name);
    cli_json_text(json, "family", type->filesystem->title);
    cli_json_text(json, "description", type->description);
    cli_json_close_object(json);
}

static void add_container(cli_json *json, const nd_container *container)
{
    cli_json_open_object(json, NULL);
    cli_json_text(json, "name", container->name);
    cli_json_text(json, "description", container->description);
    cli_json_text(json, "extensions", container->extensions);
    cli_json_close_object(json);
}

static void add_machine(cli_json *json, const machine_type *type)
{
    const machine_screen *screen = &type->screen;
    cli_json_open_object(json, NULL);
    cli_json_text(json, "name", type->name);
    cli_json_text(json, "description", type->description);
    cli_json_number(json, "drives", type->drives);
    cli_json_number(json, "width", screen->width);
    cli_json_number(json, "height", screen->height);
    cli_json_number(json, "dot_width", screen->dot_width);
    cli_json_number(json, "dot_height", screen->dot_height);
    cli_json_text(json, "keyboard", nd_charset_name(type->keyboard));
    cli_json_open_array(json, "special_keys");
    for (uint32_t key = KEY_UP; key <= KEY_F8; key++) {
        if (machine_has_key(type, key)) {
            cli_json_number(json, NULL, key);
        }
    }
    cli_json_close_array(json);
    cli_json_close_object(json);
}

bool web_tables(web_reply *reply)
{
    cli_json *json = &reply->json;
    cli_json_open_array(json, "types");
    for (size_t i = 0; nd_filesystem_at(i) != NULL; i++) {
        nd_filesystem_at(i)->list_types(&(nd_hints){0}, add_type, json);
    }
    cli_json_close_array(json);
    cli_json_open_array(json, "containers");
    for (size_t i = 0; nd_container_at(i) != NULL; i++) {
        if (nd_container_at(i)->write != NULL) {
            add_container(json, nd_container_at(i));
        }
    }
    cli_json_close_array(json);
    cli_json_open_array(json, "machines");
    for (size_t i = 0; machine_type_at(i) != NULL; i++) {
        add_machine(json, machine_type_at(i));
    }
    cli_json_close_array(json);
    return true;
}

bool web_same_set(web_reply *reply, const char *left, const char *right)
{
    cli_json_boolean(&reply->json, "same", nd_container_same_set(left, right));
    return true;
}

bool web_open_in_place(nd_image *image, nd_source *files, const char *type, nd_access access,
                       nd_error *error)
{
    static const nd_workers workers = {.progress = page_progress};
    nd_image_options options = {
        .hints.type = type[0] == '\0' ? NULL : type,
        .access = access,
        .reading.workers = &workers,
        .clock = web_clock,
    };
    if (files->part_count == 1) {
        return nd_image_open_source(image, files->parts, &options, error);
    }
    files->path = strdup(files->parts->path);
    if (files->path == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    return nd_image_open_source(image, files, &options, error);
}

static nd_access access_named(const char *name)
{
    static const char *const names[] = {
        [ND_ACCESS_WRITE] = "write",
        [ND_ACCESS_REPAIR] = "repair",
        [ND_ACCESS_WRITE_SECTORS] = "sectors",
    };
    for (size_t access = ND_ACCESS_WRITE; access < ND_COUNT(names); access++) {
        if (strcmp(name, names[access]) == 0) {
            return (nd_access)access;
        }
    }
    return ND_ACCESS_READ_SECTORS;
}

static bool hand_over(web_reply *reply, nd_image *image, bool is_open)
{
    if (!is_open) {
        web_close(reply, image);
        return false;
    }
    cli_json_number(&reply->json, "handle", (uintptr_t)image);
    return true;
}

bool web_open(web_reply *reply, nd_source *files, const char *type, const char *charset,
              const char *access)
{
    nd_image *image = calloc(1, sizeof *image);
    if (image == NULL) {
        return ND_FAIL_MEMORY(&reply->error);
    }
    nd_error *error = &reply->error;
    bool is_open = web_open_in_place(image, files, type, access_named(access), error) &&
                   nd_image_mount_library(image, error);
    if (is_open && charset[0] != '\0') {
        is_open = nd_charset_find(charset, &image->volume.charset, error);
    }
    return hand_over(reply, image, is_open);
}

bool web_format(web_reply *reply, const char *path, const char *type)
{
    nd_type found;
    nd_image *image = calloc(1, sizeof *image);
    if (image == NULL) {
        return ND_FAIL_MEMORY(&reply->error);
    }
    return hand_over(reply, image,
                     nd_type_find(type, &(nd_hints){0}, &found, &reply->error) &&
                         nd_image_format(image, path, &found, web_clock, &reply->error));
}

bool web_close(web_reply *reply, nd_image *image)
{
    (void)reply;
    nd_image_close(image);
    free(image);
    return true;
}

static bool describe_volume(web_reply *reply, nd_image *image)
{
    cli_json *json = &reply->json;
    const nd_volume *volume = &image->volume;
    nd_volume_info info = {0};
    char label[ND_SHOWN_PATH_SIZE];
    volume->type.filesystem->describe(volume, &info);
    nd_charset_show_name(volume->charset, info.label, label, sizeof label);
    if (!nd_image_examine(image, &reply->report, &reply->error)) {
        return false;
    }
    cli_json_open_object(json, "volume");
    cli_json_text(json, "type", volume->type.name);
    cli_json_text(json, "doubt", volume->type.certainty == ND_CERTAIN ? NULL : volume->type.doubt);
    cli_json_text(json, "filesystem", volume->type.filesystem->name);
    cli_json_text(json, "system", info.system);
    cli_json_text(json, "charset", nd_charset_name(volume->charset));
    cli_json_text(json, "label", label);
    cli_json_number(json, "total_bytes", info.total_bytes);
    cli_json_number(json, "free_bytes", info.free_bytes);
    cli_json_boolean(json, "bootable", info.looks_bootable);
    cli_json_boolean(json, "wants_repair", nd_image_wants_repair(image, &reply->report));
    bool done = web_list(reply, volume);
    cli_json_close_object(json);
    return done;
}

bool web_describe(web_reply *reply, nd_image *image)
{
    cli_json *json = &reply->json;
    char geometry[ND_GEOMETRY_TEXT_SIZE];
    cli_json_text(json, "container", image->container->name);
    cli_json_text(json, "geometry",
                  image->has_geometry ? nd_geometry_describe(&image->geometry, geometry) : NULL);
    cli_json_text(json, "comment", nd_buffer_text(&image->disk.comment));
    cli_json_text(json, "problem", image->has_volume ? NULL : image->no_volume.message);
    cli_json_boolean(json, "ambiguous",
                     !image->has_volume && image->no_volume.status == ND_AMBIGUOUS);
    if (image->has_volume) {
        return describe_volume(reply, image);
    }
    cli_json_text(json, "volume", NULL);
    for (size_t i = 0; i < image->report.count; i++) {
        const nd_finding *finding = &image->report.findings[i];
        nd_report_add(&reply->report, finding->severity, finding->kind, finding->file, "%s",
                      finding->message);
    }
    return true;
}

bool web_survey(web_reply *reply, nd_image *image)
{
    cli_json *json = &reply->json;
    nd_survey survey = {0};
    bool done = nd_survey_take(&survey, image, &reply->error);
    cli_json_open_array(json, "sectors");
    for (size_t i = 0; done && i < survey.count; i++) {
        const nd_sector_facts *sector = &survey.sectors[i];
        char shown[ND_SHOWN_PATH_SIZE];
        cli_json_open_object(json, NULL);
        cli_json_number(json, "cylinder", sector->place.cylinder);
        cli_json_number(json, "head", sector->place.head);
        cli_json_number(json, "number", sector->place.number);
        cli_json_text(json, "fault",
                      sector->status == ND_SECTOR_GOOD ? NULL
                                                       : nd_sector_status_name(sector->status));
        cli_json_text(json, "use", nd_sector_use_name(sector->use));
        cli_json_text(json, "owner", nd_survey_owner(&survey, sector, shown));
        cli_json_close_object(json);
    }
    cli_json_close_array(json);
    nd_survey_free(&survey);
    return done;
}

bool web_repair(web_reply *reply, nd_image *image)
{
    nd_report remaining = {0};
    bool done = nd_image_repair(image, &reply->report, &remaining, &reply->error);
    nd_report_free(&remaining);
    return done;
}

bool web_set_label(web_reply *reply, nd_image *image, const char *label)
{
    return nd_image_set_label(image, label, NULL, &reply->error);
}

bool web_copy_system(web_reply *reply, nd_image *image, const nd_image *system)
{
    return nd_image_copy_system(image, system, true, &reply->report, &reply->error);
}

bool web_store(web_reply *reply, nd_image *image)
{
    return nd_image_store(image, &reply->bytes, &reply->error);
}

bool web_convert(web_reply *reply, nd_image *image, const char *path)
{
    return nd_image_convert(image, path, &(nd_conversion){0}, &reply->bytes, &reply->report,
                            &reply->error);
}
