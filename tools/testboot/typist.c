#include "testboot/typist.h"

#include "base/text.h"

static void ask_for_answer(typist *typist, machine *machine)
{
    const char *answer =
        typist->has_asked || machine->type->answer == NULL ? NULL : machine->type->answer(machine);
    typist->has_asked = true;
    if (answer != NULL) {
        typist->keys = nd_span_of_text(answer);
    }
}

bool typist_run(typist *typist, machine *machine, bool answers, uint64_t deadline)
{
    while (machine->verdict == VERDICT_NONE && machine->cycles < deadline) {
        if (!machine->type->run(machine, deadline) || machine->verdict != VERDICT_NONE) {
            typist->has_asked = false;
            return false;
        }
        if (typist->keys.size == 0 && answers) {
            ask_for_answer(typist, machine);
        }
        if (typist->keys.size == 0) {
            return machine->verdict == VERDICT_NONE;
        }
        uint32_t key = nd_utf8_next(&typist->keys);
        typist->has_asked = false;
        typist->missed_a_key |= !machine->type->press(machine, key == '\n' ? '\r' : key);
    }
    return false;
}
