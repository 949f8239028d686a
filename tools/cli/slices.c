#include "cli/slices.h"

#include "cli/output.h"
#include "ops/card.h"

typedef struct contents {
    bool is_known;
    size_t file_count;
    char label[ND_SHOWN_PATH_SIZE];
} contents;

static contents look_into(const nd_image *card, size_t number)
{
    nd_error ignored;
    nd_image image;
    contents contents = {0};
    nd_entry_list list = {0};
    const nd_volume *volume = &image.volume;
    contents.is_known = nd_image_open_slice(&image, card, number, card->source.path, &ignored) &&
                        image.has_volume &&
                        volume->type.filesystem->list(volume, &list, NULL, &ignored);
    if (contents.is_known) {
        nd_volume_info info = {0};
        volume->type.filesystem->describe(volume, &info);
        nd_charset_show_name(volume->charset, info.label, contents.label, sizeof contents.label);
        contents.file_count = list.count;
    }
    nd_entry_list_free(&list);
    nd_image_close(&image);
    return contents;
}

static void print_table(const nd_image *card)
{
    cli_table table = {.columns = "rrrlrl", .indent = "  "};
    cli_print_safely(stdout, card->source.path);
    printf("\n  a card image; choose a slice with --slice\n");
    cli_table_row(&table, "slice\toffset\tbytes\ttype\tfiles\tlabel");
    for (size_t i = 0; i < card->card.slice_count; i++) {
        const nd_cpm_slice *slice = &card->card.slices[i];
        contents contents = look_into(card, i);
        if (contents.is_known) {
            cli_table_row(&table, "%zu\t%zu\t%zu\t%s\t%zu\t%s", i, slice->offset, slice->size,
                          slice->type, contents.file_count, contents.label);
        } else {
            cli_table_row(&table, "%zu\t%zu\t%zu\t%s\t-\t(%s)", i, slice->offset, slice->size,
                          slice->type, slice->is_formatted ? "unreadable" : "not formatted");
        }
    }
    cli_table_print(&table, stdout);
}

static void print_json(const nd_image *card)
{
    cli_json json = cli_json_begin(stdout);
    cli_json_text(&json, "image", card->source.path);
    cli_json_text(&json, "container", card->container->name);
    cli_json_text(&json, "type", NULL);
    cli_json_open_array(&json, "slices");
    for (size_t i = 0; i < card->card.slice_count; i++) {
        const nd_cpm_slice *slice = &card->card.slices[i];
        contents contents = look_into(card, i);
        cli_json_open_object(&json, NULL);
        cli_json_number(&json, "slice", i);
        cli_json_number(&json, "offset", slice->offset);
        cli_json_number(&json, "size", slice->size);
        cli_json_text(&json, "type", slice->type);
        cli_json_boolean(&json, "formatted", slice->is_formatted);
        if (contents.is_known) {
            cli_json_number(&json, "file_count", contents.file_count);
            cli_json_text(&json, "label", contents.label);
        }
        cli_json_close_object(&json);
    }
    cli_json_close_array(&json);
    cli_json_end(&json);
}

void cli_print_slices(const cli_call *call, const nd_image *card)
{
    if (cli_has(call, &cli_json_option)) {
        print_json(card);
    } else {
        print_table(card);
    }
}
