/* Any bytes as a FLEX binary file. What is read must come back the same from what we write. */
#include "program/flex_binary.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool same_program(const nd_program *left, const nd_program *right)
{
    bool is_same = left->count == right->count && left->has_entry == right->has_entry &&
                   left->entry == right->entry;
    for (size_t i = 0; is_same && i < left->count; i++) {
        is_same = left->segments[i].address == right->segments[i].address &&
                  nd_span_equal(nd_buffer_span(&left->segments[i].bytes),
                                nd_buffer_span(&right->segments[i].bytes));
    }
    return is_same;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    nd_error error;
    nd_report report = {0};
    nd_program program = {0};
    nd_program again = {0};
    nd_buffer file = {0};
    if (nd_flex_binary_read((nd_span){data, size}, &program, &report, &error) &&
        program.count > 0 &&
        !(nd_flex_binary_write(&program, &file, &error) &&
          nd_flex_binary_read(nd_buffer_span(&file), &again, NULL, &error) &&
          same_program(&program, &again))) {
        abort();
    }
    nd_buffer_free(&file);
    nd_program_free(&again);
    nd_program_free(&program);
    nd_report_free(&report);
    return 0;
}
