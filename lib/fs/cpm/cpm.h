/* The operations of nd_cpm_filesystem, by the file that has them. fs/filesystem.h explains them. */
#ifndef ND_FS_CPM_CPM_H
#define ND_FS_CPM_CPM_H

#include "fs/cpm/directory.h"

/* An entry's `native` has the flags of the stem, and this for a name that a CP/M disk has held. */
enum { ND_CPM_NATIVE_NAME = 1 << ND_STEM_LENGTH };

/* cpm.c; a type holds its definition, as a guessed one has no other home. */
nd_type nd_cpm_type_of(const nd_cpm_definition *definition, const nd_geometry *geometry);
nd_cpm_definition nd_cpm_definition_of(const nd_type *type);

/* probe.c */
void nd_cpm_guess(nd_disk *disk, nd_reading_visitor *offer, void *context);
void nd_cpm_probe(nd_disk *disk, const nd_hints *hints, const nd_type *wanted,
                  nd_reading_visitor *offer, void *context);

/* Appends the layout that the content shows as a diskdef, with evidence and doubts as comments. */
bool nd_cpm_explain(nd_disk *disk, const nd_hints *hints, nd_buffer *text, nd_error *error);

/* read.c */
nd_entry nd_cpm_entry_of(const nd_cpm_directory *directory, const nd_cpm_file *file);
const char *nd_cpm_show(const nd_volume *volume, const nd_cpm_file *file,
                        char shown[ND_SHOWN_PATH_SIZE]);
bool nd_cpm_list(const nd_volume *volume, nd_entry_list *list, nd_report *report, nd_error *error);
bool nd_cpm_list_deleted(const nd_volume *volume, nd_entry_list *list, nd_error *error);
bool nd_cpm_read(const nd_volume *volume, const nd_entry *entry, nd_buffer *bytes, nd_error *error);
void nd_cpm_map(const nd_volume *volume, nd_use_visitor *visit, void *context);

/* The length of a file up to the last record that is on the disk. */
size_t nd_cpm_readable_records(const nd_cpm_layout *layout, const nd_cpm_file *file);

/* Whether a block of an erased file still holds its data. */
bool nd_cpm_is_left(const nd_cpm_directory *directory, const nd_cpm_file *file,
                    const nd_cpm_walk *walk);

/* write.c */
bool nd_cpm_create(nd_volume *volume, const nd_entry *model, nd_span bytes, nd_error *error);
bool nd_cpm_remove(nd_volume *volume, const nd_entry *entry, nd_error *error);
bool nd_cpm_rename(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                   nd_error *error);
bool nd_cpm_undelete(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                     nd_error *error);
bool nd_cpm_set_attributes(nd_volume *volume, const nd_entry *entry, unsigned attributes,
                           nd_error *error);

/* Gives a raw image that is cut short its full size. */
bool nd_cpm_grow_image(nd_cpm_layout *layout, nd_error *error);

/* Shortens a file in its slots, which are yet to be stored. */
void nd_cpm_cut(const nd_cpm_layout *layout, const nd_cpm_file *file, size_t records);

/* stamps.c; a date is stored only if the directory has room for stamps. */
nd_date nd_cpm_date(const nd_cpm_directory *directory, size_t position);
void nd_cpm_set_date(nd_cpm_directory *directory, size_t position, nd_date date);
void nd_cpm_describe_label(const nd_cpm_directory *directory, nd_volume_info *info);
bool nd_cpm_set_label(nd_volume *volume, const nd_volume_info *info, nd_error *error);

/* check.c; the first two are the parts of it that a listing and a read need. */
void nd_cpm_check_slots(const nd_cpm_directory *directory, nd_report *report);
void nd_cpm_check_data(const nd_cpm_directory *directory, const nd_cpm_file *file, const char *name,
                       nd_report *report);
bool nd_cpm_is_damaged(const nd_cpm_directory *directory, const nd_cpm_file *file);
bool nd_cpm_check_writable(const nd_volume *volume, nd_error *error);
bool nd_cpm_check(const nd_volume *volume, nd_report *report, nd_error *error);

/* flips.c */
void nd_cpm_undo_flips(const nd_volume *volume, nd_report *report);

/* repair.c */
bool nd_cpm_repair(nd_volume *volume, nd_report *report, nd_error *error);

/* system.c */
bool nd_cpm_looks_bootable(const nd_cpm_layout *layout);
bool nd_cpm_copy_system(nd_volume *volume, const nd_volume *from, nd_report *report,
                        nd_error *error);
bool nd_cpm_get_autostart(const nd_volume *volume, nd_buffer *command, nd_report *report,
                          nd_error *error);
bool nd_cpm_set_autostart(nd_volume *volume, const char *command, bool force, nd_error *error);

/* contents.c */
void nd_cpm_decode_text(nd_span stored, nd_buffer *text);
bool nd_cpm_encode_text(nd_span text, nd_buffer *stored, nd_error *error);
bool nd_cpm_encode_program(const nd_program *program, nd_buffer *stored, nd_report *report,
                           nd_error *error);

#endif
