/* Placing programs in a promdisk. Only blank bytes are written, so a set can be burnt again. */
#ifndef ND_ROM_PROMDISK_BUILDER_H
#define ND_ROM_PROMDISK_BUILDER_H

#include "rom/promdisk.h"

/* Starts as {0}, but for `sizes`. After a failure it is fit only to be freed. */
typedef struct nd_promdisk_builder {
    size_t sizes[ND_PROMDISK_CATALOGUE_SOCKET]; /* of new chips in sockets 0 to 11 */
    nd_promdisk set;
    bool is_new;     /* socket 12 has not been burnt yet */
    unsigned socket; /* where the next command goes */
    size_t offset;
    size_t catalogue_end;
} nd_promdisk_builder;

/* Begins a new set; or goes on with the one in `builder->set`, which has to be sound. */
bool nd_promdisk_begin(nd_promdisk_builder *builder, nd_error *error);

/* Fails for what more room would not help: a bad or taken name, no start address, a bad address. */
bool nd_promdisk_check_command(const nd_promdisk_builder *builder, const char *name,
                               const nd_program *program, nd_error *error);

/* `name` has no extension. In a new set, SYSMON also becomes what a key at power-on runs. */
bool nd_promdisk_add_command(nd_promdisk_builder *builder, const char *name,
                             const nd_program *program, nd_report *report, nd_error *error);

/* Puts FLEX itself in socket 13. A core with no start address is started at its cold start. */
bool nd_promdisk_add_flex(nd_promdisk_builder *builder, const nd_program *program,
                          nd_report *report, nd_error *error);

#endif
