/* Keys written as text: each is taken off the front, or refused with a message. */
#include "judge/keys.h"
#include "fuzz/variant.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    nd_error error;
    uint32_t key;
    for (nd_span rest = {data, size}; rest.size > 0;) {
        size_t before = rest.size;
        if (!keys_take(&rest, &key, &error)) {
            PROMISE(error.status == ND_INVALID, error.message);
            break;
        }
        PROMISE(rest.size < before && key <= KEY_F8, "no key was taken");
    }
    return 0;
}
