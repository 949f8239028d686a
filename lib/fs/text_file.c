/* Between the host's text and a volume's: the file system's layout and the national letters. */
#include "base/text.h"
#include "fs/volume.h"

bool nd_volume_read_text(const nd_volume *volume, const nd_entry *entry, nd_buffer *utf8,
                         nd_error *error)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    nd_buffer stored = {0};
    nd_buffer codes = {0};
    bool done = filesystem->read(volume, entry, &stored, error);
    filesystem->decode_text(nd_buffer_span(&stored), &codes);
    nd_charset_decode_text(volume->charset, nd_buffer_span(&codes), utf8);
    done = nd_buffer_check(&codes, error) && nd_buffer_check(utf8, error) && done;
    nd_buffer_free(&stored);
    nd_buffer_free(&codes);
    return done;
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
