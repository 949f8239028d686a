/* Between the host's text and a volume's: the file system's layout and the national letters. */
#include "base/text.h"
#include "fs/volume.h"

void nd_volume_decode_text(const nd_volume *volume, nd_span stored, nd_buffer *utf8)
{
    nd_buffer codes = {0};
    volume->type.filesystem->decode_text(stored, &codes);
    nd_charset_decode_text(volume->charset, nd_buffer_span(&codes), utf8);
    utf8->failed |= codes.failed;
    nd_buffer_free(&codes);
}

bool nd_volume_encode_text(const nd_volume *volume, nd_span saved, nd_buffer *stored,
                           nd_error *error)
{
    nd_buffer utf8 = {0};
    nd_buffer codes = {0};
    bool done = nd_text_normalise(saved, &utf8, error) &&
                nd_charset_encode_text(volume->charset, nd_buffer_span(&utf8), &codes, error) &&
                volume->type.filesystem->encode_text(nd_buffer_span(&codes), stored, error);
    nd_buffer_free(&utf8);
    nd_buffer_free(&codes);
    return done;
}
