/* The page's calls for machines; see face.h. A desk has one machine, its ROMs and its disks. */
#ifndef WEB_FACE_DESK_H
#define WEB_FACE_DESK_H

#include "web/face/face.h"

typedef struct web_desk web_desk;

/* Gives a `handle`, which is the desk of later calls. Any of the files may be left out. */
WEB_EXPORT bool web_desk_begin(web_reply *reply, const nd_source *roms, const nd_source *eproms,
                               const uint8_t *hru2, size_t hru2_size);
WEB_EXPORT bool web_desk_free(web_reply *reply, web_desk *desk);

/* Puts an image in a drive, before the start or after it. With no files, empties the drive. */
WEB_EXPORT bool web_desk_insert(web_reply *reply, web_desk *desk, unsigned unit, nd_source *files,
                                const char *type);

/* One of these follows, once. The machine "" is whichever suits the disks and the ROMs. */
WEB_EXPORT bool web_desk_test(web_reply *reply, web_desk *desk, const char *name);
WEB_EXPORT bool web_desk_start(web_reply *reply, web_desk *desk, const char *name);

/* The rest is for a machine that has started. This gives the sound, as 16-bit samples. */
WEB_EXPORT bool web_desk_run(web_reply *reply, web_desk *desk, unsigned frames);

/* Gives the picture as red, green, blue and alpha; or nothing, if it is as it last was. */
WEB_EXPORT bool web_desk_draw(web_reply *reply, web_desk *desk);

/* Gives the text of the screen. */
WEB_EXPORT bool web_desk_read(web_reply *reply, web_desk *desk);

WEB_EXPORT bool web_desk_move_key(web_reply *reply, web_desk *desk, uint32_t key, bool is_down);
WEB_EXPORT bool web_desk_paste(web_reply *reply, web_desk *desk, const char *text);
WEB_EXPORT bool web_desk_reset(web_reply *reply, web_desk *desk);

/* Gives an image the disk of a drive, with what the guest has written. */
WEB_EXPORT bool web_desk_keep(web_reply *reply, web_desk *desk, unsigned unit, nd_image *image);

#endif
