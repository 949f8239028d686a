/* catalog: every image of a collection with its files, as a listing, a web site or its twins. */
#include "cli/collection.h"
#include "cli/entries.h"
#include "diskimg/program.h"
#include "host/file.h"
#include "ops/site.h"
#include "ops/twins.h"

#include <stdlib.h>

enum { SHORT_DIGEST = 8 };

static const cli_option duplicates_option = {
    .name = "duplicates", .help = "list twin disks, twin files and versions of one name instead"};
static const cli_option html_option = {
    .name = "html", .value = "DIR", .help = "write a web site into DIR instead"};

typedef struct cataloguing cataloguing;
typedef cli_status record_work(const cataloguing *, const cli_item *, const nd_catalog_record *);

struct cataloguing {
    const cli_call *call;
    record_work *use;
    nd_site site;
    nd_site_index index; /* these two are for the main thread */
    nd_twins twins;
};

static void print_json(const cli_item *item, const nd_catalog_record *record)
{
    bool has_volume = record->type[0] != '\0';
    cli_json json = cli_json_begin(item->results);
    cli_json_text(&json, "image", record->path);
    cli_json_text(&json, "container", record->container);
    cli_json_text(&json, "type", has_volume ? record->type : NULL);
    cli_json_text(&json, "label", has_volume ? record->label : NULL);
    cli_json_text(&json, "health", nd_health_name(record->health));
    cli_json_text(&json, "problem",
                  record->health == ND_HEALTH_SOUND ? NULL : record->problem.message);
    cli_json_open_array(&json, "files");
    for (size_t i = 0; i < record->list.count; i++) {
        const nd_file_facts *facts = &record->facts[i];
        cli_json_open_object(&json, NULL);
        cli_entry_json(&json, &item->image->volume, &record->list.entries[i], facts->content);
        cli_json_text(&json, "sha1", facts->is_whole ? facts->sha1 : NULL);
        cli_json_close_object(&json);
    }
    cli_json_close_array(&json);
    cli_json_end(&json);
}

static void print_table(const cli_item *item, const nd_catalog_record *record)
{
    nd_buffer title = {0};
    nd_buffer_printf(&title, "%s: %s%s%s%s%s", record->path, record->type,
                     record->type[0] == '\0' ? "" : ", ", record->label,
                     record->label[0] == '\0' ? "" : ", ", nd_health_name(record->health));
    if (record->health != ND_HEALTH_SOUND) {
        nd_buffer_printf(&title, " (%s)", record->problem.message);
    }
    cli_print_safely(item->results, nd_buffer_text(&title));
    putc('\n', item->results);
    nd_buffer_free(&title);

    cli_table table = {.columns = CLI_ENTRY_COLUMNS, .indent = "  "};
    for (size_t i = 0; i < record->list.count; i++) {
        const nd_entry *entry = &record->list.entries[i];
        const nd_file_facts *facts = &record->facts[i];
        const char *lack = entry->is_folder ? "" : "unreadable";
        cli_entry_row(&table, &item->image->volume, entry, facts->is_whole ? facts->sha1 : lack,
                      facts->content);
    }
    cli_table_print(&table, item->results);
}

static cli_status print_record(const cataloguing *job, const cli_item *item,
                               const nd_catalog_record *record)
{
    (cli_has(job->call, &cli_json_option) ? print_json : print_table)(item, record);
    return CLI_DONE;
}

static cli_status catalogue_item(const cli_item *item, void *context)
{
    const cataloguing *job = context;
    nd_catalog_record record;
    nd_catalog_examine(&record, item->path, item->image, item->failure);
    bool is_bad = record.health == ND_HEALTH_DAMAGED || record.health == ND_HEALTH_UNREADABLE;
    if (is_bad && job->use != print_record) {
        cli_item_say(item, ": %s (%s)", nd_health_name(record.health), record.problem.message);
    }
    cli_status status = job->use(job, item, &record);
    nd_catalog_record_free(&record);
    return cli_worst(status, is_bad ? CLI_NO : CLI_DONE);
}

/* `kept` is NULL if there was no memory for it. */
static bool keep(const cli_item *item, void *kept)
{
    if (kept != NULL && cli_item_keep(item, kept)) {
        return true;
    }
    cli_item_say(item, ": out of memory");
    free(kept);
    return false;
}

static cli_status note_twins(const cataloguing *job, const cli_item *item,
                             const nd_catalog_record *record)
{
    (void)job;
    return item->image == NULL || keep(item, nd_twin_sheet_make(record, item->image)) ? CLI_DONE
                                                                                      : CLI_FAILED;
}

static void gather_twins(void *sheet, void *context)
{
    nd_twins_add(&((cataloguing *)context)->twins, sheet);
}

static void print_group_json(const nd_twin_group *group, void *context)
{
    static const char *const kinds[] = {
        [ND_TWIN_DISKS] = "twin-disks", [ND_TWIN_FILES] = "twin-files", [ND_VERSIONS] = "versions"};
    (void)context;
    cli_json json = cli_json_begin(stdout);
    cli_json_text(&json, "kind", kinds[group->kinship]);
    cli_json_open_array(&json, "members");
    for (size_t i = 0; i < group->count; i++) {
        const nd_twin *twin = group->members[i];
        char date[ND_DATE_TEXT_SIZE];
        cli_json_open_object(&json, NULL);
        cli_json_text(&json, "image", twin->image);
        if (twin->path != NULL) {
            cli_json_text(&json, "path", twin->path);
            cli_json_number(&json, "size", twin->size);
            cli_json_text(&json, "date", nd_date_format(twin->date, date)[0] == '\0' ? NULL : date);
            cli_json_text(&json, "sha1", twin->sha1);
        }
        cli_json_close_object(&json);
    }
    cli_json_close_array(&json);
    cli_json_end(&json);
}

static void print_group(const nd_twin_group *group, void *context)
{
    (void)context;
    if (group->is_implied) {
        return;
    }
    if (group->kinship == ND_VERSIONS) {
        printf("versions of %s:\n", nd_path_name(group->members[0]->path));
    } else {
        printf("twin %s:\n", group->kinship == ND_TWIN_DISKS ? "disks" : "files");
    }
    cli_table table = {.columns = group->kinship == ND_TWIN_DISKS ? "l" : "lrll", .indent = "  "};
    for (size_t i = 0; i < group->count; i++) {
        const nd_twin *twin = group->members[i];
        char date[ND_DATE_TEXT_SIZE];
        if (twin->path == NULL) {
            cli_table_row(&table, "%s", twin->image);
        } else {
            cli_table_row(&table, "%.*s\t%zu\t%s\t%s/%s", SHORT_DIGEST, twin->sha1, twin->size,
                          nd_date_format(twin->date, date), twin->image, twin->path);
        }
    }
    cli_table_print(&table, stdout);
}

static cli_status list_duplicates(cataloguing *job, cli_collection *collection)
{
    nd_error error;
    job->use = note_twins;
    collection->gather = gather_twins;
    cli_status status = cli_work_through(job->call, 0, collection);
    bool done = nd_twins_find(&job->twins,
                              cli_has(job->call, &cli_json_option) ? print_group_json : print_group,
                              NULL, &error);
    nd_twins_free(&job->twins);
    return done ? status : cli_fail(job->call, &error);
}

static bool write_page(const char *path, nd_span bytes, void *context, nd_error *error)
{
    const cli_call *call = ((const cataloguing *)context)->call;
    return nd_host_put(cli_value(call, &html_option), path, bytes, (nd_date){0}, true, error);
}

static cli_status write_disk(const cataloguing *job, const cli_item *item,
                             const nd_catalog_record *record)
{
    nd_error error;
    nd_site_index piece;
    if (!nd_site_write_disk(&job->site, record, item->below, item->image, &piece, &error)) {
        cli_item_say(item, ": %s", error.message);
        nd_site_index_free(&piece);
        return CLI_FAILED;
    }
    nd_site_index *kept = malloc(sizeof piece);
    if (!keep(item, kept == NULL ? NULL : memcpy(kept, &piece, sizeof piece))) {
        nd_site_index_free(&piece);
        return CLI_FAILED;
    }
    return CLI_DONE;
}

static void gather_index(void *piece, void *context)
{
    nd_site_index_join(&((cataloguing *)context)->index, piece);
    nd_site_index_free(piece);
    free(piece);
}

/* An empty index claims the folder, so that nobody's own site is written over unasked. */
static cli_status write_site(cataloguing *job, cli_collection *collection)
{
    const cli_call *call = job->call;
    const char *folder = cli_value(call, &html_option);
    nd_error error;
    job->use = write_disk;
    job->site = (nd_site){.write = write_page, .context = job};
    collection->gather = gather_index;
    collection->output = folder;
    if (!cli_hints(call, &job->site.hints, &error) || !nd_host_make_folder(folder, &error) ||
        !nd_host_put(folder, ND_SITE_INDEX, nd_span_of_text(""), (nd_date){0},
                     cli_has(call, &cli_force_option), &error)) {
        return cli_fail(call, &error);
    }
    cli_status status = cli_work_through(call, 0, collection);
    bool done = nd_site_write_index(&job->site, &job->index, &error);
    if (done) {
        cli_say(call, "%s/" ND_SITE_INDEX ": disks: %zu, files: %zu", folder, job->index.disk_count,
                job->index.file_count);
    }
    nd_site_index_free(&job->index);
    return done ? status : cli_fail(call, &error);
}

static cli_status catalog(const cli_call *call)
{
    cataloguing job = {.call = call, .use = print_record};
    bool is_site = cli_has(call, &html_option);
    cli_collection collection = {
        .work = catalogue_item,
        .context = &job,
        .takes_libraries = true,
        .takes_inner_disks = !is_site, /* a library's page has their files */
    };
    if (is_site && (cli_has(call, &duplicates_option) || cli_has(call, &cli_json_option))) {
        return cli_misuse(call, "--html goes with neither --duplicates nor --json");
    }
    if (is_site) {
        return write_site(&job, &collection);
    }
    return cli_has(call, &duplicates_option) ? list_duplicates(&job, &collection)
                                             : cli_work_through(call, 0, &collection);
}

const cli_verb diskimg_catalog_verb = {
    .name = "catalog",
    .arguments = "PATH...",
    .summary = "list every image in folders and archives, with its files",
    .details =
        "Works on all cores, and prints in a stable order: each image's type, label and health, "
        "and each file's size, date, SHA-1 and content. Files that are plainly no images are "
        "passed "
        "over. The web site has an index with a search, and a page for each disk and each readable "
        "file. The exit status is 1 if any image is damaged or unreadable.",
    .examples = "catalog disk.dsk\n"
                "catalog . --json\n"
                "catalog . --duplicates\n"
                "catalog . --html site\n",
    .options = (const cli_option *const[]){&duplicates_option, &html_option, &cli_json_option,
                                           &cli_force_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = CLI_ANY_NUMBER,
    .run = catalog,
};
