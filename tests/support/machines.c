#include "support/machines.h"

#include "host/source.h"
#include "support/support.h"

enum { MOST_SECONDS = 120 };

static bool add_file(nd_source *source, const nd_error *failure, void *shelf)
{
    nd_error error;
    bool is_known = false;
    assert_null(failure);
    ASSERT_OK(rom_shelf_add(shelf, nd_buffer_span(&source->bytes), true, &is_known, &error), error);
    return true;
}

void test_add_roms(rom_shelf *shelf, const char *name)
{
    char path[TEST_PATH_SIZE];
    nd_source_walk(test_corpus_path(name, path), add_file, shelf);
}

void test_await_key(judge *judge)
{
    const machine *machine = judge->machine;
    if (!judge_run(judge, machine->cycles + (uint64_t)MOST_SECONDS * machine->type->clock_rate)) {
        fail_msg("the guest does not wait: %s", judge->reason);
    }
}

void test_type(judge *judge, const char *keys)
{
    for (; *keys != '\0'; keys++) {
        assert_true(judge_press(judge, (uint8_t)*keys));
        test_await_key(judge);
    }
}
