/*
 * The files of a volume, made fit to read. ND_DAMAGED leaves as much as could be made out.
 * Messages and findings name the file. A report may be NULL.
 */
#ifndef ND_OPS_READABLE_H
#define ND_OPS_READABLE_H

#include "ops/files.h"

enum nd_show_flag {
    ND_SHOW_CHOSEN_CHARSET = 1 << 0, /* the user chose the volume's, so it holds for every kind */
    ND_SHOW_ONLY_READABLE = 1 << 1, /* ND_UNSUPPORTED in place of a hex dump or a list of members */
};

/* Appends any file as UTF-8 with LF: unpacked, listed, disassembled, or else dumped in hex. */
bool nd_file_show(const nd_volume *volume, const nd_entry *entry, unsigned flags, nd_buffer *utf8,
                  nd_report *report, nd_error *error);

/*
 * As nd_file_read, but undoes squeeze, crunch and CrLZH, and then gives `entry` the name that the
 * packer stored.
 */
bool nd_file_unpack(const nd_volume *volume, nd_entry *entry, unsigned flags, nd_buffer *bytes,
                    nd_report *report, nd_error *error);

#endif
