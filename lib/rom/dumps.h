/* The ROM dumps that we know by checksum: romtool names them and testboot builds sets of them. */
#ifndef ND_ROM_DUMPS_H
#define ND_ROM_DUMPS_H

#include "base/bytes.h"

/* A chip that is used in several machines has a row for each. */
typedef struct nd_dump {
    const char *machine; /* as testboot's --machine, where that has the machine */
    const char *socket;  /* the same for all versions of a chip */
    const char *name;
    uint32_t crc32;
    uint32_t size;
    bool is_code;     /* in the processor's address space, unlike a font or a colour PROM */
    uint16_t address; /* of code */
    unsigned version; /* among the dumps for one socket, the highest is preferred */
} nd_dump;

/* The table; NULL past its end. */
const nd_dump *nd_dump_at(size_t position);

typedef void nd_dump_visitor(const nd_dump *dump, size_t offset, void *context);

/*
 * Visits every known dump that the bytes are or hold at a multiple of its size, since one file
 * often holds a whole set: the largest dumps first. Returns how many there were.
 */
size_t nd_dump_identify(nd_span bytes, nd_dump_visitor *visit, void *context);

#endif
