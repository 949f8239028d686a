; A boot sector that does what boot_by_card.asm does, through the monitor's calls.

                org 0xfc00
                ld sp,0x0100
                ld hl,0x4000
                ld de,0x0105
                ld bc,0x01d1
                call 0xf027
                jp c,0xf01e
                ld hl,0x4400 - 8
                ld b,8
next_letter:    ld c,(hl)
                call 0xf009
                inc hl
                djnz next_letter
print_key:      call 0xf003
                ld c,a
                call 0xf00f
                jr print_key
