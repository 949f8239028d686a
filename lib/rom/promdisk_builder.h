/*
 * Placing commands in a promdisk, and taking them out. Adding writes only blank bytes, so the chips
 * can be burnt again as they are. Removing sets bits in socket 12 alone.
 */
#ifndef ND_ROM_PROMDISK_BUILDER_H
#define ND_ROM_PROMDISK_BUILDER_H

#include "rom/promdisk.h"

/* Starts as {0}, but for `sizes`. After a failure it is fit only to be freed. */
typedef struct nd_promdisk_builder {
    size_t sizes[ND_PROMDISK_CATALOGUE_SOCKET]; /* of new chips in sockets 0 to 11; 0 for 32K */
    nd_promdisk set;
    bool is_new;     /* socket 12 has not been burnt yet, or must be erased anyway */
    unsigned socket; /* where the next command goes */
    size_t offset;
    size_t catalogue_end;
} nd_promdisk_builder;

/* Begins a new set; or goes on with the one in `builder->set`, which has to be sound. */
bool nd_promdisk_begin(nd_promdisk_builder *builder, nd_error *error);

/* Fails for what more room would not help: a bad name or program; ND_EXISTS for a taken name. */
bool nd_promdisk_check_command(const nd_promdisk_builder *builder, const char *name,
                               const nd_program *program, nd_error *error);

/* `name` has no extension. In a new set, SYSMON also becomes what a key at power-on runs.
 * ND_FULL leaves the builder as it was. */
bool nd_promdisk_add_command(nd_promdisk_builder *builder, const char *name,
                             const nd_program *program, nd_report *report, nd_error *error);

/* A chip that is left with no command is taken out of the set. */
bool nd_promdisk_remove_command(nd_promdisk_builder *builder, const char *name, nd_error *error);

/* Where in socket 12 a command's entry is; `catalogue_end` if it has none. */
size_t nd_promdisk_find_entry(const nd_promdisk_builder *builder, const char *name);

/* Moves a command's entry to where an earlier one is or was. */
void nd_promdisk_move_entry(nd_promdisk_builder *builder, const char *name, size_t offset);

#endif
