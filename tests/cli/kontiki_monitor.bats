#!/usr/bin/env bats
# The Kontiki-100's built-in monitor, with boot sectors of our own, so that no corpus is needed.

load common

# boot_disk SIZE HEX_BYTE...: makes a.dsk with that code in its first sector, which runs at FB00.
boot_disk() {
    cpmfs format a.dsk --type "kpm-$1" --force
    poke a.dsk 0 "${@:2}"
}

PRINT=(cd 0c f0)     # CALL F00Ch
READ_KEY=(cd 09 f0)  # CALL F009h
SENSE=(0e 00 cd 30 f0) # LD C,0; CALL F030h
AS_DIGIT=(c6 30)     # ADD A,'0'

@test "a disk with no boot code is reported as such" {
    cpmfs format a.dsk --type kpm-400k
    run -1 testboot a.dsk
    shows 'no boot code'
    shows 'cpmfs sysgen'
}

@test "keys arrive in Norwegian codes and are printed as Norwegian letters" {
    # Each key also goes to the serial printer: CALL F039h; JR to the start
    boot_disk 400k "${READ_KEY[@]}" "${PRINT[@]}" cd 39 f0 18 f5
    run -0 testboot a.dsk --run 'Blåbær' --printer paper
    shows 'Blåbær'
    [[ $(<paper) == $'Bl}b{r\r' ]]
    run -2 testboot a.dsk --run 'é'
}

@test "the monitor finds the size of the sectors" {
    for sample in 90k:1 200k:4 800k:4; do
        boot_disk "${sample%:*}" "${SENSE[@]}" "${AS_DIGIT[@]}" "${PRINT[@]}" "${READ_KEY[@]}"
        [[ $(testboot a.dsk) == "${sample#*:}" ]]
    done
}

@test "a sector is written to side 1 of a cylinder and read back, and kept only with --write" {
    local code=(
        0e 05 cd 21 f0          # LD C,5; CALL F021h
        0e 83 21 00 fb cd 27 f0 # LD C,83h; LD HL,FB00h; CALL F027h
        0e 83 21 00 10 cd 24 f0 # LD C,83h; LD HL,1000h; CALL F024h
        3a 01 10                # LD A,(1001h)
    )
    boot_disk 400k "${code[@]}" "${AS_DIGIT[@]}" "${PRINT[@]}" "${READ_KEY[@]}"
    local offset=$(((5 * 20 + 12) * 512))
    [[ $(testboot a.dsk) == 5 && $(peek a.dsk $offset 2) == 'e5 e5' ]]
    testboot a.dsk --write
    [[ $(peek a.dsk $offset 2) == '0e 05' ]]
}

@test "a booter that gives up on a missing sector is a disk error" {
    boot_disk 200k 0e 0b 21 00 10 cd 24 f0 c3 00 f0 # LD C,11; LD HL,1000h; CALL F024h; JP F000h
    run -1 testboot a.dsk
    shows 'disk error: drive 0 track 0 side 0 sector 11: missing'
}

@test "each way to go astray has its verdict" {
    boot_disk 400k 00 ff # NOP; RST 38h
    run -1 testboot a.dsk
    shows "RST 38h at \$FB01"
    boot_disk 400k f3 76 # DI; HALT
    run -1 testboot a.dsk
    shows "halted with interrupts off at \$FB01"
    boot_disk 400k c3 f0 3f # JP 3FF0h
    run -1 testboot a.dsk
    shows "empty memory at \$4000"
    boot_disk 400k 18 fe # JR $
    run -1 testboot a.dsk --seconds 1
    shows 'out of time'
}

@test "a program that polls the keyboard waits, unless it is at work" {
    boot_disk 400k cd 06 f0 18 fb # CALL F006h; JR to the start
    testboot a.dsk --seconds 2
    boot_disk 400k cd 06 f0 21 00 10 34 18 f7 # the same, with LD HL,1000h; INC (HL)
    run -1 testboot a.dsk --seconds 2
}

@test "the timer interrupts 125 times a second" {
    # HALT; LD A,(FF8Ch); CP 250; JR NZ to the start
    boot_disk 400k 76 3a 8c ff fe fa 20 f8 "${READ_KEY[@]}"
    run -0 testboot a.dsk
    shows '2.0 s'
}

@test "files cannot be verified by something that is not CP/M" {
    boot_disk 400k "${READ_KEY[@]}"
    echo text >note.txt
    cpmfs put a.dsk note.txt
    run -2 testboot a.dsk --verify-files
    shows 'no BDOS'
}

@test "an unknown ROM runs from address 0, and a third drive is refused" {
    # LD SP,8000h; LD A,'!'; OUT (4),A; HALT
    poke own.rom 0 31 00 80 3e 21 d3 04 76
    run -1 testboot --machine kontiki --rom own.rom --printer paper
    [[ $(<paper) == '!' ]]
    boot_disk 400k "${READ_KEY[@]}"
    cp a.dsk b.dsk
    cp a.dsk c.dsk
    run -2 testboot a.dsk b.dsk c.dsk
    shows 'two drives'
}
