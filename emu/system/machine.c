/* The part that all machines have in common: drives, the transcript and the verdict. */
#include "system/machine.h"

#include "base/text.h"

#include <stdio.h>
#include <strings.h>

enum { DELETE = 0x7F, FIRST_PRINTABLE_LATIN_1 = 0xA0 };

void machine_start(machine *machine, const machine_type *type, const machine_setup *setup)
{
    machine->type = type;
    for (unsigned unit = 0; unit < MACHINE_MOST_DRIVES; unit++) {
        machine->drives[unit] = (drive){
            .disk = setup->disks[unit].disk,
            .double_stepped = setup->disks[unit].double_stepped,
            .unit = unit,
            .log = &machine->log,
        };
    }
}

void machine_free(machine *machine)
{
    nd_buffer_free(&machine->transcript);
    nd_buffer_free(&machine->printer);
    machine->type->destroy(machine);
}

void machine_print(machine *machine, uint32_t character)
{
    bool is_control =
        character < ' ' || (character >= DELETE && character < FIRST_PRINTABLE_LATIN_1);
    if (!is_control || character == '\n') {
        nd_utf8_append(&machine->transcript, character);
    }
}

void machine_printf(machine *machine, const char *format, ...)
{
    nd_buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    nd_buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    for (nd_span rest = nd_buffer_span(&text); rest.size > 0;) {
        machine_print(machine, nd_utf8_next(&rest));
    }
    nd_buffer_free(&text);
}

void machine_start_line(machine *machine)
{
    const nd_buffer *transcript = &machine->transcript;
    if (transcript->size > 0 && transcript->data[transcript->size - 1] != '\n') {
        machine_print(machine, '\n');
    }
}

bool machine_last_printed(const machine *machine, const char *text)
{
    nd_span printed = nd_buffer_span(&machine->transcript);
    while (printed.size > 0 && strchr(" \n", printed.data[printed.size - 1]) != NULL) {
        printed.size--;
    }
    size_t length = strlen(text);
    return printed.size >= length && printed.size > 0 &&
           strncasecmp((const char *)printed.data + printed.size - length, text, length) == 0;
}

void machine_stop(machine *machine, verdict verdict, const char *format, ...)
{
    if (machine->verdict != VERDICT_NONE) {
        return;
    }
    machine->verdict = verdict;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(machine->reason, sizeof machine->reason, format, arguments);
    va_end(arguments);
}

void machine_diagnose(machine *machine)
{
    if (machine->type->diagnose != NULL) {
        machine->type->diagnose(machine);
    }
}

bool machine_blame_disk(machine *machine)
{
    const drive_access *last = drive_log_recall(&machine->log, 0);
    if (machine->log.refusal.objection != DRIVE_NO_OBJECTION) {
        last = &machine->log.refusal;
    } else if (last == NULL || last->status == ND_SECTOR_GOOD) {
        return false;
    }
    char fault[DRIVE_FAULT_TEXT_SIZE];
    machine_stop(machine, VERDICT_DISK_ERROR, "drive %u track %u side %u sector %u: %s", last->unit,
                 last->place.cylinder, last->place.head, last->place.number,
                 machine->drives[last->unit].disk == NULL ? "no disk in the drive"
                                                          : drive_describe_fault(last, fault));
    return true;
}
