#!/usr/bin/env bats
# Booting FLEX disks on the EPCUF and the SWTPC, and what a failed boot says.
# shellcheck disable=SC2016,SC2046 # $ starts a hex number; hex_of gives a word for each byte

load common
load epcuf

@test "three real system disks reach the last line of CAT with no ROM" {
    needs_corpus
    run -0 testboot "$FLEX_3_0" --run CAT --expect 'SECTORS LEFT = 57'
    shows 'FLEX - Version 3.0'
    shows 'built-in monitor'
    run -0 testboot "$FLEX_2_8" --run CAT --expect 'SECTORS LEFT = 27'
    shows 'FLEX - Version 2.8:3 - 1020K'
    run -0 testboot "$FLEX_9_1" --run CAT --expect 'SECTORS LEFT = 5'
    shows 'FLEX 9.1'
}

@test "FLEX 2.8:3 boots under the real S-BUG, whose boot key is typed unasked" {
    needs_corpus
    run -0 testboot --rom "$SBUG" "$FLEX_2_8" --run CAT --expect 'SECTORS LEFT = 27'
    shows 'S-BUG 1.8 - 56K'
    shows '1020K'
    lacks 'built-in'
}

@test "every disk that the manifest says boots does so" {
    needs_corpus
    local count=0 disk
    while read -r disk; do
        run -0 testboot "$CORPUS/$disk" --expect '+++'
        count=$((count + 1))
    done < <(awk -F'\t' '/^flex\// && $NF ~ /boots/ { print $1 }' "$CORPUS/MANIFEST.tsv")
    ((count >= 11))
}

@test "a FLEX that needs RAM at \$F000 gets the SWTPC, and its question for the time is answered" {
    needs_corpus
    run -0 testboot "$CORPUS/flex/evenson-flex292f.dsk" --run DATE --expect '2 January 1985'
    shows swtpc
    run -1 testboot --machine epcuf "$CORPUS/flex/evenson-flex292f.dsk"
}

@test "a disk formatted with --system boots, and LIST prints a text that was put on it" {
    needs_corpus
    printf 'FIRST LINE\n    indented   and   spaced\n' >note.txt
    for system in "$FLEX_9_1" "$FLEX_2_8" "$FLEX_3_0"; do
        flexfs format new.dsk --type flex-80x36 --system "$system" --force
        flexfs cp "$system" new.dsk LIST.CMD --force
        flexfs put new.dsk note.txt --text
        run -0 testboot new.dsk --run 'LIST 0.NOTE'
        shows "$(cat note.txt)"
    done
}

@test "what BUILD writes is kept under --write, and only then" {
    copy_from_corpus flex/neil-flex64v3system.dsk system.dsk
    local typing=(--run 'BUILD 0.NOTE' --run 'ONE    TWO' --run THREE --run '#')
    run -0 testboot system.dsk "${typing[@]}"
    cmp system.dsk "$FLEX_3_0"
    run -0 testboot system.dsk "${typing[@]}" --write
    run -0 flexfs cat system.dsk NOTE.TXT --text
    [[ $output == $'ONE    TWO\nTHREE' ]]
    flexfs check system.dsk
}

@test "the P command prints to the file of --printer" {
    needs_corpus
    for machine in epcuf swtpc; do
        for system in "$FLEX_9_1" "$FLEX_2_8" "$FLEX_3_0"; do
            rm -f paper.txt
            run -0 testboot --machine "$machine" "$system" --run 'P CAT 0' --printer paper.txt
            lacks 'SECTORS LEFT'
            grep -aq 'SECTORS LEFT' paper.txt
        done
    done
}

@test "a loader can use the monitor's vectors, and the EPCUF shows Swedish letters" {
    # LDX #text; JSR [PSTRNG]; loop: JSR [INCHE]; BRA loop
    loader_disk own.dsk 8e c0 14 ad 9f f8 10 ad 9f f8 06 20 fa $(hex_of 'R]D $5') 04
    run -0 testboot own.dsk --run 'smör'
    shows 'RÅD $5smör'
    run -0 testboot own.dsk --machine swtpc
    shows 'R]D $5'
}

@test "a guest that polls the ACIA itself is seen to wait" {
    # loop: LDA $E004; LSRA; BCC loop; LDA $E005; INCA; STA $E005; BRA loop
    loader_disk own.dsk b6 e0 04 44 24 fa b6 e0 05 4c b7 e0 05 20 f1
    run -0 testboot own.dsk --run HAL
    shows IBM
}

@test "a 4K ROM runs on the bare EPCUF: DAT, clock, DC4 card, screen and keyboard" {
    greeter HELLO.CMD HELLO
    romtool promdisk build -o set HELLO.CMD
    head -c 4096 /dev/zero >own.rom
    # LDS #$E700; LDU #$E800; LDA #$20; STA $FFF0; LDB #'K'; STB $0000; STA $FFF1; LDA $1000; BSR put
    poke own.rom 0x00 10 ce e7 00 ce e8 00 86 20 b7 ff f0 c6 4b f7 00 00 b7 ff f1 b6 10 00 8d 67
    # LDA #5 (the year); STA $E002; twice: LDA $E002; ORA #'0'; BSR put
    poke own.rom 0x19 86 05 b7 e0 02 b6 e0 02 8a 30 8d 5b b6 e0 02 8a 30 8d 54
    # LDA #12; STA $E022; LDX #$F800; STX $E020; LDA $E023 (the catalogue's first letter); BSR put
    poke own.rom 0x2c 86 0c b7 e0 22 8e f8 00 bf e0 20 b6 e0 23 8d 44
    # loop: LDA $E008; LSRA; BCC loop; LDA $E009; BSR put; BRA loop
    poke own.rom 0x3c b6 e0 08 44 24 fa b6 e0 09 8d 39 20 f3
    # put: STA ,U+; RTS
    poke own.rom 0x80 a7 c0 39
    poke own.rom 0x80a f0 80
    poke own.rom 0xffe f0 00
    run -0 testboot --rom own.rom --promdisk set --run TYPED --screenshot screen.png
    shows K85HTYPED
    lacks built-in
    [[ $(peek screen.png 1 3) == "$(hex_of PNG)" ]]
}

@test "a disk with no loader says so" {
    flexfs format blank.dsk --type flex-35x10
    run -1 testboot blank.dsk
    shows 'no boot code'
    shows 'format --system'
}

@test "a loader that is not linked, or linked to no file, is told how to link" {
    copy_from_corpus flex/neil-flex64v3system.dsk system.dsk
    poke system.dsk 5 00 00
    run -1 testboot system.dsk
    shows 'not linked'
    run -1 testboot system.dsk --rom "$SBUG"
    shows 'flexfs link'
    poke system.dsk 5 22 09
    run -1 testboot system.dsk
    shows 'no file starts'
    flexfs link system.dsk FLEX64.SYS
    run -0 testboot system.dsk
}

@test "a disk linked to a bare FLEX.COR is told so" {
    copy_from_corpus flex/neil-flex283system_35tsssd.dsk system.dsk
    flexfs link system.dsk FLEX.COR
    run -1 testboot system.dsk
    shows 'without drivers'
}

@test "systems for other hardware fail with the reason" {
    needs_corpus
    run -1 testboot "$CORPUS/flex/swtpc68-flex2-35.dsk"
    shows 6800
    run -1 testboot "$CORPUS/flex/poly-proteusflex.dsk"
    shows 'other hardware'
}

@test "a crash is named with its address and cause" {
    crashes() {
        rm -f own.dsk
        loader_disk own.dsk "${@:2}"
        run -1 testboot own.dsk --seconds 0
        shows "$1"
    }
    crashes 'illegal instruction at $C008' 12 01 12
    crashes 'empty memory at $1234' 7e 12 34
    crashes 'endless loop at $C007' 20 fe 12
    crashes 'a jump to $F900' 7e f9 00
    crashes 'device at $E0A0' b6 e0 a0 2b fb
    crashes 'interrupt that nothing will give' 13 12
    crashes 'back to the monitor' 6e 9f f8 00
}

@test "the VIA's timer interrupts through the monitor's vector" {
    # LDX #handler; STX $DFC8; LDA #$A0; STA $E07E; STA $E079; CWAI #$EF; loop: JSR [INCHE]; BRA loop
    # handler: LDA $E078; LDA #'!'; JSR [OUTCH]; RTI
    loader_disk own.dsk 8e c0 1d bf df c8 86 a0 b7 e0 7e b7 e0 79 3c ef ad 9f f8 06 20 fa \
        b6 e0 78 86 21 ad 9f f8 0a 3b
    run -0 testboot --machine epcuf own.dsk --expect '!'
}

@test "tracing shows the loader and changes nothing" {
    loader_disk own.dsk 86 2a ad 9f f8 0a ad 9f f8 06 20 fa
    run -0 testboot own.dsk --trace
    shows 'JSR   [$F80A]'
    [[ $(testboot own.dsk --trace 2>/dev/null | grep -c '^\*') == 1 ]]
}
