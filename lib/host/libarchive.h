/*
 * libarchive, loaded when it is first needed. It brings libxml2, ICU and libstdc++ with it, which
 * would triple the run time of every command on a plain image.
 */
#ifndef ND_HOST_LIBARCHIVE_H
#define ND_HOST_LIBARCHIVE_H

#include "base/error.h"

#include <archive.h>
#include <archive_entry.h>

/* Each member is the function with "archive_" before its name. */
typedef struct nd_libarchive {
    void *handle;
    __typeof__(archive_error_string) *error_string;
    __typeof__(archive_format) *format;
    __typeof__(archive_filter_bytes) *filter_bytes;
    __typeof__(archive_read_new) *read_new;
    __typeof__(archive_read_support_format_raw) *read_support_format_raw;
    __typeof__(archive_read_set_seek_callback) *read_set_seek_callback;
    __typeof__(archive_read_open) *read_open;
    __typeof__(archive_read_next_header) *read_next_header;
    __typeof__(archive_read_data) *read_data;
    __typeof__(archive_read_free) *read_free;
    __typeof__(archive_write_new) *write_new;
    __typeof__(archive_write_set_format_filter_by_ext) *write_set_format_filter_by_ext;
    __typeof__(archive_write_set_bytes_in_last_block) *write_set_bytes_in_last_block;
    __typeof__(archive_write_set_options) *write_set_options;
    __typeof__(archive_write_open) *write_open;
    __typeof__(archive_write_header) *write_header;
    __typeof__(archive_write_data) *write_data;
    __typeof__(archive_write_close) *write_close;
    __typeof__(archive_write_free) *write_free;
    __typeof__(archive_entry_new) *entry_new;
    __typeof__(archive_entry_free) *entry_free;
    __typeof__(archive_entry_pathname) *entry_pathname;
    __typeof__(archive_entry_filetype) *entry_filetype;
    __typeof__(archive_entry_size) *entry_size;
    __typeof__(archive_entry_mtime) *entry_mtime;
    __typeof__(archive_entry_set_pathname) *entry_set_pathname;
    __typeof__(archive_entry_set_mode) *entry_set_mode;
    __typeof__(archive_entry_set_size) *entry_set_size;
    __typeof__(archive_entry_set_mtime) *entry_set_mtime;
} nd_libarchive;

bool nd_libarchive_load(nd_libarchive *library, nd_error *error);

/* Calls a function that takes only the archive, by its name. Says if it gave ARCHIVE_OK. */
bool nd_libarchive_call(const nd_libarchive *library, const char *name, struct archive *archive);

/* Puts libarchive's account of its last failure in the error. */
void nd_libarchive_blame(const nd_libarchive *library, struct archive *archive, const char *what,
                         nd_error *error);

#endif
