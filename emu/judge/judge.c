#include "cpu/m6809.h"
#include "cpu/z80.h"
#include "judge/family.h"
#include "system/wiring.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

enum { LONGEST_PAUSES_A_SECOND = 10 };

static const struct {
    const char *words;
    const char *key;
} verdict_names[] = {
    [VERDICT_NONE] = {"running", "running"},
    [VERDICT_BOOTED] = {"booted", "booted"},
    [VERDICT_NO_BOOT_CODE] = {"no boot code", "no-boot-code"},
    [VERDICT_DISK_ERROR] = {"disk error", "disk-error"},
    [VERDICT_CRASH] = {"crash", "crash"},
    [VERDICT_OUT_OF_TIME] = {"out of time", "out-of-time"},
    [VERDICT_TEXT_NOT_SEEN] = {"text not seen", "text-not-seen"},
    [VERDICT_FILES_DIFFER] = {"files differ", "files-differ"},
    [VERDICT_SELF_TEST_PASSED] = {"self-test passed", "self-test-passed"},
    [VERDICT_SELF_TEST_FAILED] = {"self-test failed", "self-test-failed"},
    [VERDICT_STOPPED] = {"stopped", "stopped"},
};

const char *verdict_words(verdict verdict)
{
    return verdict_names[verdict].words;
}

const char *verdict_key(verdict verdict)
{
    return verdict_names[verdict].key;
}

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

void judge_vouch(judge *judge)
{
    if (judge->verdict != VERDICT_NONE) {
        return;
    }
    judge->family->vouch(judge);
    if (judge->machine->log.refusal.objection != DRIVE_NO_OBJECTION) {
        judge_blame_disk(judge);
    }
    if (judge->verdict != VERDICT_NONE) {
        judge_diagnose(judge);
    }
}

static const char *advise_on_ids(const judge *judge, drive_objection objection)
{
    if (objection != DRIVE_OTHER_SIDE_BYTE) {
        return "the sectors' IDs are not the machine's; 'diskimg convert' to a raw image and back "
               "gives them its own";
    }
    return judge->family == &flex_family ? "'diskimg convert IN OUT --side-byte density'"
                                         : "'diskimg convert IN OUT --side-byte side'";
}

/* A sector that the controller would not take explains whatever came after. */
void judge_diagnose(judge *judge)
{
    machine_settle(judge->machine);
    if (judge->verdict == VERDICT_STOPPED) {
        return;
    }
    judge->family->diagnose(judge);
    drive_objection objection = judge->machine->log.refusal.objection;
    if (objection != DRIVE_NO_OBJECTION && judge->verdict != VERDICT_NO_BOOT_CODE) {
        judge->verdict = VERDICT_NONE;
        judge_blame_disk(judge);
        if (objection != DRIVE_OTHER_LENGTH) {
            judge->advice = advise_on_ids(judge, objection);
        }
    }
}

bool judge_read_file(judge *judge, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                     nd_error *error)
{
    return judge->family->read_file(judge, unit, entry, bytes, error);
}

/* Verdicts */

void judge_rule(judge *judge, verdict verdict, const char *format, ...)
{
    if (judge->verdict != VERDICT_NONE) {
        return;
    }
    judge->verdict = verdict;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(judge->reason, sizeof judge->reason, format, arguments);
    va_end(arguments);
    machine_pause(judge->machine);
}

void judge_overrule(judge *judge, verdict verdict, const char *reason, const char *advice)
{
    judge->verdict = VERDICT_NONE;
    judge_rule(judge, verdict, "%s", reason);
    judge->advice = advice;
}

bool judge_blame_disk(judge *judge)
{
    const machine *machine = judge->machine;
    const drive_access *last = drive_log_recall(&machine->log, 0);
    if (machine->log.refusal.objection != DRIVE_NO_OBJECTION) {
        last = &machine->log.refusal;
    } else if (last == NULL || last->status == ND_SECTOR_GOOD) {
        return false;
    }
    char fault[DRIVE_FAULT_TEXT_SIZE];
    judge_rule(judge, VERDICT_DISK_ERROR, "drive %u track %u side %u sector %u: %s", last->unit,
               last->place.cylinder, last->place.head, last->place.number,
               machine->drives[last->unit].disk == NULL ? "no disk in the drive"
                                                        : drive_describe_fault(last, fault));
    return true;
}

void judge_note_restart(judge *judge, bool is_on_purpose)
{
    if (judge->is_lenient || (judge->is_up && is_on_purpose)) {
        judge->is_up = judge->has_waited = false;
    } else if (judge->is_up) {
        judge_rule(judge, VERDICT_CRASH, "a program went astray, and the machine restarted");
    } else if (!judge_blame_disk(judge)) {
        judge_rule(judge, VERDICT_CRASH, "%s", judge->family->gave_up);
    }
}

void judge_demand_system(judge *judge, const char *name)
{
    if (!judge->is_up && !judge_blame_disk(judge)) {
        judge_rule(judge, VERDICT_CRASH, "something waits for a key, but %s has not come up", name);
    }
}

bool judge_last_printed(const judge *judge, const char *text)
{
    nd_span printed = nd_buffer_span(&judge->machine->transcript);
    while (printed.size > 0 && strchr(" \n", printed.data[printed.size - 1]) != NULL) {
        printed.size--;
    }
    size_t length = strlen(text);
    return printed.size >= length && printed.size > 0 &&
           strncasecmp((const char *)printed.data + printed.size - length, text, length) == 0;
}
