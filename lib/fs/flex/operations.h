/* The operations of nd_flex_filesystem, by the file that has them. fs/filesystem.h describes them.
 */
#ifndef ND_FS_FLEX_OPERATIONS_H
#define ND_FS_FLEX_OPERATIONS_H

#include "fs/filesystem.h"
#include "fs/flex/names.h"

/* probe.c */
void nd_flex_probe(nd_disk *disk, const nd_hints *hints, const nd_type *wanted,
                   nd_reading_visitor *offer, void *context);

/* Fails for a MiniFLEX dump that lacks a sector on each track, so that all are out of place. */
bool nd_flex_check_alignment(const nd_flex_disk *disk, nd_error *error);

/* files.c */
bool nd_flex_list(const nd_volume *volume, nd_entry_list *list, nd_report *report, nd_error *error);
bool nd_flex_read_file(const nd_volume *volume, const nd_entry *entry, nd_buffer *bytes,
                       nd_error *error);
bool nd_flex_create(nd_volume *volume, const nd_entry *model, nd_span bytes, nd_error *error);
bool nd_flex_remove(nd_volume *volume, const nd_entry *entry, nd_error *error);
bool nd_flex_set_attributes(nd_volume *volume, const nd_entry *entry, unsigned attributes,
                            nd_error *error);

/* Fills in the entry of the root's file of exactly that name, if there is one. */
bool nd_flex_look_up(const nd_volume *volume, const char *name, nd_entry *entry);

/*
 * Stores an entry in a folder, after adding `count` sectors with the bytes to it. Returns its slot.
 * Nothing changes unless all is sure to fit.
 */
size_t nd_flex_enter(nd_flex_directory *directory, size_t folder,
                     const uint8_t model[ND_FLEX_ENTRY_SIZE], size_t count, nd_span bytes,
                     nd_error *error);

/* Adds whole sectors to the end of a sound file. A random file's map is left as it was. */
bool nd_flex_append(nd_flex_directory *directory, size_t slot, nd_span bytes, nd_error *error);

/* folder.c */
bool nd_flex_make_folder(nd_volume *volume, const nd_entry *model, nd_error *error);
bool nd_flex_remove_folder(nd_flex_directory *directory, size_t folder, nd_error *error);
bool nd_flex_rename(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                    nd_error *error);

/* Finds the model's folder, in which no slot but its own may have the name in `field`. */
bool nd_flex_find_place(const nd_flex_directory *directory, const nd_entry *model,
                        const uint8_t *field, size_t own_slot, size_t *folder, nd_error *error);

/* deleted.c */
bool nd_flex_list_deleted(const nd_volume *volume, nd_entry_list *list, nd_error *error);
bool nd_flex_undelete(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                      nd_error *error);

/* check.c and repair.c */
void nd_flex_map_use(const nd_volume *volume, nd_use_visitor *visit, void *context);
void nd_flex_check_folders(const nd_flex_directory *directory, nd_report *report);
bool nd_flex_check(const nd_volume *volume, nd_report *report, nd_error *error);
bool nd_flex_repair(nd_volume *volume, nd_report *report, nd_error *error);

/* boot.c */
bool nd_flex_looks_bootable(const nd_volume *volume);
bool nd_flex_copy_system(nd_volume *volume, const nd_volume *from, nd_report *report,
                         nd_error *error);
bool nd_flex_get_autostart(const nd_volume *volume, nd_buffer *command, nd_report *report,
                           nd_error *error);
bool nd_flex_set_autostart(nd_volume *volume, const char *command, bool force, nd_error *error);

/* text.c */
void nd_flex_decode_text(nd_span stored, nd_buffer *text);
bool nd_flex_encode_text(nd_span text, nd_buffer *stored, nd_error *error);

#endif
