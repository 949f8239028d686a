#!/usr/bin/env bats
# IMD, DSK, Extended DSK and Teledisk, judged by real files and their twins, libdsk and MAME.

load common
load cpm

# same_sectors IMAGE RAW
same_sectors() {
    diskimg convert "$1" converted.img --force
    cmp converted.img "$2"
}

@test "the TIKO disk is the same in IMD, Extended DSK and TD0" {
    needs_corpus
    for extension in imd edsk td0; do
        same_sectors "$CORPUS/containers/tiko401-400k.$extension" "$CORPUS/kpm/tiko401-400k.dsk"
        gives_listed_files "$CORPUS/containers/tiko401-400k.$extension"
    done
}

@test "the test pattern is the same in IMD and in a compressed TD0" {
    needs_corpus
    xz -dc "$CORPUS/containers/sector_test_360k.img.xz" >twin.img
    same_sectors "$CORPUS/containers/sector_test_360k.imd" twin.img
    same_sectors "$CORPUS/containers/sector_test_360k.td0" twin.img
}

@test "both of Teledisk's compressions give the sectors of the normal file" {
    needs_corpus
    for version in td105 td215; do
        diskimg convert "$CORPUS/containers/$version.norm.td0" "$version.img"
        same_sectors "$CORPUS/containers/$version.adv.td0" "$version.img"
    done
}

@test "a real TD0 file holds what libdsk finds in it" {
    needs_corpus
    needs_program dsktrans
    dsktrans -format ibm360 -otype raw "$CORPUS/containers/td215.adv.td0" peer.img >/dev/null 2>&1
    diskimg convert "$CORPUS/containers/td215.adv.td0" ours.img
    cmp -n 368640 peer.img ours.img
}

@test "a real IMD of a 40-track disk from an 80-track drive loses its empty tracks" {
    needs_corpus
    diskimg convert "$CORPUS/containers/Transylvania.imd" disk.img
    [ "$(wc -c <disk.img)" -eq 368640 ]
    # An MS-DOS disk has two equal allocation tables.
    cmp -n 1024 -i 512:1536 disk.img disk.img
}

# ids IMAGE: the density and the sector IDs of every track, as libdsk sees them.
ids() {
    dskscan "$1" 2>/dev/null | tr -d '\r' | grep -E 'Encoding|Sec '
}

@test "mixed densities, ID maps and sector order survive a conversion, by libdsk's account" {
    needs_corpus
    needs_program dskscan
    for image in containers/rc700-autoload.imd containers/rc702-cpm22.imd cpm/kaynet.imd \
        containers/adc-cpm.td0 cpm/micro-prolog.dsk; do
        diskimg convert "$CORPUS/$image" ours.imd --force
        diff <(ids "$CORPUS/$image") <(ids ours.imd)
    done
}

@test "a real CRC error is kept, and named where it cannot be" {
    needs_corpus
    diskimg convert "$CORPUS/containers/adc-cpm.td0" disk.edsk
    diskimg convert disk.edsk disk.imd
    run -1 diskimg convert disk.imd disk.img
    shows "track 18 side 0 sector 2: CRC error"
}

@test "a comment comes through from TD0 to IMD" {
    needs_corpus
    diskimg convert "$CORPUS/containers/adc-cpm.td0" disk.imd
    run -0 diskimg info disk.imd
    shows "Advanced Digital Super Quad"
}

@test "an edit in place changes nothing else in the file" {
    for image in cpm/kaynet.imd:FIND.COM cpm/cpc-crazycars.dsk:CC1.BIN; do
        needs_program cpmls
        copy_from_corpus "${image%:*}" disk
        cpmfs mv disk "${image#*:}" OTHER --force
        run -1 cmp -s disk "$CORPUS/${image%:*}"
        cpmfs mv disk OTHER "${image#*:}" --force
        cmp disk "$CORPUS/${image%:*}"
    done
}

@test "a Teledisk image is not written to" {
    copy_from_corpus containers/tiko401-400k.td0 disk.td0
    run -2 cpmfs rm disk.td0 KAT.COM
    shows convert
}

@test "a Kontiki disk gets the sector order of TIKO's formatter" {
    cpmfs format single.imd --type kpm-90k
    cpmfs format double.imd --type kpm-400k
    [ "$(peek single.imd 32 23)" = "02 00 00 12 00 01 0a 06 0f 0b 02 10 07 03 0c 08 11 0d 04 12 09 05 0e" ]
    [ "$(peek double.imd 32 15)" = "05 00 00 0a 02 01 06 02 07 03 08 04 09 05 0a" ]
}

# filled_disk TYPE: disk.img, with a file.
filled_disk() {
    noise 50000 >noise.bin
    diskimg format disk.img --force --type "$1"
    diskimg put disk.img noise.bin
}

# floptool_reads TYPE FORMAT: MAME gets the raw image back from our IMD.
floptool_reads() {
    filled_disk "$1"
    diskimg convert disk.img disk.imd --force
    diskimg convert disk.img physical.img --force --order physical
    floptool flopconvert imd "$2" disk.imd peer.img
    cmp peer.img physical.img
}

@test "floptool reads our IMD of a KP/M disk and of an ABC disk" {
    needs_program floptool
    floptool_reads kpm-400k tiki100
    floptool_reads abc-640k abc800
}

# libdsk_copies TYPE: libdsk finds every sector of both containers, and makes the other of each.
libdsk_copies() {
    filled_disk "$1"
    for pair in imd:edsk edsk:imd; do
        diskimg convert disk.img "ours.${pair%:*}" --force
        rm -f peer
        dskdump -itype "${pair%:*}" -otype "${pair#*:}" "ours.${pair%:*}" peer >/dev/null 2>&1
        diskimg diff disk.img peer
    done
}

@test "libdsk reads our IMD and Extended DSK of a FLEX, a KP/M and an ABC disk" {
    needs_program dskdump
    for type in flex-40x10 flex-80x36 kpm-90k kpm-400k abc-160k abc-640k; do
        libdsk_copies "$type"
    done
}

@test "a plain DSK that libdsk made is read" {
    needs_program dskdump
    filled_disk kpm-200k
    diskimg convert disk.img disk.imd
    dskdump -otype dsk disk.imd peer.dsk >/dev/null 2>&1
    [ "$(head -c 8 peer.dsk)" = "MV - CPC" ]
    cpmfs cat peer.dsk noise.bin | cmp - noise.bin
}

# imd_track CYLINDER COUNT: 16 sectors of 256 bytes and, if COUNT is 17, one more without data.
imd_track() {
    printf '%b' "$(printf '\\x%02x' 5 "$1" 0 "$2" 1 $(seq "$2"))"
    printf '\x02\x55%.0s' {1..16}
    head -c $(($2 - 16)) /dev/zero
}

@test "an odd sector without data does not stop a conversion, and is named" {
    { printf 'IMD 1.18\r\n\x1a' && imd_track 0 16 && imd_track 1 17 && imd_track 2 16; } >disk.imd
    run -1 diskimg convert disk.imd disk.img
    shows "track 1 side 0 sector 17"
    cmp disk.img <(head -c $((3 * 16 * 256)) /dev/zero | tr '\0' U)
}

@test "an IMD size in bytes is refused, naming the track" {
    { printf 'IMD 1.18\r\n\x1a' && imd_track 0 16 && printf '\x05\x01\x00\x01\x80\x01\x02\x55'; } >disk.imd
    run -2 diskimg convert disk.imd disk.img
    shows "track 1 side 0"
    shows 80h
    [ ! -e disk.img ]
}

@test "a file that is cut short says so, and gives the files before the cut" {
    filled_disk kpm-200k
    for extension in imd edsk; do
        diskimg convert disk.img "disk.$extension"
        truncate -s -400 "disk.$extension"
        run cpmfs cat "disk.$extension" noise.bin
        shows "the file ends in"
        cpmfs cat "disk.$extension" noise.bin | cmp - noise.bin
    done
}
