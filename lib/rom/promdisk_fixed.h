/* The programs with a place of their own: two that the monitor runs from socket 12, and FLEX. */
#ifndef ND_ROM_PROMDISK_FIXED_H
#define ND_ROM_PROMDISK_FIXED_H

#include "rom/promdisk.h"

/* Fails with ND_FULL unless a program fits the place that a key at power-on runs. */
bool nd_promdisk_check_power_on(const nd_program *program, nd_error *error);

/* Puts a program that fits in that place; or ours, for NULL. */
void nd_promdisk_write_power_on(nd_promdisk *set, const nd_program *program);

/* Gives a new socket 12 its mark and our two programs. */
void nd_promdisk_write_monitor_programs(nd_promdisk *set);

/* Replaces the function-key program of release 1.0.0, if it is there. The chip needs erasing. */
void nd_promdisk_mend_function_key(nd_promdisk *set);

/* Where `set` has our programs and `from` has its owner's own, copies those. */
bool nd_promdisk_copy_monitor_programs(nd_promdisk *set, const nd_promdisk *from, nd_error *error);

/* Whether a program is FLEX itself, for any processor. */
bool nd_promdisk_is_flex(const nd_program *program);

/* Puts FLEX in an empty socket 13. A core with no start address is started at its cold start. */
bool nd_promdisk_write_flex(nd_promdisk *set, const nd_program *program, nd_report *report,
                            nd_error *error);

/* The part of nd_promdisk_verify that concerns these programs. */
bool nd_promdisk_verify_fixed(const nd_promdisk *set, const nd_promdisk_listing *listing,
                              nd_report *report, nd_error *error);

#endif
