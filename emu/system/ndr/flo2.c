/* The wiring of the FLO2. flo2.h says what is left out. */
#include "system/ndr/flo2.h"

/*
 * The controller is done at once, but a real one first reads or writes a CRC. Drivers use that time
 * to store the last byte, or to reach the HALT at which they wait.
 */
enum { INTERRUPT_DELAY = 256 };

static void write_latch(flo2 *card, uint8_t value)
{
    drive *selected = NULL;
    for (unsigned unit = 0; unit < FLO2_DRIVES && selected == NULL; unit++) {
        if (value & 1U << unit) {
            selected = &card->drives[unit];
        }
    }
    card->controller.wiring = (wd179x_wiring){
        .drive = selected,
        .head = value & FLO2_SIDE ? 1 : 0,
        .density = value & FLO2_SINGLE_DENSITY ? ND_FM : ND_MFM,
        .eight_inch = !(value & FLO2_MINIFLOPPY),
    };
}

void flo2_start(flo2 *card, drive *drives, uint32_t clock_rate)
{
    *card = (flo2){.drives = drives, .interrupt_at = UINT64_MAX};
    wd179x_reset(&card->controller, clock_rate);
}

uint8_t flo2_read(flo2 *card, unsigned address, uint64_t now)
{
    if (address % FLO2_ADDRESSES < FLO2_LINES) {
        return wd179x_read(&card->controller, address, now);
    }
    return FLO2_HEAD_LOADED | (wd179x_interrupt(&card->controller, now) ? FLO2_INTERRUPT : 0) |
           (wd179x_data_request(&card->controller, now) ? FLO2_DATA_REQUEST : 0);
}

void flo2_write(flo2 *card, unsigned address, uint8_t value, uint64_t now)
{
    if (address % FLO2_ADDRESSES >= FLO2_LATCH) {
        write_latch(card, value);
        return;
    }
    if (address % FLO2_ADDRESSES == WD179X_COMMAND) {
        card->interrupt_at = UINT64_MAX;
    }
    wd179x_write(&card->controller, address, value, now);
}

bool flo2_interrupt(flo2 *card, uint64_t now)
{
    if (!wd179x_interrupt(&card->controller, now)) {
        card->interrupt_at = UINT64_MAX;
    } else if (card->interrupt_at == UINT64_MAX) {
        card->interrupt_at = now + INTERRUPT_DELAY;
    }
    return now >= card->interrupt_at;
}

uint64_t flo2_next_event(const flo2 *card, uint64_t now)
{
    bool is_on_its_way = card->interrupt_at > now && card->interrupt_at != UINT64_MAX;
    return is_on_its_way ? card->interrupt_at : wd179x_next_event(&card->controller);
}
