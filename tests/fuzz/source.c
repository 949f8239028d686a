/* Any bytes as a file that may be compressed or an archive. */
#include "host/source.h"
#include "fuzz/variant.h"
#include "host/file.h"

#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    int file = memfd_create("input", 0);
    PROMISE(file >= 0 && nd_host_write_open(file, (nd_span){data, size}), "no file in memory");
    char path[sizeof "/proc/self/fd/2147483647"];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    nd_error error;
    nd_source source;
    if (nd_source_read(path, NULL, NULL, &source, &error)) {
        PROMISE(source.bytes.size <= ND_MOST_BYTES, source.path);
        nd_source_free(&source);
    }
    close(file);
    return 0;
}
