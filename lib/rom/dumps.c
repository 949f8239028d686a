/*
 * The table of known dumps. Checksums and socket positions agree with MAME's ROM lists wherever
 * MAME has the chip.
 */
#include "rom/dumps.h"

#include "base/digest.h"

/* No set of chips is larger, and every disk image in a folder of ROMs would be searched. */
enum { LARGEST_SET = 128 * 1024 };

/* Machine, socket, name, CRC-32, size, whether it is code, address, version. */
static const nd_dump dumps[] = {
    {"abc806", "1M", "ABC 806 BASIC II (ABC 06-11)", 0x27083191, 4096, true, 0x0000, 1},
    {"abc806", "1L", "ABC 806 BASIC II (ABC 16-11)", 0xeb0a08fd, 4096, true, 0x1000, 1},
    {"abc806", "1K", "ABC 806 BASIC II (ABC 26-11)", 0x97a95c59, 4096, true, 0x2000, 1},
    {"abc806", "1J", "ABC 806 BASIC II (ABC 36-11)", 0xb50e418e, 4096, true, 0x3000, 1},
    {"abc806", "2M", "ABC 806 BASIC II (ABC 46-11)", 0x17a87c7d, 4096, true, 0x4000, 1},
    {"abc806", "2L", "ABC 806 BASIC II (ABC 56-11)", 0xb4b02358, 4096, true, 0x5000, 1},
    {"abc806", "2K", "ABC 806 UFD-DOS 20 (ABC 66-31)", 0xa2e38260, 4096, true, 0x6000, 20},
    {"abc806", "2K", "ABC 806 UFD-DOS 19 (ABC 66-21)", 0xc311b57a, 4096, true, 0x6000, 19},
    {"abc806", "2K", "ABC 806 MICA DOS 20", 0x58bc2aa8, 4096, true, 0x6000, 3},
    {"abc806", "2K", "ABC 806 CAT-NET 8.5", 0x25430ef7, 4096, true, 0x6000, 2},
    {"abc806", "2K", "ABC 806 Luxnet", 0x034b5991, 4096, true, 0x6000, 1},
    {"abc806", "2J", "ABC 806 option PROM (ABC 76-11)", 0x3eb5f6a1, 4096, true, 0x7000, 2},
    {"abc806", "2J", "ABC 806 enhanced option PROM", 0xb364cc49, 4096, true, 0x7000, 1},
    {"abc806", "7C", "ABC 806 characters (ABC T6-11)", 0xb17c51c5, 4096, false, 0, 1},
    {"abc806", "12G", "ABC 806 HRU II colours (60 90127-01)", 0x8e9d7cdc, 512, false, 0, 1},
    {"abc806", "6E", "ABC 806 HRU I timing (60 90128-01)", 0xd970a972, 32, false, 0, 1},
    {"abc806", "9B", "ABC 806 RAD character rows (60 90241-01)", 0xad549ebb, 512, false, 0, 1},
    {"abc806", "7E", "ABC 806 V50 timing (60 90242-01)", 0x788a56d8, 512, false, 0, 1},

    {"abc802", "9F", "ABC 802 BASIC II (ABC 02-11)", 0xb86537b2, 8192, true, 0x0000, 1},
    {"abc802", "11F", "ABC 802 BASIC II (ABC 12-11)", 0x3561c671, 8192, true, 0x2000, 1},
    {"abc802", "12F", "ABC 802 BASIC II (ABC 22-11)", 0x8dcb1cc7, 8192, true, 0x4000, 1},
    {"abc802", "14F", "ABC 802 UFD-DOS 20 (ABC 32-31)", 0xfc8be7a8, 8192, true, 0x6000, 20},
    {"abc802", "14F", "ABC 802 UFD-DOS 19 (ABC 32-21)", 0x57050b98, 8192, true, 0x6000, 19},
    {"abc802", "14F", "ABC 802 MICA DOS 20", 0xedf998af, 8192, true, 0x6000, 4},
    {"abc802", "14F", "ABC 802 DOS (ABC 32-12)", 0x23cd0f43, 8192, true, 0x6000, 3},
    {"abc802", "14F", "ABC 802 Luxnet node 1", 0x0911bc92, 8192, true, 0x6000, 2},
    {"abc802", "14F", "ABC 802 Luxnet node 2", 0x2384baec, 8192, true, 0x6000, 1},
    {"abc802", "3G", "ABC 802 characters (ABC T02-1)", 0x4d54eed8, 4096, false, 0, 2},
    {"abc802", "3G", "ABC 802 characters (64 90191-01, 8K dump)", 0xe21601ee, 8192, false, 0, 1},

    {"abc800", "1M", "ABC 800 M BASIC II (ABC M-12)", 0xf85b274c, 4096, true, 0x0000, 12},
    {"abc800", "1L", "ABC 800 BASIC II (ABC 1-12)", 0x1e99fbdc, 4096, true, 0x1000, 12},
    {"abc800", "1K", "ABC 800 BASIC II (ABC 2-12)", 0xac196ba2, 4096, true, 0x2000, 12},
    {"abc800", "1J", "ABC 800 BASIC II (ABC 3-12)", 0x3ea2b5ee, 4096, true, 0x3000, 12},
    {"abc800", "2M", "ABC 800 BASIC II (ABC 4-12)", 0x695cb626, 4096, true, 0x4000, 12},
    {"abc800", "2L", "ABC 800 BASIC II (ABC 5-12)", 0xb4b02358, 4096, true, 0x5000, 12},
    {"abc800", "1M", "ABC 800 C BASIC II (ABC C-1)", 0x37009d29, 4096, true, 0x0000, 1},
    {"abc800", "1L", "ABC 800 BASIC II (ABC 1-1)", 0xff15a28d, 4096, true, 0x1000, 1},
    {"abc800", "1K", "ABC 800 BASIC II (ABC 2-1)", 0x6ff2f528, 4096, true, 0x2000, 1},
    {"abc800", "1J", "ABC 800 BASIC II (ABC 3-1)", 0x9a43c47a, 4096, true, 0x3000, 1},
    {"abc800", "2M", "ABC 800 BASIC II (ABC 4-1)", 0xba18db9c, 4096, true, 0x4000, 1},
    {"abc800", "2L", "ABC 800 BASIC II (ABC 5-1)", 0xabbeb026, 4096, true, 0x5000, 1},
    {"abc800", "2K", "ABC 800 UFD-DOS (ABC 6-52)", 0xc311b57a, 4096, true, 0x6000, 5},
    {"abc800", "2K", "ABC 800 DOS (ABC 6-11)", 0x2a45be80, 4096, true, 0x6000, 4},
    {"abc800", "2K", "ABC 800 DOS (ABC 6-13)", 0x6fa71fb6, 4096, true, 0x6000, 3},
    {"abc800", "2K", "ABC 800 DOS (ABC 6-23)", 0x63a5646c, 4096, true, 0x6000, 2},
    {"abc800", "2K", "ABC 800 DOS (ABC 6-1)", 0x4bd5e808, 4096, true, 0x6000, 1},
    {"abc800", "2J", "ABC 800 option PROM (ABC 7-22)", 0x774511ab, 4096, true, 0x7000, 22},
    {"abc800", "2J", "ABC 800 option PROM (ABC 7-21)", 0x4d2b589f, 4096, true, 0x7000, 21},
    {"abc800", "2J", "ABC 800 option PROM (ABC 7-2)", 0xfd137866, 4096, true, 0x7000, 2},
    {"abc800", "7C", "ABC 800 M characters (VUM SE)", 0xf9152163, 2048, false, 0, 1},
    {"abc800", "3A", "ABC 800 HRU II colours", 0x8e9d7cdc, 512, false, 0, 1},
    {"abc800", "4G", "ABC 800 HRU I timing", 0xd970a972, 32, false, 0, 1},

    {"abc80", "A5", "ABC 80 BASIC 9913 (3506)", 0xe2afbf48, 4096, true, 0x0000, 2},
    {"abc80", "A3", "ABC 80 BASIC 9913 (3507)", 0xd224412a, 4096, true, 0x1000, 2},
    {"abc80", "A4", "ABC 80 BASIC 9913 (3508)", 0x1502ba5b, 4096, true, 0x2000, 2},
    {"abc80", "A2", "ABC 80 BASIC 9913 (3509)", 0xbc8860b7, 4096, true, 0x3000, 2},
    {"abc80", "A5", "ABC 80 BASIC 11273 (3506)", 0x7c004fb6, 4096, true, 0x0000, 1},
    {"abc80", "A3", "ABC 80 BASIC 11273 (3507)", 0xd1850a84, 4096, true, 0x1000, 1},
    {"abc80", "A4", "ABC 80 BASIC 11273 (3508)", 0xb55528e9, 4096, true, 0x2000, 1},
    {"abc80", "A2", "ABC 80 BASIC 11273 (3509)", 0x659cab1e, 4096, true, 0x3000, 1},
    {"abc80", "DOS", "ABC 80 UFD-DOS 20", 0x69b09c0b, 4096, true, 0x6000, 20},
    {"abc80", "DOS", "ABC 80 ABC-DOS", 0x2cb2192f, 4096, true, 0x6000, 1},
    {"abc80", "H2", "ABC 80 characters (SN74S263, reconstructed)", 0x9e064e91, 2560, false, 0, 1},

    {"kontiki", "U10", "Tiki 100 monitor 2.03 W", 0x79662476, 8192, true, 0x0000, 203},
    {"kontiki", "U10", "Tiki 100 monitor 1.35", 0x7dac5ee7, 8192, true, 0x0000, 135},
    {"kontiki", "U10", "Kontiki 100 monitor 1.30", 0xc482dcaf, 8192, true, 0x0000, 130},
    {"kontiki", "U4", "Tiki 100 memory banking PROM", 0x894b756f, 256, false, 0, 1},

    {"ndr", "ROM0", "NDR Grundprogramm", 0x84cea51c, 8192, true, 0x0000, 1},
    {"ndr", "ROM1", "NDR GOSI 1.1", 0xd6e86289, 8192, true, 0x2000, 1},
    {"ndr", "ROM2", "NDR BASIC 1.3", 0xb0ddde17, 8192, true, 0x4000, 1},
    {"ndr", "ROM3", "NDR assembler and debugger 2.0", 0x6d2937c0, 8192, true, 0x6000, 1},
    /* On a card of its own, so it is no part of the set of those four. */
    {"ndr", "BOOT", "NDR FLOMON (2017)", 0x7e621b1d, 8192, false, 0x0000, 1},

    /* Assembled from its published source; no dump of a chip is known. */
    {"epcuf", "monitor", "EPCUF DC4BUG 4.2", 0x677631bb, 4096, true, 0xF000, 42},
    {"swtpc", "monitor", "SWTPC S-BUG 1.8", 0x10a045a7, 2048, true, 0xF800, 18},
};

const nd_dump *nd_dump_at(size_t position)
{
    return position < ND_COUNT(dumps) ? &dumps[position] : NULL;
}

/* The size of the largest dump below a limit, or 0. */
static size_t size_below(size_t limit)
{
    size_t size = 0;
    for (size_t i = 0; i < ND_COUNT(dumps); i++) {
        if (dumps[i].size < limit) {
            size = nd_max(size, dumps[i].size);
        }
    }
    return size;
}

size_t nd_dump_identify(nd_span bytes, nd_dump_visitor *visit, void *context)
{
    if (bytes.size > LARGEST_SET) {
        return 0;
    }
    size_t found = 0;
    for (size_t size = size_below(bytes.size + 1); size > 0; size = size_below(size)) {
        for (size_t offset = 0; offset + size <= bytes.size; offset += size) {
            uint32_t crc32 = nd_crc32((nd_span){bytes.data + offset, size});
            for (size_t i = 0; i < ND_COUNT(dumps); i++) {
                if (dumps[i].crc32 == crc32 && dumps[i].size == size) {
                    visit(&dumps[i], offset, context);
                    found++;
                }
            }
        }
    }
    return found;
}
