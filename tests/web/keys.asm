; A Kontiki boot sector. It reads the keyboard's matrix as a game does, and prints how many keys
; are down whenever that changes.

        org     0fb00h
        di
        ld      e, 0ffh
scan:   out     (0), a          ; back to the first column
        ld      d, 0
        ld      c, 12
column: in      a, (0)
        ld      b, 8
row:    rrca
        jr      c, up
        inc     d
up:     djnz    row
        dec     c
        jr      nz, column
        ld      a, d
        cp      e
        jr      z, scan
        ld      e, d
        push    de
        add     a, '0'
        call    0f00ch          ; print
        pop     de
        jr      scan
        ds      0fd00h - $
