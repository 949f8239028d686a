/* Between sectors and the bytes of a track, in the IBM layouts for FM and MFM. */
#include "chip/wd179x_track.h"

enum {
    SYNC_MARK = 0xA1, /* three of them come before a mark in MFM */
    DELETED_DATA_MARK = 0xF8,
    DATA_MARK = 0xFB,
    ID_MARK = 0xFE,
    ID_FIELD_SIZE = 4,
    CRC_POLYNOMIAL = 0x1021,
};

static const struct layout {
    uint8_t filler;
    size_t zeros;
    size_t sync_marks;
    size_t gap; /* before each field */
} layouts[] = {
    [ND_MFM] = {.filler = 0x4E, .zeros = 12, .sync_marks = 3, .gap = 22},
    [ND_FM] = {.filler = 0xFF, .zeros = 6, .sync_marks = 0, .gap = 11},
};

static uint16_t add_to_crc(uint16_t crc, uint8_t byte)
{
    crc ^= (uint16_t)(byte << 8);
    for (unsigned bit = 0; bit < 8; bit++) {
        crc = (uint16_t)(crc << 1 ^ (crc & 0x8000 ? CRC_POLYNOMIAL : 0));
    }
    return crc;
}

static uint16_t field_crc(nd_density density, uint8_t mark, nd_span field)
{
    uint16_t crc = UINT16_MAX;
    for (size_t i = 0; i < layouts[density].sync_marks; i++) {
        crc = add_to_crc(crc, SYNC_MARK);
    }
    crc = add_to_crc(crc, mark);
    for (size_t i = 0; i < field.size; i++) {
        crc = add_to_crc(crc, field.data[i]);
    }
    return crc;
}

void wd179x_track_id(const nd_sector *sector, uint8_t id[WD179X_ID_SIZE])
{
    id[0] = sector->cylinder;
    id[1] = sector->head;
    id[2] = sector->number;
    id[3] = sector->size_code;
    nd_put_be16(id + ID_FIELD_SIZE,
                field_crc(sector->density, ID_MARK, (nd_span){id, ID_FIELD_SIZE}));
}

/* The part of a track that is still to be laid out. What does not fit is dropped. */
typedef struct room {
    uint8_t *next;
    size_t left;
} room;

static void put_run(room *room, uint8_t byte, size_t count)
{
    count = nd_min(count, room->left);
    memset(room->next, byte, count);
    room->next += count;
    room->left -= count;
}

static void put_field(room *room, const struct layout *layout, uint8_t mark, nd_span field)
{
    put_run(room, layout->filler, layout->gap);
    put_run(room, 0, layout->zeros);
    put_run(room, SYNC_MARK, layout->sync_marks);
    put_run(room, mark, 1);
    for (size_t i = 0; i < field.size; i++) {
        put_run(room, field.data[i], 1);
    }
}

static void put_sector(room *room, const nd_sector *sector)
{
    const struct layout *layout = &layouts[sector->density];
    uint8_t id[WD179X_ID_SIZE];
    wd179x_track_id(sector, id);
    put_field(room, layout, ID_MARK, (nd_span){id, sizeof id});
    if (sector->status == ND_SECTOR_NO_DATA) {
        return;
    }
    uint8_t mark = sector->deleted ? DELETED_DATA_MARK : DATA_MARK;
    nd_span data = {sector->data, sector->size};
    uint16_t crc = field_crc(sector->density, mark, data);
    if (sector->status == ND_SECTOR_BAD_CRC) {
        crc = (uint16_t)~crc;
    }
    put_field(room, layout, mark, data);
    put_run(room, (uint8_t)(crc >> 8), 1);
    put_run(room, (uint8_t)crc, 1);
}

void wd179x_track_read(const nd_track *track, nd_density density, uint8_t *bytes, size_t size)
{
    room room = {bytes, size};
    for (size_t i = 0; track != NULL && i < track->count; i++) {
        if (track->sectors[i].density == density) {
            put_sector(&room, &track->sectors[i]);
        }
    }
    put_run(&room, layouts[density].filler, room.left);
}

/* Takes up to `size` bytes off the front of a template. */
static nd_span take(nd_span *template, size_t size)
{
    nd_span taken = {template->data, nd_min(size, template->size)};
    template->data += taken.size;
    template->size -= taken.size;
    return taken;
}

static bool crc_follows(nd_span template)
{
    return template.size > 0 && template.data[0] == WD179X_WRITES_CRC;
}

static nd_sector sector_of_id(const uint8_t *id, nd_density density)
{
    return (nd_sector){
        .cylinder = id[0],
        .head = id[1],
        .number = id[2],
        .size_code = id[3],
        .size = (size_t)WD179X_SHORTEST_SECTOR << id[3] % WD179X_SIZE_CODES,
        .density = density,
        .status = ND_SECTOR_NO_DATA,
    };
}

bool wd179x_track_write(nd_disk *disk, nd_track *track, nd_density density, nd_span template)
{
    nd_sector *awaiting_data = NULL;
    while (template.size > 0) {
        uint8_t mark = take(&template, 1).data[0];
        if (mark == ID_MARK) {
            nd_span id = take(&template, ID_FIELD_SIZE);
            awaiting_data = NULL;
            if (crc_follows(template)) {
                nd_error error;
                nd_sector model = sector_of_id(id.data, density);
                awaiting_data = nd_disk_add_sector(disk, track, &model, &error);
                if (awaiting_data == NULL) {
                    return false;
                }
            }
        } else if (mark >= DELETED_DATA_MARK && mark <= DATA_MARK && awaiting_data != NULL) {
            nd_span data = take(&template, awaiting_data->size);
            memcpy(awaiting_data->data, data.data, data.size);
            awaiting_data->deleted = mark == DELETED_DATA_MARK;
            awaiting_data->status = crc_follows(template) ? ND_SECTOR_GOOD : ND_SECTOR_BAD_CRC;
            awaiting_data = NULL;
        }
    }
    return true;
}
