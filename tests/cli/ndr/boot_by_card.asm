; A boot sector that needs no monitor. It draws the text that ends with the last byte of sector 5 of
; cylinder 1, side 1, and sends the next key to the printer.

                org 0xfc00
                ld sp,0x0100
                call take_interrupt
                ld hl,0x4000
                ld de,0x0105
                ld c,0xa1
                call read_sector
                jp nz,0xf01e
                ld hl,0x4400 - 8
                ld a,100
                call draw_line
print_key:      call read_key
                out (0x48),a
busy:           in a,(0x49)
                rrca
                jr c,busy
                xor a
                out (0x49),a
                inc a
                out (0x49),a
                jr print_key

                include "cards.asm"
