#include "base/digest.h"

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
