/* What an entry leads to: a file or a subdirectory, in whatever state it is. */
#ifndef ND_FS_ABC_FILE_H
#define ND_FS_ABC_FILE_H

#include "fs/abc/chain.h"
#include "fs/abc/directory.h"

typedef struct nd_abc_file {
    nd_abc_header header;
    unsigned records; /* all within the chain, which is empty if nothing of the file was found */
    bool may_run_on;  /* the sector after them has its prefix too, and nothing tells why */
    nd_abc_chain chain;
} nd_abc_file;

typedef enum nd_abc_ending { ND_ABC_ENDS, ND_ABC_IS_CUT, ND_ABC_MAY_END } nd_abc_ending;

/* What whole records say of themselves, if the name is that of a kind with a known end. */
nd_abc_ending nd_abc_judge_ending(const char *name, nd_span stored);

/* Finds as much of a file as its entry, its header and its prefixes lead to. */
void nd_abc_open(const nd_volume *volume, const nd_abc_slot *slot, nd_abc_file *file);

/* The records in a chain, by the length in its entry or, if that is 0, by the prefixes. */
unsigned nd_abc_count_records(const nd_volume *volume, const nd_abc_chain *chain, unsigned length);

/* Whether a chain has no more clusters than the DOS leaves with that many records. */
bool nd_abc_is_trimmed(const nd_volume *volume, const nd_abc_chain *chain, unsigned records);

/* The length that this disk's DOS would record. */
unsigned nd_abc_length_for(const nd_volume *volume, unsigned records);

/*
 * Goes through an opened file, appends its records to `bytes` and reports its faults under the
 * name `shown`. Any of the three may be NULL. True if the file is whole.
 */
bool nd_abc_read_file(const nd_volume *volume, const nd_abc_slot *slot, const nd_abc_file *file,
                      nd_buffer *bytes, const char *shown, nd_report *report);

/* Likewise, with the first damage as an error. */
bool nd_abc_read_whole(const nd_volume *volume, const nd_abc_slot *slot, const nd_abc_file *file,
                       nd_buffer *bytes, nd_error *error);

/* A free slot with the folder, name and attributes of `model`. ND_EXISTS if the name is taken. */
bool nd_abc_new_slot(const nd_volume *volume, const nd_entry *model, bool is_folder,
                     nd_abc_slot *slot, nd_error *error);

/* Writes a new file and its entry, at the directory and id that the slot has. */
bool nd_abc_write_file(nd_volume *volume, nd_abc_slot *slot, nd_span bytes, nd_error *error);

/* Enters records that are on the disk already as the slot's file, and marks them as taken. */
void nd_abc_adopt(nd_volume *volume, nd_abc_slot *slot, nd_abc_chain *chain, unsigned records);

/* The clusters that a subdirectory needs, whatever its header says. False if they do not exist. */
bool nd_abc_folder_chain(const nd_volume *volume, const nd_abc_slot *slot, nd_abc_chain *chain);

/* Whether the sector after the header at a cluster is a subdirectory's link; and whose it is. */
bool nd_abc_read_link(const nd_volume *volume, unsigned cluster, uint8_t *id, unsigned *parent);

/* Whether the entry of a subdirectory leads to one at all; and whether all about it agrees. */
bool nd_abc_is_folder(const nd_volume *volume, const nd_abc_slot *slot);
bool nd_abc_is_sound_folder(const nd_volume *volume, const nd_abc_slot *slot);

/* Writes the header, link and entry of a subdirectory whose own entries are in place. */
void nd_abc_adopt_folder(nd_volume *volume, nd_abc_slot *slot);

#endif
