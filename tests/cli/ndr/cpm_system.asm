; A boot sector with a BIOS for a CP/M 2.2 that is built for 20K. The CCP and BDOS follow it on side
; 0 of cylinders 0 and 1. Like the NDR's own BIOS, it leaves all hardware to the monitor.

ccp:            equ 0x3400
bdos:           equ 0x3c06
bios:           equ 0x4a00
sector_buffer:  equ 0xfc00
staging:        equ 0x8000

                org 0xfc00
                ld hl,bios_image
                ld de,bios
                ld bc,bios_end - bios
                ldir
                jp bios
bios_image:

                org bios
                jp cold_start
warm_entry:     jp warm_start
                jp 0xf012
                jp 0xf003
                jp 0xf009
                jp 0xf00f
                jp 0xf00c
                jp 0xf006
                jp home
                jp select_disk
                jp set_track
                jp set_record
                jp set_buffer
                jp read
                jp write
                jp 0xf015
                ld h,b                  ; no skew
                ld l,c
                ret

cold_start:     xor a
                ld (0x0004),a
warm_start:     ld sp,0x0080
                ld hl,staging
                ld de,0x0002
load:           ld bc,0x01d0
                call 0xf027
                jp c,0xf01e
                ld bc,1024
                add hl,bc
                inc e
                ld a,e
                cp 6
                jr nz,load
                ld e,1
                inc d
                bit 1,d
                jr z,load
                ld hl,staging
                ld de,ccp
                ld bc,bios - ccp
                ldir
                ld a,0xc3
                ld (0x0000),a
                ld (0x0005),a
                ld hl,warm_entry
                ld (0x0001),hl
                ld hl,bdos
                ld (0x0006),hl
                ld a,(0x0004)
                ld c,a
                jp ccp

select_disk:    ld a,c
                ld (drive),a
                ld hl,header_a
                or a
                ret z
                ld hl,header_b
                dec a
                ret z
                ld hl,0
                ret
home:           ld c,0
set_track:      ld a,c
                ld (track),a
                ret
set_record:     ld a,c
                ld (record),a
                ret
set_buffer:     ld (buffer),bc
                ret

read:           ld b,1
                call move_sector
                ret c
                call find_record
                ldir
                xor a
                ret

write:          ld b,1
                call move_sector
                ret c
                call find_record
                ex de,hl
                ldir
                ld b,2
move_sector:    ld a,(track)
                ld d,a
                ld a,(drive)
                srl d
                rla
                or 0xd0
                ld c,a
                ld a,(record)
                rrca
                rrca
                rrca
                and 7
                ld e,a
                inc e
                ld hl,sector_buffer
                jp 0xf027

; Sets the registers for copying the record out of the sector.
find_record:    ld a,(record)
                and 7
                ld h,a
                ld l,0
                rr h
                rr l
                ld de,sector_buffer
                add hl,de
                ld de,(buffer)
                ld bc,128
                ret

header_a:       dw 0, 0, 0, 0, bios_end, parameters, bios_end + 128, bios_end + 192
header_b:       dw 0, 0, 0, 0, bios_end, parameters, bios_end + 256, bios_end + 320
parameters:     dw 40
                db 4, 15, 0
                dw 388, 255
                db 0xf0, 0
                dw 64, 4
drive:          db 0
track:          db 0
record:         db 0
buffer:         dw 0x0080
bios_end:
