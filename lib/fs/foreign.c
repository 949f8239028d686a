/* Disks of systems that we do not read, known well enough to say what they seem to be. */
#include "fs/volume.h"

/* As far as the last signature lies. */
enum { START_SIZE = 0x16600, BLOCK_SIZE = 512, RECORD_SIZE = 128 };

typedef struct sample {
    nd_span start; /* the first sectors, in a row, and zeros past the disk's end */
    size_t size;   /* of the whole disk */
} sample;

static bool is_power_of_two(size_t number)
{
    return number != 0 && (number & (number - 1)) == 0;
}

static size_t get_be24(const uint8_t *bytes)
{
    return (size_t)bytes[0] << 16 | nd_get_be16(bytes + 1);
}

/* A first track of another density, swap space or a cut leave a volume's size only near the disk's.
 */
static bool is_about(size_t stated, size_t size)
{
    return stated >= size / 4 && stated / 2 <= size;
}

static bool has_fat(const sample *disk)
{
    enum { SECTOR_SIZE = 11, CLUSTER = 13, RESERVED = 14, FAT_COUNT = 16, MEDIUM = 21 };
    const uint8_t *boot = disk->start.data;
    size_t sector_size = nd_get_le16(boot + SECTOR_SIZE);
    if (is_power_of_two(sector_size) && sector_size >= RECORD_SIZE &&
        is_power_of_two(boot[CLUSTER]) && nd_get_le16(boot + RESERVED) > 0 &&
        (boot[FAT_COUNT] == 1 || boot[FAT_COUNT] == 2) && boot[MEDIUM] >= 0xF0) {
        return true;
    }
    /* DOS 1 has no such block, but two tables of one sector or two that start with the medium. */
    const uint8_t *table = boot + BLOCK_SIZE;
    size_t table_size = table[0] >= 0xFE ? BLOCK_SIZE : 2 * BLOCK_SIZE;
    return table[0] >= 0xFC && nd_get_le16(table + 1) == UINT16_MAX &&
           !nd_all_equal(table, table_size, 0xFF) &&
           memcmp(table, table + table_size, table_size) == 0;
}

static bool has_os9(const sample *disk)
{
    enum { TOTAL = 0, MAP_BYTES = 4, CLUSTER = 6, ROOT = 8, SECTOR_SIZE = 256 };
    const uint8_t *first = disk->start.data;
    size_t total = get_be24(first + TOTAL);
    size_t cluster = nd_get_be16(first + CLUSTER);
    size_t map_bytes = nd_get_be16(first + MAP_BYTES);
    size_t root = get_be24(first + ROOT);
    return is_power_of_two(cluster) && root > 0 && root < total &&
           map_bytes >= total / cluster / 8 && map_bytes <= total / cluster / 8 + SECTOR_SIZE &&
           is_about(total, disk->size / SECTOR_SIZE);
}

static bool has_uniflex(const sample *disk)
{
    enum {
        NODE_BLOCKS = 16,
        LAST_BLOCK = 18,
        FREE_BLOCKS = 21,
        FREE_NODES = 24,
        NODES_PER_BLOCK = 8
    };
    const uint8_t *record = disk->start.data + BLOCK_SIZE;
    size_t node_blocks = nd_get_be16(record + NODE_BLOCKS);
    size_t last = get_be24(record + LAST_BLOCK);
    return node_blocks > 0 && node_blocks + get_be24(record + FREE_BLOCKS) < last &&
           nd_get_be16(record + FREE_NODES) < node_blocks * NODES_PER_BLOCK &&
           is_about(last, disk->size / BLOCK_SIZE);
}

/* The directory's first entry: blocks 0 up to 6 or 10, in either byte order, and the volume's name.
 */
static bool is_ucsd_label(const uint8_t *entry)
{
    enum { END = 2, KIND = 4, NAME = 6, LONGEST_NAME = 7, END_OF_ONE = 6, END_OF_TWO = 10 };
    unsigned end = entry[END] + entry[END + 1];
    bool is_label = nd_get_le16(entry) == 0 && nd_get_le16(entry + KIND) == 0 &&
                    (entry[END] == 0 || entry[END + 1] == 0) &&
                    (end == END_OF_ONE || end == END_OF_TWO) && entry[NAME] > 0 &&
                    entry[NAME] <= LONGEST_NAME;
    for (size_t i = 1; is_label && i <= entry[NAME]; i++) {
        is_label = entry[NAME + i] > ' ' && entry[NAME + i] <= '_';
    }
    return is_label;
}

/* Reserved tracks and interleave put the directory anywhere on the first few tracks. */
static bool has_ucsd(const sample *disk)
{
    enum { REACH = 32 * BLOCK_SIZE };
    for (size_t offset = 0; offset < REACH; offset += RECORD_SIZE) {
        if (is_ucsd_label(disk->start.data + offset)) {
            return true;
        }
    }
    return false;
}

static const struct {
    const char *name;
    bool (*test)(const sample *disk); /* or else the signature, in `reach` bytes after `offset` */
    const char *signature;
    size_t offset;
    size_t reach;
} systems[] = {
    {.name = "a JADOS disk", .signature = "JADOS", .reach = 1024},
    {.name = "a CP/68 disk", .signature = "CP68    .SYS", .reach = 2048},
    {.name = "an RT-11 disk", .signature = "DECRT11A", .reach = 8192},
    {.name = "a CD-ROM", .signature = "\001CD001", .offset = 0x8000},
    {.name = "an Apple DOS 3.3 disk", .signature = "\x11\x0F\x03", .offset = 0x11001},
    {.name = "a Commodore 1541 disk", .signature = "\x12\x01\x41", .offset = 0x16500},
    {.name = "an MS-DOS disk (FAT)", .test = has_fat},
    {.name = "an OS-9 disk", .test = has_os9},
    {.name = "a UniFLEX disk", .test = has_uniflex},
    {.name = "a UCSD Pascal disk", .test = has_ucsd},
    {.name = "an Amiga disk", .signature = "DOS"},
};

static const char *recognise(const sample *disk)
{
    for (size_t i = 0; i < ND_COUNT(systems); i++) {
        if (systems[i].test != NULL) {
            if (systems[i].test(disk)) {
                return systems[i].name;
            }
            continue;
        }
        nd_span signature = nd_span_of_text(systems[i].signature);
        nd_span area = {disk->start.data + systems[i].offset, systems[i].reach + signature.size};
        if (nd_span_find(area, signature) != NULL) {
            return systems[i].name;
        }
    }
    return NULL;
}

/* Returns the size of the whole disk. */
static size_t take_start(nd_disk *disk, nd_buffer *start)
{
    nd_view view = {.disk = disk};
    if (!nd_disk_observe(disk, &view.geometry)) {
        nd_buffer_append(start, disk->flat.data, nd_min(disk->flat.size, START_SIZE));
        return disk->flat.size;
    }
    nd_place place;
    for (size_t index = 0;
         start->size < START_SIZE && nd_geometry_place(&view.geometry, index, &place); index++) {
        const uint8_t *data = nd_view_read(&view, index, NULL);
        size_t size = nd_geometry_track(&view.geometry, place.cylinder, place.head)->sector_size;
        if (data != NULL) {
            nd_buffer_append(start, data, size);
        } else {
            nd_buffer_fill(start, 0, size);
        }
    }
    return nd_geometry_raw_size(&view.geometry);
}

const char *nd_foreign_name(nd_disk *disk)
{
    nd_buffer start = {0};
    sample sample = {.size = take_start(disk, &start)};
    nd_buffer_fill(&start, 0, START_SIZE - nd_min(start.size, START_SIZE));
    sample.start = nd_buffer_span(&start);
    const char *name = start.failed ? NULL : recognise(&sample);
    nd_buffer_free(&start);
    return name;
}
