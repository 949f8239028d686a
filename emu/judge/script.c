/* Taking a plan's steps. */
#include "base/text.h"
#include "judge/keys.h"
#include "judge/trial.h"
#include "judge/typist.h"

#include <stdio.h>

enum { SLICES_A_SECOND = 4, STROKES_A_SECOND = 10 /* for a program that does not wait */ };

enum {
    PATIENCE_SECONDS = 3, /* for text that an interrupt may yet print while the guest waits */
    PRINTER_SECONDS = 5,  /* between two bytes from a spooler */
    BUSY_SECONDS = 10,    /* before a guest that need not come to wait is taken to be running */
};

typedef struct script {
    trial *trial;
    judge *judge;
    machine *machine;
    typist typist;
    uint64_t limit;
    size_t mark;    /* where the output for the last line begins in the transcript */
    bool waits;     /* after the last slice */
    bool runs_free; /* the next step but for texts is a wait, so the guest need not come to rest */
    bool has_run_free; /* the last one was */
} script;

static uint64_t cycles_in(const script *script, double seconds)
{
    return (uint64_t)(seconds * script->machine->type->clock_rate);
}

static bool may_go_on(const script *script, uint64_t deadline)
{
    const machine *machine = script->machine;
    return script->judge->verdict == VERDICT_NONE && machine->cycles < deadline &&
           machine->cycles < script->limit && machine->transcript.size < ND_MOST_BYTES;
}

static void run_slice(script *script, bool answers, uint64_t deadline)
{
    uint64_t end = script->machine->cycles + cycles_in(script, 1.0 / SLICES_A_SECOND);
    end = end < deadline ? end : deadline;
    script->waits = typist_run(&script->typist, script->judge, answers,
                               end < script->limit ? end : script->limit);
    trial_echo(script->trial);
}

static void run_until_it_waits(script *script, bool answers, uint64_t deadline)
{
    while (!script->waits && may_go_on(script, deadline)) {
        run_slice(script, answers, deadline);
    }
}

/* Runs until the guest waits for a key, which it must. */
static void come_to_rest(script *script, bool answers)
{
    run_until_it_waits(script, answers, UINT64_MAX);
    if (!script->waits) {
        judge_rule(script->judge, VERDICT_OUT_OF_TIME, "not waiting for a key after %g seconds",
                   trial_seconds(script->trial));
    }
    script->has_run_free = false;
}

/* Typing */

static void strike(script *script, uint32_t key)
{
    if (script->judge->verdict == VERDICT_NONE) {
        judge_press(script->judge, key);
        script->typist.has_asked = script->waits = false;
    }
}

static void end_typing(script *script)
{
    if (!script->runs_free) {
        come_to_rest(script, true);
    }
}

/* Whether a key has brought more than its echo: a new line with something on it. */
static bool has_answered(const machine *machine, size_t before)
{
    nd_span printed = nd_span_from(nd_buffer_span(&machine->transcript), before);
    return printed.size > ND_UTF8_MOST_BYTES && memchr(printed.data, '\n', printed.size) != NULL;
}

static bool take_key(const trial_step *step, nd_span *rest, uint32_t *key, nd_error *error)
{
    if (step->action == TRIAL_KEYS) {
        return keys_take(rest, key, error);
    }
    *key = nd_utf8_next(rest);
    *key = *key == '\n' ? '\r' : *key;
    return true;
}

/*
 * The echo of a line must not pass for an expected text, so what counts begins with the Return;
 * or sooner, in a menu that acts on single keys.
 */
static void type_line(script *script, const trial_step *step)
{
    const machine *machine = script->machine;
    nd_error checked;
    uint32_t key;
    bool is_marked = false;
    come_to_rest(script, true);
    for (nd_span rest = nd_span_of_text(step->text);
         rest.size > 0 && take_key(step, &rest, &key, &checked);) {
        size_t before = machine->transcript.size;
        strike(script, key);
        come_to_rest(script, false);
        if (!is_marked && has_answered(machine, before)) {
            script->mark = before;
            is_marked = true;
        }
    }
    script->mark = is_marked ? script->mark : machine->transcript.size;
    strike(script, '\r');
    end_typing(script);
}

/* A guest that waits gets each key when it waits again. One that runs gets them at a steady pace.
 */
static void press_keys(script *script, const trial_step *step)
{
    const machine *machine = script->machine;
    uint64_t stroke = cycles_in(script, 1.0 / STROKES_A_SECOND);
    nd_error checked;
    uint32_t key;
    script->mark = machine->transcript.size;
    for (nd_span rest = nd_span_of_text(step->text);
         rest.size > 0 && take_key(step, &rest, &key, &checked);) {
        bool waited = script->waits;
        strike(script, key);
        if (!waited) {
            judge_hold_key(script->judge, stroke);
        }
        if (rest.size > 0 || !waited) {
            run_until_it_waits(script, false,
                               machine->cycles +
                                   (waited ? cycles_in(script, BUSY_SECONDS) : 2 * stroke));
        }
    }
    end_typing(script);
}

static bool is_typed(const trial_step *step)
{
    return step->action == TRIAL_RUN || step->action == TRIAL_KEYS;
}

static bool check_keys(const trial_step *step, const machine_type *type, nd_error *error)
{
    for (nd_span rest = nd_span_of_text(step->text); rest.size > 0;) {
        const char *written = (const char *)rest.data;
        uint32_t key;
        if (!take_key(step, &rest, &key, error)) {
            return false;
        }
        if (!machine_has_key(type, key)) {
            return ND_FAIL(error, ND_INVALID, "the keyboard of %s has no key for '%.*s'",
                           type->name, (int)((const char *)rest.data - written), written);
        }
    }
    return true;
}

/* Reading */

static bool was_printed(const script *script, nd_span text)
{
    nd_span printed = nd_buffer_span(&script->machine->transcript);
    return text.size == 0 || (printed.size > script->mark &&
                              nd_span_find(nd_span_from(printed, script->mark), text) != NULL);
}

/* Where the machine shows national letters for brackets, either spelling will do. */
static bool was_seen(const script *script, const char *text)
{
    nd_charset charset = script->machine->type->charset;
    nd_buffer national = {0};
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

/* Looks through the output for the last line for what should not be there. */
static void review(script *script)
{
    trial *trial = script->trial;
    const trial_plan *plan = trial->plan;
    nd_span line;
    machine_settle(script->machine);
    if (trial->guest_error[0] == '\0' && judge_find_error(script->judge, script->mark, &line)) {
        snprintf(trial->guest_error, sizeof trial->guest_error, "%.*s", (int)line.size,
                 (const char *)line.data);
    }
    if (plan->is_strict && trial->guest_error[0] != '\0') {
        judge_rule(script->judge, VERDICT_GUEST_ERROR, "'%s'", trial->guest_error);
    }
    for (size_t i = 0; i < plan->step_count; i++) {
        if (plan->steps[i].action == TRIAL_REJECT && was_seen(script, plan->steps[i].text)) {
            judge_rule(script->judge, VERDICT_TEXT_REJECTED, "'%s' was printed",
                       plan->steps[i].text);
        }
    }
}

/* Patience runs out only once the guest has come to rest, or has had its time. */
static void expect(script *script, const char *text)
{
    machine *machine = script->machine;
    uint64_t patience = machine->cycles + cycles_in(script, PATIENCE_SECONDS);
    bool seen = was_seen(script, text);
    while (!seen && may_go_on(script, patience)) {
        run_slice(script, script->runs_free, UINT64_MAX);
        machine_settle(machine);
        seen = was_seen(script, text);
        if (!script->waits && script->runs_free && !script->has_run_free) {
            patience = machine->cycles + cycles_in(script, PATIENCE_SECONDS);
        }
        if (seen && !script->has_run_free && machine->cycles < script->limit) {
            end_typing(script);
        }
    }
    review(script);
    if (!seen) {
        judge_rule(script->judge, VERDICT_TEXT_NOT_SEEN, "'%s' was not printed", text);
    }
}

/* The steps */

static void let_pass(script *script, double seconds)
{
    uint64_t cycles = cycles_in(script, seconds);
    uint64_t end = script->machine->cycles + cycles;
    script->limit += script->limit == UINT64_MAX ? 0 : cycles;
    while (may_go_on(script, end)) {
        run_slice(script, true, end);
    }
    script->has_run_free = true;
}

static void await_printer(script *script)
{
    const machine *machine = script->machine;
    uint64_t pause = cycles_in(script, PRINTER_SECONDS);
    uint64_t quiet_from = machine->cycles;
    bool prints = false;
    while (may_go_on(script, quiet_from + pause)) {
        size_t printed = machine->printer.size;
        run_slice(script, false, UINT64_MAX);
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

static void boot(script *script)
{
    uint64_t limit = script->limit;
    if (script->trial->has_rival && limit == UINT64_MAX) {
        script->limit = cycles_in(script, TRIAL_DEFAULT_SECONDS);
    }
    while (script->runs_free && !script->waits && !script->judge->is_up &&
           may_go_on(script, cycles_in(script, BUSY_SECONDS))) {
        run_slice(script, true, UINT64_MAX);
    }
    end_typing(script);
    script->trial->came_up = script->judge->verdict == VERDICT_NONE;
    script->limit = limit;
}

/* Whether the first step from some place on that is no mere text is a wait. */
static bool wait_follows(const trial_plan *plan, size_t position)
{
    while (position < plan->step_count && !is_typed(&plan->steps[position]) &&
           plan->steps[position].action != TRIAL_WAIT) {
        position++;
    }
    return position < plan->step_count && plan->steps[position].action == TRIAL_WAIT;
}

static bool take_step(script *script, size_t position, nd_error *error)
{
    trial *trial = script->trial;
    const trial_step *step = &trial->plan->steps[position];
    if (is_typed(step) && trial->first_line != NULL && !trial->machine->is_built_in) {
        script->runs_free = false;
        type_line(script, &(trial_step){.action = TRIAL_RUN, .text = trial->first_line});
        trial->first_line = NULL;
        review(script);
    }
    if (is_typed(step) && !trial_set_marks(trial, error)) {
        return false;
    }
    script->runs_free = wait_follows(trial->plan, position + 1);
    if (step->action == TRIAL_RUN) {
        type_line(script, step);
    } else if (step->action == TRIAL_KEYS) {
        press_keys(script, step);
    } else if (step->action == TRIAL_WAIT) {
        let_pass(script, step->seconds);
    } else if (step->action == TRIAL_EXPECT) {
        expect(script, step->text);
    }
    review(script);
    return true;
}

/* Fails before the machine has started, if a step cannot be taken on it. */
static bool prepare(trial *trial, nd_error *error)
{
    const trial_plan *plan = trial->plan;
    bool types = false;
    for (size_t i = 0; i < plan->step_count; i++) {
        const trial_step *step = &plan->steps[i];
        types |= is_typed(step);
        if (is_typed(step) && !check_keys(step, trial->machine->type, error)) {
            return ND_FAIL_IN(error, "%s", step->text);
        }
    }
    return types || trial_set_marks(trial, error);
}

bool trial_run(trial *trial, nd_error *error)
{
    const trial_plan *plan = trial->plan;
    judge *judge = trial->judge;
    script script = {.trial = trial, .judge = judge, .machine = trial->machine};
    script.limit = plan->seconds > 0 ? cycles_in(&script, plan->seconds) : UINT64_MAX;
    script.runs_free = wait_follows(plan, 0);
    if (!prepare(trial, error)) {
        return false;
    }
    if (plan->tests_hardware) {
        test_hardware(&script);
    } else {
        boot(&script);
    }
    review(&script);
    for (size_t i = 0; i < plan->step_count && judge->verdict == VERDICT_NONE; i++) {
        if (!take_step(&script, i, error)) {
            return false;
        }
    }
    if (plan->awaits_printer) {
        await_printer(&script);
        review(&script);
    }
    if (!plan->tests_hardware) {
        judge_vouch(judge);
    }
    if (!plan->tests_hardware && judge->verdict != VERDICT_NONE) {
        judge_diagnose(judge);
    }
    trial->end = trial->machine->cycles;
    return true;
}
