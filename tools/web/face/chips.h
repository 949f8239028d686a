/* The page's calls for EPROM sets, the HRU II and ROM dumps; see face.h. */
#ifndef WEB_FACE_CHIPS_H
#define WEB_FACE_CHIPS_H

#include "ops/promdisk.h"
#include "web/face/face.h"

/* Gives a `handle`, which is the job of later calls. After a failure it is fit only to be freed. */
WEB_EXPORT bool web_set_begin(web_reply *reply, size_t chip_size);
WEB_EXPORT bool web_set_free(web_reply *reply, nd_promdisk_job *job);

WEB_EXPORT bool web_set_take_command(web_reply *reply, nd_promdisk_job *job, const nd_image *image,
                                     const char *name);
WEB_EXPORT bool web_set_take_flex(web_reply *reply, nd_promdisk_job *job, const nd_image *image);
WEB_EXPORT bool web_set_take_epcat(web_reply *reply, nd_promdisk_job *job);

/* The bytes are those of all the "chips", one after another. */
WEB_EXPORT bool web_set_finish(web_reply *reply, const nd_promdisk_job *job);

/* These give the PROM as bytes, and the names of its "pens". No file means the factory's. */
WEB_EXPORT bool web_hru2_load(web_reply *reply, const nd_source *files);
WEB_EXPORT bool web_hru2_paint(web_reply *reply, const uint8_t *old, size_t size, size_t address,
                               unsigned colour);

/* Lists the known "dumps" that a file holds. */
WEB_EXPORT bool web_identify(web_reply *reply, const uint8_t *file, size_t size);

#endif
