/* Any bytes as an .ABS file. What is read and written again must read the same. */
#include "program/abc_abs.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    nd_error error;
    nd_program program = {0};
    nd_program again = {0};
    nd_buffer stored = {0};
    if (nd_abc_abs_decode((nd_span){data, size}, &program, &error) &&
        nd_abc_abs_encode(&program, &stored, NULL, &error) &&
        (!nd_abc_abs_decode(nd_buffer_span(&stored), &again, &error) ||
         again.count != program.count || again.entry != program.entry)) {
        abort();
    }
    nd_buffer_free(&stored);
    nd_program_free(&again);
    nd_program_free(&program);
    return 0;
}
