/* sector: dumping, reading and writing one sector, past the file system. */
#include "base/text.h"
#include "cli/images.h"
#include "cli/output.h"
#include "disk/ids.h"
#include "diskimg/program.h"
#include "host/file.h"

enum { BYTES_A_LINE = 16, DELETE = 0x7F };

static const cli_option side_option = {
    .name = "side",
    .value = "N",
    .help = "0 or 1; by default the first side that has such a sector"};
static const cli_option write_option = {
    .name = "write",
    .value = "FILE",
    .help = "replace the sector with this file, which must be of its size"};

static bool parse_number(const char *typed, unsigned *number, nd_error *error)
{
    uint32_t value = 0;
    bool is_number = nd_text_number(nd_span_of_text(typed), &value) && value <= UINT16_MAX;
    *number = value;
    return is_number || ND_FAIL(error, ND_INVALID, "'%s' is not a track or sector number", typed);
}

static nd_sector *find_sector(const cli_call *call, nd_image *image, nd_place *place,
                              nd_error *error)
{
    uint32_t side = 0;
    if (!parse_number(call->arguments[1], &place->cylinder, error) ||
        !parse_number(call->arguments[2], &place->number, error) ||
        !cli_number(call, &side_option, ND_MOST_HEADS - 1, &side, error) ||
        !nd_image_shape(image, error)) {
        return NULL;
    }
    unsigned last_side = cli_has(call, &side_option) ? side : ND_MOST_HEADS - 1;
    for (place->head = side; place->head <= last_side; place->head++) {
        nd_sector *sector = nd_disk_locate(&image->disk, &image->geometry, *place);
        if (sector != NULL) {
            return sector;
        }
    }
    char geometry[ND_GEOMETRY_TEXT_SIZE];
    nd_error_set(error, ND_NOT_FOUND, "%s: track %u has no sector %u; the disk has %s",
                 image->source.path, place->cylinder, place->number,
                 nd_geometry_describe(&image->geometry, geometry));
    return NULL;
}

static void dump(const nd_image *image, const nd_sector *sector, nd_place place)
{
    printf("track %u side %u sector %u: %zu bytes, %s, %s%s", place.cylinder, place.head,
           place.number, sector->size, nd_density_name(sector->density),
           nd_sector_status_name(sector->status), sector->deleted ? ", deleted-data mark" : "");
    if (nd_image_is_capture(image)) {
        printf(", %s", nd_sector_origin_name(sector->status, sector->origin));
    }
    putchar('\n');
    for (size_t start = 0; sector->status != ND_SECTOR_NO_DATA && start < sector->size;
         start += BYTES_A_LINE) {
        char text[BYTES_A_LINE + 1] = {0};
        printf("%04zX ", start);
        for (size_t i = 0; i < BYTES_A_LINE && start + i < sector->size; i++) {
            uint8_t byte = sector->data[start + i];
            printf(" %02X", byte);
            text[i] = (char)(byte >= ' ' && byte < DELETE ? byte : '.');
        }
        printf("  %s\n", text);
    }
}

static void print_json(const nd_sector *sector, nd_place place)
{
    nd_buffer digits = {0};
    for (size_t i = 0; i < sector->size; i++) {
        nd_buffer_printf(&digits, "%02x", sector->data[i]);
    }
    cli_json json = cli_json_begin(stdout);
    cli_json_number(&json, "track", place.cylinder);
    cli_json_number(&json, "side", place.head);
    cli_json_number(&json, "sector", place.number);
    cli_json_text(&json, "density", nd_density_name(sector->density));
    cli_json_text(&json, "status", nd_sector_status_name(sector->status));
    cli_json_text(&json, "origin", nd_sector_origin_name(sector->status, sector->origin));
    cli_json_boolean(&json, "deleted", sector->deleted);
    cli_json_text(&json, "data",
                  sector->status == ND_SECTOR_NO_DATA ? NULL : nd_buffer_text(&digits));
    cli_json_end(&json);
    nd_buffer_free(&digits);
}

static cli_status read_sector(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_place place;
    const char *output = cli_value(call, &cli_output_option);
    const nd_sector *sector = find_sector(call, image, &place, &error);
    if (sector == NULL) {
        return cli_fail(call, &error);
    }
    nd_span bytes = {sector->data, sector->status == ND_SECTOR_NO_DATA ? 0 : sector->size};
    if (output == NULL && cli_has(call, &cli_json_option)) {
        print_json(sector, place);
    } else if (output == NULL) {
        dump(image, sector, place);
    } else if (strcmp(output, "-") == 0) {
        fwrite(bytes.data, 1, bytes.size, stdout);
    } else if (!cli_spare_image(call->arguments[0], output, &error) ||
               !nd_host_write(output, bytes, cli_has(call, &cli_force_option), &error)) {
        return cli_fail(call, &error);
    }
    if (sector->status != ND_SECTOR_GOOD) {
        cli_say(call, "%s: track %u side %u sector %u: %s", image->source.path, place.cylinder,
                place.head, place.number,
                sector->origin == ND_ORIGIN_CONFLICT ? "conflict"
                                                     : nd_sector_status_name(sector->status));
    }
    return sector->status == ND_SECTOR_GOOD ? CLI_DONE : CLI_NO;
}

static cli_status write_sector(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_place place;
    nd_buffer bytes = {0};
    const char *path = cli_value(call, &write_option);
    nd_sector *sector = find_sector(call, image, &place, &error);
    bool done =
        sector != NULL &&
        nd_host_read(strcmp(path, "-") == 0 ? "/dev/stdin" : path, ND_MOST_BYTES, &bytes, &error) &&
        (bytes.size == sector->size ||
         ND_FAIL(&error, ND_INVALID, "%s: has %zu bytes, and the sector %zu", path, bytes.size,
                 sector->size));
    if (done) {
        memcpy(sector->data, bytes.data, bytes.size);
        sector->status = ND_SECTOR_GOOD;
        image->disk.changed = true;
    }
    nd_buffer_free(&bytes);
    return done ? CLI_DONE : cli_fail(call, &error);
}

static cli_status sector(const cli_call *call)
{
    if (cli_has(call, &write_option) && cli_has(call, &cli_output_option)) {
        return cli_misuse(call, "--write does not go with --output");
    }
    return cli_has(call, &write_option)
               ? cli_with_image(call, ND_ACCESS_WRITE_SECTORS, write_sector)
               : cli_with_image(call, ND_ACCESS_READ_SECTORS, read_sector);
}

const cli_verb diskimg_sector_verb = {
    .name = "sector",
    .arguments = "IMAGE TRACK SECTOR",
    .summary = "dump, read or write one sector",
    .details = "SECTOR is the number in its ID field, as a rule from 1. Shows a dump; -o saves the "
               "bytes, and --write replaces them, whatever state the file system is in. - is "
               "standard input or output. A bad sector gives exit status 1.",
    .examples = "sector disk.dsk 2 1\n"
                "sector disk.dsk 2 1 -o sector.bin\n"
                "sector disk.dsk 2 1 --write sector.bin\n",
    .options =
        (const cli_option *const[]){&side_option, &cli_output_option, &write_option,
                                    &cli_json_option, &cli_force_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 3,
    .most_arguments = 3,
    .run = sector,
};
