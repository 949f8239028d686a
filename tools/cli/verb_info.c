/* info and types: what an image is, and what one can be. */
#include "base/text.h"
#include "cli/entries.h"
#include "cli/file_verbs.h"
#include "cli/slices.h"
#include "ops/upkeep.h"
#include "ops/yield.h"

typedef struct facts {
    nd_volume_info info;
    char label[ND_SHOWN_PATH_SIZE];
    char date[ND_DATE_TEXT_SIZE];
    char geometry[ND_GEOMETRY_TEXT_SIZE];
    size_t file_count;
    size_t bad_sector_count;
    nd_report findings;
} facts;

static size_t count_bad_sectors(const nd_disk *disk)
{
    size_t count = 0;
    for (unsigned cylinder = 0; cylinder < disk->cylinders; cylinder++) {
        for (unsigned head = 0; head < disk->heads; head++) {
            const nd_track *track = nd_disk_track(disk, cylinder, head);
            for (size_t i = 0; i < track->count; i++) {
                count += track->sectors[i].status != ND_SECTOR_GOOD;
            }
        }
    }
    return count;
}

static bool gather(const nd_image *image, facts *facts, nd_error *error)
{
    const nd_volume *volume = &image->volume;
    nd_geometry_describe(&image->geometry, facts->geometry);
    facts->bad_sector_count = count_bad_sectors(&image->disk);
    if (!image->has_volume) {
        return true;
    }
    nd_entry_list list = {0};
    volume->type.filesystem->describe(volume, &facts->info);
    nd_charset_show_name(volume->charset, facts->info.label, facts->label, sizeof facts->label);
    nd_date_format(facts->info.date, facts->date);
    bool done = volume->type.filesystem->list(volume, &list, NULL, error);
    for (size_t i = 0; i < list.count; i++) {
        facts->file_count += !list.entries[i].is_folder;
    }
    nd_entry_list_free(&list);
    return done && nd_image_examine(image, &facts->findings, error);
}

static const char *order_of(const nd_image *image)
{
    bool has_choice =
        image->geometry.logical_order != NULL || image->geometry.raw.order == ND_ORDER_SIDES;
    return image->container == &nd_raw_container && has_choice
               ? nd_raw_order_name(image->geometry.raw.order)
               : NULL;
}

static void add_volume_rows(cli_table *table, const nd_image *image, const facts *facts)
{
    cli_table_row(table, "type\t%s", image->volume.type.name);
    cli_table_row(table, "file system\t%s", facts->info.system);
    if (facts->label[0] != '\0') {
        cli_table_row(table, "label\t%s", facts->label);
    }
    if (facts->info.has_number) {
        cli_table_row(table, "number\t%u", facts->info.number);
    }
    if (facts->date[0] != '\0') {
        cli_table_row(table, "date\t%s", facts->date);
    }
    cli_table_row(table, "files\t%zu", facts->file_count);
    cli_table_row(table, "free\t%zu of %zu bytes", facts->info.free_bytes, facts->info.total_bytes);
    cli_table_row(table, "bootable\t%s", facts->info.looks_bootable ? "looks so" : "no");
    cli_table_row(table, "health\t%s",
                  facts->findings.damage_count > 0 ? "damaged; 'check' says how" : "sound");
    /* What a real machine would not take is no damage, but must be known before a disk is written.
     */
    for (size_t i = 0; i < facts->findings.count; i++) {
        const nd_finding *finding = &facts->findings.findings[i];
        if (finding->severity != ND_DAMAGE && cli_finding_way_out(finding)[0] != '\0') {
            cli_table_row(table, "note\t%s%s", finding->message, cli_finding_way_out(finding));
        }
    }
}

static void add_capture_rows(cli_table *table, const nd_image *image)
{
    nd_yield yield = nd_image_yield(image);
    nd_buffer text = {0};
    nd_yield_describe(&yield, &text);
    cli_table_row(table, "sectors read\t%s", nd_buffer_text(&text));
    text.size = 0;
    nd_image_tracks_to_read_again(image, &text);
    if (text.size > 0) {
        cli_table_row(table, "read again\t--tracks %s", nd_buffer_text(&text));
    }
    nd_buffer_free(&text);
}

static void print_facts(const nd_image *image, const facts *facts)
{
    cli_table table = {.columns = "ll", .indent = "  "};
    cli_print_safely(stdout, image->source.path);
    putchar('\n');
    cli_table_row(&table, "container\t%s", image->container->name);
    cli_table_row(&table, "geometry\t%s", facts->geometry);
    if (order_of(image) != NULL) {
        cli_table_row(&table, "sector order\t%s%s", order_of(image),
                      image->geometry.raw.order != ND_ORDER_LOGICAL
                          ? ""
                          : "; to write a real disk, as with Greaseweazle, use 'diskimg convert' "
                            "with --order physical or to .hfe");
    }
    if (facts->bad_sector_count > 0) {
        cli_table_row(&table, "bad sectors\t%zu", facts->bad_sector_count);
    }
    if (nd_image_is_capture(image)) {
        add_capture_rows(&table, image);
    }
    if (image->has_volume) {
        add_volume_rows(&table, image, facts);
    }
    nd_span comment = nd_buffer_span(&image->disk.comment);
    nd_span line;
    for (const char *title = "comment"; nd_text_next_line(&comment, &line); title = "") {
        cli_table_row(&table, "%s\t%.*s", title, (int)line.size, (const char *)line.data);
    }
    cli_table_print(&table, stdout);
}

void cli_yield_json(cli_json *json, const nd_image *image)
{
    nd_yield yield = nd_image_yield(image);
    nd_buffer tracks = {0};
    nd_image_tracks_to_read_again(image, &tracks);
    cli_json_open_object(json, "origins");
    cli_json_number(json, "clean", yield.clean);
    cli_json_number(json, "combined", yield.combined);
    cli_json_number(json, "mended", yield.mended);
    cli_json_number(json, "conflict", yield.conflicts);
    cli_json_number(json, "bad", yield.bad);
    cli_json_number(json, "missing", yield.missing);
    cli_json_close_object(json);
    cli_json_text(json, "read_again", tracks.size > 0 ? nd_buffer_text(&tracks) : NULL);
    nd_buffer_free(&tracks);
}

static void print_json(nd_image *image, const facts *facts)
{
    const nd_geometry *geometry = &image->geometry;
    cli_json json = cli_json_begin(stdout);
    cli_json_text(&json, "image", image->source.path);
    cli_json_text(&json, "container", image->container->name);
    cli_json_number(&json, "cylinders", geometry->cylinders);
    cli_json_number(&json, "heads", geometry->heads);
    cli_json_number(&json, "sectors", geometry->track.sector_count);
    cli_json_number(&json, "sector_size", geometry->track.sector_size);
    cli_json_text(&json, "density", nd_density_name(geometry->track.density));
    cli_json_text(&json, "order", order_of(image));
    cli_json_number(&json, "bad_sectors", facts->bad_sector_count);
    if (nd_image_is_capture(image)) {
        cli_yield_json(&json, image);
    }
    cli_json_text(&json, "comment", nd_buffer_text(&image->disk.comment));
    cli_json_text(&json, "type", image->has_volume ? image->volume.type.name : NULL);
    if (image->has_volume) {
        cli_json_text(&json, "filesystem", image->volume.type.filesystem->name);
        cli_json_text(&json, "system", facts->info.system);
        cli_json_text(&json, "label", facts->label);
        if (facts->info.has_number) {
            cli_json_number(&json, "number", facts->info.number);
        }
        cli_json_text(&json, "date", facts->date[0] == '\0' ? NULL : facts->date);
        cli_json_number(&json, "file_count", facts->file_count);
        cli_json_number(&json, "total_bytes", facts->info.total_bytes);
        cli_json_number(&json, "free_bytes", facts->info.free_bytes);
        cli_json_boolean(&json, "bootable", facts->info.looks_bootable);
        cli_json_text(&json, "health", facts->findings.damage_count > 0 ? "damaged" : "sound");
    }
    cli_json_end(&json);
}

/* Of a disk with no known file system, the container may still have something to say. */
static cli_status show_image(const cli_call *call, const char *path,
                             const nd_image_options *options)
{
    nd_error error;
    nd_image image;
    facts facts = {0};
    if (!cli_open_with(call, path, options, &image, &error)) {
        return cli_fail(call, &error);
    }
    if (nd_image_is_whole_card(&image)) {
        cli_print_slices(call, &image);
        nd_image_close(&image);
        return CLI_DONE;
    }
    cli_status status = cli_status_of_opening(&image);
    if (image.has_geometry && !gather(&image, &facts, &error)) {
        status = cli_fail_on(call, &image, &error);
    } else if (image.has_geometry && cli_has(call, &cli_json_option)) {
        print_json(&image, &facts);
    } else if (image.has_geometry) {
        print_facts(&image, &facts);
    }
    if (!image.has_volume) {
        status = cli_fail_on(call, &image, &image.no_volume);
    }
    nd_report_free(&facts.findings);
    nd_image_close(&image);
    return status;
}

static cli_status info(const cli_call *call)
{
    nd_error error;
    nd_image_options options = {.access = ND_ACCESS_READ_SECTORS, .takes_whole_card = true};
    if (!cli_hints(call, &options.hints, &error)) {
        return cli_fail(call, &error);
    }
    cli_status status = CLI_DONE;
    for (size_t i = 0; i < call->argument_count; i++) {
        status = cli_worst(status, show_image(call, call->arguments[i], &options));
    }
    return status;
}

const cli_verb cli_info_verb = {
    .name = "info",
    .arguments = "IMAGE...",
    .summary = "say what an image is",
    .details = "Container, geometry, file system, label, free space, health, and whether it looks "
               "bootable. Only testboot can tell whether it is. Of a card image, its slices.",
    .examples = "info disk.dsk\n",
    .options =
        (const cli_option *const[]){&cli_json_option, &cli_charset_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = CLI_ANY_NUMBER,
    .run = info,
};

static void add_type_row(const nd_type *type, void *table)
{
    bool has_aliases = type->aliases != NULL && type->aliases[0] != '\0';
    cli_table_row(table, "%s\t%s%s%s", type->name,
                  type->description == NULL ? "" : type->description, has_aliases ? "; also " : "",
                  has_aliases ? type->aliases : "");
}

static void print_type_json(const nd_type *type, void *unused)
{
    (void)unused;
    char geometry[ND_GEOMETRY_TEXT_SIZE];
    cli_json json = cli_json_begin(stdout);
    cli_json_text(&json, "name", type->name);
    cli_json_text(&json, "filesystem", type->filesystem->name);
    cli_json_text(&json, "description", type->description);
    cli_json_text(&json, "geometry", nd_geometry_describe(&type->geometry, geometry));
    cli_json_open_array(&json, "aliases");
    nd_span rest = nd_span_of_text(type->aliases == NULL ? "" : type->aliases);
    for (nd_span word; nd_text_next_word(&rest, "", &word);) {
        cli_json_span(&json, NULL, word);
    }
    cli_json_close_array(&json);
    cli_json_end(&json);
}

static cli_status types(const cli_call *call)
{
    nd_error error;
    nd_hints hints;
    if (!cli_hints(call, &hints, &error)) {
        return cli_fail(call, &error);
    }
    cli_table table = {.columns = "ll"};
    nd_type_visitor *show = cli_has(call, &cli_json_option) ? print_type_json : add_type_row;
    for (size_t i = 0; nd_filesystem_at(i) != NULL; i++) {
        if (hints.filesystem == NULL || hints.filesystem == nd_filesystem_at(i)) {
            nd_filesystem_at(i)->list_types(&hints, show, &table);
        }
    }
    cli_table_print(&table, stdout);
    return CLI_DONE;
}

const cli_verb cli_types_verb = {
    .name = "types",
    .arguments = "",
    .summary = "list the names that --type takes",
    .examples = "types\n",
    .options = (const cli_option *const[]){&cli_json_option, &cli_diskdefs_option, NULL},
    .run = types,
};
