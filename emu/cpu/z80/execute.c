/* The Z80's main opcode table and its instruction loop. */
#include "cpu/z80/prefixed.h"

/* NOLINTNEXTLINE(readability-function-size): one table, of 256 opcodes */
CPU_INLINE void execute_instruction(z80_core *core)
{
    z80_registers *registers = &core->cpu->registers;
    uint8_t last_q = registers->q;
    registers->q = 0;
    uint8_t opcode = fetch_opcode(core);

decode:
    /* clang-format off */
    switch (opcode) {
    EIGHT(0x40, 1, load_operand);                                       /* LD B,r */
    EIGHT(0x48, 1, load_operand);                                       /* LD C,r */
    EIGHT(0x50, 1, load_operand);                                       /* LD D,r */
    EIGHT(0x58, 1, load_operand);                                       /* LD E,r */
    EIGHT(0x60, 1, load_operand);                                       /* LD H,r */
    EIGHT(0x68, 1, load_operand);                                       /* LD L,r */
    FOUR(0x70, 1, load_operand);                                        /* LD (HL),B to E */
    TWO(0x74, 1, load_operand);                                         /* LD (HL),H and L */
    ONE(0x77, load_operand);                                            /* LD (HL),A */
    EIGHT(0x78, 1, load_operand);                                       /* LD A,r */
    EIGHT(0x06, 8, load_immediate);                                     /* LD r,n */
    case 0x02: store_accumulator(core, core->bc); break;                /* LD (BC),A */
    case 0x12: store_accumulator(core, core->de); break;                /* LD (DE),A */
    case 0x32: store_accumulator(core, fetch_word(core)); break;        /* LD (nn),A */
    case 0x0A: load_accumulator(core, core->bc); break;                 /* LD A,(BC) */
    case 0x1A: load_accumulator(core, core->de); break;                 /* LD A,(DE) */
    case 0x3A: load_accumulator(core, fetch_word(core)); break;         /* LD A,(nn) */

    FOUR(0x01, 16, load_pair_immediate);                                /* LD rr,nn */
    TWO(0x22, 8, transfer_pair);                                        /* LD (nn),HL and back */
    FOUR(0xC1, 16, pop_pair);                                           /* POP */
    FOUR(0xC5, 16, push_pair);                                          /* PUSH */
    case 0xF9: load_stack_pointer(core); break;                         /* LD SP,HL */
    case 0x08: exchange_af(core); break;                                /* EX AF,AF' */
    case 0xD9: exchange_pairs(core); break;                             /* EXX */
    case 0xE3: exchange_stack_top(core); break;                         /* EX (SP),HL */
    case 0xEB: core->hl = exchange(&core->de, core->hl); break;         /* EX DE,HL */
    case 0xD3: output_accumulator(core); break;                         /* OUT (n),A */
    case 0xDB: input_accumulator(core); break;                          /* IN A,(n) */

    EIGHT(0x80, 1, operate_on_operand);                                 /* ADD A,r */
    EIGHT(0x88, 1, operate_on_operand);                                 /* ADC A,r */
    EIGHT(0x90, 1, operate_on_operand);                                 /* SUB r */
    EIGHT(0x98, 1, operate_on_operand);                                 /* SBC A,r */
    EIGHT(0xA0, 1, operate_on_operand);                                 /* AND r */
    EIGHT(0xA8, 1, operate_on_operand);                                 /* XOR r */
    EIGHT(0xB0, 1, operate_on_operand);                                 /* OR r */
    EIGHT(0xB8, 1, operate_on_operand);                                 /* CP r */
    EIGHT(0xC6, 8, operate_on_immediate);                               /* the same with n */
    EIGHT(0x04, 8, count_operand);                                      /* INC r */
    EIGHT(0x05, 8, count_operand);                                      /* DEC r */
    EIGHT(0x03, 8, count_pair);                                         /* INC rr, DEC rr */
    FOUR(0x09, 16, add_pair);                                           /* ADD HL,rr */
    FOUR(0x07, 8, rotate_accumulator);                                  /* RLCA, RRCA, RLA, RRA */
    case 0x27: adjust_decimal(core); break;                             /* DAA */
    case 0x2F: complement(core); break;                                 /* CPL */
    case 0x37: set_carry(core, true, last_q); break;                    /* SCF */
    case 0x3F: set_carry(core, !(core->f & Z80_CARRY), last_q); break;  /* CCF */

    case 0xC3: jump(core, true); break;                                 /* JP nn */
    EIGHT(0xC2, 8, jump_if);                                            /* JP cc,nn */
    case 0xE9: core->pc = core->hl; break;                              /* JP (HL) */
    case 0x18: branch(core, true); break;                               /* JR e */
    FOUR(0x20, 8, branch_if);                                           /* JR cc,e */
    case 0x10: count_down_and_branch(core); break;                      /* DJNZ e */
    case 0xCD: call(core, true); break;                                 /* CALL nn */
    EIGHT(0xC4, 8, call_if);                                            /* CALL cc,nn */
    EIGHT(0xC7, 8, restart);                                            /* RST */
    case 0xC9: go_to(core, pop(core)); break;                           /* RET */
    EIGHT(0xC0, 8, return_if);                                          /* RET cc */
    case 0x00: break;                                                   /* NOP */
    case 0x76: halt(core); break;                                       /* HALT */
    case 0xF3: disable_interrupts(core); break;                         /* DI */
    case 0xFB: enable_interrupts(core); break;                          /* EI */

    case PREFIX_BITS: execute_bit_instruction(core); break;
    case PREFIX_EXTENDED: execute_extended(core); break;
    /* clang-format on */
    case PREFIX_IX:
    case PREFIX_IY: {
        uint16_t *index = opcode == PREFIX_IX ? &registers->ix : &registers->iy;
        opcode = fetch_opcode(core);
        if (!execute_indexed(core, opcode, index)) {
            goto decode;
        }
    }
    }
}

void z80_execute(z80 *cpu)
{
    z80_registers *registers = &cpu->registers;
    z80_core core = {
        .cpu = cpu,
        .cycles = cpu->cycles,
        .pc = registers->pc,
        .bc = registers->bc,
        .de = registers->de,
        .hl = registers->hl,
        .a = registers->a,
        .f = registers->f,
        .refresh = registers->r,
    };

    /* One comparison finds both a trap and a change of zone. */
    do {
        execute_instruction(&core);
    } while (core.cycles < cpu->pause_at && cpu->marks[core.pc] == cpu->zone_mark);

    cpu->cycles = core.cycles;
    registers->pc = core.pc;
    registers->bc = core.bc;
    registers->de = core.de;
    registers->hl = core.hl;
    registers->a = core.a;
    registers->f = core.f;
    registers->r = with_refresh_count(registers->r, core.refresh);
}
