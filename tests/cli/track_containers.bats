#!/usr/bin/env bats
# DMK and HFE, against real images and MAME's floptool.

load common

@test "a real MFM HFE has the sectors of its raw twin" {
    needs_corpus
    diskimg convert "$CORPUS/containers/sector_test_360k.hfe.xz" out.img
    xz -dc "$CORPUS/containers/sector_test_360k.img.xz" | cmp - out.img
}

@test "a real FM HFE reads the same when its encoding is marked unknown" {
    needs_corpus
    xz -dc "$CORPUS/containers/O1CPMU.hfe.xz" >osborne.hfe
    diskimg convert osborne.hfe marked.img
    [[ $(stat -c %s marked.img) == $((40 * 10 * 256)) ]]
    grep -q 'Digital Research' marked.img
    poke osborne.hfe 11 ff
    diskimg convert osborne.hfe unknown.img
    cmp marked.img unknown.img
}

@test "the real DMK images have the sectors and the files of their twins" {
    needs_corpus
    diskimg convert "$CORPUS/flex/coco-fhl_flex_5_0_4_master.dmk" master.ima
    cmp master.ima "$CORPUS/flex/coco-fhl_flex_5_0_4_master.ima"
    diskimg convert "$CORPUS/flex/coco-f502msa.dmk" f502.ima
    cmp -n 2560 f502.ima "$CORPUS/flex/coco-f502msa.dsk"
    cmp -i 2560:4608 f502.ima "$CORPUS/flex/coco-f502msa.dsk"
    diskimg get "$CORPUS/flex/coco-f502msa.dmk" -C out
    awk 'NR > 1 { print $3 "  out/" $1 }' "$CORPUS/flex/coco-f502msa.dmk.tsv" | sha1sum -c --quiet
}

@test "a DMK image is not written to" {
    copy_from_corpus flex/coco-f502msa.dmk disk.dmk
    run -2 diskimg label disk.dmk NEW
    shows convert
    cmp disk.dmk "$CORPUS/flex/coco-f502msa.dmk"
}

@test "file verbs change an HFE image as they do a raw one" {
    noise 30000 >data.bin
    for image in disk.hfe disk.dsk; do
        diskimg format $image --type abc-160k
        diskimg put $image data.bin
        diskimg mv $image data.bin other.bin
    done
    diskimg convert disk.hfe back.dsk
    cmp back.dsk disk.dsk
}

@test "a broken HFE header is refused" {
    diskimg format disk.hfe --type abc-80k
    head -c 600 disk.hfe >short.hfe
    run -2 diskimg ls short.hfe
    shows "table of its tracks"
    poke disk.hfe 10 03
    run -2 diskimg ls disk.hfe
    shows "3 sides"
}

# through_floptool TYPE FORMAT EXTENSION: makes ours.EXTENSION, and theirs from our HFE of it.
through_floptool() {
    needs_program floptool
    noise 60000 >data.bin
    diskimg format "ours.$3" --type "$1" --force
    diskimg put "ours.$3" data.bin
    diskimg convert "ours.$3" ours.hfe --force
    # floptool takes no HFE of under 43 cylinders, whoever wrote it. Repeat the 40th for it.
    if [[ $(peek ours.hfe 9 1) == 28 ]]; then
        read -ra last < <(peek ours.hfe '512 + 39 * 4' 4)
        poke ours.hfe '512 + 40 * 4' "${last[@]}" "${last[@]}" "${last[@]}"
        poke ours.hfe 9 2b
    fi
    floptool flopconvert hfe "$2" ours.hfe theirs
}

@test "floptool reads our HFE of an ABC disk, in either density and in the 830's order" {
    for type in abc-80k abc-160k abc-640k; do
        through_floptool $type abc800 dsk
        cmp theirs ours.dsk
    done
}

# Its table for 90K lacks a sector, and it takes a lengthened 400K disk for 800K.
@test "floptool reads our HFE of a KP/M disk" {
    for type in kpm-200k kpm-800k; do
        through_floptool $type tiki100 dsk
        cmp theirs ours.dsk
    done
}

@test "floptool reads our HFE of a FLEX disk" {
    through_floptool flex-80x20 flex dsk
    cmp theirs ours.dsk
}
