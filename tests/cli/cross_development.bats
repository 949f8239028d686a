#!/usr/bin/env bats
# A cross-developer's loop: files in and out, keys and waits, strictness, and stopping a program.
# shellcheck disable=SC2016,SC2046,SC2154 # $ starts a hex number; hex_of gives words; bats sets stderr

load common
load epcuf

TIKO=$CORPUS/kpm/tiko401-400k.dsk
BLANK=$CORPUS/kpm/blank-400k.dsk
ABC_SYSTEM=$CORPUS/abc/ufddos-system-640k.dsk
TIKI_ROM=--rom=$CORPUS/roms/kontiki
ABC_802=--rom=$CORPUS/roms/abc802

# hello_for_cpm: LD A,2Ah; LD (2000h),A; LD C,9; LD DE,text; CALL BDOS; RET
hello_for_cpm() {
    needs_corpus
    poke hello.bin 0 3e 2a 32 00 20 0e 09 11 0e 01 cd 05 00 c9 $(hex_of 'Hello$')
    romtool convert hello.bin hello.hex --base 0x100
}

# kontiki_disk HEX_BYTE...: a.dsk, whose boot sector is that code, at FB00.
kontiki_disk() {
    cpmfs format a.dsk --type kpm-400k --force
    poke a.dsk 0 "$@"
}

@test "one line runs a program on TIKO, past the disk's menu, and changes no image" {
    hello_for_cpm
    copy_from_corpus kpm/tiko401-400k.dsk tiko.dsk
    for monitor in --builtin "$TIKI_ROM"; do
        testboot "$monitor" tiko.dsk --put hello.hex --run HELLO --expect Hello --strict
        testboot "$monitor" tiko.dsk --put hello.hex --run A --run HELLO --expect Hello --strict
    done
    cmp tiko.dsk "$TIKO"
    testboot tiko.dsk --put hello.hex --run HELLO --write
    [[ $(cpmfs autostart tiko.dsk) == "$(cpmfs autostart "$TIKO")" ]]
    cpmfs cat tiko.dsk HELLO.COM | cmp -n 20 - hello.bin
}

@test "the same line runs one on FLEX, and on an ABC with its ROMs" {
    needs_corpus
    for system in "$FLEX_2_8" "$FLEX_3_0"; do
        testboot "$system" --put "$ROOT/examples/hello.s19" --run HELLO --expect 'FROM AN' --strict
    done
    # ld hl,text; ld bc,6; jp 000Bh, which prints; "ABS OK"
    printf ':0FC700002109C7010600C30B00414253204F4BD4\n:00C7000138\n' >hello.hex
    testboot "$ABC_802" "$ABC_SYSTEM" --put hello.hex --run HELLO --expect 'ABS OK' --strict
    testboot "$ABC_802" "$ABC_SYSTEM" --put hello.hex --run BYE --run HELLO --expect 'ABS OK' --strict
    echo '10 PRINT "RÄKA";6*7' >hej.bas
    testboot "$ABC_802" "$ABC_SYSTEM" --put-text hej.bas --run 'RUN HEJ' --expect 'RÄKA 42' --strict
}

@test "Digital Research's ASM assembles a text that is put, and only what it makes is got" {
    needs_corpus
    cpmfs get "$CORPUS/cpm/dri-cpm22.dsk" ASM.COM
    printf '\tORG 100H\n\tMVI A,42\n\tRET\n\tEND\n' >test.asm
    testboot "$TIKO" --put ASM.COM --put-text test.asm --run 'ASM TEST' --get out --strict
    [[ $(cd out && echo *) == 'TEST.HEX TEST.PRN' ]]
    grep -q '^:030100003E2AC9CB' out/TEST.HEX
    run -2 testboot "$TIKO" --put ASM.COM --put-text test.asm --run 'ASM TEST' --get out
    shows --force
}

@test "a file that is made on another drive, or changed, is got too" {
    needs_corpus
    flexfs format data.dsk --type flex-35x10
    echo one >a.txt
    echo two >b.txt
    testboot "$FLEX_3_0" data.dsk --put-text a.txt --put-text b.txt --get out \
        --run 'COPY 0.A.TXT 1.C.TXT' --run 'DELETE 0.B.TXT' --keys YY --run 'COPY 0.A.TXT 0.B.TXT'
    [[ $(cd out && echo *) == 'B.TXT C.TXT' ]]
    cmp out/B.TXT out/C.TXT
}

@test "what cannot be done is refused before the machine starts" {
    kontiki_disk 3e 21 cd 0c f0 cd 09 f0 18 fb # prints '!', and takes keys
    noise 500000 >big.bin
    noise 300 >hello.com
    refused() {
        run -2 --separate-stderr testboot a.dsk "${@:2}"
        [[ -z $output && $stderr == *"$1"* ]] || { echo "$stderr" && false; }
    }
    refused 'BIG.BIN' --put big.bin
    refused missing.bin --put missing.bin
    refused 'no key is named {UPP}' --keys '{UPP}'
    refused 'no key is named {UP;' --keys '{UP'
    refused "no key for '{F8}'" --run A --keys '{F8}'
    refused 'no address' --break 0x10000
    refused 'no address' --watch C1OO
    refused ADDR:LENGTH --dump 0x100
    refused ADDR:LENGTH --dump 0xFFF0:17
    refused 'not a number of seconds' --wait -1
    refused --put hello.com
    run -2 testboot --machine kontiki --put hello.com
    shows 'no disk to put it on'
}

@test "keys come with no Return, and by name" {
    kontiki_disk cd 09 f0 d3 04 18 f9 # each key goes to the printer
    testboot a.dsk --keys 'å{up}{F1}' --keys '{CTRL-C}{{{ESC}{RETURN}' --printer paper
    [[ $(peek paper 0 99) == '7d 1c 01 03 7b 1b 0d' ]]
}

@test "a game that never waits gets its keys after a wait, and may still run at the end" {
    # DI; scans column 0 until the space bar is down, prints '!', and loops.
    kontiki_disk f3 d3 00 db 00 e6 10 20 f8 3e 21 cd 0c f0 23 18 fd
    run -1 testboot a.dsk --seconds 20
    run -0 testboot a.dsk --wait 1 --keys ' ' --wait 200 --expect '!'
    run -1 testboot a.dsk --wait 1 --keys x --wait 1 --expect '!'
    shows 'text not seen'
}

@test "a wait lets just that much time pass" {
    kontiki_disk cd 09 f0 18 fb
    run -0 testboot a.dsk --wait 2.5 --keys x --wait 5
    shows '7.5 s'
}

@test "a rejected text fails the run wherever it is printed, but for the echo" {
    romtool promdisk build -o set "$ROOT/examples/hello.s19"
    run -1 testboot --promdisk set --run HELLO --run EPCAT --reject 'AN EPROM'
    shows "text rejected: 'AN EPROM' was printed"
    run -1 testboot --promdisk set --reject 'No FLEX' --run HELLO
    testboot --promdisk set --run 'HELLO ECHOED' --reject ECHOED
}

# reports TEXT ARGUMENT...: the verdict mentions the error, and fails only if it is strict.
reports() {
    run -0 testboot "${@:2}"
    shows "the guest reported '$1"
    run -1 testboot "${@:2}" --strict
    shows "guest error: '$1"
}

@test "--strict minds the errors of FLEX and CP/M" {
    needs_corpus
    reports 'THE SPECIFIED FILE' "$FLEX_2_8" --run 'LIST NOSUCH'
    printf ':01C100003905\n:00000001FF\n' >nostart.hex
    reports "CAN'T TRANSFER" "$FLEX_2_8" --put nostart.hex --run NOSTART
    reports 'NOT FOUND' --rom "$SBUG" "$FLEX_9_1" --run NOSUCH
    for monitor in --builtin "$TIKI_ROM"; do
        reports 'Feil på B' "$monitor" "$BLANK" --run 'dir b:'
        reports 'NOSUCH?' "$monitor" "$BLANK" --run nosuch
        testboot "$monitor" "$TIKO" --run A --run dir --run kat --strict
    done
    testboot "$FLEX_2_8" --run CAT --run 'LIST FLEXLIB' --strict
}

@test "--strict minds the errors of a BASIC in ROM, but not those that a program handles" {
    needs_corpus
    reports 'Error 130' "$ABC_802" --run ';1/0'
    reports 'Hittar ej filen' "$ABC_802" "$ABC_SYSTEM" --run 'RUN NOSUCH'
    reports 'Förstår ej' "$ABC_802" "$ABC_SYSTEM" --run BYE --run NOSUCH
    reports 'ERR 4' --rom "$CORPUS/roms/abc80" --run ';1/0'
    reports '?SN Fehler' --rom "$CORPUS/roms/ndr" --run 2 --run 4000 --run C --run FOO
    testboot "$ABC_802" --run '1 ON ERROR GOTO 3:;1/0' --run '3 ;"OK"' --run RUN --expect OK --strict
}

@test "a Z80 stops at a breakpoint and at a write, with its registers and the calls named" {
    hello_for_cpm
    for monitor in --builtin "$TIKI_ROM"; do
        run -1 testboot "$monitor" "$BLANK" --put hello.hex --run HELLO --break 10Dh --trace-last 5000
        shows 'stopped: breakpoint at $010D'
        shows 'BDOS 9'
        [[ $output =~ next\ instruction:.*010D\ +C9\ +RET\ +AF= ]]
        run -1 testboot "$monitor" "$BLANK" --put hello.hex --run HELLO --watch '$2000' --dump 0x10E:6 --dump 8192:1
        shows '$2A written to $2000 by the instruction at $0102'
        shows '010E  48 65 6C 6C 6F 24'
        shows '2000  2A'
    done
    testboot "$BLANK" --put hello.hex --run HELLO --break 0x5000 --watch 0x180 --verify-files
}

@test "a 6809 stops likewise, and the last instructions are as many as were asked for" {
    # LDA #$2A; STA $2000; JSR PCRLF; JMP WARMS
    program HI.CMD 86 2a b7 20 00 bd cd 24 7e cd 03
    romtool promdisk build -o set HI.CMD
    run -1 --separate-stderr testboot --promdisk set --run HI --break 0xC108 --trace-last 4 --json
    jq -e '.verdict == "stopped" and (.last_instructions | length == 4 and (join("") | contains("PCRLF")))
        and (.last_instructions[3] | startswith("C108") | not) and (.registers[0] | startswith("C108"))' <<<"$output"
    run -1 testboot --promdisk set --run HI --watch 0x2000
    shows 'by the instruction at $C102'
    run -0 testboot --promdisk set --run HI --trace-last 30
    shows 'JMP   $CD03'
}
