/*
 * What the page calls: a thin face on lib/ops and emu. worker/core.ts is the other side.
 *
 * A function that takes a reply adds fields to its JSON object, and perhaps bytes and findings. If
 * it fails, the page gets the error in place of the fields. Messages are the library's.
 */
#ifndef WEB_FACE_FACE_H
#define WEB_FACE_FACE_H

#include "cli/output.h"
#include "ops/image.h"

#define WEB_EXPORT __attribute__((visibility("default")))

/* What the page supplies. The time is in seconds since 1970, as if the user lived in UTC. */
double page_local_time(void);
void page_progress(const char *what, size_t done, size_t total);
void page_receive(const char *json, size_t json_size, const uint8_t *bytes, size_t size);

/* reply.c */

typedef struct web_reply {
    cli_json json;
    nd_buffer bytes;
    nd_report report;
    nd_error error;
    char *text; /* behind the JSON's stream */
    size_t text_size;
} web_reply;

/* NULL if memory ran out. Sending frees it. */
WEB_EXPORT web_reply *web_reply_begin(void);
WEB_EXPORT void web_reply_send(web_reply *reply, bool done);

/* Files come from the page as the parts of a source, which takes over their bytes. */
WEB_EXPORT nd_source *web_files_begin(size_t count);
WEB_EXPORT void web_files_add(nd_source *files, char *path, uint8_t *bytes, size_t size);
WEB_EXPORT void web_files_free(nd_source *files);

bool web_clock(nd_date *now, nd_error *error);

/* disks.c. A type or a character set of "" is left to the library. */

/* Takes over one file, or the files of one capture. Leaves nothing to close when it fails. */
bool web_open_in_place(nd_image *image, nd_source *files, const char *type, nd_access access,
                       nd_error *error);

WEB_EXPORT bool web_tables(web_reply *reply);
WEB_EXPORT bool web_same_set(web_reply *reply, const char *left, const char *right);

/* These two give a `handle`, which is the image of later calls. */
WEB_EXPORT bool web_open(web_reply *reply, nd_source *files, const char *type, const char *charset,
                         const char *access);
WEB_EXPORT bool web_format(web_reply *reply, const char *path, const char *type);
WEB_EXPORT bool web_close(web_reply *reply, nd_image *image);

WEB_EXPORT bool web_describe(web_reply *reply, nd_image *image);
WEB_EXPORT bool web_survey(web_reply *reply, nd_image *image);
WEB_EXPORT bool web_repair(web_reply *reply, nd_image *image);
WEB_EXPORT bool web_set_label(web_reply *reply, nd_image *image, const char *label);
WEB_EXPORT bool web_copy_system(web_reply *reply, nd_image *image, const nd_image *system);
WEB_EXPORT bool web_store(web_reply *reply, nd_image *image);
WEB_EXPORT bool web_convert(web_reply *reply, nd_image *image, const char *path);

/* files.c. A file is known by its position in the list, as damaged disks have twins. */

/* Adds the list as "files". */
bool web_list(web_reply *reply, const nd_volume *volume);

WEB_EXPORT bool web_show(web_reply *reply, const nd_image *image, size_t position,
                         bool is_charset_chosen);

/* The bytes are those of all the "files", one after another. Positions are 32-bit numbers. */
WEB_EXPORT bool web_extract(web_reply *reply, const nd_image *image, const uint8_t *positions,
                            size_t size);

/* `form` is "bytes", "text" or "program". */
WEB_EXPORT bool web_put(web_reply *reply, nd_image *image, const nd_source *files, const char *form,
                        bool force);
WEB_EXPORT bool web_rename(web_reply *reply, nd_image *image, size_t position, const char *name,
                           bool force);
WEB_EXPORT bool web_remove(web_reply *reply, nd_image *image, const uint8_t *positions, size_t size,
                           bool force);

#endif
