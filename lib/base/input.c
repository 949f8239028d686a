#include "base/input.h"

static bool check_range(const nd_input *input, size_t offset, size_t count, nd_error *error)
{
    return (offset <= input->size && count <= input->size - offset) ||
           ND_FAIL(error, ND_BAD_FORMAT, "cut short: it has %zu bytes, but %zu are needed at %zu",
                   input->size, count, offset);
}

bool nd_input_read(const nd_input *input, size_t offset, uint8_t *bytes, size_t count,
                   nd_error *error)
{
    if (!check_range(input, offset, count, error)) {
        return false;
    }
    if (input->fetch != NULL) {
        return input->fetch(input, offset, bytes, count, error);
    }
    if (count > 0) {
        memcpy(bytes, input->memory + offset, count);
    }
    return true;
}

bool nd_input_view(const nd_input *input, size_t offset, size_t count, nd_buffer *scratch,
                   nd_span *bytes, nd_error *error)
{
    if (!check_range(input, offset, count, error)) {
        return false;
    }
    if (input->fetch == NULL) {
        *bytes = count == 0 ? nd_span_of_text("") : (nd_span){input->memory + offset, count};
        return true;
    }
    scratch->size = 0;
    uint8_t *room = nd_buffer_extend(scratch, count);
    if (room == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    *bytes = (nd_span){room, count};
    return input->fetch(input, offset, room, count, error);
}
