/*
 * The Z80's main opcode table. A row has its first opcode, the step to the next if it is for
 * several, and what they do. execute.c includes it twice: for the labels, and for the code.
 */
#include "cpu/opcode_rows.h"

/* clang-format off */
EIGHT(0x40, 1, load_operand(core, opcode))                  /* LD B,r */
EIGHT(0x48, 1, load_operand(core, opcode))                  /* LD C,r */
EIGHT(0x50, 1, load_operand(core, opcode))                  /* LD D,r */
EIGHT(0x58, 1, load_operand(core, opcode))                  /* LD E,r */
EIGHT(0x60, 1, load_operand(core, opcode))                  /* LD H,r */
EIGHT(0x68, 1, load_operand(core, opcode))                  /* LD L,r */
FOUR(0x70, 1, load_operand(core, opcode))                   /* LD (HL),B to E */
TWO(0x74, 1, load_operand(core, opcode))                    /* LD (HL),H and L */
ONE(0x77, load_operand(core, opcode))                       /* LD (HL),A */
EIGHT(0x78, 1, load_operand(core, opcode))                  /* LD A,r */
EIGHT(0x06, 8, load_immediate(core, opcode))                /* LD r,n */
ONE(0x02, store_accumulator(core, core->bc))                /* LD (BC),A */
ONE(0x12, store_accumulator(core, core->de))                /* LD (DE),A */
ONE(0x32, store_accumulator(core, fetch_word(core)))        /* LD (nn),A */
ONE(0x0A, load_accumulator(core, core->bc))                 /* LD A,(BC) */
ONE(0x1A, load_accumulator(core, core->de))                 /* LD A,(DE) */
ONE(0x3A, load_accumulator(core, fetch_word(core)))         /* LD A,(nn) */

FOUR(0x01, 16, load_pair_immediate(core, opcode))           /* LD rr,nn */
TWO(0x22, 8, transfer_pair(core, opcode))                   /* LD (nn),HL and back */
FOUR(0xC1, 16, pop_pair(core, opcode))                      /* POP */
FOUR(0xC5, 16, push_pair(core, opcode))                     /* PUSH */
ONE(0xF9, load_stack_pointer(core))                         /* LD SP,HL */
ONE(0x08, exchange_af(core))                                /* EX AF,AF' */
ONE(0xD9, exchange_pairs(core))                             /* EXX */
ONE(0xE3, exchange_stack_top(core))                         /* EX (SP),HL */
ONE(0xEB, core->hl = exchange(&core->de, core->hl))         /* EX DE,HL */
ONE(0xD3, output_accumulator(core))                         /* OUT (n),A */
ONE(0xDB, input_accumulator(core))                          /* IN A,(n) */

EIGHT(0x80, 1, operate_on_operand(core, opcode))            /* ADD A,r */
EIGHT(0x88, 1, operate_on_operand(core, opcode))            /* ADC A,r */
EIGHT(0x90, 1, operate_on_operand(core, opcode))            /* SUB r */
EIGHT(0x98, 1, operate_on_operand(core, opcode))            /* SBC A,r */
EIGHT(0xA0, 1, operate_on_operand(core, opcode))            /* AND r */
EIGHT(0xA8, 1, operate_on_operand(core, opcode))            /* XOR r */
EIGHT(0xB0, 1, operate_on_operand(core, opcode))            /* OR r */
EIGHT(0xB8, 1, operate_on_operand(core, opcode))            /* CP r */
EIGHT(0xC6, 8, operate_on_immediate(core, opcode))          /* the same with n */
EIGHT(0x04, 8, count_operand(core, opcode))                 /* INC r */
EIGHT(0x05, 8, count_operand(core, opcode))                 /* DEC r */
EIGHT(0x03, 8, count_pair(core, opcode))                    /* INC rr, DEC rr */
FOUR(0x09, 16, add_pair(core, opcode))                      /* ADD HL,rr */
FOUR(0x07, 8, rotate_accumulator(core, opcode))             /* RLCA, RRCA, RLA, RRA */
ONE(0x27, adjust_decimal(core))                             /* DAA */
ONE(0x2F, complement(core))                                 /* CPL */
ONE(0x37, set_carry(core, true))                            /* SCF */
ONE(0x3F, set_carry(core, !(core->f & Z80_CARRY)))          /* CCF */

ONE(0xC3, jump(core, true))                                 /* JP nn */
EIGHT(0xC2, 8, jump_if(core, opcode))                       /* JP cc,nn */
ONE(0xE9, set_pc(core, core->hl))                           /* JP (HL) */
ONE(0x18, branch(core, true))                               /* JR e */
FOUR(0x20, 8, branch_if(core, opcode))                      /* JR cc,e */
ONE(0x10, count_down_and_branch(core))                      /* DJNZ e */
ONE(0xCD, call(core, true))                                 /* CALL nn */
EIGHT(0xC4, 8, call_if(core, opcode))                       /* CALL cc,nn */
EIGHT(0xC7, 8, restart(core, opcode))                       /* RST */
ONE(0xC9, go_to(core, pop(core)))                           /* RET */
EIGHT(0xC0, 8, return_if(core, opcode))                     /* RET cc */
ONE(0x00, idle(core, 0))                                    /* NOP */
ONE(0x76, halt(core))                                       /* HALT */
ONE(0xF3, disable_interrupts(core))                         /* DI */
ONE(0xFB, enable_interrupts(core))                          /* EI */

ONE(0xCB, execute_bit_instruction(core))
ONE(0xED, execute_extended(core))
TWO(0xDD, 32, if (!execute_with_index(core, &opcode)) goto *labels[opcode])
/* clang-format on */
