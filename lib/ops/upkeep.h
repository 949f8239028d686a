/*
 * Jobs on a disk as a whole: examining and repairing it, its label and system, and moving it to
 * another size. Messages name the images. A report may be NULL unless it is the job's result.
 */
#ifndef ND_OPS_UPKEEP_H
#define ND_OPS_UPKEEP_H

#include "ops/image.h"

/* Appends all that is wrong with container and volume. */
bool nd_image_examine(const nd_image *image, nd_report *findings, nd_error *error);

/* An oddity, such as orphaned data, is worth a repair too; but only damage is worth a refusal. */
bool nd_image_wants_repair(const nd_image *image, const nd_report *findings);

/*
 * For an image with ND_ACCESS_REPAIR. Reports each change, and then what is still wrong. Refuses to
 * lose a file that can be read whole; the image must then be closed without saving.
 */
bool nd_image_repair(nd_image *image, nd_report *repairs, nd_report *remaining, nd_error *error);

/* `label` is as typed. It or `number` may be NULL, to leave that as it is. */
bool nd_image_set_label(nd_image *image, const char *label, const uint32_t *number,
                        nd_error *error);

/* Makes a disk bootable from another. Without `force`, a system that it has gives ND_EXISTS. */
bool nd_image_copy_system(nd_image *image, const nd_image *system, bool force, nd_report *report,
                          nd_error *error);

/*
 * Fills a freshly formatted image with the files, label and system of a sound one of the same file
 * system. It is all the files or none; what else it cannot keep is damage in the report.
 */
bool nd_image_resize(nd_image *image, const nd_image *from, nd_report *report, nd_error *error);

/* The command that runs at start, in UTF-8; empty for none. */
bool nd_image_get_autostart(const nd_image *image, nd_buffer *command, nd_report *report,
                            nd_error *error);
bool nd_image_set_autostart(nd_image *image, const char *command, bool force, nd_error *error);

#endif
