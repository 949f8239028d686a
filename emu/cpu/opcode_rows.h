/*
 * A row of an opcode table stands for one or more uses of OPCODE(code, label, work), which the
 * includer defines. `first` must be a plain number, since the labels are named after it.
 */
#ifndef EMU_CPU_OPCODE_ROWS_H
#define EMU_CPU_OPCODE_ROWS_H

#define ONE(first, work) OPCODE(first, at_##first, work)

#define TWO(first, step, work) \
    ONE(first, work)           \
    OPCODE((first) + (step), at_##first##_1, work)

#define FOUR(first, step, work)                        \
    TWO(first, step, work)                             \
    OPCODE((first) + 2 * (step), at_##first##_2, work) \
    OPCODE((first) + 3 * (step), at_##first##_3, work)

#define EIGHT(first, step, work)                       \
    FOUR(first, step, work)                            \
    OPCODE((first) + 4 * (step), at_##first##_4, work) \
    OPCODE((first) + 5 * (step), at_##first##_5, work) \
    OPCODE((first) + 6 * (step), at_##first##_6, work) \
    OPCODE((first) + 7 * (step), at_##first##_7, work)

#endif
