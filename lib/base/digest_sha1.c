/* Apart from the CRCs, so that only the programs that need it pay for loading nettle. */
#include "base/digest.h"

#include <nettle/base16.h>
#include <nettle/sha1.h>

const char *nd_sha1(nd_span bytes, char text[ND_SHA1_TEXT_SIZE])
{
    struct sha1_ctx context;
    uint8_t digest[SHA1_DIGEST_SIZE];
    sha1_init(&context);
    if (bytes.size > 0) {
        sha1_update(&context, bytes.size, bytes.data);
    }
    sha1_digest(&context, sizeof digest, digest);
    base16_encode_update(text, sizeof digest, digest);
    text[ND_SHA1_TEXT_SIZE - 1] = '\0';
    return text;
}
