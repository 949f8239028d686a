/* convert: the same disk in another container, or another sector order. */
#include "ops/convert.h"
#include "cli/each.h"
#include "diskimg/program.h"
#include "host/file.h"

static const cli_option order_option = {
    .name = "order",
    .value = "ORDER",
    .help = "of a raw image's sectors: physical (by number), logical (as the ABC 830 counts them) "
            "or sides (all of side 0 first)",
};

static const cli_option side_byte_option = {
    .name = "side-byte",
    .value = "RULE",
    .help = "in the sector IDs: density (0 in FM and 1 in MFM, as SWTPC and EPCUF need), side or 0",
};

static const cli_option to_option = {
    .name = "to", .value = "EXT", .help = "with --each, the extension that picks the container"};

static bool parse_conversion(const cli_call *call, nd_conversion *conversion, nd_error *error)
{
    const char *order = cli_value(call, &order_option);
    const char *side_byte = cli_value(call, &side_byte_option);
    *conversion = (nd_conversion){.has_order = order != NULL, .has_side_byte = side_byte != NULL};
    while (order != NULL && strcmp(order, nd_raw_order_name(conversion->order)) != 0) {
        if (conversion->order++ == ND_ORDER_SIDES) {
            return ND_FAIL(error, ND_INVALID,
                           "--order: '%s' is none of physical, logical and sides", order);
        }
    }
    while (side_byte != NULL && strcmp(side_byte, nd_side_byte_name(conversion->side_byte)) != 0) {
        if (conversion->side_byte++ == ND_SIDE_BYTE_ZERO) {
            return ND_FAIL(error, ND_INVALID, "--side-byte: '%s' is none of density, side and 0",
                           side_byte);
        }
    }
    return true;
}

static cli_status write_copy(const cli_call *call, nd_image *image, const char *path)
{
    nd_error error;
    nd_buffer bytes = {0};
    nd_report losses = {0};
    nd_conversion conversion;
    bool done = parse_conversion(call, &conversion, &error) &&
                nd_image_convert(image, path, &conversion, &bytes, &losses, &error);
    cli_status status = cli_warn(call, image->source.path, &losses);
    status = image->report.damage_count > 0 ? CLI_NO : status;
    done = done &&
           ((status == CLI_DONE && !nd_image_is_capture(image)) ||
            !nd_host_same_file(call->arguments[0], path) ||
            ND_FAIL(&error, ND_INVALID, "%s: the original would be lost; convert to another name",
                    path)) &&
           nd_image_replace(path, nd_buffer_span(&bytes), cli_has(call, &cli_force_option), &error);
    nd_report_free(&losses);
    nd_buffer_free(&bytes);
    return done ? status : cli_fail(call, &error);
}

static cli_status convert_one(const cli_call *call, nd_image *image)
{
    return write_copy(call, image, call->arguments[1]);
}

static cli_status convert_each(const cli_call *call)
{
    nd_error error;
    nd_conversion conversion;
    const char *extension = cli_value(call, &to_option);
    extension = extension == NULL ? "" : extension + (extension[0] == '.');
    if (extension[0] == '\0' || strpbrk(extension, "/\\") != NULL) {
        return cli_misuse(call, "--each needs an extension, as in --to imd");
    }
    return parse_conversion(call, &conversion, &error) ? cli_each(call, extension, write_copy)
                                                       : cli_fail(call, &error);
}

static cli_status convert(const cli_call *call)
{
    if (cli_has(call, &cli_each_option)) {
        return convert_each(call);
    }
    if (call->argument_count != 2 || cli_has(call, &to_option) ||
        cli_has(call, &cli_directory_option)) {
        return cli_misuse(call, "convert takes IN OUT, or else --each PATH... -C DIR --to EXT");
    }
    return cli_with_image(call, ND_ACCESS_READ_SECTORS, convert_one);
}

const cli_verb diskimg_convert_verb = {
    .name = "convert",
    .arguments = "IN OUT | --each PATH...",
    .summary = "write a disk in another container or sector order",
    .details =
        "The extension of OUT picks the container: .imd, .edsk, .hfe, .scp or .flx, and otherwise "
        "raw. A raw image gets the physical format of the machine whose file system it has; "
        "sector IDs that were read are kept. "
        "A FLEX disk's short track 0 stays short in .ima and is padded in .dsk. What OUT "
        "cannot hold is named by track and sector, the rest is converted, and the exit "
        "status is 1; so it is if sectors of a flux capture cannot be read.",
    .examples = "convert disk.dsk disk.imd\n"
                "convert disk.dsk physical.img --order physical\n"
                "convert disk.dsk disk.hfe --side-byte side\n"
                "convert --each disk.dsk -C converted --to imd\n",
    .options = (const cli_option *const[]){&order_option, &side_byte_option, &cli_each_option,
                                           &cli_directory_option, &to_option, &cli_force_option,
                                           CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = CLI_ANY_NUMBER,
    .run = convert,
};
