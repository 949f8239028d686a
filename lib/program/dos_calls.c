/* The entry points and function numbers of CP/M 2.2, FLEX 9 and the ABC's ROMs. */
#include "program/dos_calls.h"

#include <stdio.h>

#define FUNCTIONS(table) .functions = (table), .function_count = ND_COUNT(table)

static const char *const bdos_functions[] = {
    [0] = "system reset",
    [1] = "console input",
    [2] = "console output",
    [3] = "reader input",
    [4] = "punch output",
    [5] = "list output",
    [6] = "direct console I/O",
    [7] = "get I/O byte",
    [8] = "set I/O byte",
    [9] = "print string",
    [10] = "read console buffer",
    [11] = "console status",
    [12] = "version number",
    [13] = "reset disks",
    [14] = "select disk",
    [15] = "open file",
    [16] = "close file",
    [17] = "search for first",
    [18] = "search for next",
    [19] = "delete file",
    [20] = "read sequential",
    [21] = "write sequential",
    [22] = "make file",
    [23] = "rename file",
    [24] = "login vector",
    [25] = "current disk",
    [26] = "set DMA address",
    [27] = "allocation vector",
    [28] = "write-protect disk",
    [29] = "read-only vector",
    [30] = "set file attributes",
    [31] = "disk parameters",
    [32] = "user number",
    [33] = "read random",
    [34] = "write random",
    [35] = "file size",
    [36] = "set random record",
    [37] = "reset drive",
    [40] = "write random with zero fill",
};

static const nd_dos_call cpm_calls[] = {
    {.address = 0x0000, .name = "warm start", .never_returns = true},
    {.address = 0x0005, .name = "BDOS", FUNCTIONS(bdos_functions)},
};

static const char *const fms_functions[] = {
    [0] = "next byte",
    [1] = "open for read",
    [2] = "open for write",
    [3] = "open for update",
    [4] = "close",
    [5] = "rewind",
    [6] = "open directory",
    [7] = "get entry",
    [8] = "put entry",
    [9] = "read sector",
    [10] = "write sector",
    [12] = "delete",
    [13] = "rename",
    [15] = "next sector",
    [16] = "open system record",
    [17] = "get random byte",
    [18] = "put random byte",
    [20] = "next drive",
    [21] = "go to record",
    [22] = "back one record",
};

static const nd_dos_call flex_calls[] = {
    {.address = 0xCD00, .name = "COLDS", .never_returns = true},
    {.address = 0xCD03, .name = "WARMS", .never_returns = true},
    {.address = 0xCD06, .name = "RENTER", .never_returns = true},
    {.address = 0xCD09, .name = "INCH"},
    {.address = 0xCD0C, .name = "INCH2"},
    {.address = 0xCD0F, .name = "OUTCH"},
    {.address = 0xCD12, .name = "OUTCH2"},
    {.address = 0xCD15, .name = "GETCHR"},
    {.address = 0xCD18, .name = "PUTCHR"},
    {.address = 0xCD1B, .name = "INBUFF"},
    {.address = 0xCD1E, .name = "PSTRNG"},
    {.address = 0xCD21, .name = "CLASS"},
    {.address = 0xCD24, .name = "PCRLF"},
    {.address = 0xCD27, .name = "NXTCH"},
    {.address = 0xCD2A, .name = "RSTRIO"},
    {.address = 0xCD2D, .name = "GETFIL"},
    {.address = 0xCD30, .name = "LOAD"},
    {.address = 0xCD33, .name = "SETEXT"},
    {.address = 0xCD36, .name = "ADDBX"},
    {.address = 0xCD39, .name = "OUTDEC"},
    {.address = 0xCD3C, .name = "OUTHEX"},
    {.address = 0xCD3F, .name = "RPTERR"},
    {.address = 0xCD42, .name = "GETHEX"},
    {.address = 0xCD45, .name = "OUTADR"},
    {.address = 0xCD48, .name = "INDEC"},
    {.address = 0xCD4B, .name = "DOCMND"},
    {.address = 0xCD4E, .name = "STAT"},
    {.address = 0xD400, .name = "FMSINT"},
    {.address = 0xD403, .name = "FMSCLS"},
    {.address = 0xD406, .name = "FMS", FUNCTIONS(fms_functions)},
};

/* Those that every model has in the same place: first in BASIC, then in the DOS. */
static const nd_dos_call abc_calls[] = {
    {.address = 0x0000, .name = "reset", .never_returns = true},
    {.address = 0x0002, .name = "read key"},
    {.address = 0x0005, .name = "read line"},
    {.address = 0x000B, .name = "print"},
    {.address = 0x0010, .name = "error, numbered in the next byte", .never_returns = true},
    {.address = 0x0012, .name = "error, numbered in A", .never_returns = true},
    {.address = 0x600F, .name = "DOS read sector"},
    {.address = 0x6012, .name = "DOS write sector"},
    {.address = 0x6015, .name = "DOS prepare"},
    {.address = 0x6018, .name = "DOS open"},
    {.address = 0x6021, .name = "DOS close"},
    {.address = 0x602D, .name = "DOS read"},
    {.address = 0x6030, .name = "DOS write"},
    {.address = 0x604B, .name = "DOS start"},
    {.address = 0x6060, .name = "DOS select drive"},
    {.address = 0x6063, .name = "DOS write sector from buffer 0"},
    {.address = 0x6066, .name = "DOS read sector to buffer 0"},
};

const nd_dos nd_dos_cpm = {&nd_processor_z80, cpm_calls, ND_COUNT(cpm_calls)};
const nd_dos nd_dos_flex = {&nd_processor_6809, flex_calls, ND_COUNT(flex_calls)};
const nd_dos nd_dos_abc = {&nd_processor_z80, abc_calls, ND_COUNT(abc_calls)};

const nd_dos_call *nd_dos_find_call(const nd_dos *dos, const nd_instruction *instruction)
{
    for (size_t i = 0; instruction->has_target && i < dos->count; i++) {
        if (dos->calls[i].address == instruction->target) {
            return &dos->calls[i];
        }
    }
    return NULL;
}

const char *nd_dos_describe_call(const nd_dos_call *call, int function,
                                 char text[ND_DOS_CALL_TEXT_SIZE])
{
    if (call->functions == NULL || function < 0) {
        snprintf(text, ND_DOS_CALL_TEXT_SIZE, "%s", call->name);
    } else if ((size_t)function >= call->function_count || call->functions[function] == NULL) {
        snprintf(text, ND_DOS_CALL_TEXT_SIZE, "%s %d", call->name, function);
    } else {
        snprintf(text, ND_DOS_CALL_TEXT_SIZE, "%s %d %s", call->name, function,
                 call->functions[function]);
    }
    return text;
}
