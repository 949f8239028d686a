#include "ops/explore.h"

#include "content/library.h"

enum { SMALLEST_RAW_DISK = 8 << 10 };

typedef struct explorer {
    const nd_exploring *plan;
    nd_buffer path;
    size_t allowance; /* what may still be unpacked */
    bool has_ended;
} explorer;

static bool explore_volume(explorer *explorer, const nd_volume *volume, unsigned depth,
                           nd_error *error);

static void spend(explorer *explorer, size_t size)
{
    explorer->allowance -= nd_min(size, explorer->allowance);
}

static void visit(explorer *explorer, nd_find *find)
{
    find->path = nd_buffer_text(&explorer->path);
    explorer->has_ended =
        explorer->has_ended || !explorer->plan->visit(find, explorer->plan->context);
}

static bool open_disk(const explorer *explorer, const nd_find *find, nd_image *image)
{
    nd_error ignored;
    nd_span bytes = find->file->bytes;
    nd_image_options options = {.hints = explorer->plan->hints, .access = ND_ACCESS_READ};
    options.hints.type = NULL;
    bool could_be =
        nd_container_detect(bytes) != &nd_raw_container ||
        (bytes.size >= SMALLEST_RAW_DISK && (find->kind->read == NULL || find->kind->load != NULL));
    return could_be && nd_image_open_memory(image, "", bytes, &options, &ignored);
}

/* A library's own problems show only once it is open, so it is opened before it is visited. */
static void explore_inner(explorer *explorer, nd_find *find, const nd_volume *volume)
{
    nd_error problem = {0};
    nd_report findings = {0};
    nd_entry_list list = {0};
    bool is_within_limit = find->depth < ND_MOST_NESTING;
    if (!is_within_limit) {
        nd_error_set(&problem, ND_TOO_LARGE, "packed more than %d times over", ND_MOST_NESTING);
    } else if (volume->type.filesystem->list(volume, &list, &findings, &problem)) {
        (void)nd_report_check(&findings, &problem);
    }
    nd_report_free(&findings);
    nd_entry_list_free(&list);
    nd_find holder = *find;
    holder.problem = find->problem == NULL && problem.status != ND_OK ? &problem : find->problem;
    visit(explorer, &holder);
    if (is_within_limit) {
        (void)explore_volume(explorer, volume, find->depth + 1, &problem);
    }
}

/* Nobody put a disk image on a disk without packing it. */
static void explore_unpacked(explorer *explorer, nd_find find, bool may_be_disk)
{
    nd_error error;
    nd_image image;
    nd_volume library;
    if (find.kind->library != NULL) {
        if (nd_library_mount(&library, find.file, find.kind, &error)) {
            explore_inner(explorer, &find, &library);
            nd_volume_unmount(&library);
            return;
        }
        find.problem = &error;
    } else if (may_be_disk && open_disk(explorer, &find, &image)) {
        find.image = &image;
        explore_inner(explorer, &find, &image.volume);
        nd_image_close(&image);
        return;
    }
    visit(explorer, &find);
}

static void explore_file(explorer *explorer, nd_content stored, nd_find find, bool is_member)
{
    if (explorer->plan->charset != NULL) {
        stored.charset = *explorer->plan->charset;
        stored.is_charset_chosen = true;
    }
    nd_error problem;
    nd_unpacked unpacked;
    size_t most = nd_min(explorer->allowance, ND_MOST_BYTES);
    if (!nd_content_unpack(&stored, most, &unpacked, &problem) && find.problem == NULL) {
        find.problem = &problem;
    }
    spend(explorer, unpacked.work);
    find.stored = stored.bytes;
    find.stored_kind = unpacked.stored_kind;
    find.file = &unpacked.file;
    find.kind = unpacked.kind;
    explore_unpacked(explorer, find, is_member || unpacked.stored_kind->unpack != NULL);
    nd_unpacked_free(&unpacked);
}

static bool read_entry(explorer *explorer, const nd_volume *volume, const nd_find *find,
                       nd_buffer *bytes, nd_error *error)
{
    if (find->depth > 0 && explorer->allowance == 0) {
        return ND_FAIL(error, ND_TOO_LARGE, "the image unpacks to more than the limit of %d MiB",
                       ND_MOST_BYTES_IN_ALL >> 20);
    }
    bool done = volume->type.filesystem->read(volume, find->entry, bytes, error);
    spend(explorer, find->depth > 0 ? bytes->size : 0);
    return done;
}

static bool explore_volume(explorer *explorer, const nd_volume *volume, unsigned depth,
                           nd_error *error)
{
    nd_entry_list list = {0};
    nd_report findings = {0};
    nd_buffer bytes = {0};
    bool done = volume->type.filesystem->list(volume, &list, &findings, error) &&
                nd_report_check(&findings, error);
    nd_charset charset =
        explorer->plan->charset != NULL ? *explorer->plan->charset : volume->charset;
    size_t length = explorer->path.size;
    for (size_t i = 0; i < list.count && !explorer->has_ended; i++) {
        nd_find find = {.depth = depth, .entry = &list.entries[i]};
        if (find.entry->is_folder) {
            continue;
        }
        char shown[ND_SHOWN_PATH_SIZE];
        nd_buffer_append_text(&explorer->path, length > 0 ? "/" : "");
        nd_buffer_append_text(&explorer->path, nd_entry_show(find.entry, charset, shown));
        nd_error problem;
        bytes.size = 0;
        find.problem = read_entry(explorer, volume, &find, &bytes, &problem) ? NULL : &problem;
        explore_file(explorer, nd_content_of_entry(volume, find.entry, nd_buffer_span(&bytes)),
                     find, nd_volume_is_library(volume));
        explorer->path.size = length;
    }
    nd_buffer_free(&bytes);
    nd_report_free(&findings);
    nd_entry_list_free(&list);
    return done;
}

bool nd_explore_volume(const nd_volume *volume, const nd_exploring *plan, nd_error *error)
{
    explorer explorer = {.plan = plan, .allowance = ND_MOST_BYTES_IN_ALL};
    bool done = explore_volume(&explorer, volume, 0, error);
    done = nd_buffer_check(&explorer.path, error) && done;
    nd_buffer_free(&explorer.path);
    return done;
}

void nd_explore_file(const nd_content *file, const nd_exploring *plan)
{
    explorer explorer = {.plan = plan, .allowance = ND_MOST_BYTES_IN_ALL};
    explore_file(&explorer, *file, (nd_find){0}, false);
    nd_buffer_free(&explorer.path);
}
