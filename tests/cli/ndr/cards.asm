; Drivers for the FLO2 and the GDP64HS, to be included. The floppy driver asks of the card what
; FLOMON does: it halts through a seek, counts no bytes, and gets on only by the interrupt.

floppy_command: equ 0xc0
floppy_track:   equ 0xc1
floppy_sector:  equ 0xc2
floppy_data:    equ 0xc3
floppy_latch:   equ 0xc4
gdp_command:    equ 0x70
gdp_control:    equ 0x71
gdp_y_low:      equ 0x7b

; Needs RAM at 0038.
take_interrupt: ld a,0xc3
                ld (0x0038),a
                ld hl,command_done
                ld (0x0039),hl
                im 1
                ld a,0xd0
                out (floppy_command),a
                ret

; Leaves the routine that was interrupted, with the status in A.
command_done:   pop af
                in a,(floppy_command)
                ret

; Gives the command in A.
move_head:      ei
                out (floppy_command),a
                halt

; Reads sector E of cylinder D to HL, with the latch in C. Z if all went well.
read_sector:    ld a,c
                and 0xdf                ; FLOMON steps as if the drive were an 8-inch one
                out (floppy_latch),a
                ld a,d
                out (floppy_data),a
                ld a,0x18
                call move_head
                ld a,c
                out (floppy_latch),a
                ld a,e
                out (floppy_sector),a
                call transfer
                and 0x9c
                ret

transfer:       ld a,0x88
                out (floppy_command),a
                ei
next_byte:      in a,(floppy_latch)
                rlca
                jr nc,next_byte
                in a,(floppy_data)
                ld (hl),a
                inc hl
                jr next_byte

; Draws the text at HL, which ends in 0, at the height in A.
draw_line:      out (gdp_y_low),a
                ld a,0x03
                out (gdp_control),a
                ld a,0x0d
next_letter:    out (gdp_command),a
                ld a,(hl)
                inc hl
                or a
                jr nz,next_letter
                ret

; Returns the next key in A.
read_key:       in a,(0x68)
                bit 7,a
                jr nz,read_key
                push af
                in a,(0x69)
                pop af
                ret
