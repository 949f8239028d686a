/* The checksums by which dumps and files are known. */
#ifndef ND_BASE_DIGEST_H
#define ND_BASE_DIGEST_H

#include "base/bytes.h"

enum { ND_SHA1_TEXT_SIZE = 41 };

uint32_t nd_crc32(nd_span bytes);

/* Carries a CRC with the polynomial 1021 on over more bytes. XMODEM's starts from 0. */
uint16_t nd_crc16(uint16_t crc, nd_span bytes);

/* In lower-case hexadecimal. Returns `text`. */
const char *nd_sha1(nd_span bytes, char text[ND_SHA1_TEXT_SIZE]);

#endif
