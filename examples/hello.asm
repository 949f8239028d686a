* A FLEX command that prints a line. hello.s19 is this, assembled.
PSTRNG  EQU     $CD1E           print the text at X, up to a 4
WARMS   EQU     $CD03           back to the prompt

        ORG     $C100
HELLO   LDX     #TEXT           8E C1 09
        JSR     PSTRNG          BD CD 1E
        JMP     WARMS           7E CD 03
TEXT    FCC     'HELLO FROM AN EPROM'
        FCB     4
        END     HELLO
