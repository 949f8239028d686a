/*
 * The loop of --interactive. It runs the machine for as long as has passed on the host's clock,
 * shows its screen, and sleeps until a key comes or the next frame is due.
 */
#include "testboot/interactive.h"

#include "host/file.h"
#include "judge/typist.h"
#include "testboot/interactive_display.h"
#include "testboot/interactive_keys.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* Times, in milliseconds. */
enum {
    SECOND = 1000,
    FRAME = 20,
    IDLE_FRAME = 100,
    LONGEST_LAG = 250, /* more than this, as after a suspension, is not caught up with */
    ESCAPE_DELAY = 40,
    /* How long a key is held back from a guest that is not waiting, and so may lose it. */
    TYPED_PATIENCE = 100,
    PASTED_PATIENCE = 10 * SECOND,
    STARTING_PATIENCE = 15 * SECOND,
    TIME_TO_FINISH = 2 * SECOND, /* for a guest that is cut off */
};

enum { INPUT_SIZE = 4096, INTERRUPT_KEY = 'C' - '@', BELL = '\a' };

typedef struct stroke {
    uint32_t key;
    unsigned patience;
} stroke;

typedef struct console {
    judge *judge;
    machine *machine;
    bool keeps_writes;
    display display;
    text_screen screen;
    nd_buffer output;

    uint8_t input[INPUT_SIZE]; /* the start of a key whose end has not come */
    size_t input_size;
    uint64_t input_time;

    stroke *strokes; /* those from `next_stroke` on have not been pressed */
    size_t stroke_count, stroke_capacity, next_stroke;

    typist typist; /* sees the machine through its start, until the user takes over */
    bool has_come_up;
    bool has_pressed;
    bool guest_waits;
    uint64_t last_press; /* in cycles */
    uint64_t deadline;   /* the cycle count that stands for `time` */
    uint64_t time;
    bool has_left;
    bool is_cut_off;
} console;

static uint64_t host_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * SECOND + (uint64_t)now.tv_nsec / 1000000;
}

static uint64_t cycles_in(const console *console, uint64_t milliseconds)
{
    return milliseconds * console->machine->type->clock_rate / SECOND;
}

/* Keys */

static bool has_strokes(const console *console)
{
    return console->next_stroke < console->stroke_count;
}

static void queue_key(console *console, uint32_t key, bool is_pasted)
{
    if (key == KEY_LEAVE) {
        console->has_left = true;
        return;
    }
    if (!has_strokes(console) || (key == INTERRUPT_KEY && !is_pasted)) {
        console->stroke_count = console->next_stroke = 0;
    }
    stroke *strokes = nd_array_grow(console->strokes, &console->stroke_capacity,
                                    console->stroke_count, sizeof *strokes);
    if (strokes == NULL) {
        nd_buffer_append_byte(&console->output, BELL);
        return;
    }
    console->strokes = strokes;
    strokes[console->stroke_count++] = (stroke){key, is_pasted ? PASTED_PATIENCE : TYPED_PATIENCE};
}

/* A key that comes in one piece with the one before it was not typed by a finger. */
static void decode_input(console *console)
{
    bool more_may_come =
        console->input_size < INPUT_SIZE && host_time() < console->input_time + ESCAPE_DELAY;
    nd_span rest = {console->input, console->input_size};
    uint32_t key;
    for (bool is_pasted = false; keys_decode(&rest, more_may_come, &key); is_pasted = true) {
        queue_key(console, key, is_pasted);
    }
    memmove(console->input, rest.data, rest.size);
    console->input_size = rest.size;
}

static void await_keys(console *console)
{
    bool is_idle = console->guest_waits && !has_strokes(console) && console->input_size == 0;
    size_t count = 0;
    if (!terminal_read(is_idle ? IDLE_FRAME : FRAME, console->input + console->input_size,
                       INPUT_SIZE - console->input_size, &count)) {
        console->is_cut_off = true;
        return;
    }
    if (count > 0) {
        console->input_size += count;
        console->input_time = host_time();
    }
    decode_input(console);
}

static void press_next_key(console *console)
{
    machine *machine = console->machine;
    const stroke *next = &console->strokes[console->next_stroke];
    unsigned patience = console->has_come_up ? next->patience : STARTING_PATIENCE;
    if (!console->guest_waits &&
        machine->cycles < console->last_press + cycles_in(console, patience)) {
        return;
    }
    console->next_stroke++;
    if (next->key != KEY_UNKNOWN && judge_press(console->judge, next->key)) {
        console->has_pressed = console->judge->is_lenient = true;
        console->guest_waits = false;
        console->last_press = machine->cycles;
    } else {
        nd_buffer_append_byte(&console->output, BELL);
    }
}

/* The machine */

static void keep_time(console *console)
{
    machine *machine = console->machine;
    uint64_t now = host_time();
    uint64_t lag = now - console->time;
    console->time = now;
    console->deadline += cycles_in(console, lag < LONGEST_LAG ? lag : LONGEST_LAG);
    while (machine->cycles < console->deadline && console->judge->verdict == VERDICT_NONE) {
        if (has_strokes(console)) {
            press_next_key(console);
        }
        console->guest_waits =
            typist_run(&console->typist, console->judge, !console->has_pressed, console->deadline);
        console->has_come_up |= console->guest_waits;
    }
}

static void describe(const console *console, char status[ND_MESSAGE_SIZE])
{
    const machine *machine = console->machine;
    const terminal_size *size = &console->display.size;
    const text_screen *screen = &console->screen;
    nd_buffer text = {0};
    nd_buffer_printf(&text, " Ctrl-] or F12 leaves | %s | %s | ",
                     console->keeps_writes ? "writes kept" : "writes not kept",
                     machine->type->name);
    if (size->columns < screen->columns || size->rows <= screen->rows) {
        nd_buffer_printf(&text, "the whole screen needs %u x %u", screen->columns,
                         screen->rows + 1);
    } else {
        nd_buffer_append_text(&text, machine->firmware);
    }
    snprintf(status, ND_MESSAGE_SIZE, "%s", nd_buffer_text(&text));
    nd_buffer_free(&text);
}

static bool show(console *console, nd_error *error)
{
    if (terminal_was_disturbed()) {
        display_reset(&console->display, terminal_measure());
    }
    char status[ND_MESSAGE_SIZE];
    machine_read_screen(console->machine, &console->screen);
    describe(console, status);
    display_update(&console->display, &console->screen, status, &console->output);
    if (!nd_buffer_check(&console->output, error)) {
        return false;
    }
    console->is_cut_off = !nd_host_write_open(STDOUT_FILENO, nd_buffer_span(&console->output));
    console->output.size = 0;
    return true;
}

static bool converse(console *console, nd_error *error)
{
    while (!console->has_left && !console->is_cut_off && console->judge->verdict == VERDICT_NONE) {
        keep_time(console);
        if (!show(console, error)) {
            return false;
        }
        await_keys(console);
    }
    return true;
}

/* Nobody has chosen the moment, so the guest may be half-way through changing a disk. */
static void demand_rest(console *console)
{
    uint64_t deadline = console->machine->cycles + cycles_in(console, TIME_TO_FINISH);
    if (!judge_run(console->judge, deadline)) {
        judge_rule(console->judge, VERDICT_OUT_OF_TIME, "cut off while not waiting for a key");
    }
}

/* What a machine showed when it stopped would otherwise go with the alternate screen. */
static void print_last_screen(console *console)
{
    console->output.size = 0;
    display_as_text(&console->screen, &console->output);
    fputs(nd_buffer_text(&console->output), stdout);
    fflush(stdout);
}

bool interactive_run(judge *judge, bool keeps_writes, bool *was_cut_off, nd_error *error)
{
    machine *machine = judge->machine;
    const char *no_colour = getenv("NO_COLOR");
    console console = {
        .judge = judge,
        .machine = machine,
        .keeps_writes = keeps_writes,
        .display = {.has_colour = no_colour == NULL || *no_colour == '\0'},
        .last_press = machine->cycles,
        .deadline = machine->cycles,
        .time = host_time(),
    };
    fflush(stdout);
    if (!terminal_take(error)) {
        return false;
    }
    bool done = converse(&console, error);
    terminal_give_back();
    *was_cut_off = console.is_cut_off;
    if (console.is_cut_off) {
        demand_rest(&console);
    }
    if (judge->verdict != VERDICT_NONE) {
        print_last_screen(&console);
    }
    free(console.strokes);
    nd_buffer_free(&console.output);
    return done;
}
