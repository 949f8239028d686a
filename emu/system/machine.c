/* The table of machines, and what is the same for all of them. */
#include "base/text.h"
#include "cpu/m6809.h"
#include "cpu/z80.h"
#include "system/wiring.h"

#include <stdlib.h>

enum { HIGHEST_CHARACTER_CODE = 0x7F };

static const machine_type *const machine_types[] = {
    &epcuf_machine,  &swtpc_machine, &kontiki_machine, &abc806_machine,
    &abc802_machine, &abc80_machine, &ndr_machine,
};

const machine_type *machine_type_at(size_t position)
{
    return position < ND_COUNT(machine_types) ? machine_types[position] : NULL;
}

const machine_type *machine_type_find(const char *name, nd_error *error)
{
    nd_nearest nearest = {.typed = name};
    for (size_t i = 0; i < ND_COUNT(machine_types); i++) {
        if (nd_text_is(nd_span_of_text(name), machine_types[i]->name)) {
            return machine_types[i];
        }
        nd_nearest_offer(&nearest, machine_types[i]->name);
    }
    nd_error_set(error, ND_INVALID, "no machine '%s'; did you mean %s?", name, nearest.best);
    return NULL;
}

bool machine_change_disk(machine *machine, unsigned unit, machine_disk disk, nd_error *error)
{
    static const char *const numbers[MACHINE_MOST_DRIVES + 1] = {"no", "one", "two", "three",
                                                                 "four"};
    const machine_type *type = machine->type;
    if (unit >= type->drives) {
        return ND_FAIL(error, ND_INVALID, "the machine %s has only %s drives", type->name,
                       numbers[type->drives]);
    }
    machine->setup.disks[unit] = disk;
    machine->drives[unit].disk = disk.disk;
    machine->drives[unit].double_stepped = disk.double_stepped;
    if (type->note_disk != NULL) {
        type->note_disk(machine, unit);
    }
    return true;
}

machine *machine_create(const machine_type *type, const machine_setup *setup, nd_error *error)
{
    machine *machine = calloc(1, type->size);
    if (machine == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    machine->type = type;
    machine->setup = *setup;
    bool done = type->start(machine, error);
    for (unsigned unit = 0; done && unit < MACHINE_MOST_DRIVES; unit++) {
        machine->drives[unit] = (drive){.unit = unit, .log = &machine->log};
        done = setup->disks[unit].disk == NULL ||
               machine_change_disk(machine, unit, setup->disks[unit], error);
    }
    if (!done) {
        machine_free(machine);
        return NULL;
    }
    machine_reset(machine);
    return machine;
}

void machine_free(machine *machine)
{
    nd_buffer_free(&machine->transcript);
    nd_buffer_free(&machine->printer);
    nd_buffer_free(&machine->sound);
    free(machine->debugger);
    free(machine);
}

void machine_reset(machine *machine)
{
    machine_resume(machine);
    machine->stop = MACHINE_RUNS;
    machine->type->reset(machine);
}

/* Running */

static void stop_at_mark(machine *machine)
{
    const cpu_debugger *debugger = machine->debugger;
    if (debugger->stopped_by == CPU_BREAK) {
        machine_stop(machine, MACHINE_AT_MARK, "breakpoint at $%04X", debugger->address);
    } else {
        machine_stop(machine, MACHINE_AT_MARK, "$%02X written to $%04X by the instruction at $%04X",
                     debugger->value, debugger->address, debugger->instruction);
    }
}

void machine_run(machine *machine, uint64_t deadline)
{
    machine->pauses = false;
    while (machine->cycles < deadline && !machine_is_held(machine)) {
        machine->type->run(machine, deadline);
        machine->cycles = machine_now(machine);
        if (cpu_debugger_has_stopped(machine->debugger)) {
            stop_at_mark(machine);
        }
    }
}

void machine_run_frame(machine *machine)
{
    uint64_t frame = machine->type->clock_rate / MACHINE_FRAMES_A_SECOND;
    machine_run(machine, (machine->cycles / frame + 1) * frame);
}

void machine_pause(machine *machine)
{
    machine->pauses = true;
    if (machine->z80 != NULL) {
        z80_stop(machine->z80);
    } else {
        m6809_yield(machine->m6809);
    }
}

uint64_t machine_now(const machine *machine)
{
    return machine->z80 != NULL ? machine->z80->cycles : machine->m6809->cycles;
}

uint8_t machine_peek(const machine *machine, uint16_t address)
{
    return machine->z80 != NULL ? z80_peek(machine->z80, address)
                                : m6809_peek(machine->m6809, address);
}

bool machine_mark(machine *machine, uint16_t address, unsigned mark, nd_error *error)
{
    if (machine->debugger == NULL) {
        machine->debugger = calloc(1, sizeof *machine->debugger);
    }
    if (machine->debugger == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    if (machine->z80 != NULL) {
        z80_attach_debugger(machine->z80, machine->debugger);
    } else {
        m6809_attach_debugger(machine->m6809, machine->debugger);
    }
    machine->debugger->marks[address] |= (uint8_t)mark;
    return true;
}

void machine_resume(machine *machine)
{
    if (machine->stop == MACHINE_AT_MARK) {
        machine->stop = MACHINE_RUNS;
        cpu_debugger_resume(machine->debugger);
    }
}

/* Keys */

static bool find_code(const machine_type *type, uint32_t key, uint8_t *code)
{
    if (key >= KEY_UP) {
        *code = key <= KEY_F8 ? type->special_keys[key - KEY_UP] : 0;
        return *code != 0;
    }
    return nd_charset_encode(type->keyboard, key, code) && *code >= type->lowest_code &&
           *code <= HIGHEST_CHARACTER_CODE;
}

bool machine_has_key(const machine_type *type, uint32_t key)
{
    uint8_t code;
    return find_code(type, key, &code);
}

static bool move_key(machine *machine, uint32_t key, bool is_down)
{
    uint8_t code;
    if (!find_code(machine->type, key, &code)) {
        return false;
    }
    machine->type->move_key(machine, code, is_down);
    return true;
}

bool machine_key_down(machine *machine, uint32_t key)
{
    return move_key(machine, key, true);
}

void machine_key_up(machine *machine, uint32_t key)
{
    move_key(machine, key, false);
}

/* What comes out */

void machine_draw(machine *machine, uint32_t *pixels)
{
    const machine_screen *screen = &machine->type->screen;
    memset(pixels, 0, (size_t)screen->width * screen->height * sizeof *pixels);
    machine->type->draw(machine, &(nd_picture){screen->width, screen->height, pixels});
}

/* The dots are drawn at the picture's start, and spread out from the last one back. */
bool machine_photograph(machine *machine, nd_picture *picture, nd_error *error)
{
    const machine_screen *screen = &machine->type->screen;
    if (!nd_picture_create(picture, screen->width * screen->dot_width,
                           screen->height * screen->dot_height, error)) {
        return false;
    }
    machine_draw(machine, picture->pixels);
    for (unsigned dot = screen->width * screen->height; dot-- > 0;) {
        nd_picture_fill(picture, dot % screen->width * screen->dot_width,
                        dot / screen->width * screen->dot_height, screen->dot_width,
                        screen->dot_height, picture->pixels[dot]);
    }
    return true;
}

void machine_read_screen(machine *machine, text_screen *screen)
{
    machine->type->read_screen(machine, screen);
}

void machine_settle(machine *machine)
{
    if (machine->type->settle != NULL) {
        machine->type->settle(machine);
    }
}

static size_t samples_due(const machine *machine, size_t most)
{
    uint64_t passed = machine_now(machine) * MACHINE_SAMPLES_A_SECOND / machine->type->clock_rate;
    return (size_t)machine_earlier(most, passed - machine->samples_made);
}

static size_t samples_kept(const machine *machine)
{
    return (size_t)(machine->samples_made - machine->samples_taken);
}

static void make_sound(machine *machine, int16_t *samples, size_t count)
{
    memset(samples, 0, count * sizeof *samples);
    if (machine->type->sound != NULL) {
        machine->type->sound(machine, samples, count);
    }
    machine->samples_made += count;
}

void machine_keep_sound(machine *machine)
{
    if (!machine->is_heard) {
        return;
    }
    size_t count = samples_due(machine, MACHINE_MOST_SAMPLES - samples_kept(machine));
    void *samples = nd_buffer_extend(&machine->sound, count * sizeof(int16_t));
    if (samples != NULL) {
        make_sound(machine, samples, count);
    }
}

size_t machine_take_sound(machine *machine, int16_t *samples, size_t room)
{
    nd_buffer *sound = &machine->sound;
    size_t kept = samples_kept(machine);
    size_t count = kept > 0 ? nd_min(room, kept) : samples_due(machine, room);
    if (kept > 0) {
        memcpy(samples, sound->data + sound->size - kept * sizeof *samples,
               count * sizeof *samples);
    } else {
        sound->size = 0;
        make_sound(machine, samples, count);
    }
    machine->is_heard = true;
    machine->samples_taken += count;
    return count;
}
