#include "host/packing.h"

#define MAGIC(text) .magic = (text), .magic_size = sizeof(text) - 1

#define SELF_EXTRACTORS "format_zip_seekable format_7zip format_rar format_rar5 format_lha"

enum { TAR_MAGIC_OFFSET = 257, LHA_METHOD_OFFSET = 2, ACE_MAGIC_OFFSET = 7, ZOO_MAGIC_OFFSET = 20 };

static const nd_packing packings[] = {
    {ND_PACKING_GZIP, MAGIC("\x1F\x8B\x08")},
    {ND_PACKING_COMPRESSOR, MAGIC("BZh?1AY&SY"), .enablers = "filter_bzip2"},
    {ND_PACKING_COMPRESSOR, MAGIC("\3757zXZ\0"), .enablers = "filter_xz"},
    {ND_PACKING_COMPRESSOR, MAGIC("LZIP\1"), .enablers = "filter_lzip"},
    {ND_PACKING_COMPRESSOR, MAGIC("\x28\xB5\x2F\xFD"), .enablers = "filter_zstd"},
    /* compress, with codes of 16, 14, 13 and 12 bits. */
    {ND_PACKING_COMPRESSOR, MAGIC("\x1F\x9D\x90"), .enablers = "filter_compress"},
    {ND_PACKING_COMPRESSOR, MAGIC("\x1F\x9D\x8E"), .enablers = "filter_compress"},
    {ND_PACKING_COMPRESSOR, MAGIC("\x1F\x9D\x8D"), .enablers = "filter_compress"},
    {ND_PACKING_COMPRESSOR, MAGIC("\x1F\x9D\x8C"), .enablers = "filter_compress"},
    {ND_PACKING_ARCHIVE, MAGIC("PK\3\4"), .enablers = "format_zip"},
    {ND_PACKING_ARCHIVE, MAGIC("PK\5\6"), .enablers = "format_zip"},
    {ND_PACKING_ARCHIVE, MAGIC("PK00PK\3\4"), .enablers = "format_zip"},
    {ND_PACKING_ARCHIVE, MAGIC("7z\xBC\xAF\x27\x1C"), .enablers = "format_7zip"},
    {ND_PACKING_ARCHIVE, MAGIC("Rar!\x1A\7\0"), .enablers = "format_rar"},
    {ND_PACKING_ARCHIVE, MAGIC("Rar!\x1A\7\1\0"), .enablers = "format_rar5"},
    {ND_PACKING_ARCHIVE, MAGIC("MSCF\0\0\0\0"), .enablers = "format_cab"},
    {ND_PACKING_ARCHIVE, .offset = LHA_METHOD_OFFSET, MAGIC("-lh?-"), .enablers = "format_lha"},
    {ND_PACKING_TAR, .offset = TAR_MAGIC_OFFSET, MAGIC("ustar\0"), .enablers = "format_tar"},
    {ND_PACKING_TAR, .offset = TAR_MAGIC_OFFSET, MAGIC("ustar  \0"), .enablers = "format_tar"},
    {ND_PACKING_PROGRAM, MAGIC("MZ"), .enablers = SELF_EXTRACTORS},
    {ND_PACKING_PROGRAM, MAGIC("\177ELF"), .enablers = SELF_EXTRACTORS},
    {ND_PACKING_PROGRAM, MAGIC("#!"), .enablers = "format_zip_seekable"},
    {ND_PACKING_FOREIGN, MAGIC("\x60\xEA\?\?\?\?\?\?\?\?\2"), .name = "ARJ"},
    {ND_PACKING_FOREIGN, .offset = ACE_MAGIC_OFFSET, MAGIC("**ACE**"), .name = "ACE"},
    {ND_PACKING_FOREIGN, .offset = ZOO_MAGIC_OFFSET, MAGIC("\xDC\xA7\xC4\xFD"), .name = "ZOO"},
    {ND_PACKING_FOREIGN, MAGIC("SIT!\?\?\?\?\?\?rLau"), .name = "StuffIt"},
};

static bool has_magic(nd_span head, const nd_packing *packing)
{
    if (head.size < packing->offset + packing->magic_size) {
        return false;
    }
    for (size_t i = 0; i < packing->magic_size; i++) {
        uint8_t expected = (uint8_t)packing->magic[i];
        if (expected != '?' && head.data[packing->offset + i] != expected) {
            return false;
        }
    }
    return true;
}

const nd_packing *nd_packing_detect(nd_span head)
{
    for (size_t i = 0; i < ND_COUNT(packings); i++) {
        if (has_magic(head, &packings[i])) {
            return &packings[i];
        }
    }
    return NULL;
}

bool nd_packing_is_archive(const nd_packing *packing)
{
    return packing->kind != ND_PACKING_GZIP && packing->kind != ND_PACKING_COMPRESSOR;
}
