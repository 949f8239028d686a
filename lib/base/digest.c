#include "base/digest.h"

#include <nettle/base16.h>
#include <nettle/sha1.h>
#include <zlib.h>

uint32_t nd_crc32(nd_span bytes)
{
    return (uint32_t)crc32_z(0, bytes.data, bytes.size);
}

uint16_t nd_crc16(uint16_t crc, nd_span bytes)
{
    for (size_t i = 0; i < bytes.size; i++) {
        unsigned mixed = (unsigned)crc >> 8 ^ bytes.data[i];
        mixed ^= mixed >> 4;
        crc = (uint16_t)((unsigned)crc << 8 ^ mixed << 12 ^ mixed << 5 ^ mixed);
    }
    return crc;
}

const char *nd_sha1(nd_span bytes, char text[ND_SHA1_TEXT_SIZE])
{
    struct sha1_ctx context;
    uint8_t digest[SHA1_DIGEST_SIZE];
    sha1_init(&context);
    if (bytes.size > 0) {
        sha1_update(&context, bytes.size, bytes.data);
    }
    sha1_digest(&context, sizeof digest, digest);
    base16_encode_update(text, sizeof digest, digest);
    text[ND_SHA1_TEXT_SIZE - 1] = '\0';
    return text;
}
