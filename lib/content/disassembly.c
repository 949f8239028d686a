#include "content/disassembly.h"

#include <stdlib.h>

enum { MEMORY_SIZE = 0x10000, SHORTEST_STRING = 4, SHORTEST_MESSAGE = 8, LONGEST_REMARK = 32 };
enum { DATA_PER_LINE = 8, SHORTEST_FILL = 16, BYTES_WIDTH = 3 * ND_LONGEST_INSTRUCTION };
enum { REMARK_COLUMN = 44 };

enum { LOADED = 1 << 0, CODE = 1 << 1, QUEUED = 1 << 2, REFERRED_TO = 1 << 3 };

#define LOADS "; loads "
#define STARTS_AT "; starts at "
#define NO_ENTRY "; no entry point\n"
#define BYTES " bytes"

typedef struct directives {
    const char *bytes;
    const char *string;
    const char *fill;
} directives;

static const directives zilog = {.bytes = "DB", .string = "DB", .fill = "DS"};
static const directives motorola = {.bytes = "FCB", .string = "FCC", .fill = "FILL"};

typedef struct listing {
    const nd_dos *dos;
    const directives *directives;
    nd_charset charset;
    nd_buffer *utf8;
    int function; /* the DOS function that has been chosen on the way here */
    size_t queued;
    uint16_t queue[MEMORY_SIZE];
    uint8_t memory[MEMORY_SIZE];
    uint8_t marks[MEMORY_SIZE + 1];
} listing;

static bool is_data(const listing *listing, size_t address)
{
    return (listing->marks[address] & (LOADED | CODE)) == LOADED;
}

static size_t string_length(const listing *listing, size_t address, size_t most)
{
    size_t end = address;
    while (end - address < most && is_data(listing, end) && listing->memory[end] >= ' ' &&
           listing->memory[end] <= '~') {
        end++;
    }
    return end - address;
}

/* An instruction may take only bytes that have the same `mark` as its first. */
static nd_instruction decode(const listing *listing, size_t address, unsigned mark)
{
    size_t size = 1;
    while (size < ND_LONGEST_INSTRUCTION &&
           (listing->marks[address + size] & (LOADED | CODE)) == mark) {
        size++;
    }
    return nd_disassemble(listing->dos->processor, (nd_span){listing->memory + address, size},
                          (uint16_t)address);
}

static void enqueue(listing *listing, uint16_t address)
{
    if ((listing->marks[address] & (LOADED | QUEUED)) == LOADED) {
        listing->marks[address] |= QUEUED;
        listing->queue[listing->queued++] = address;
    }
}

static bool is_line_end(const listing *listing, size_t address)
{
    uint8_t code = listing->memory[address];
    return is_data(listing, address) && (code == '\r' || code == '\n');
}

/* Many programs put a message straight after the call that prints it. Returns where code goes on.
 */
static size_t skip_message(const listing *listing, size_t address)
{
    enum { END_OF_TRANSMISSION = 0x04, LONGEST_MESSAGE = 4096 };
    size_t end = address;
    size_t spaces = 0;
    for (; end - address < LONGEST_MESSAGE &&
           (string_length(listing, end, 1) > 0 || is_line_end(listing, end));
         end++) {
        spaces += listing->memory[end] == ' ';
    }
    bool has_end = is_data(listing, end) &&
                   (listing->memory[end] == '\0' || listing->memory[end] == END_OF_TRANSMISSION);
    return end - address >= SHORTEST_MESSAGE && spaces > 0 && has_end ? end + 1 : address;
}

/* The selector holds until a call or a jump; a FLEX program's goes by way of memory. */
static int function_after(int function, const nd_instruction *instruction)
{
    if (instruction->has_selector) {
        return instruction->selector;
    }
    bool goes_on = instruction->flow == ND_FLOW_NEXT || instruction->flow == ND_FLOW_BRANCH;
    return goes_on ? function : ND_DOS_FUNCTION_UNKNOWN;
}

static void follow(listing *listing, size_t address)
{
    while (is_data(listing, address)) {
        nd_instruction instruction = decode(listing, address, LOADED);
        if (instruction.flow == ND_FLOW_ILLEGAL) {
            return;
        }
        for (size_t end = address + instruction.length; address < end; address++) {
            listing->marks[address] |= CODE;
        }
        if (instruction.has_target) {
            enqueue(listing, instruction.target);
        }
        if (instruction.has_reference) {
            listing->marks[instruction.reference] |= REFERRED_TO;
        }
        const nd_dos_call *call = nd_dos_find_call(listing->dos, &instruction);
        bool has_condition = strchr(instruction.text, ',') != NULL;
        if (instruction.flow == ND_FLOW_JUMP || instruction.flow == ND_FLOW_RETURN ||
            (instruction.flow == ND_FLOW_CALL && !has_condition && call != NULL &&
             call->never_returns)) {
            return;
        }
        if (instruction.flow == ND_FLOW_CALL && call == NULL) {
            address = skip_message(listing, address);
        }
    }
}

static void put_hex(nd_buffer *utf8, const char *prefix, size_t number, size_t digits)
{
    nd_buffer_append_text(utf8, prefix);
    uint8_t *room = nd_buffer_extend(utf8, digits);
    for (; room != NULL && digits > 0; number >>= 4) {
        room[--digits] = (uint8_t) "0123456789ABCDEF"[number & 0xF];
    }
}

static void put_string(const listing *listing, size_t address, size_t length)
{
    nd_buffer_append_byte(listing->utf8, ND_DISASSEMBLY_QUOTE);
    nd_charset_decode_text(listing->charset, (nd_span){listing->memory + address, length},
                           listing->utf8);
    nd_buffer_append_byte(listing->utf8, ND_DISASSEMBLY_QUOTE);
}

/* The address, `size` bytes from there, and what they say. */
static void open_line(const listing *listing, size_t address, size_t size, const char *text)
{
    put_hex(listing->utf8, "", address, 4);
    nd_buffer_append_byte(listing->utf8, ' ');
    for (size_t i = 0; i < size; i++) {
        put_hex(listing->utf8, " ", listing->memory[address + i], 2);
    }
    nd_buffer_fill(listing->utf8, ' ', BYTES_WIDTH - 3 * size + 2);
    nd_buffer_append_text(listing->utf8, text);
}

static void open_remark(nd_buffer *utf8, size_t line_start)
{
    size_t column = nd_min(utf8->size - line_start, REMARK_COLUMN - 1);
    nd_buffer_fill(utf8, ' ', REMARK_COLUMN - column);
    nd_buffer_append_text(utf8, "; ");
}

static size_t put_instruction(listing *listing, size_t address)
{
    nd_buffer *utf8 = listing->utf8;
    size_t line_start = utf8->size;
    nd_instruction instruction = decode(listing, address, LOADED | CODE);
    open_line(listing, address, instruction.length, instruction.text);
    if ((listing->marks[address] & QUEUED) != 0) {
        listing->function = ND_DOS_FUNCTION_UNKNOWN;
    }
    const nd_dos_call *call = nd_dos_find_call(listing->dos, &instruction);
    size_t text = instruction.reference;
    while (instruction.has_reference && text < instruction.reference + 4U &&
           is_line_end(listing, text)) {
        text++;
    }
    size_t length = instruction.has_reference ? string_length(listing, text, LONGEST_REMARK) : 0;
    if (call != NULL) {
        char name[ND_DOS_CALL_TEXT_SIZE];
        open_remark(utf8, line_start);
        nd_buffer_append_text(utf8, nd_dos_describe_call(call, listing->function, name));
    } else if (length >= SHORTEST_STRING) {
        open_remark(utf8, line_start);
        put_string(listing, text, length);
    }
    listing->function = function_after(listing->function, &instruction);
    if (instruction.flow == ND_FLOW_JUMP || instruction.flow == ND_FLOW_RETURN) {
        nd_buffer_append_byte(utf8, '\n');
    }
    return instruction.length;
}

static size_t fill_length(const listing *listing, size_t address, size_t most)
{
    size_t end = address;
    while (end - address < most && is_data(listing, end) &&
           listing->memory[end] == listing->memory[address]) {
        end++;
    }
    return end - address;
}

static bool continues_bytes(const listing *listing, size_t address)
{
    return is_data(listing, address) && (listing->marks[address] & REFERRED_TO) == 0 &&
           string_length(listing, address, SHORTEST_STRING) < SHORTEST_STRING &&
           fill_length(listing, address, SHORTEST_FILL) < SHORTEST_FILL;
}

static size_t put_data(const listing *listing, size_t address)
{
    const directives *directives = listing->directives;
    size_t length = string_length(listing, address, MEMORY_SIZE);
    if (length >= SHORTEST_STRING) {
        open_line(listing, address, 0, directives->string);
        nd_buffer_append_byte(listing->utf8, ' ');
        put_string(listing, address, length);
        return length;
    }
    length = fill_length(listing, address, MEMORY_SIZE);
    if (length >= SHORTEST_FILL) {
        open_line(listing, address, 0, directives->fill);
        if (directives == &zilog) {
            nd_buffer_printf(listing->utf8, " %zu,$%02X", length, listing->memory[address]);
        } else {
            nd_buffer_printf(listing->utf8, " $%02X,%zu", listing->memory[address], length);
        }
        return length;
    }
    open_line(listing, address, 0, directives->bytes);
    put_hex(listing->utf8, " $", listing->memory[address], 2);
    for (length = 1; length < DATA_PER_LINE && continues_bytes(listing, address + length);
         length++) {
        put_hex(listing->utf8, ",$", listing->memory[address + length], 2);
    }
    return length;
}

static void put_map(const nd_program *program, nd_buffer *utf8)
{
    for (size_t i = 0; i < program->count; i++) {
        const nd_segment *segment = &program->segments[i];
        nd_buffer_printf(utf8, LOADS "$%04X-$%04zX, %zu" BYTES "\n", (unsigned)segment->address,
                         segment->address + segment->bytes.size - 1, segment->bytes.size);
    }
    if (program->has_entry) {
        nd_buffer_printf(utf8, STARTS_AT "$%04X\n", (unsigned)program->entry);
    } else {
        nd_buffer_append_text(utf8, NO_ENTRY);
    }
    nd_buffer_append_byte(utf8, '\n');
}

/* An overlay has no entry point of its own, and is followed from each place that it loads. */
static void find_code(listing *listing, const nd_program *program)
{
    if (program->has_entry) {
        enqueue(listing, (uint16_t)program->entry);
    }
    bool starts_outside = listing->queued == 0;
    for (size_t i = 0; starts_outside && i < program->count; i++) {
        enqueue(listing, (uint16_t)program->segments[i].address);
    }
    for (size_t i = 0; i < listing->queued; i++) {
        follow(listing, listing->queue[i]);
    }
}

bool nd_disassembly_write(const nd_program *program, const nd_dos *dos, nd_charset charset,
                          nd_buffer *utf8, nd_error *error)
{
    if (!nd_program_check_16_bits(program, error)) {
        return false;
    }
    listing *listing = calloc(1, sizeof *listing);
    if (listing == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    listing->dos = dos;
    listing->directives = dos != NULL && dos->processor == &nd_processor_z80 ? &zilog : &motorola;
    listing->charset = charset;
    listing->utf8 = utf8;
    for (size_t i = 0; i < program->count; i++) {
        const nd_segment *segment = &program->segments[i];
        memcpy(listing->memory + segment->address, segment->bytes.data, segment->bytes.size);
        memset(listing->marks + segment->address, LOADED, segment->bytes.size);
    }
    if (dos != NULL) {
        find_code(listing, program);
    }
    put_map(program, utf8);
    uint32_t lowest = 0;
    uint32_t highest = 0;
    (void)nd_program_range(program, &lowest, &highest);
    for (size_t address = lowest; address <= highest;) {
        if ((listing->marks[address] & LOADED) == 0) {
            address++;
            continue;
        }
        address += dos == NULL || is_data(listing, address) ? put_data(listing, address)
                                                            : put_instruction(listing, address);
        nd_buffer_append_byte(utf8, '\n');
    }
    free(listing);
    return nd_buffer_check(utf8, error);
}

static void add_calls(const nd_dos *dos, nd_buffer *words)
{
    for (const nd_dos_call *call = dos->calls; call < dos->calls + dos->count; call++) {
        nd_buffer_printf(words, "%s ", call->name);
        for (size_t i = 0; i < call->function_count; i++) {
            nd_buffer_printf(words, "%s ", call->functions[i] != NULL ? call->functions[i] : "");
        }
    }
}

/* Every opcode alone, and after each byte that changes the meaning of the next. */
static void add_mnemonics(const nd_processor *processor, const char *prefixes, nd_buffer *words)
{
    for (size_t i = 0; i <= strlen(prefixes); i++) {
        for (unsigned code = 0; code <= UINT8_MAX; code++) {
            uint8_t bytes[1 + ND_LONGEST_INSTRUCTION] = {(uint8_t)prefixes[i], (uint8_t)code};
            nd_span span = {bytes + (prefixes[i] == '\0'), ND_LONGEST_INSTRUCTION};
            nd_buffer_append_text(words, nd_disassemble(processor, span, 0).text);
            nd_buffer_append_byte(words, ' ');
        }
    }
}

void nd_disassembly_vocabulary(nd_buffer *words)
{
    nd_buffer_printf(words, LOADS STARTS_AT NO_ENTRY BYTES " %s %s %s %s %s %s ", zilog.bytes,
                     zilog.string, zilog.fill, motorola.bytes, motorola.string, motorola.fill);
    add_calls(&nd_dos_cpm, words);
    add_calls(&nd_dos_flex, words);
    add_calls(&nd_dos_abc, words);
    add_mnemonics(&nd_processor_z80, "\xCB\xDD\xED\xFD", words);
    add_mnemonics(&nd_processor_6809, "\x10\x11\x1F\x34\x36\xA6", words);
}
