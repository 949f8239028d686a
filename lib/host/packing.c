#include "host/packing.h"

#define MAGIC(text) .magic = (text), .magic_size = sizeof(text) - 1

enum { TAR_MAGIC_OFFSET = 257, LHA_METHOD_OFFSET = 2 };

static const nd_packing packings[] = {
    {.kind = ND_PACKING_GZIP, MAGIC("\x1F\x8B\x08")},
    {.kind = ND_PACKING_COMPRESSOR,
     MAGIC("BZh?1AY&SY"),
     .enabler = "archive_read_support_filter_bzip2"},
    {.kind = ND_PACKING_COMPRESSOR,
     MAGIC("\3757zXZ\0"),
     .enabler = "archive_read_support_filter_xz"},
    {.kind = ND_PACKING_COMPRESSOR,
     MAGIC("\x28\xB5\x2F\xFD"),
     .enabler = "archive_read_support_filter_zstd"},
    {.kind = ND_PACKING_ARCHIVE, MAGIC("PK\3\4"), .enabler = "archive_read_support_format_zip"},
    {.kind = ND_PACKING_ARCHIVE, MAGIC("PK\5\6"), .enabler = "archive_read_support_format_zip"},
    {.kind = ND_PACKING_ARCHIVE,
     MAGIC("7z\xBC\xAF\x27\x1C"),
     .enabler = "archive_read_support_format_7zip"},
    {.kind = ND_PACKING_ARCHIVE,
     .offset = LHA_METHOD_OFFSET,
     MAGIC("-lh?-"),
     .enabler = "archive_read_support_format_lha"},
    {.kind = ND_PACKING_TAR,
     .offset = TAR_MAGIC_OFFSET,
     MAGIC("ustar\0"),
     .enabler = "archive_read_support_format_tar"},
    {.kind = ND_PACKING_TAR,
     .offset = TAR_MAGIC_OFFSET,
     MAGIC("ustar  \0"),
     .enabler = "archive_read_support_format_tar"},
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
    return packing->kind == ND_PACKING_TAR || packing->kind == ND_PACKING_ARCHIVE;
}
