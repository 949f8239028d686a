#!/usr/bin/env bats
# cpmfs: disks that a plain look at the directory would get wrong, or refuse.

load common
load cpm

# unpack NAME: from the corpus's faults.
unpack() {
    needs_corpus
    xz -dc "$CORPUS/faults/$1.xz" >"$1"
}

@test "a Nascom disk does not pass for a type that only lists its names" {
    unpack nascom-biosdev1.dsk
    mkdir guessed named
    run -0 cpmfs get nascom-biosdev1.dsk -C guessed
    shows guess
    cpmfs get nascom-biosdev1.dsk -C named --diskdefs "$CORPUS/faults/nascom.diskdefs" --type nascom-pertec
    diff -r guessed named
    run -0 cpmfs ls nascom-biosdev1.dsk
    shows guess
    echo text >a.txt
    run -2 cpmfs put nascom-biosdev1.dsk a.txt
}

@test "a RomWBW slice is known" {
    unpack wbw-hd1k.img
    [ "$(type_of wbw-hd1k.img)" = wbw-hd1k ]
    for n in 1 6; do
        cpmfs cat wbw-hd1k.img "t$n.txt" | cmp - <(seq "$n" 7 20000)
    done
}

@test "the side order of a libdsk format is followed" {
    needs_program cpmcp
    seq 1 170000 >big.txt
    blank 1474560 >peer.img
    mkfs.cpm -f cpm86-144feat peer.img
    cpmcp -f cpm86-144feat peer.img big.txt 0:
    cpmfs cat peer.img big.txt | cmp - big.txt
    cpmfs format ours.img --type cpm86-144feat
    cpmfs put ours.img big.txt
    cpmcp -f cpm86-144feat ours.img 0:big.txt copy.txt
    cmp copy.txt big.txt
    unpack cpm86-1440.edsk
    cpmfs cat cpm86-1440.edsk big.txt | cmp - big.txt
    cpmfs cat cpm86-1440.edsk big.txt --type cpm86-144feat | cmp - big.txt
}

@test "a disk that was written under that name with alternating sides stays readable" {
    needs_program cpmcp
    define cpm86-144feat 512 160 18 4096 256 2 'os 3'
    noise 800000 >a.bin
    for image in disk.img disk.imd; do
        cpmfs format "$image" --diskdefs diskdefs --type cpm86-144feat
        cpmfs put "$image" --diskdefs diskdefs a.bin
        cpmfs cat "$image" a.bin | cmp - a.bin
        cpmfs cat "$image" a.bin --type cpm86-144feat | cmp - a.bin
    done
}

@test "a disk that is emptied keeps its type" {
    needs_program cpmls
    copy_from_corpus cpm/apple-cpm3-stamps.dsk disk.dsk
    [ "$(type_of disk.dsk --diskdefs "$CORPUS/cpm/diskdefs")" = apple-do-48 ]
    [ "$(type_of disk.dsk)" = apple-do ]
    cpmfs rm disk.dsk polaris.txt
    seq 2000 >a.txt
    cpmfs put disk.dsk a.txt
    [ "$(type_of disk.dsk)" = apple-do ]
    cpmcp -f apple-do disk.dsk 0:a.txt copy.txt
    cmp a.txt copy.txt
}

@test "a disk keeps its type whatever is stored on it" {
    needs_program cpmls
    blank 20000 >e5.bin
    cpmfs format inner.dsk --type kpm-90k
    cpmfs put inner.dsk e5.bin
    head -c 30000 inner.dsk >image.bin
    for type in mds-sd kpii kpm-200k kpm-800k nkc-800k ibm-3740 apple-po osborne1 trsh amp2 cpcdata; do
        cpmfs format disk.dsk --force --type "$type"
        for name in e5.bin image.bin; do
            run -0 cpmfs put disk.dsk "$name"
            [ -z "$output" ]
            [ "$(type_of disk.dsk)" = "$type" ]
            cpmfs cat disk.dsk "$name" | cmp - "$name"
        done
    done
}

@test "the first file on a blank image from elsewhere says what was assumed" {
    blank 409600 >disk.dsk
    echo text >a.txt
    run -0 cpmfs put disk.dsk a.txt
    shows "assumed kpm-400k"
    run -0 cpmfs put disk.dsk a.txt --as b.txt
    [ -z "$output" ]
}

@test "a definition with too small a directory is not written with" {
    define true 512 80 9 2048 128 1
    define short 512 80 9 2048 64 1
    mkdir few many
    seq 3 | split -l 1 - few/f
    seq 70 | split -l 1 - many/f
    echo text >a.txt
    for files in few many; do
        cpmfs format disk.dsk --force --diskdefs diskdefs --type true
        cpmfs put disk.dsk --diskdefs diskdefs "$files"/*
        cp disk.dsk before.dsk
        run -2 cpmfs put disk.dsk --diskdefs diskdefs --type short a.txt
        shows maxdir
        cmp disk.dsk before.dsk
    done
    run -1 cpmfs check disk.dsk --diskdefs diskdefs --type short
    shows "6 more entries"
}

@test "only the definition that is asked for must be usable" {
    define good 128 77 26 1024 64 2 'skew 6'
    define far 512 512 32 4096 512 0 'offset 4608T'
    define strange 512 40 9 1024 64 1 'secbase 1'
    run -0 cpmfs format disk.dsk --diskdefs diskdefs --type good
    [ -z "$output" ]
    run -2 cpmfs ls disk.dsk --diskdefs diskdefs --type strange
    shows "diskdefs: line 26: no keyword 'secbase'"
    run -0 cpmfs info disk.dsk --diskdefs diskdefs
    shows "passed over far"
    needs_program cpmls
    cpmfs format other.dsk --diskdefs /etc/cpmtools/diskdefs --type osborne1
}

@test "bare sector IDs, a long image and another IMD text hide no files" {
    for pair in phantom-ids.imd:70:kpm-400k oversize-3740.dsk:22:ibm-3740 imdu-header.imd:8:; do
        IFS=: read -r image count type <<<"$pair"
        unpack "$image"
        [ "$(cpmfs ls "$image" | wc -l)" = "$count" ]
        [[ -z $type || $(type_of "$image") == "$type" ]]
    done
    mkdir files
    cpmfs get phantom-ids.imd -C files
    has_listed_files files "$CORPUS/kpm/tiko401-400k.dsk.tsv"
}

@test "a CDOS label is no damage" {
    unpack cdos236.dsk
    cp cdos236.dsk before.dsk
    run -0 cpmfs check cdos236.dsk --repair
    cmp cdos236.dsk before.dsk
    run -0 cpmfs info cdos236.dsk
    shows CDOS2.36
}

@test "a named type that finds no files is doubted if there are some" {
    cpmfs format other.dsk --type kpii
    seq 100 >a.txt
    cpmfs put other.dsk a.txt
    run -0 cpmfs ls other.dsk --type kpm-200k
    shows "a directory elsewhere"
}

@test "repair undoes one wrong bit where only one will do" {
    cpmfs format sound.dsk --type kpm-200k
    noise 40000 >a.bin
    noise 9000 2 >b.bin
    cpmfs put sound.dsk a.bin b.bin
    # A user number, a free slot, an extent, two counts, and a block of another file.
    for change in 2800:40 2880:e4 282c:00 286f:c7 284f:79 2873:0d; do
        cp sound.dsk disk.dsk
        poke disk.dsk "0x${change%%:*}" "${change##*:}"
        run -0 cpmfs check disk.dsk --repair
        shows "changed one bit"
        cmp disk.dsk sound.dsk
    done
}
