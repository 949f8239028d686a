; A Kontiki boot sector for a kpm-200k disk. It makes an empty file of each line that is typed.

        org     0fb00h
        ld      hl, 8000h       ; the directory's first sector
        ld      de, 8001h
        ld      bc, 511
        ld      (hl), 0e5h
        ldir
        ld      hl, 8000h
entry:  ld      b, 32
        push    hl
clear:  ld      a, b
        cp      21              ; the 11 bytes after the first are the name
        ld      (hl), 0
        jr      c, cleared
        ld      (hl), ' '
cleared: inc    hl
        djnz    clear
        ex      (sp), hl
        ld      (hl), 0
key:    push    hl
        call    0f009h          ; wait for a key
        push    af
        call    0f00ch          ; print it
        pop     af
        pop     hl
        inc     hl
        cp      13
        jr      z, save
        ld      (hl), a
        jr      key
save:   ld      c, 2
        call    0f021h          ; go to the cylinder
        ld      c, 1
        ld      hl, 8000h
        call    0f027h          ; write
        pop     hl
        jr      entry
        ds      0fd00h - $
