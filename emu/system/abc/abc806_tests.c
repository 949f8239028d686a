#include "system/abc/abc806_tests.h"

/* clang-format off */

static const uint8_t port_out[] = {
    0xED, 0x59,             /*        out  (c),e */
    0xC9,                   /*        ret */
};

static const uint8_t port_in[] = {
    0xED, 0x78,             /*        in   a,(c) */
    0xC9,                   /*        ret */
};

static const uint8_t read_hru2[] = {
    0xDD, 0x21, 0x00, 0x00, /*        ld   ix,0 */
    0x01, 0x37, 0x00,       /*        ld   bc,0037h */
    0x50,                   /*        ld   d,b */
    0x3E, 0x02,             /*        ld   a,02h       A8 low */
    0xD3, 0x36,             /* half:  out  (36h),a */
    0xF5,                   /*        push af */
    0xED, 0x78,             /* next:  in   a,(c) */
    0xE6, 0x0F,             /*        and  0Fh */
    0x77,                   /*        ld   (hl),a */
    0x23,                   /*        inc  hl */
    0x5F,                   /*        ld   e,a */
    0xDD, 0x19,             /*        add  ix,de */
    0x04,                   /*        inc  b */
    0x20, 0xF4,             /*        jr   nz,next */
    0xF1,                   /*        pop  af */
    0xC6, 0x80,             /*        add  a,80h       A8 high */
    0x30, 0xEC,             /*        jr   nc,half */
    0xC9,                   /*        ret */
};

static const uint8_t move_4k[] = {
    0xDD, 0xE5,             /*        push ix */
    0xD9,                   /*        exx */
    0xC1,                   /*        pop  bc */
    0xED, 0x79,             /*        out  (c),a */
    0xD9,                   /*        exx */
    0xED, 0xB0,             /*        ldir */
    0xD9,                   /*        exx */
    0xAF,                   /*        xor  a */
    0xED, 0x79,             /*        out  (c),a */
    0xC9,                   /*        ret */
};

static const uint8_t move_32k[] = {
    0xD3, 0x06,             /*        out  (06h),a */
    0x3E, 0x05,             /*        ld   a,5 */
    0xD3, 0x23,             /*        out  (23h),a */
    0x3E, 0xE8,             /*        ld   a,0E8h */
    0xD3, 0x23,             /*        out  (23h),a */
    0xED, 0xB0,             /*        ldir */
    0x3E, 0x05,             /*        ld   a,5 */
    0xD3, 0x23,             /*        out  (23h),a */
    0x3E, 0x68,             /*        ld   a,68h */
    0xD3, 0x23,             /*        out  (23h),a */
    0xC9,                   /*        ret */
};

static const uint8_t move_30k[] = {
    0xD3, 0x06,             /*        out  (06h),a */
    0xC3, 0xFD, 0x7F,       /*        jp   7FFDh */
};

static const uint8_t rom_mover[] = {
    0xED, 0xB0,             /*        ldir */
    0xC9,                   /*        ret */
};

static const uint8_t compare[] = {
    0x1A,                   /* next:  ld   a,(de) */
    0x13,                   /*        inc  de */
    0xED, 0xA1,             /*        cpi */
    0xC0,                   /*        ret  nz */
    0xE0,                   /*        ret  po */
    0x18, 0xF8,             /*        jr   next */
};

static const uint8_t clock_transfer[] = {
    0x3E, 0x85,             /*        ld   a,85h */
    0xD3, 0x36,             /*        out  (36h),a     select */
    0x06, 0x0C,             /*        ld   b,12 */
    0x3E, 0x06,             /* bit:   ld   a,06h */
    0xD3, 0x36,             /*        out  (36h),a     pulse low */
    0xDB, 0x37,             /*        in   a,(37h) */
    0x17,                   /*        rla */
    0xCB, 0x1D,             /*        rr   l */
    0xCB, 0x23,             /*        sla  e */
    0xCB, 0x12,             /*        rl   d */
    0x3E, 0x0E,             /*        ld   a,0Eh */
    0x1F,                   /*        rra */
    0xD3, 0x36,             /*        out  (36h),a     the data line */
    0x3E, 0x86,             /*        ld   a,86h */
    0xD3, 0x36,             /*        out  (36h),a     pulse high */
    0x10, 0xE8,             /*        djnz bit */
    0x3E, 0x05,             /*        ld   a,05h */
    0xD3, 0x36,             /*        out  (36h),a     deselect */
    0xC9,                   /*        ret */
};

/* clang-format on */

const nd_span abc806_port_out = {port_out, sizeof port_out};
const nd_span abc806_port_in = {port_in, sizeof port_in};
const nd_span abc806_read_hru2 = {read_hru2, sizeof read_hru2};
const nd_span abc806_move_4k = {move_4k, sizeof move_4k};
const nd_span abc806_move_32k = {move_32k, sizeof move_32k};
const nd_span abc806_move_30k = {move_30k, sizeof move_30k};
const nd_span abc806_rom_mover = {rom_mover, sizeof rom_mover};
const nd_span abc806_compare = {compare, sizeof compare};
const nd_span abc806_clock_transfer = {clock_transfer, sizeof clock_transfer};
