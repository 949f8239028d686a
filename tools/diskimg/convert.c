/* convert: the same disk in another container, or another sector order. */
#include "cli/images.h"
#include "diskimg/program.h"
#include "host/file.h"

static const cli_option order_option = {
    .name = "order",
    .value = "ORDER",
    .help = "of a raw image's sectors: physical (by number), logical (as the ABC 830 counts them) "
            "or sides (all of side 0 first)",
};

static bool parse_order(const char *typed, nd_geometry *geometry, nd_error *error)
{
    for (nd_raw_order order = ND_ORDER_PHYSICAL; order <= ND_ORDER_SIDES; order++) {
        if (strcmp(typed, nd_raw_order_name(order)) == 0) {
            geometry->raw.order = order;
            return true;
        }
    }
    return ND_FAIL(error, ND_INVALID, "--order: '%s' is none of physical, logical and sides",
                   typed);
}

static bool plan(const cli_call *call, const nd_container **container, nd_geometry *geometry,
                 nd_error *error)
{
    const char *path = call->arguments[1];
    const char *order = cli_value(call, &order_option);
    geometry->raw.header_size = 0;
    if (!nd_image_plan(path, container, geometry, error)) {
        return ND_FAIL_IN(error, "%s", path);
    }
    return order == NULL ||
           ((*container == &nd_raw_container ||
             ND_FAIL(error, ND_INVALID, "%s: only a raw image has an --order", path)) &&
            parse_order(order, geometry, error));
}

static cli_status write_copy(const cli_call *call, nd_image *image)
{
    const char *path = call->arguments[1];
    nd_error error;
    nd_buffer bytes = {0};
    nd_report losses = {0};
    const nd_container *container = NULL;
    nd_geometry geometry = image->geometry;
    bool done = plan(call, &container, &geometry, &error) &&
                nd_image_encode(image, container, &geometry, &bytes, &losses, &error);
    cli_status status = cli_warn(call, image->source.path, &losses);
    status = image->report.damage_count > 0 ? CLI_NO : status;
    done = done &&
           (status == CLI_DONE || !nd_host_same_file(call->arguments[0], path) ||
            ND_FAIL(&error, ND_INVALID, "%s: the original would be lost; convert to another name",
                    path)) &&
           nd_image_replace(path, nd_buffer_span(&bytes), cli_has(call, &cli_force_option), &error);
    nd_report_free(&losses);
    nd_buffer_free(&bytes);
    return done ? status : cli_fail(call, &error);
}

static cli_status convert(const cli_call *call)
{
    return cli_with_image(call, ND_ACCESS_READ_SECTORS, write_copy);
}

const cli_verb diskimg_convert_verb = {
    .name = "convert",
    .arguments = "IN OUT",
    .summary = "write a disk in another container or sector order",
    .details = "The extension of OUT picks the container: .imd, .edsk, .hfe or .flx, and otherwise "
               "raw. A raw image gets the physical format of the machine whose file system it has. "
               "A FLEX disk's short track 0 stays short in .ima and is padded in .dsk. What OUT "
               "cannot hold is named by track and sector, the rest is converted, and the exit "
               "status is 1.",
    .examples = "convert disk.dsk disk.imd\n"
                "convert disk.dsk physical.img --order physical\n",
    .options =
        (const cli_option *const[]){&order_option, &cli_force_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = 2,
    .run = convert,
};
