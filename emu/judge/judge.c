/* Sitting at a machine: watching it, pressing its keys and running it. */
#include "cpu/m6809.h"
#include "cpu/z80.h"
#include "judge/family.h"
#include "system/wiring.h"

#include <stdlib.h>

enum { LONGEST_PAUSES_A_SECOND = 10 };

const judge_family *judge_family_of(const machine_type *type)
{
    if (type == &epcuf_machine || type == &swtpc_machine) {
        return &flex_family;
    }
    if (type == &kontiki_machine) {
        return &kontiki_family;
    }
    return type == &ndr_machine ? &ndr_family : &abc_family;
}

/* Watching */

static uint64_t work_done(const machine *machine)
{
    return machine->work + machine->printer.size + machine->log.count;
}

static bool guest_waits(const judge *judge)
{
    const machine *machine = judge->machine;
    return waiting_is_on(&judge->waiting, machine_now(machine), work_done(machine));
}

static void notice(void *context, machine_event event)
{
    judge *judge = context;
    machine *machine = judge->machine;
    if (judge->finger == FINGER_FREE) {
        bool waited = guest_waits(judge);
        waiting_note_look(&judge->waiting, machine_now(machine), work_done(machine),
                          event == MACHINE_AWAITS_KEY);
        if (!waited && guest_waits(judge)) {
            machine_pause(machine);
        }
    }
}

static bool trap(void *context, uint16_t address)
{
    judge *judge = context;
    bool runs = judge->family->trap == NULL || judge->family->trap(judge, address);
    return runs && judge->verdict == VERDICT_NONE;
}

judge *judge_create(const machine_type *type, const judge_setup *setup, nd_error *error)
{
    static const machine_observer observer = {.notice = notice, .trap = trap};
    const judge_family *family = judge_family_of(type);
    machine *machine = machine_create(type, &setup->machine, error);
    if (machine == NULL) {
        return NULL;
    }
    judge *judge = calloc(1, family->size);
    if (judge == NULL) {
        machine_free(machine);
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    judge->machine = machine;
    judge->family = family;
    for (size_t unit = 0; unit < MACHINE_MOST_DRIVES; unit++) {
        bool has_label = setup->labels[unit].type != NULL;
        judge->labels[unit] = has_label ? setup->labels[unit] : (disk_label){"", ""};
    }
    judge->waiting.loops = family->loops;
    judge->waiting.longest_pause = type->clock_rate / LONGEST_PAUSES_A_SECOND;
    machine->observer = &observer;
    machine->observer_context = judge;
    *(machine->z80 != NULL ? &machine->z80->dos : &machine->m6809->dos) = family->dos;
    family->start(judge);
    return judge;
}

void judge_free(judge *judge)
{
    machine_free(judge->machine);
    free(judge);
}

/* Keys */

static void lift_finger(judge *judge)
{
    if (judge->finger == FINGER_DOWN) {
        machine_key_up(judge->machine, judge->key);
        judge->finger = FINGER_RESTING;
        judge->finger_moves_at = judge->machine->cycles + judge->machine->key_rest;
    }
}

static void move_finger(judge *judge)
{
    while (judge->finger != FINGER_FREE && judge->machine->cycles >= judge->finger_moves_at) {
        if (judge->finger == FINGER_DOWN) {
            lift_finger(judge);
        } else {
            judge->finger = FINGER_FREE;
        }
    }
}

bool judge_press(judge *judge, uint32_t key)
{
    machine *machine = judge->machine;
    lift_finger(judge);
    if (!machine_key_down(machine, key)) {
        return false;
    }
    judge->key = key;
    judge->finger = FINGER_DOWN;
    judge->finger_moves_at = machine->cycles + machine->key_hold;
    waiting_end(&judge->waiting);
    return true;
}

void judge_hold_key(judge *judge, uint64_t cycles)
{
    if (cycles > judge->machine->key_hold) {
        judge->finger_moves_at = judge->machine->cycles + cycles;
    }
}

void judge_withdraw(judge *judge)
{
    lift_finger(judge);
    judge->machine->observer = NULL;
}

/* Running */

static void rule_on_stop(judge *judge)
{
    static const struct {
        verdict verdict;
        const char *advice;
    } rulings[] = {
        [MACHINE_AT_MARK] = {VERDICT_STOPPED, NULL},
        [MACHINE_ASTRAY] = {VERDICT_CRASH, NULL},
        [MACHINE_NO_SYSTEM] = {VERDICT_NO_BOOT_CODE, NULL},
        [MACHINE_BAD_DISK] = {VERDICT_DISK_ERROR,
                              "'diskimg check' lists the damage, and --repair mends it"},
        [MACHINE_LACKS_ROUTINE] =
            {VERDICT_CRASH,
             "the program is tied to a particular monitor; give its dump with --rom"},
        [MACHINE_LACKS_DOS] =
            {VERDICT_CRASH,
             "give a FLEX system disk too, or build the set with 'romtool promdisk build --flex'"},
    };
    const machine *machine = judge->machine;
    if (machine->stop != MACHINE_RUNS && judge->verdict == VERDICT_NONE) {
        const char *advice = rulings[machine->stop].advice;
        judge_overrule(judge, rulings[machine->stop].verdict, machine->why,
                       advice != NULL ? advice : judge->advice);
    }
}

/* A mark is meant for the program's memory, and not for what a monitor switches in over that. */
static void pass_covered_mark(judge *judge)
{
    machine *machine = judge->machine;
    if (machine->stop == MACHINE_AT_MARK && judge->is_up && judge->family->is_covered != NULL &&
        judge->family->is_covered(judge, machine->debugger->address)) {
        machine_resume(machine);
        machine->pauses = false;
    }
}

static void check(judge *judge)
{
    const machine *machine = judge->machine;
    uint64_t interval = machine->type->clock_rate / JUDGE_CHECKS_A_SECOND;
    judge->next_check = (machine->cycles / interval + 1) * interval;
    if (judge->verdict == VERDICT_NONE && machine->stop != MACHINE_AT_MARK) {
        judge->family->check(judge);
    }
    rule_on_stop(judge);
}

bool judge_run(judge *judge, uint64_t deadline)
{
    machine *machine = judge->machine;
    bool waits = guest_waits(judge);
    bool has_come_to_wait = false;
    while (machine->cycles < deadline && judge->verdict == VERDICT_NONE && !has_come_to_wait) {
        move_finger(judge);
        uint64_t until = machine_earlier(deadline, judge->next_check);
        machine_run(machine, judge->finger == FINGER_FREE
                                 ? until
                                 : machine_earlier(until, judge->finger_moves_at));
        pass_covered_mark(judge);
        if (machine->cycles >= judge->next_check || machine->stop != MACHINE_RUNS) {
            check(judge);
        }
        waits = guest_waits(judge);
        has_come_to_wait = waits && machine->pauses;
    }
    if (waits || judge->verdict != VERDICT_NONE) {
        machine_settle(machine);
    }
    return waits && judge->verdict == VERDICT_NONE;
}

const char *judge_answer(judge *judge)
{
    return judge->family->answer(judge);
}

bool judge_read_file(judge *judge, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                     nd_error *error)
{
    return judge->family->read_file(judge, unit, entry, bytes, error);
}
