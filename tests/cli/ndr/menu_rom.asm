; A boot card EPROM that starts as FLOMON is known to: it copies itself to F000, tries the graphics
; card, shows a menu, finds the disk's density and enters its first sector.

                org 0
                ld hl,monitor_image
                ld de,0xf000
                ld bc,monitor_end - 0xf000
                ldir
                jp restart
monitor_image:

                org 0xf000
                defs 0x1e
restart:        ld sp,0xf800
                xor a
                out (0xc8),a
                ld a,0x55
                out (0x79),a
                ld (0x6000),a           ; the card's own RAM
                ld a,0x80
                out (0xc8),a
                ld (0x6000),a
                xor a
                out (0xc8),a
                in a,(0x79)
                ld hl,0x6000
                cp (hl)
                jr nz,$

                ld a,0x06
                out (gdp_command),a
                ld hl,menu
                ld a,246
                call draw_line
                ld a,226
                call draw_line
                ld a,216
                call draw_line
                call read_key
                cp '3'
                jr z,grundprogramm

                ld a,0x80
                out (0xc8),a
                call take_interrupt
                ld c,0x31
                call try_density
                ld c,0x21
                call nz,try_density
                jr nz,restart
                ld a,0xff
                out (floppy_track),a
                ld hl,0xfc00
                ld de,0x0001
                call read_sector
                jr nz,restart
                jp 0xfc00

; Z if the latch in C suits the disk.
try_density:    ld a,c
                out (floppy_latch),a
                ld a,0x0f
                call move_head
                and 0x98
                ret

; The whole 64K changes, and the other bank is empty: its NOPs lead on to address 0.
grundprogramm:  ld a,0x8e
                out (0xc8),a

menu:           db "FLOMON stand-in",0,"1 = Floppy",0,"3 = GP",0

                include "cards.asm"
monitor_end:
