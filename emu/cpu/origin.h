/*
 * Both cores find memory by the origin of each page: the number which, added to a guest's address,
 * gives the host's. That saves cutting the address down to its page. An origin of 0 stands for no
 * memory, so the host's own first 64K, where no heap lies, cannot be mapped.
 */
#ifndef EMU_CPU_ORIGIN_H
#define EMU_CPU_ORIGIN_H

#include "cpu/inline.h"

#include <stddef.h>
#include <stdint.h>

/* Of `memory`, which may be NULL, when the guest has it at `address`. */
CPU_INLINE uintptr_t origin_of(const uint8_t *memory, size_t address)
{
    return memory != NULL ? (uintptr_t)memory - address : 0;
}

CPU_INLINE uint8_t *host_byte(uintptr_t origin, size_t address)
{
    return (uint8_t *)(origin + address); /* NOLINT(performance-no-int-to-ptr) */
}

#endif
