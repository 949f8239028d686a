/* Giving verdicts, and reading what the guest has printed. */
#include "base/text.h"
#include "judge/family.h"

#include <stdio.h>
#include <strings.h>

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
    [VERDICT_TEXT_REJECTED] = {"text rejected", "text-rejected"},
    [VERDICT_GUEST_ERROR] = {"guest error", "guest-error"},
};

const char *verdict_words(verdict verdict)
{
    return verdict_names[verdict].words;
}

const char *verdict_key(verdict verdict)
{
    return verdict_names[verdict].key;
}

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

void judge_note_monitor_start(judge *judge, bool is_on_purpose)
{
    if (judge->has_left_monitor) {
        judge_note_restart(judge, is_on_purpose);
    }
    judge->has_left_monitor = false;
}

void judge_demand_system(judge *judge, const char *name)
{
    if (!judge->is_up && !judge_blame_disk(judge)) {
        judge_rule(judge, VERDICT_CRASH, "something waits for a key, but %s has not come up", name);
    }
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

/* The transcript */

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

void judge_note_error(judge *judge)
{
    if (!judge->has_error) {
        machine_settle(judge->machine);
        judge->has_error = true;
        judge->error_at = judge->machine->transcript.size;
    }
}

static bool next_words(nd_span *rest, nd_span *line)
{
    while (nd_text_next_line(rest, line)) {
        while (line->size > 0 && line->data[0] == ' ') {
            *line = nd_span_from(*line, 1);
        }
        while (line->size > 0 && line->data[line->size - 1] == ' ') {
            line->size--;
        }
        if (line->size > 0) {
            return true;
        }
    }
    return false;
}

static bool says(nd_span line, const error_words *words)
{
    if (words->start == NULL || !nd_span_starts_with(line, words->start)) {
        return false;
    }
    nd_span rest = nd_span_from(line, strlen(words->start));
    return words->rest == NULL ? rest.size == 0
                               : nd_span_find(rest, nd_span_of_text(words->rest)) != NULL;
}

bool judge_find_error(const judge *judge, size_t from, nd_span *line)
{
    nd_span printed = nd_buffer_span(&judge->machine->transcript);
    size_t start = judge->has_error ? judge->error_at : from;
    nd_span rest = start < printed.size ? nd_span_from(printed, start) : (nd_span){0};
    while (next_words(&rest, line)) {
        for (size_t i = 0; i < ND_COUNT(judge->family->errors); i++) {
            if (judge->has_error || says(*line, &judge->family->errors[i])) {
                return true;
            }
        }
    }
    *line = nd_span_of_text("an error with no message");
    return judge->has_error;
}
