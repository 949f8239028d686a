/*
 * What would get round a failure. The library knows no options or programs, so an error carries one
 * of these, and the caller puts it in the words of its own interface.
 */
#ifndef ND_BASE_WAY_OUT_H
#define ND_BASE_WAY_OUT_H

#include "base/error.h"

enum nd_way_out {
    ND_WAY_NONE,
    ND_WAY_NAME_TYPE,     /* say what type the disk has, as its content does not */
    ND_WAY_CHOOSE_TYPE,   /* say which of the types in the message it has */
    ND_WAY_LIST_TYPES,    /* look at the list of types */
    ND_WAY_ANY_SYSTEM,    /* do not insist on one file system */
    ND_WAY_CONVERT,       /* change a converted copy */
    ND_WAY_RESIZE,        /* move the files to a disk of another size */
    ND_WAY_REPAIR,        /* repair the disk first */
    ND_WAY_INSIST,        /* go ahead all the same */
    ND_WAY_MAKE_FOLDER,   /* make the folder first */
    ND_WAY_ADD_SYSTEM,    /* make the disk bootable first */
    ND_WAY_OTHER_NAME,    /* give the file another name */
    ND_WAY_OTHER_CHARSET, /* use the character set in the message */
    ND_WAY_LIST_DELETED,  /* look at the list of deleted files */
    ND_WAY_PICK_DELETED,  /* say which of several deleted files is meant */
    ND_WAY_NAME_MACHINE,  /* say which machine is meant */
    ND_WAY_GIVE_ROMS,     /* give dumps of the ROMs */
    ND_WAY_NAME_SLICE,    /* say which slice of a card is meant */
    ND_WAY_NAME_CHIP,     /* say what type of chip it is */
    ND_WAY_TRUST_CHIP,    /* have the programmer ignore the chip's ID */
};

/* As ND_FAIL, with a way out. A prefix keeps that, and a new message drops it. */
#define ND_FAIL_WITH(way, error, ...) (nd_error_set(error, __VA_ARGS__), ND_SUGGEST(way, error))

/* Gives a way out to an error that is already set. False, too. */
#define ND_SUGGEST(way, error) ((error)->way_out = (way), false)

#endif
