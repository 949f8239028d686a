/*
 * A path becomes bytes. The path may name a plain file, a compressed one, an archive, or a member
 * of one (disks.zip/games/one.dsk). Messages name the path.
 */
#ifndef ND_HOST_SOURCE_H
#define ND_HOST_SOURCE_H

#include "base/limits.h"
#include "base/source.h"

/* Says whether a member is the kind of thing that is being looked for. */
typedef bool nd_source_filter(const nd_source *source, const void *context);

/*
 * Reads one file. Given a whole archive, takes its only member, or else the only one that `wanted`
 * (which may be NULL) accepts; several give ND_AMBIGUOUS and a message that lists them.
 */
bool nd_source_read(const char *path, nd_source_filter *wanted, const void *context,
                    nd_source *source, nd_error *error);

/* Likewise, among what nd_source_walk_images finds. */
bool nd_source_find_image(const char *path, nd_source_filter *wanted, const void *context,
                          nd_source *source, nd_error *error);

/* A quicker way to a plain file, through nd_host_map. False, with nothing wrong, for all else. */
bool nd_source_map(const char *path, nd_source *source);

/*
 * Receives one file of a walk. If it could not be read, `failure` says why and the source has only
 * its path. The visitor may keep the source by copying it and zeroing the original. It returns
 * false to end the walk.
 */
typedef bool nd_source_visitor(nd_source *source, const nd_error *failure, void *context);

/*
 * Visits every file at or below `path`, through folders (in name order) and archives (in stored
 * order). Returns false if the visitor ended the walk.
 */
bool nd_source_walk(const char *path, nd_source_visitor *visit, void *context);

/* Likewise, but unpacks only what `path` itself names: what is in it is visited as it is stored. */
bool nd_source_list(const char *path, nd_source_visitor *visit, void *context);

/*
 * As nd_source_walk, but a plain file is left on the host, and the files of a set come as one
 * source. The path of any one of them stands for the set.
 */
bool nd_source_walk_images(const char *path, nd_source_visitor *visit, void *context);

#endif
