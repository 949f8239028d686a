/* Any bytes as a MAP table or dump, for each machine. */
#include "rom/map.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const machines[] = {NULL, "abc806", "epcuf", "swtpc"};
    for (size_t i = 0; i < ND_COUNT(machines); i++) {
        nd_error error;
        nd_map map;
        if (nd_map_load((nd_span){data, size}, machines[i], &map, &error)) {
            nd_report report = {0};
            nd_buffer loader = {0};
            nd_map_check(&map, &report);
            nd_map_write_basic(&map, &loader, &report, &error);
            nd_buffer_free(&loader);
            nd_report_free(&report);
        }
    }
    return 0;
}
