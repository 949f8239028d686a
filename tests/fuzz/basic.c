/* Any bytes as a program in each dialect of BASIC. A listing is made of whole lines. */
#include "content/basic/basic.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const nd_content_kind *const kinds[] = {&nd_abc80_basic_content,
                                                   &nd_abc800_basic_content, &nd_tiki_basic_content,
                                                   &nd_mbasic_content};
    nd_content file = {.bytes = {data, size}, .name = ""};
    for (size_t i = 0; i < ND_COUNT(kinds); i++) {
        nd_buffer codes = {0};
        nd_error error;
        kinds[i]->probe(&file);
        bool is_whole = kinds[i]->read(&file, &codes, NULL, &error);
        if ((!is_whole && error.status != ND_DAMAGED) ||
            (codes.size > 0 && codes.data[codes.size - 1] != '\n')) {
            abort();
        }
        nd_buffer_free(&codes);
    }
    return 0;
}
