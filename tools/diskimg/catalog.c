/* catalog: every image of a collection, with its files. */
#include "base/digest.h"
#include "cli/collection.h"
#include "cli/entries.h"
#include "diskimg/program.h"

typedef struct record {
    const char *path;
    const nd_image *image;   /* NULL if it could not be opened */
    const nd_volume *volume; /* NULL if it has no known file system */
    const char *health;
    nd_error problem; /* what is wrong, if anything */
    char label[ND_SHOWN_PATH_SIZE];
    nd_entry_list list;
    nd_buffer scratch;
} record;

static bool examine(record *record)
{
    const nd_volume *volume = record->volume;
    nd_volume_info info = {0};
    volume->type.filesystem->describe(volume, &info);
    nd_charset_show_name(volume->charset, info.label, record->label, sizeof record->label);
    return volume->type.filesystem->list(volume, &record->list, NULL, &record->problem) &&
           nd_image_is_sound(record->image, &record->problem);
}

/* NULL for a folder, and for a file that cannot be read whole. */
static const char *digest_of(record *record, const nd_entry *entry, char sha1[ND_SHA1_TEXT_SIZE])
{
    nd_error ignored;
    record->scratch.size = 0;
    return !entry->is_folder && record->volume->type.filesystem->read(record->volume, entry,
                                                                      &record->scratch, &ignored)
               ? nd_sha1(nd_buffer_span(&record->scratch), sha1)
               : NULL;
}

static void print_json(record *record, FILE *results)
{
    char sha1[ND_SHA1_TEXT_SIZE];
    cli_json json = cli_json_begin(results);
    cli_json_text(&json, "image", record->path);
    cli_json_text(&json, "container",
                  record->image == NULL ? NULL : record->image->container->name);
    cli_json_text(&json, "type", record->volume == NULL ? NULL : record->volume->type.name);
    cli_json_text(&json, "label", record->volume == NULL ? NULL : record->label);
    cli_json_text(&json, "health", record->health);
    cli_json_text(&json, "problem",
                  record->problem.status == ND_OK ? NULL : record->problem.message);
    cli_json_open_array(&json, "files");
    for (size_t i = 0; record->volume != NULL && i < record->list.count; i++) {
        cli_json_open_object(&json, NULL);
        cli_entry_json(&json, record->volume, &record->list.entries[i]);
        cli_json_text(&json, "sha1", digest_of(record, &record->list.entries[i], sha1));
        cli_json_close_object(&json);
    }
    cli_json_close_array(&json);
    cli_json_end(&json);
}

static void print_table(record *record, FILE *results)
{
    nd_buffer title = {0};
    nd_buffer_printf(&title, "%s: ", record->path);
    if (record->volume != NULL) {
        nd_buffer_printf(&title, "%s, %s%s", record->volume->type.name, record->label,
                         record->label[0] == '\0' ? "" : ", ");
    }
    nd_buffer_append_text(&title, record->health);
    if (record->problem.status != ND_OK) {
        nd_buffer_printf(&title, " (%s)", record->problem.message);
    }
    cli_print_safely(results, nd_buffer_text(&title));
    putc('\n', results);
    nd_buffer_free(&title);

    cli_table table = {.columns = CLI_ENTRY_COLUMNS, .indent = "  "};
    for (size_t i = 0; record->volume != NULL && i < record->list.count; i++) {
        const nd_entry *entry = &record->list.entries[i];
        char sha1[ND_SHA1_TEXT_SIZE];
        const char *digest = digest_of(record, entry, sha1);
        cli_entry_row(&table, record->volume, entry,
                      digest != NULL     ? digest
                      : entry->is_folder ? ""
                                         : "unreadable");
    }
    cli_table_print(&table, results);
}

static cli_status catalogue_image(const char *path, nd_image *image, const nd_error *failure,
                                  FILE *results, const void *call)
{
    record record = {.path = path, .image = image};
    cli_status status = CLI_DONE;
    if (image == NULL) {
        record.health = "unreadable";
        record.problem = *failure;
        status = CLI_NO;
    } else if (!image->has_volume) {
        record.health = "unknown";
        record.problem = image->no_volume;
    } else {
        record.volume = &image->volume;
        record.health = examine(&record) ? "sound" : "damaged";
        status = record.problem.status == ND_OK ? CLI_DONE : CLI_NO;
    }
    if (cli_has(call, &cli_json_option)) {
        print_json(&record, results);
    } else {
        print_table(&record, results);
    }
    nd_entry_list_free(&record.list);
    nd_buffer_free(&record.scratch);
    return status;
}

static cli_status catalog(const cli_call *call)
{
    return cli_work_through(call, catalogue_image, call);
}

const cli_verb diskimg_catalog_verb = {
    .name = "catalog",
    .arguments = "PATH...",
    .summary = "list every image in folders and archives, with its files",
    .details =
        "Works on all cores, and prints in a stable order: each image's type, label and health, "
        "and each file's size, date and SHA-1. Files that are plainly no images are passed "
        "over. The exit status is 1 if any image is damaged or unreadable.",
    .examples = "catalog disk.dsk\n"
                "catalog . --json\n",
    .options = (const cli_option *const[]){&cli_json_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = CLI_ANY_NUMBER,
    .run = catalog,
};
