; The page's demo for the Kontiki-100: northern lights, and a note for each key.
; It lies in the first sectors of a disk, and needs no operating system.

PRINT:  equ     0f00ch          ; the monitor: the character in A
READ:   equ     0f024h          ; sector C to HL
STATUS: equ     0f051h          ; is there a key?
GETKEY: equ     0f054h
SYSCOPY: equ    0ffc8h          ; what the system register holds

MODE:   equ     0ch             ; ports
COLOUR: equ     14h
SNDREG: equ     16h
SNDVAL: equ     17h
SYSTEM: equ     1ch

NOCURSOR: equ   01h             ; for PRINT
VIDEO:  equ     08h             ; system register: the screen is at 0000
SIXTEEN: equ    30h             ; mode: 256 x 256 pixels in 16 colours
LOAD:   equ     80h             ; mode: COLOUR goes into the palette

SKY:    equ     0               ; the palette
ROCK:   equ     1
STAR:   equ     2
SNOW:   equ     3
GLOW:   equ     4               ; three kinds of ray, in four strengths each

SECTOR: equ     512
MAIN:   equ     8000h           ; above the screen
WAVE:   equ     9000h           ; 256 values from 0 to 128

; The monitor runs the first sector, which reads the others.

        org     0fb00h
        ld      hl, MAIN
        ld      bc, (last - MAIN + SECTOR - 1) / SECTOR * 256 + 2
more:   push    bc
        push    hl
        call    READ
        pop     hl
        pop     bc
        inc     h
        inc     h
        inc     c
        djnz    more
        jp      MAIN
        ds      0fb00h + SECTOR - $

        org     MAIN
        ld      a, NOCURSOR
        call    PRINT
        di
        ld      sp, WAVE
        ld      a, (SYSCOPY)
        or      VIDEO
        out     (SYSTEM), a
        ld      hl, 0
        ld      de, 1
        ld      bc, 7fffh
        ld      (hl), SKY
        ldir
        ld      hl, ground
        ld      de, SKY * 256 + 4
        call    colours
        call    shimmer
        call    mkwave
        ld      e, 0
next:   call    column
        inc     e
        jr      nz, next
        ld      hl, name
        ld      de, 196 * 256 + 58
        ld      bc, 4 * 256 + STAR
        call    stencil
        ld      hl, hint
        ld      de, 235 * 256 + 81
        ld      bc, 2 * 256 + SNOW
        call    stencil
        ld      a, (SYSCOPY)
        out     (SYSTEM), a
        ei

idle:   call    shimmer
        ld      b, 200
poll:   push    bc
        call    STATUS
        call    nz, note
        ld      b, 0
pause:  djnz    pause
        pop     bc
        djnz    poll
        jr      idle

; Sound: a key picks a note of the pentatonic scale, which dies away.

note:   call    GETKEY
        and     7
        add     a, a
        ld      e, a
        ld      d, 0
        ld      hl, periods
        add     hl, de
        ld      a, (hl)
        ld      (voice + 1), a
        inc     hl
        ld      a, (hl)
        ld      (voice + 3), a
        ld      hl, voice
        ld      b, 7
sound:  ld      c, SNDREG
        ld      a, (hl)
        out     (c), a
        inc     hl
        ld      a, (hl)
        out     (SNDVAL), a
        inc     hl
        djnz    sound
        ret

voice:  db      0, 0, 1, 0      ; registers and values: channel A's period
        db      7, 7eh          ; its tone alone; the port still scrolls
        db      8, 10h          ; as loud as the envelope
        db      11, 0, 12, 24   ; which lasts most of a second
        db      13, 0           ; and falls once
periods: dw     568, 478, 426, 379, 319, 284, 239, 213

; Colours: the three kinds of ray take turns at being the brightest.

shimmer: ld     a, (turn)
        add     a, 4
        cp      12
        jr      c, turned
        xor     a
turned: ld      (turn), a
        ld      e, a
        ld      d, 0
        ld      hl, rays
        add     hl, de
        ld      de, GLOW * 256 + 12

; Loads E entries of the palette, from entry D on, with the colours at HL.
colours: ld     a, (hl)
        cpl
        out     (COLOUR), a
        ld      a, d
        or      SIXTEEN + LOAD
        out     (MODE), a
        ld      b, 24           ; the palette is written between two lines
line:   djnz    line
        ld      a, SIXTEEN
        out     (MODE), a
        inc     hl
        inc     d
        dec     e
        jr      nz, colours
        ret

turn:   db      0
ground: db      01h, 00h, 0ffh, 72h     ; RRRGGGBB
rays:   db      25h, 0dh, 15h, 5eh
        db      25h, 09h, 11h, 3ah
        db      05h, 09h, 11h, 39h
        db      25h, 0dh, 15h, 5eh
        db      25h, 09h, 11h, 3ah

; The picture

; Two parabolas, which pass for a sine.
mkwave: ld      de, WAVE
        ld      hl, 0
        ld      bc, 254
arc:    ld      a, 64
        add     a, h
        ld      (de), a
        set     7, e
        ld      a, 64
        sub     h
        ld      (de), a
        res     7, e
        add     hl, bc
        add     hl, bc
        dec     bc
        dec     bc
        dec     bc
        dec     bc
        inc     e
        jp      p, arc
        ret

; A = the wave at A.
sine:   ld      h, WAVE / 256
        ld      l, a
        ld      a, (hl)
        ret

; A = how far the wave at A is from its middle, which has sharp peaks.
peak:   call    sine
        sub     64
        ret     nc
        neg
        ret

random: ld      hl, (seed)
        ld      a, h
        rra
        ld      a, l
        rra
        xor     h
        ld      h, a
        ld      a, l
        rra
        ld      a, h
        rra
        xor     l
        ld      l, a
        xor     h
        ld      h, a
        ld      (seed), hl
        ret
seed:   dw      1984

; Paints column E: the curtain down to its hem, stars, and the mountains.
column: ld      a, e
        add     a, a
        add     a, e
        call    sine
        srl     a
        srl     a
        ld      b, a
        ld      a, e
        add     a, 20
        call    sine
        add     a, b
        srl     a
        add     a, 58
        ld      d, a            ; the hem
        call    random
        and     15
        add     a, 64
        ld      b, a            ; the ray's length
        call    random
ray:    sub     3
        jr      nc, ray
        add     a, 3
        add     a, a
        add     a, a
        add     a, GLOW
        ld      (kind), a
rise:   call    random
        and     15
        add     a, b
        sub     16
        jr      c, dark
        rrca
        rrca
        rrca
        rrca
        and     15
        cp      4
        jr      c, weak
        ld      a, 3
weak:   ld      hl, kind
        add     a, (hl)
        ld      c, a
        call    plot
dark:   dec     d
        jr      z, stars
        djnz    rise

stars:  call    random
        ld      d, a
        call    random
        and     3
        ld      c, STAR
        call    z, plot

        ld      a, e
        add     a, a
        add     a, 40
        call    peak
        srl     a
        ld      b, a
        ld      a, e
        add     a, a
        add     a, a
        add     a, e
        call    peak
        srl     a
        srl     a
        ld      d, a
        ld      a, e
        add     a, 90
        call    peak
        srl     a
        add     a, d
        add     a, b
        srl     a
        add     a, 142
        ld      d, a            ; the ridge
slope:  call    random
        and     15
        add     a, d
        ld      c, ROCK
        jr      c, rock
        cp      180
        jr      nc, rock
        ld      c, SNOW
rock:   call    plot
        inc     d
        jr      nz, slope
        ret
kind:   db      0

; Gives the pixel in column E and line D the colour C.
plot:   ld      h, d
        ld      l, e
        srl     h
        rr      l
        ld      a, (hl)
        jr      c, right
        and     0f0h
        or      c
        ld      (hl), a
        ret
right:  rld
        ld      a, c
        rrd
        ret

; Paints the stencil at HL from column E and line D, B times its size, in colour C.
stencil: ld     a, b
        ld      (size), a
row:    ld      a, (size)
        ld      b, a
again:  push    hl
        push    de
        push    bc
        call    strip
        ld      (rest), hl
        pop     bc
        pop     de
        pop     hl
        inc     d
        djnz    again
        ld      hl, (rest)
        ld      a, (hl)
        or      a
        jr      nz, row
        ret

strip:  ld      a, (hl)
        inc     hl
        cp      10
        ret     z
        ld      a, (size)
        ld      b, a
        dec     hl
dot:    ld      a, (hl)
        cp      '#'
        push    hl
        call    z, plot
        pop     hl
        inc     e
        djnz    dot
        inc     hl
        jr      strip
size:   db      0
rest:   dw      0

name:
        db      ".....................#.#.......#...", 10
        db      ".....................#.........#...", 10
        db      "####...###..#.##..####.#..####.#..#", 10
        db      "#...#.#...#.##...#...#.#.#.....#.#.", 10
        db      "#...#.#...#.#....#...#.#..###..##..", 10
        db      "#...#.#...#.#....#...#.#.....#.#.#.", 10
        db      "#...#..###..#.....####.#.####..#..#", 10
        db      0
hint:
        db      "##..#....#..#.#...###.#.#.###...#.#.###.#.#..##", 10
        db      "#.#.#...#.#.#.#....#..#.#.#.....#.#.#...#.#.#..", 10
        db      "##..#...###..#.....#..###.##....##..##...#...#.", 10
        db      "#...#...#.#..#.....#..#.#.#.....#.#.#....#....#", 10
        db      "#...###.#.#..#.....#..#.#.###...#.#.###..#..##.", 10
        db      0
last:
