#!/usr/bin/env bats
# What must not pass for a boot, what must, and what testboot makes of the ROMs that it is given.
# shellcheck disable=SC2016 # $ starts a hex number

load common
load epcuf

TIKI_ROM=--rom=$CORPUS/roms/kontiki
ABC_802=--rom=$CORPUS/roms/abc802

@test "a FLEX that gives up and goes back to the monitor has not booted" {
    needs_corpus
    xz -dc "$CORPUS/faults/flex-bad-nucleus.dsk.xz" >bad.dsk
    run -1 testboot --rom "$SBUG" bad.dsk
    shows 'Bad Nucleus'
    shows 'the linked file is damaged'
}

@test "a stray SWI or reset is a crash, but MON and a program's own SWI are not" {
    copy_from_corpus flex/neil-flex283system_35tsssd.dsk system.dsk
    program STRAY.CMD 3f
    # LDX #WARMS; STX $DFCA; SWI
    program OWN.CMD 8e cd 03 bf df ca 3f
    program LEAVE.CMD 6e 9f f8 00
    program RESET.CMD 6e 9f ff fe
    flexfs put system.dsk STRAY.CMD OWN.CMD LEAVE.CMD RESET.CMD
    for monitor in --builtin --rom="$SBUG"; do
        run -1 testboot "$monitor" system.dsk --run STRAY
        shows 'crash: ran into SWI at $C100'
        run -1 testboot "$monitor" system.dsk --run RESET
        shows 'the machine restarted'
        testboot "$monitor" system.dsk --run OWN
        testboot "$monitor" system.dsk --run MON
        testboot "$monitor" system.dsk --run LEAVE
    done
    testboot --rom "$SBUG" "$FLEX_9_1" --run MON --expect S-BUG
}

@test "a Kontiki that strays into a restart has crashed, and one that jumps there has not" {
    copy_from_corpus kpm/blank-400k.dsk a.dsk
    poke stray.com 0 3e 01 c3 00 60
    # DI; puts XOR A; OUT (1Ch),A; RST 0 at 9000h, and runs that
    poke reset.com 0 f3 21 af d3 22 00 90 21 1c c7 22 02 90 c3 00 90
    poke again.com 0 c3 03 f0
    cpmfs put a.dsk stray.com reset.com again.com
    for monitor in --builtin "$TIKI_ROM"; do
        run -1 testboot "$monitor" a.dsk --run stray
        shows 'testboot: crash'
        run -1 testboot "$monitor" a.dsk --run reset
        shows 'the machine restarted'
        testboot "$monitor" a.dsk --run again --expect 'TIKO - ver'
    done
}

@test "the monitor's RAM FEIL after a ruined system is no boot" {
    copy_from_corpus kpm/tiko401-400k.dsk a.dsk
    head -c 128 /dev/zero | tr '\0' '\345' | dd of=a.dsk bs=128 seek=47 conv=notrunc status=none
    for monitor in --builtin "$TIKI_ROM"; do
        run -1 testboot "$monitor" a.dsk
        shows 'testboot: crash'
    done
}

@test "BASIC's prompt does not pass a disk of noise, but passes a data disk or none" {
    needs_corpus
    noise 655360 >noise.dsk
    run -1 testboot "$ABC_802" -m abc802 noise.dsk
    shows 'no ABC file system'
    testboot "$ABC_802" "$CORPUS/abc/ufd-files-640k.dsk"
    testboot "$ABC_802"
}

@test "an ABC program that runs off the end of memory has crashed, and a reset on purpose has not" {
    needs_corpus
    run -1 testboot "$ABC_802" --run 'PRINT CALL(-20000)'
    shows 'testboot: crash'
    testboot "$ABC_802" --run 'PRINT CALL(0)'
    testboot "$ABC_802" "$CORPUS/abc/ufddos-system-640k.dsk" --run BYE --run '$BAS' --expect ABC802
}

@test "--each says so if it finds nothing to boot" {
    mkdir empty
    run -2 testboot --each empty
    shows 'no image was found'
}

@test "what is printed in the background is all kept" {
    cpmfs format a.dsk --type kpm-400k
    # Takes over the timer's interrupt, which prints 250 down to 1, while the program waits.
    poke a.dsk 0 21 0b fb 22 16 ff cd 09 f0 18 fb
    poke a.dsk 11 f5 3a 20 fb b7 28 06 d3 04 3d 32 20 fb f1 fb ed 4d
    poke a.dsk 32 fa
    testboot a.dsk --printer paper
    [[ $(wc -c <paper) == 250 ]]
    run -1 testboot a.dsk --printer paper --force --seconds 1
    shows 'still printing'
}

@test "one file with the ABC 802's four chips is an ABC 802" {
    needs_corpus
    cat "$CORPUS"/roms/abc802/*{02-11,12-11,22-11,32-31}.bin >set.bin
    run -0 testboot --rom set.bin
    shows '(abc802,'
    lacks unknown
}

@test "an unknown DOS goes in the socket that a known BASIC leaves, or is refused with the reason" {
    copy_from_corpus roms/abc80/ABCDOS80.bin dos.bin
    poke dos.bin 0xFFF 5a
    local basic=--rom=$CORPUS/roms/abc80/basic-11273.16k.bin
    run -0 testboot --rom dos.bin "$basic" "$CORPUS/abc/abcdos-files-160k.dsk" \
        --run 'RUN HELLO' --expect VÄRLDEN
    shows 'with unknown code'
    run -2 testboot --rom "$CORPUS/roms/abc80" --rom dos.bin
    shows 'do not leave just one socket'
}

@test "an unknown dump in a ROM folder is named when built-in firmware runs instead" {
    mkdir roms
    noise 8192 >roms/mine.bin
    echo notes >roms/README
    diskimg format a.dsk --type abc-160k
    NORDISK_ROMS=roms run -0 testboot a.dsk
    shows 'roms/mine.bin: passed over'
    lacks README
}

@test "a side byte that the controller does not take is a disk error, with the cure" {
    needs_corpus
    flexfs format data.dsk --type flex-40x20
    noise 9000 >noise.bin
    flexfs put data.dsk noise.bin
    diskimg convert data.dsk good.imd
    testboot "$FLEX_2_8" good.imd --verify-files
    diskimg convert data.dsk bad.imd --side-byte side
    run -1 testboot "$FLEX_2_8" bad.imd --verify-files
    shows 'disk error'
    shows '--side-byte density'
    run -1 testboot "$FLEX_2_8" bad.imd --run 'COPY 1.NOISE.BIN 1.TWIN.BIN'
    shows 'disk error'
}
