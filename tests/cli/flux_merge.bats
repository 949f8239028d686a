#!/usr/bin/env bats
# merge: the best disk from several reads.

load common
load flux

@test "each sector is taken from a read that has it, in any container" {
    small_disk disk.dsk flex-6x10
    wear disk.dsk one.scp revolutions=1 && cp one.scp two.scp
    scratch one.scp 2 0 5500 && scratch two.scp 4 0 5500
    run -1 diskimg convert two.scp two.imd
    run -0 diskimg merge one.scp two.imd -o best.dsk
    shows "one.scp: 59 clean, 1 bad"
    shows "best.dsk: 60 clean"
    cmp disk.dsk best.dsk
    run -1 diskimg merge one.scp one.scp -o same.imd
    shows "--tracks c=1:h=0"
}

@test "a second read of a few tracks completes the first, whatever its stepping" {
    small_disk disk.dsk flex-6x10
    wear disk.dsk one.scp revolutions=1 step=2
    scratch one.scp 8 0 5500
    run -1 diskimg check one.scp
    shows "--tracks c=2:h=0:step=2"
    wear disk.dsk again00.0.raw first=2 last=2 rpm=360
    diskimg merge one.scp again02.0.raw -o best.dsk
    cmp disk.dsk best.dsk
}

@test "flux together gives sectors that no capture has by itself" {
    small_disk disk.dsk flex-6x18 1 20000
    for read in 1 2 3; do
        wear disk.dsk "$read.scp" wear=noisy revolutions=1 "read=$read" rpm=$((read == 2 ? 360 : 300))
        run -1 diskimg convert "$read.scp" "$read.imd"
    done
    run -1 diskimg merge ./?.imd -o sectors.imd
    run -0 diskimg merge ./?.scp -o flux.dsk --json
    (($(diskimg merge ./?.scp -o flux.imd --json 2>/dev/null | jq -s '.[3].origins.combined') > 0))
    cmp disk.dsk flux.dsk
}

@test "sectors that disagree are conflicts, and the majority's bytes are kept" {
    small_disk disk.dsk kpm-200k
    cp disk.dsk other.dsk
    noise 512 7 | diskimg sector other.dsk 3 2 --write -
    diskimg convert disk.dsk disk.imd
    run -1 diskimg merge other.dsk disk.dsk disk.imd -o best.dsk
    shows "DATA.BIN: track 3 side 0 sector 2: conflict"
    cmp disk.dsk best.dsk
    run -1 diskimg merge other.dsk disk.imd -o best.imd
    run -1 diskimg sector best.imd 3 2
}

@test "what Greaseweazle filled in is no conflict" {
    small_disk disk.dsk kpm-200k
    cp disk.dsk filled.img
    printf -- '-=[BAD SECTOR]=-%.0s' {1..32} | diskimg sector filled.img 3 2 --write -
    diskimg merge filled.img disk.dsk -o best.dsk
    cmp disk.dsk best.dsk
}

@test "reads of different disks are refused, even nearly empty ones" {
    small_disk one.dsk flex-35x10 1 100
    small_disk two.dsk flex-35x10 2 600
    small_disk three.dsk kpm-200k
    for other in two three; do
        run -2 diskimg merge one.dsk "$other.dsk" -o best.imd
        shows "different disks"
    done
    [[ ! -e best.imd ]]
}

@test "merge replaces neither a read nor, unasked, anything else" {
    small_disk disk.dsk flex-6x10
    cp disk.dsk copy.dsk
    run -2 diskimg merge disk.dsk copy.dsk
    run -2 diskimg merge disk.dsk copy.dsk -o copy.dsk --force
    touch best.imd
    run -2 diskimg merge disk.dsk copy.dsk -o best.imd
    [[ ! -s best.imd ]]
}
