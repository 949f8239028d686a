/* Any bytes as an HRU II table or dump. What is read must come back the same from its table. */
#include "rom/hru2.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    nd_error error;
    uint8_t prom[ND_HRU2_SIZE];
    if (!nd_hru2_load((nd_span){data, size}, prom, &error)) {
        return 0;
    }
    nd_buffer table = {0};
    for (size_t row = 0; row < ND_HRU2_ROWS; row++) {
        nd_buffer_printf(&table, "\n%zu", row);
        for (size_t pen = 0; pen < ND_HRU2_PENS; pen++) {
            char text[ND_HRU2_PEN_TEXT_SIZE];
            nd_buffer_printf(&table, " %s", nd_hru2_pen_text(prom, row, pen, text));
        }
    }
    uint8_t again[ND_HRU2_SIZE];
    if (!nd_hru2_load(nd_buffer_span(&table), again, &error) ||
        memcmp(prom, again, sizeof prom) != 0) {
        abort();
    }
    nd_buffer_free(&table);
    return 0;
}
