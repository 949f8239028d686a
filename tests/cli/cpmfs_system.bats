#!/usr/bin/env bats
# cpmfs: system tracks and the start command.

load common
load cpm

@test "TIKO moves between all four formats and equals the system of real disks" {
    needs_corpus
    for from in tiko401-400k blank-90k blank-200k blank-800k; do
        for size in 90k 200k 400k 800k; do
            cpmfs format disk.dsk --force --type "kpm-$size" --system "$CORPUS/kpm/$from.dsk"
            cmp -n $((0x1B00)) disk.dsk "$CORPUS/kpm/blank-$size.dsk"
            [ "$(type_of disk.dsk)" = "kpm-$size" ]
        done
    done
}

@test "sysgen leaves the files, and keeps a start command whose program is there" {
    needs_corpus
    local tiko=$CORPUS/kpm/tiko401-400k.dsk
    cpmfs format disk.dsk --type kpm-200k
    cpmfs cp "$tiko" disk.dsk meny.com
    cp disk.dsk before.dsk
    cpmfs sysgen "$tiko" disk.dsk
    cmp -i $((0x2800)) disk.dsk before.dsk
    [ "$(cpmfs autostart disk.dsk)" = meny ]
}

@test "autostart shows, sets and clears TIKO's start command" {
    copy_from_corpus kpm/tiko401-400k.dsk disk.dsk
    [ "$(cpmfs autostart disk.dsk)" = meny ]
    cpmfs autostart disk.dsk ''
    cmp -n $((0x1B00)) disk.dsk "$CORPUS/kpm/blank-400k.dsk"
    cpmfs autostart disk.dsk 'type blå.txt'
    [ "$(peek disk.dsk 0x87 14)" = "0c 74 79 70 65 20 62 6c 7d 2e 74 78 74 00" ]
    run -2 cpmfs autostart disk.dsk 'type abcdefgh.txt'
    shows "at most 16"
}

@test "Digital Research's command processor gets its start command in upper case" {
    cpmfs format disk.dsk --type ibm-3740
    run -2 cpmfs autostart disk.dsk dir
    shows sysgen
    poke disk.dsk 0x80 c3 5c e7 c3 58 e7 7f 00
    cpmfs autostart disk.dsk dir
    [ "$(peek disk.dsk 0x87 5)" = "03 44 49 52 00" ]
    [ "$(cpmfs autostart disk.dsk)" = DIR ]
}

@test "sysgen copies the system tracks between NDR disks" {
    copy_from_corpus ndr/NKC6CPM68K.img disk.img
    run -0 cpmfs sysgen disk.img --system "$CORPUS/ndr/NKC1CPM68K.img"
    shows CPM.SYS
    cmp -n $((0x5000)) disk.img "$CORPUS/ndr/NKC1CPM68K.img"
    cmp -i $((0x5000)) disk.img "$CORPUS/ndr/NKC6CPM68K.img"
}

@test "sysgen needs a system, a disk that it fits, and --force to replace one" {
    cpmfs format from.dsk --type nkc-800k
    cpmfs format to.imd --type nkc-800k
    cpmfs format other.dsk --type kpm-800k
    run -2 cpmfs sysgen from.dsk to.imd
    shows "no boot code"
    noise 20480 | dd of=from.dsk conv=notrunc status=none
    run -2 cpmfs sysgen from.dsk other.dsk
    shows "does not fit"
    run -2 cpmfs sysgen to.imd
    cpmfs sysgen from.dsk to.imd
    diskimg convert to.imd to.dsk
    cmp from.dsk to.dsk
    run -2 cpmfs sysgen from.dsk to.imd
    shows --force
    cpmfs sysgen from.dsk to.imd --force
}

@test "an unknown Kontiki system is copied within its format only" {
    cpmfs format from.dsk --type kpm-400k
    noise 6912 | dd of=from.dsk conv=notrunc status=none
    cpmfs format same.dsk --type kpm-400k --system from.dsk
    cmp from.dsk same.dsk
    run -2 cpmfs format other.dsk --type kpm-200k --system from.dsk
    shows "TIKO 4.01"
    [ ! -e other.dsk ]
}
