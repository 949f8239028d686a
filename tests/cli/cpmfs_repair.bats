#!/usr/bin/env bats
# cpmfs: check, repair and deleted files.

load common
load cpm

# A 200K disk with A.BIN in entries 0 and 1 and blocks 2-21, and B.BIN in entry 2 and blocks 22-24.
make_disk() {
    noise 20480 1 >a.bin
    noise 3072 2 >b.bin
    cpmfs format disk.dsk --type kpm-200k
    cpmfs put disk.dsk a.bin b.bin
}

# finds_and_mends KIND [IMAGE]
finds_and_mends() {
    local image=${2:-disk.dsk}
    run -1 cpmfs check "$image" --json
    shows "\"severity\":\"damage\",\"kind\":\"$1\""
    run -2 cpmfs put "$image" b.bin --as new.bin
    run cpmfs check "$image" --repair
    [ "$status" -lt 2 ]
    cpmfs check "$image"
    if [[ $image == disk.dsk ]] && command -v fsck.cpm; then
        define_built_in_formats
        peer_accepts peer-kpm-200k disk.dsk
    fi
}

@test "no sound disk of the corpus is called damaged" {
    needs_corpus
    needs_program cpmls
    for list in "$CORPUS"/{kpm,cpm,containers}/*.tsv "$CORPUS"/ndr/NKC[168]*.tsv; do
        cpmfs check "${list%.tsv}" --diskdefs "$CORPUS/cpm/diskdefs"
    done
    run -0 cpmfs check "$CORPUS/kpm/tiko401-400k.dsk"
    shows "oddity: KAT.COM"
}

@test "a short image names the files past its end, and gives the others before and after repair" {
    copy_from_corpus ndr/NKC3CPM68K.img disk.img
    run -1 cpmfs get disk.img -C before
    has_listed_files before "$CORPUS/ndr/NKC3CPM68K.img.tsv"
    run -1 cpmfs check disk.img
    shows "C168.REL: track 68 side 0 sector 2: past the end"
    shows RELOC5.SUB
    run cpmfs check disk.img --repair
    cpmfs check disk.img
    cpmfs get disk.img -C after
    cmp after/C168.REL before/C168.REL.partial
    rm after/C168.REL after/RELOC5.SUB
    has_listed_files after "$CORPUS/ndr/NKC3CPM68K.img.tsv"
}

@test "a short image whose files are whole is sound, and grows when written" {
    make_disk
    truncate -s $((0x2800 + 25 * 1024 + 16)) disk.dsk
    run -0 cpmfs check disk.dsk --json
    shows short-image
    cpmfs put disk.dsk a.bin --as c.bin
    [ "$(wc -c <disk.dsk)" -eq 204800 ]
    cpmfs cat disk.dsk c.bin | cmp - a.bin
}

@test "a truncated file keeps what there is of it" {
    make_disk
    truncate -s $((0x2800 + 23 * 1024)) disk.dsk
    finds_and_mends truncated
    cpmfs cat disk.dsk a.bin | cmp - a.bin
    cpmfs cat disk.dsk b.bin | cmp - <(head -c 1024 b.bin)
}

@test "cross-linked files each keep what they read as" {
    make_disk
    poke disk.dsk 0x2851 03
    cpmfs cat disk.dsk b.bin >before.bin
    run -1 cpmfs check disk.dsk
    shows "B.BIN: block 3 (track 2 sector 7) is also part of A.BIN"
    finds_and_mends cross-link
    cpmfs cat disk.dsk a.bin | cmp - a.bin
    cpmfs cat disk.dsk b.bin | cmp - before.bin
}

@test "a block off the disk or in the directory is taken out" {
    for block in f0 01; do
        rm -f disk.dsk*
        make_disk
        poke disk.dsk 0x2852 "$block"
        run -1 cpmfs get disk.dsk b.bin -C "out$block"
        finds_and_mends bad-block
        cpmfs cat disk.dsk b.bin | cmp - <(head -c 2048 b.bin)
    done
}

@test "a record count that the blocks cannot hold is corrected" {
    for count in 40 90; do
        rm -f disk.dsk*
        make_disk
        poke disk.dsk 0x284f "$count"
        finds_and_mends wrong-count
        cpmfs cat disk.dsk b.bin | cmp - b.bin
    done
}

@test "a second file of one name is recovered" {
    make_disk
    poke disk.dsk 0x2841 41
    finds_and_mends duplicate-entry
    cpmfs cat disk.dsk a.bin | cmp - a.bin
    cpmfs cat disk.dsk lost0001.rec | cmp - b.bin
}

@test "a copy of an entry is cleared" {
    make_disk
    dd if=disk.dsk of=disk.dsk bs=32 skip=$((0x2840 / 32)) seek=$((0x2860 / 32)) count=1 conv=notrunc
    finds_and_mends duplicate-entry
    [ "$(cpmfs ls disk.dsk | xargs)" = "A.BIN B.BIN" ]
}

@test "an entry with an impossible user number goes back to its file" {
    make_disk
    poke disk.dsk 0x2820 77
    finds_and_mends bad-entry
    cpmfs cat disk.dsk a.bin | cmp - a.bin
}

@test "the data of an overwritten entry becomes a recovered file" {
    make_disk
    printf 'Text that has no business here..' | dd of=disk.dsk bs=1 seek=$((0x2840)) conv=notrunc
    run -1 cpmfs ls disk.dsk
    shows A.BIN
    finds_and_mends bad-entry
    cpmfs cat disk.dsk lost0001.rec | cmp - b.bin
}

# spoil TRACK SLOT: sets the CRC error of one sector in disk.edsk, whose tracks have 5376 bytes.
spoil() {
    poke disk.edsk $((256 + $1 * 5376 + 0x18 + $2 * 8 + 4)) 20 20
}

@test "a file on a bad sector is reported, and moved off it by repair" {
    make_disk
    diskimg convert disk.dsk disk.edsk
    spoil 3 0
    run -1 cpmfs cat disk.edsk a.bin
    run -1 cpmfs check disk.edsk
    shows "A.BIN: track 3 sector 1: CRC error"
    finds_and_mends bad-sector disk.edsk
    cpmfs cat disk.edsk a.bin | cmp - a.bin
}

@test "a bad sector in the directory is written anew" {
    make_disk
    diskimg convert disk.dsk disk.edsk
    spoil 2 0
    finds_and_mends bad-sector disk.edsk
    cpmfs cat disk.edsk b.bin | cmp - b.bin
}

@test "a bad sector in free space is harmless, and is not given to a file" {
    make_disk
    diskimg convert disk.dsk disk.edsk
    spoil 8 0
    cpmfs put disk.edsk a.bin --as c.bin
    run -0 cpmfs check disk.edsk
    shows "track 8 sector 1, in free space"
    cpmfs cat disk.edsk c.bin | cmp - a.bin
}

@test "undelete restores the disk byte for byte" {
    make_disk
    cp disk.dsk before.dsk
    cpmfs rm disk.dsk a.bin
    run -0 cpmfs ls disk.dsk --deleted --json
    shows '"name":"A.BIN"'
    shows '"whole":true'
    cpmfs undelete disk.dsk a.bin
    cmp disk.dsk before.dsk
}

@test "a deleted file whose blocks were used again is not whole, even once they are free" {
    make_disk
    cpmfs rm disk.dsk a.bin b.bin
    noise $((21 * 1024)) 3 >c.bin
    cpmfs put disk.dsk c.bin
    cpmfs rm disk.dsk c.bin
    cpmfs ls disk.dsk --deleted --json | grep B.BIN | grep '"whole":false'
    cpmfs undelete disk.dsk c.bin
    run -2 cpmfs undelete disk.dsk b.bin
    run -1 cpmfs undelete disk.dsk b.bin --force
    cpmfs check disk.dsk
    cpmfs cat disk.dsk c.bin | cmp - c.bin
    cpmfs cat disk.dsk b.bin | cmp -i 1024 - b.bin
}

@test "two deleted files of one name are kept apart" {
    make_disk
    cpmfs format two.dsk --type kpm-200k
    cpmfs put two.dsk b.bin --as 1:x
    cpmfs put two.dsk a.bin --as 2:x
    cpmfs rm two.dsk 1:x 2:x
    run -0 cpmfs ls two.dsk --deleted --json
    [[ ${lines[0]} == *'"size":3072'* && ${lines[1]} == *'"size":20480'* ]]
    lacks '"whole":false'
}

@test "a file deleted on a real disk is listed" {
    needs_corpus
    run -0 cpmfs ls "$CORPUS/ndr/NKC6CPM68K.img" --deleted --json
    shows '"name":"WI68BIOS.S"'
    shows '"size":33920'
}
