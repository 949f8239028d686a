/* Any bytes as text, stored or from the host. What goes onto a disk must come back and stay put. */
#include "base/text.h"
#include "fs/volume.h"
#include "fuzz/variant.h"

static bool there_and_back(const nd_volume *volume, nd_span saved, nd_buffer *utf8)
{
    nd_error error;
    nd_buffer stored = {0};
    nd_buffer codes = {0};
    bool is_taken = nd_volume_encode_text(volume, saved, &stored, &error);
    volume->type.filesystem->decode_text(nd_buffer_span(&stored), &codes);
    nd_charset_decode_text(volume->charset, nd_buffer_span(&codes), utf8);
    nd_buffer_free(&stored);
    nd_buffer_free(&codes);
    return is_taken;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    nd_error error;
    nd_buffer normal = {0};
    if (nd_text_normalise((nd_span){data, size}, &normal, &error)) {
        PROMISE(nd_utf8_is_valid(nd_buffer_span(&normal)), "normalised text");
    }
    nd_buffer_free(&normal);
    for (size_t i = 0; nd_filesystem_at(i) != NULL; i++) {
        const nd_filesystem *filesystem = nd_filesystem_at(i);
        nd_volume volume = {.type.filesystem = filesystem, .charset = filesystem->charset};
        nd_buffer once = {0};
        nd_buffer twice = {0};
        filesystem->decode_text((nd_span){data, size}, &once);
        once.size = 0;
        if (there_and_back(&volume, (nd_span){data, size}, &once)) {
            PROMISE(there_and_back(&volume, nd_buffer_span(&once), &twice), filesystem->name);
            PROMISE(nd_span_equal(nd_buffer_span(&once), nd_buffer_span(&twice)), filesystem->name);
        }
        nd_buffer_free(&once);
        nd_buffer_free(&twice);
    }
    return 0;
}
