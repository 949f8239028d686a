/* Any bytes as a hex file. What is read must come back the same through both writers. */
#include "program/hex.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef bool writer(const nd_program *program, nd_buffer *file, nd_error *error);

static void check_round_trip(const nd_program *merged, writer *write)
{
    nd_error error;
    nd_buffer text = {0};
    nd_program again = {0};
    if (!write(merged, &text, &error) ||
        !nd_hex_read(nd_buffer_span(&text), &again, NULL, &error) || again.count != merged->count) {
        abort();
    }
    for (size_t i = 0; i < again.count; i++) {
        if (again.segments[i].address != merged->segments[i].address ||
            !nd_span_equal(nd_buffer_span(&again.segments[i].bytes),
                           nd_buffer_span(&merged->segments[i].bytes))) {
            abort();
        }
    }
    nd_program_free(&again);
    nd_buffer_free(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    nd_span file = {data, size};
    nd_error error;
    nd_report report = {0};
    nd_program program = {0};
    nd_program merged = {0};
    nd_hex_detect(file);
    /* Salvage, so that checksums do not keep the fuzzer from the records' meanings. */
    if (nd_hex_salvage(file, &program, &report, &error) &&
        nd_program_merge(&program, &merged, NULL, &error)) {
        check_round_trip(&merged, nd_intel_hex_write);
        check_round_trip(&merged, nd_srecord_write);
    }
    nd_program_free(&merged);
    nd_program_free(&program);
    nd_hex_read(file, &program, NULL, &error);
    nd_program_free(&program);
    nd_report_free(&report);
    return 0;
}
