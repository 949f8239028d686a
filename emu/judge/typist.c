#include "judge/typist.h"

#include "base/text.h"

static void ask_for_answer(typist *typist, judge *judge)
{
    const char *answer = typist->has_asked ? NULL : judge_answer(judge);
    typist->has_asked = true;
    if (answer != NULL) {
        typist->keys = nd_span_of_text(answer);
    }
}

bool typist_run(typist *typist, judge *judge, bool answers, uint64_t deadline)
{
    while (judge->verdict == VERDICT_NONE && judge->machine->cycles < deadline) {
        if (!judge_run(judge, deadline)) {
            typist->has_asked = false;
            return false;
        }
        if (typist->keys.size == 0 && answers) {
            ask_for_answer(typist, judge);
        }
        if (typist->keys.size == 0) {
            return judge->verdict == VERDICT_NONE;
        }
        typist->has_asked = false;
        uint32_t key = nd_utf8_next(&typist->keys);
        judge_press(judge, key == '\n' ? '\r' : key);
    }
    return false;
}
