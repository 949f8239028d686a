#include "cpu/memory.h"

static uintptr_t origin_of(const uint8_t *bytes, size_t address)
{
    return bytes != NULL ? (uintptr_t)bytes - address : 0;
}

/* Just before `page`, which starts at `end`. Machines switch banks often, but edges seldom move. */
static inline void mark_edge(cpu_memory *memory, size_t page, size_t end)
{
    if (page == 0) {
        return;
    }
    bool is_edge =
        end == CPU_ADDRESSES || memory->read_origins[page - 1] != memory->read_origins[page];
    if (is_edge != ((memory->marks[end - 1] & MARK_EDGE) != 0)) {
        for (size_t address = end - CPU_LONGEST_INSTRUCTION; address < end; address++) {
            cpu_memory_mark(memory, address, MARK_EDGE, is_edge);
        }
    }
}

void cpu_memory_map(cpu_memory *memory, size_t page_size, size_t address, size_t size,
                    const uint8_t *read, uint8_t *write)
{
    uintptr_t read_origin = origin_of(read, address);
    uintptr_t poke_origin = origin_of(write, address);
    uintptr_t write_origin = memory->is_watched ? 0 : poke_origin;
    size_t page = address / page_size;
    for (size_t end = address + size; address < end; address += page_size, page++) {
        memory->read_origins[page] = read_origin;
        memory->write_origins[page] = write_origin;
        memory->poke_origins[page] = poke_origin;
        mark_edge(memory, page, address);
    }
    mark_edge(memory, page, address);
}

void cpu_memory_watch(cpu_memory *memory, bool is_watched)
{
    memory->is_watched = is_watched;
    for (size_t page = 0; page < CPU_MOST_PAGES; page++) {
        memory->write_origins[page] = is_watched ? 0 : memory->poke_origins[page];
    }
}
