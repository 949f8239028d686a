/*
 * Runs one mixed load on our Z80 and on libz80ex, checks that both end in the same state, and
 * prints the emulated MHz of each: the best of many short runs, by processor time.
 */
#include "cpu/z80.h"
#include "base/bytes.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <z80ex/z80ex.h>

enum { RUNS = 40, REGISTERS = 8, ROUNDS = 32, ROUNDS_ADDRESS = 0x7000 };

/*
 * Each round fills 256 bytes from a generator, takes their CRC, copies them, sorts a part through
 * an index register, multiplies, and adds in decimal. The flags of each step go into a checksum.
 */
/* clang-format off */
static const uint8_t load[] = {
    0x31, 0x00, 0xF0,       /*         LD SP,0F000h   */
    0xFD, 0x21, 0x00, 0x00, /*         LD IY,0        */
    0x21, 0x01, 0x00,       /*         LD HL,1        */
    0xD9,                   /*         EXX            */
    0x21, 0x00, 0x80,       /* round:  LD HL,8000h    */
    0x06, 0x00,             /*         LD B,0         */
    0xD9,                   /* fill:   EXX            */
    0x54,                   /*         LD D,H         */
    0x5D,                   /*         LD E,L         */
    0x29,                   /*         ADD HL,HL      */
    0x29,                   /*         ADD HL,HL      */
    0x19,                   /*         ADD HL,DE      */
    0x23,                   /*         INC HL         */
    0x7C,                   /*         LD A,H         */
    0xD9,                   /*         EXX            */
    0x77,                   /*         LD (HL),A      */
    0x2C,                   /*         INC L          */
    0x10, 0xF3,             /*         DJNZ fill      */
    0x11, 0xFF, 0xFF,       /*         LD DE,0FFFFh   */
    0x7E,                   /* crc:    LD A,(HL)      */
    0xAA,                   /*         XOR D          */
    0x57,                   /*         LD D,A         */
    0x06, 0x08,             /*         LD B,8         */
    0xCB, 0x23,             /* crcbit: SLA E          */
    0xCB, 0x12,             /*         RL D           */
    0x30, 0x08,             /*         JR NC,next     */
    0x7A,                   /*         LD A,D         */
    0xEE, 0x10,             /*         XOR 10h        */
    0x57,                   /*         LD D,A         */
    0x7B,                   /*         LD A,E         */
    0xEE, 0x21,             /*         XOR 21h        */
    0x5F,                   /*         LD E,A         */
    0x10, 0xF0,             /* next:   DJNZ crcbit    */
    0x2C,                   /*         INC L          */
    0xC2, 0x20, 0x00,       /*         JP NZ,crc      */
    0xCD, 0x93, 0x00,       /*         CALL tally     */
    0x11, 0x00, 0x90,       /*         LD DE,9000h    */
    0x01, 0x00, 0x01,       /*         LD BC,100h     */
    0xED, 0xB0,             /*         LDIR           */
    0x0E, 0x20,             /*         LD C,20h       */
    0xDD, 0x21, 0x00, 0x90, /* sort:   LD IX,9000h    */
    0x06, 0x20,             /*         LD B,20h       */
    0xDD, 0x7E, 0x00,       /* pair:   LD A,(IX+0)    */
    0xDD, 0x5E, 0x01,       /*         LD E,(IX+1)    */
    0xBB,                   /*         CP E           */
    0x38, 0x06,             /*         JR C,sorted    */
    0xDD, 0x73, 0x00,       /*         LD (IX+0),E    */
    0xDD, 0x77, 0x01,       /*         LD (IX+1),A    */
    0xDD, 0x23,             /* sorted: INC IX         */
    0x10, 0xED,             /*         DJNZ pair      */
    0x0D,                   /*         DEC C          */
    0x20, 0xE4,             /*         JR NZ,sort     */
    0x21, 0x00, 0x90,       /*         LD HL,9000h    */
    0x7E,                   /* sums:   LD A,(HL)      */
    0xE5,                   /*         PUSH HL        */
    0xCD, 0x86, 0x00,       /*         CALL times     */
    0xED, 0x52,             /*         SBC HL,DE      */
    0x85,                   /*         ADD A,L        */
    0x27,                   /*         DAA            */
    0xE1,                   /*         POP HL         */
    0x77,                   /*         LD (HL),A      */
    0xCB, 0xC6,             /*         SET 0,(HL)     */
    0xCD, 0x93, 0x00,       /*         CALL tally     */
    0x2C,                   /*         INC L          */
    0x20, 0xED,             /*         JR NZ,sums     */
    0x2A, 0x00, 0x70,       /*         LD HL,(7000h)  */
    0x2B,                   /*         DEC HL         */
    0x22, 0x00, 0x70,       /*         LD (7000h),HL  */
    0x7C,                   /*         LD A,H         */
    0xB5,                   /*         OR L           */
    0xC2, 0x0B, 0x00,       /*         JP NZ,round    */
    0xD3, 0x00,             /*         OUT (0),A      */
    0x21, 0x00, 0x00,       /* times:  LD HL,0        */
    0x06, 0x08,             /*         LD B,8         */
    0x29,                   /* shift:  ADD HL,HL      */
    0x07,                   /*         RLCA           */
    0x30, 0x01,             /*         JR NC,skip     */
    0x19,                   /*         ADD HL,DE      */
    0x10, 0xF9,             /* skip:   DJNZ shift     */
    0xC9,                   /*         RET            */
    0xF5,                   /* tally:  PUSH AF        */
    0xC1,                   /*         POP BC         */
    0xFD, 0x09,             /*         ADD IY,BC      */
    0xC9,                   /*         RET            */
};
/* clang-format on */

typedef struct outcome {
    uint8_t memory[Z80_ADDRESSES];
    uint16_t registers[REGISTERS];
    uint64_t cycles;
} outcome;

static void stop_ours(void *context, uint16_t port, uint8_t value)
{
    (void)port, (void)value;
    z80_stop(context);
}

static void run_ours(outcome *outcome)
{
    static z80 cpu;
    z80_start(&cpu, &(z80_bus){.out = stop_ours}, &cpu);
    z80_map(&cpu, 0, sizeof outcome->memory, outcome->memory, outcome->memory);
    z80_run(&cpu, UINT64_MAX);
    const z80_registers *is = &cpu.registers;
    const uint16_t registers[] = {
        z80_pair(is->a, is->f), is->bc, is->de, is->hl, is->ix, is->iy, is->sp, is->pc};
    memcpy(outcome->registers, registers, sizeof registers);
    outcome->cycles = cpu.cycles;
}

static Z80EX_BYTE read_memory(Z80EX_CONTEXT *cpu, Z80EX_WORD address, int is_fetch, void *memory)
{
    (void)cpu, (void)is_fetch;
    return ((uint8_t *)memory)[address];
}

static void write_memory(Z80EX_CONTEXT *cpu, Z80EX_WORD address, Z80EX_BYTE value, void *memory)
{
    (void)cpu;
    ((uint8_t *)memory)[address] = value;
}

static void stop_theirs(Z80EX_CONTEXT *cpu, Z80EX_WORD port, Z80EX_BYTE value, void *stopped)
{
    (void)cpu, (void)port, (void)value;
    *(bool *)stopped = true;
}

static void run_theirs(outcome *outcome)
{
    static const Z80_REG_T names[REGISTERS] = {regAF, regBC, regDE, regHL,
                                               regIX, regIY, regSP, regPC};
    bool stopped = false;
    Z80EX_CONTEXT *cpu = z80ex_create(read_memory, outcome->memory, write_memory, outcome->memory,
                                      NULL, NULL, stop_theirs, &stopped, NULL, NULL);
    uint64_t cycles = 0;
    while (!stopped) {
        cycles += (unsigned)z80ex_step(cpu);
    }
    for (size_t i = 0; i < REGISTERS; i++) {
        outcome->registers[i] = z80ex_get_reg(cpu, names[i]);
    }
    outcome->cycles = cycles;
    z80ex_destroy(cpu);
}

/* Raises `best` to the MHz of this run. */
static void measure(void (*run)(outcome *outcome), outcome *outcome, double *best)
{
    memset(outcome, 0, sizeof *outcome);
    memcpy(outcome->memory, load, sizeof load);
    nd_put_le16(outcome->memory + ROUNDS_ADDRESS, ROUNDS);
    clock_t start = clock();
    run(outcome);
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    double rate = (double)outcome->cycles / seconds / 1e6;
    *best = rate > *best ? rate : *best;
}

int main(void)
{
    static outcome ours;
    static outcome theirs;
    double our_rate = 0;
    double their_rate = 0;
    for (unsigned run = 0; run < RUNS; run++) {
        measure(run_ours, &ours, &our_rate);
        measure(run_theirs, &theirs, &their_rate);
    }
    if (memcmp(&ours, &theirs, sizeof ours) != 0) {
        fputs("the two cores ended in different states\n", stderr);
        return EXIT_FAILURE;
    }
    printf("nordisk %.0f\nlibz80ex %.0f\n", our_rate, their_rate);
    return EXIT_SUCCESS;
}
