/* Taking a plan's steps. */
#include "base/text.h"
#include "judge/family.h"
#include "judge/trial.h"
#include "judge/typist.h"

enum {
    SLICES_A_SECOND = 4,
    PATIENCE_SECONDS = 3, /* for text that an interrupt may yet print while the guest waits */
    PRINTER_SECONDS = 5,  /* between two bytes from a spooler */
};

typedef struct script {
    trial *trial;
    judge *judge;
    machine *machine;
    typist typist;
    uint64_t limit;
    size_t mark; /* where the output for the last line begins in the transcript */
} script;

static bool run_slice(script *script, bool answers)
{
    machine *machine = script->machine;
    uint64_t deadline = machine->cycles + machine->type->clock_rate / SLICES_A_SECOND;
    bool waits = typist_run(&script->typist, script->judge, answers,
                            deadline < script->limit ? deadline : script->limit);
    trial_echo(script->trial);
    return waits;
}

static void give_up(script *script)
{
    judge_rule(script->judge, VERDICT_OUT_OF_TIME, "not waiting for a key after %g seconds",
               trial_seconds(script->trial));
    judge_diagnose(script->judge);
}

/* Types the keys and runs until the guest waits for more. False if it came to a verdict instead. */
static bool type_and_wait(script *script, const char *keys, bool answers)
{
    machine *machine = script->machine;
    script->typist.keys = nd_span_of_text(keys);
    bool waits = false;
    while (!waits && script->judge->verdict == VERDICT_NONE && machine->cycles < script->limit &&
           machine->transcript.size < ND_MOST_BYTES) {
        waits = run_slice(script, answers);
    }
    script->typist.keys = nd_span_of_text("");
    if (!waits) {
        give_up(script);
    }
    return waits;
}

/* Whether a key has brought more than its echo: a new line with something on it. */
static bool has_answered(const machine *machine, size_t before)
{
    nd_span printed = nd_span_from(nd_buffer_span(&machine->transcript), before);
    return printed.size > ND_UTF8_MOST_BYTES && memchr(printed.data, '\n', printed.size) != NULL;
}

/*
 * The echo of a line must not pass for an expected text, so what counts begins with the Return;
 * or sooner, in a menu that acts on single keys.
 */
static bool type_line(script *script, const char *line, nd_error *error)
{
    machine *machine = script->machine;
    bool is_marked = false;
    for (nd_span rest = nd_span_of_text(line);
         rest.size > 0 && script->judge->verdict == VERDICT_NONE;) {
        char key[ND_UTF8_MOST_BYTES + 1] = {0};
        size_t before = machine->transcript.size;
        nd_utf8_encode(nd_utf8_next(&rest), key);
        type_and_wait(script, key, false);
        if (script->typist.missed_a_key) {
            return ND_FAIL(error, ND_INVALID, "%s: the keyboard of %s has no key for '%s'", line,
                           machine->type->name, key);
        }
        if (!is_marked && has_answered(machine, before)) {
            script->mark = before;
            is_marked = true;
        }
    }
    script->mark = is_marked ? script->mark : machine->transcript.size;
    if (script->judge->verdict == VERDICT_NONE) {
        type_and_wait(script, "\r", true);
    }
    return true;
}

static bool was_printed(const script *script, nd_span text)
{
    nd_span printed = nd_span_from(nd_buffer_span(&script->machine->transcript), script->mark);
    return text.size == 0 || nd_span_find(printed, text) != NULL;
}

/* Where the machine shows national letters for brackets, either spelling will do. */
static bool was_seen(const script *script, const char *text)
{
    nd_charset charset = script->machine->type->charset;
    nd_buffer national = {0};
    machine_settle(script->machine);
    for (nd_span rest = nd_span_of_text(text); rest.size > 0;) {
        uint32_t character = nd_utf8_next(&rest);
        uint8_t code = 0;
        bool has_code = nd_charset_encode(charset, character, &code);
        nd_utf8_append(&national, has_code ? nd_charset_decode(charset, code) : character);
    }
    bool seen = was_printed(script, nd_span_of_text(text)) ||
                (!national.failed && was_printed(script, nd_buffer_span(&national)));
    nd_buffer_free(&national);
    return seen;
}

static void expect(script *script, const char *text)
{
    machine *machine = script->machine;
    uint64_t patience = machine->cycles + (uint64_t)PATIENCE_SECONDS * machine->type->clock_rate;
    bool seen = was_seen(script, text);
    while (!seen && machine->cycles < patience && machine->cycles < script->limit &&
           script->judge->verdict == VERDICT_NONE) {
        run_slice(script, false);
        seen = was_seen(script, text);
        if (seen && machine->cycles < script->limit) {
            type_and_wait(script, "", true);
        }
    }
    if (!seen) {
        judge_rule(script->judge, VERDICT_TEXT_NOT_SEEN, "'%s' was not printed", text);
        judge_diagnose(script->judge);
    }
}

static void await_printer(script *script)
{
    const machine *machine = script->machine;
    uint64_t pause = (uint64_t)PRINTER_SECONDS * machine->type->clock_rate;
    uint64_t quiet_from = machine->cycles;
    bool prints = false;
    while (machine->cycles < quiet_from + pause && machine->cycles < script->limit &&
           script->judge->verdict == VERDICT_NONE) {
        size_t printed = machine->printer.size;
        run_slice(script, false);
        if (machine->printer.size > printed) {
            prints = true;
            quiet_from = machine->cycles;
        }
    }
    if (prints && machine->cycles < quiet_from + pause) {
        judge_rule(script->judge, VERDICT_OUT_OF_TIME, "still printing after %g seconds",
                   trial_seconds(script->trial));
    }
}

static void test_hardware(script *script)
{
    machine *machine = script->machine;
    if (!machine->type->self_test(machine)) {
        judge_rule(script->judge, VERDICT_SELF_TEST_FAILED, "the results above say where");
    }
    script->judge->remark = NULL;
    script->limit = machine->cycles;
}

static uint64_t limit_of(const machine *machine, double seconds)
{
    return seconds > 0 ? (uint64_t)(seconds * machine->type->clock_rate) : UINT64_MAX;
}

static void boot(script *script)
{
    trial *trial = script->trial;
    uint64_t limit = script->limit;
    if (trial->has_rival && limit == UINT64_MAX) {
        script->limit = limit_of(script->machine, TRIAL_DEFAULT_SECONDS);
    }
    trial->came_up = type_and_wait(script, "", true);
    script->limit = limit;
    script->typist.missed_a_key = false;
}

bool trial_run(trial *trial, nd_error *error)
{
    machine *machine = trial->machine;
    const trial_plan *plan = trial->plan;
    script script = {
        .trial = trial,
        .judge = trial->judge,
        .machine = machine,
        .limit = limit_of(machine, plan->seconds),
    };
    if (plan->tests_hardware) {
        test_hardware(&script);
    } else {
        boot(&script);
    }
    for (size_t i = 0; i < plan->step_count && trial->judge->verdict == VERDICT_NONE; i++) {
        if (plan->steps[i].action == TRIAL_EXPECT) {
            expect(&script, plan->steps[i].text);
        } else if (!type_line(&script, plan->steps[i].text, error)) {
            return false;
        }
    }
    if (plan->awaits_printer) {
        await_printer(&script);
    }
    if (!plan->tests_hardware) {
        judge_vouch(trial->judge);
    }
    return true;
}
