/* The operations of nd_abc_filesystem, by the file that has them. fs/filesystem.h explains each. */
#ifndef ND_FS_ABC_OPERATIONS_H
#define ND_FS_ABC_OPERATIONS_H

#include "fs/filesystem.h"

/* types.c and probe.c */
void nd_abc_list_types(const nd_hints *hints, nd_type_visitor *visit, void *context);
bool nd_abc_parse_type(const nd_hints *hints, const char *name, nd_type *type);
void nd_abc_probe(nd_disk *disk, const nd_hints *hints, const nd_type *wanted,
                  nd_reading_visitor *offer, void *context);

/* volume.c */
bool nd_abc_format_volume(nd_volume *volume, nd_error *error);
void nd_abc_describe(const nd_volume *volume, nd_volume_info *info);
bool nd_abc_check_writable(const nd_volume *volume, nd_error *error);
bool nd_abc_set_label(nd_volume *volume, const nd_volume_info *info, nd_error *error);

/* directory.c */
const char *nd_abc_doubt_name(const char *name);

/* tree.c and file.c */
bool nd_abc_list(const nd_volume *volume, nd_entry_list *list, nd_report *report, nd_error *error);
bool nd_abc_read(const nd_volume *volume, const nd_entry *entry, nd_buffer *bytes, nd_error *error);

/* change.c */
bool nd_abc_create(nd_volume *volume, const nd_entry *model, nd_span bytes, nd_error *error);
bool nd_abc_make_folder(nd_volume *volume, const nd_entry *model, nd_error *error);
bool nd_abc_remove(nd_volume *volume, const nd_entry *entry, nd_error *error);
bool nd_abc_rename(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                   nd_error *error);
bool nd_abc_set_attributes(nd_volume *volume, const nd_entry *entry, unsigned attributes,
                           nd_error *error);

/* deleted.c */
bool nd_abc_list_deleted(const nd_volume *volume, nd_entry_list *list, nd_error *error);
bool nd_abc_read_deleted(const nd_volume *volume, const nd_entry *entry, nd_buffer *bytes,
                         nd_error *error);
bool nd_abc_undelete(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                     nd_error *error);

/* survey.c, check.c and repair.c */
void nd_abc_map_sectors(const nd_volume *volume, nd_use_visitor *visit, void *context);
bool nd_abc_check(const nd_volume *volume, nd_report *report, nd_error *error);
bool nd_abc_repair(nd_volume *volume, nd_report *report, nd_error *error);

/* startup.c */
bool nd_abc_has_system(const nd_volume *volume);
bool nd_abc_copy_system(nd_volume *volume, const nd_volume *from, nd_report *report,
                        nd_error *error);
bool nd_abc_get_autostart(const nd_volume *volume, nd_buffer *command, nd_report *report,
                          nd_error *error);
bool nd_abc_set_autostart(nd_volume *volume, const char *command, bool force, nd_error *error);

/* text.c */
bool nd_abc_is_text(nd_span stored);
void nd_abc_decode_text(nd_span stored, nd_buffer *text);
bool nd_abc_encode_text(nd_span text, nd_buffer *stored, nd_error *error);

#endif
