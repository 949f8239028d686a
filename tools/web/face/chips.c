#include "web/face/chips.h"

#include "rom/chip.h"
#include "rom/hru2.h"
#include "system/roms.h"

#include <stdlib.h>

bool web_set_begin(web_reply *reply, size_t chip_size)
{
    nd_promdisk_job *job = calloc(1, sizeof *job);
    if (job == NULL) {
        return ND_FAIL_MEMORY(&reply->error);
    }
    bool done = true;
    for (unsigned socket = 0; done && socket < ND_COUNT(job->builder.sizes); socket++) {
        done = nd_promdisk_choose_chip(job, socket, chip_size, &reply->error);
    }
    if (!done || !nd_promdisk_begin(&job->builder, &reply->error)) {
        web_set_free(reply, job);
        return false;
    }
    cli_json_number(&reply->json, "handle", (uintptr_t)job);
    return true;
}

bool web_set_free(web_reply *reply, nd_promdisk_job *job)
{
    (void)reply;
    nd_promdisk_free(&job->builder.set);
    free(job);
    return true;
}

bool web_set_take_command(web_reply *reply, nd_promdisk_job *job, const nd_image *image,
                          const char *name)
{
    return nd_promdisk_take_disk(job, &image->volume, name, &reply->report, &reply->error);
}

bool web_set_take_flex(web_reply *reply, nd_promdisk_job *job, const nd_image *image)
{
    return nd_promdisk_take_disk_flex(job, &image->volume, NULL, &reply->report, &reply->error);
}

bool web_set_take_epcat(web_reply *reply, nd_promdisk_job *job)
{
    return nd_promdisk_take_epcat(job, &reply->report, &reply->error);
}

static void add_chip(cli_json *json, const nd_promdisk_listing *listing, unsigned socket,
                     size_t size)
{
    char name[ND_PROMDISK_FILE_NAME_SIZE];
    cli_json_open_object(json, NULL);
    cli_json_number(json, "socket", socket);
    cli_json_text(json, "path", nd_promdisk_file_name(socket, name));
    cli_json_text(json, "type", nd_chip_of_size(size)->name);
    cli_json_number(json, "size", size);
    cli_json_number(json, "used", listing->reach[socket]);
    cli_json_open_array(json, "commands");
    const nd_promdisk_command *file = NULL;
    for (size_t i = 0; (file = nd_promdisk_file_at(listing, i, name)) != NULL; i++) {
        if (file->socket == socket) {
            cli_json_text(json, NULL, name);
        }
    }
    cli_json_close_array(json);
    cli_json_close_object(json);
}

bool web_set_finish(web_reply *reply, const nd_promdisk_job *job)
{
    const nd_promdisk *set = &job->builder.set;
    nd_promdisk_listing listing = {0};
    bool done = nd_promdisk_finish(job, &reply->report, &reply->error) &&
                nd_promdisk_list(set, &listing, NULL, &reply->error);
    cli_json_open_array(&reply->json, "chips");
    for (unsigned socket = 0; done && socket < ND_PROMDISK_SOCKETS; socket++) {
        const nd_buffer *chip = &set->chips[socket];
        if (chip->size > 0) {
            add_chip(&reply->json, &listing, socket, chip->size);
            nd_buffer_append(&reply->bytes, chip->data, chip->size);
        }
    }
    cli_json_close_array(&reply->json);
    nd_promdisk_listing_free(&listing);
    return done;
}

static void add_prom(web_reply *reply, const uint8_t prom[ND_HRU2_SIZE])
{
    char text[ND_HRU2_PEN_TEXT_SIZE];
    cli_json_open_array(&reply->json, "pens");
    for (size_t address = 0; address < ND_HRU2_SIZE; address++) {
        cli_json_text(&reply->json, NULL,
                      nd_hru2_pen_text(prom, address / ND_HRU2_PENS, address % ND_HRU2_PENS, text));
    }
    cli_json_close_array(&reply->json);
    nd_buffer_append(&reply->bytes, prom, ND_HRU2_SIZE);
}

bool web_hru2_load(web_reply *reply, const nd_source *files)
{
    uint8_t prom[ND_HRU2_SIZE];
    const nd_source *file = files->parts;
    if (files->part_count == 0) {
        nd_hru2_factory(prom);
    } else if (!nd_hru2_load(nd_buffer_span(&file->bytes), prom, &reply->error)) {
        return ND_FAIL_IN(&reply->error, "%s", file->path);
    }
    add_prom(reply, prom);
    return true;
}

bool web_hru2_paint(web_reply *reply, const uint8_t *old, size_t size, size_t address,
                    unsigned colour)
{
    uint8_t prom[ND_HRU2_SIZE];
    if (address >= ND_HRU2_SIZE) {
        return ND_FAIL(&reply->error, ND_INVALID, "no such pen");
    }
    if (!nd_hru2_load((nd_span){old, size}, prom, &reply->error)) {
        return false;
    }
    nd_hru2_paint(prom, address / ND_HRU2_PENS, address % ND_HRU2_PENS, colour);
    add_prom(reply, prom);
    return true;
}

bool web_identify(web_reply *reply, const uint8_t *file, size_t size)
{
    rom_shelf shelf = {0};
    bool is_known = false;
    bool done = rom_shelf_add(&shelf, (nd_span){file, size}, true, &is_known, &reply->error);
    cli_json_open_array(&reply->json, "dumps");
    for (size_t i = 0; i < shelf.count; i++) {
        cli_json_open_object(&reply->json, NULL);
        cli_json_text(&reply->json, "machine", shelf.chips[i].dump->machine);
        cli_json_text(&reply->json, "name", shelf.chips[i].name);
        cli_json_close_object(&reply->json);
    }
    cli_json_close_array(&reply->json);
    rom_shelf_free(&shelf);
    return done;
}
