/*
 * How both cores find memory. Each page has an origin: the number which, added to a guest's
 * address, gives the host's. An origin of 0 stands for no memory, so the host's own first 64K,
 * where no heap lies, cannot be mapped. Each address has marks, at which the instruction loop ends.
 */
#ifndef EMU_CPU_MEMORY_H
#define EMU_CPU_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { CPU_ADDRESSES = 0x10000, CPU_MOST_PAGES = 256, CPU_LONGEST_INSTRUCTION = 5 };

/*
 * A core looks for its code only after a jump. So the last bytes before the host's memory breaks
 * off are marked as an edge, and an instruction that starts there runs from a copy.
 */
enum { MARK_EDGE = 1, MARK_TRAP = 2, MARK_ZONE = 4 };

/* Starts zeroed, with nothing mapped. */
typedef struct cpu_memory {
    uintptr_t read_origins[CPU_MOST_PAGES];
    uintptr_t write_origins[CPU_MOST_PAGES]; /* as `poke_origins`, but 0 while `is_watched` */
    uintptr_t poke_origins[CPU_MOST_PAGES];
    bool is_watched;
    uint8_t copy[CPU_LONGEST_INSTRUCTION];
    uint8_t marks[CPU_ADDRESSES];
} cpu_memory;

/* Maps whole pages. `read` and `write` may be NULL. */
void cpu_memory_map(cpu_memory *memory, size_t page_size, size_t address, size_t size,
                    const uint8_t *read, uint8_t *write);

/* Sends every write the slow way, or no longer. */
void cpu_memory_watch(cpu_memory *memory, bool is_watched);

static inline void cpu_memory_mark(cpu_memory *memory, size_t address, unsigned mark, bool is_set)
{
    memory->marks[address] = (uint8_t)((memory->marks[address] & ~mark) | (is_set ? mark : 0));
}

static inline uint8_t *host_byte(uintptr_t origin, size_t address)
{
    return (uint8_t *)(origin + address); /* NOLINT(performance-no-int-to-ptr) */
}

#endif
