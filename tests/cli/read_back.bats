#!/usr/bin/env bats
# No wrong byte with exit status 0: reading back, conversions that make no sense, foreign disks.

load common

# diskdef NAME SECTOR_SIZE TRACKS SECTORS BLOCK_SIZE ENTRIES BOOT_TRACKS [LINE]...
diskdef() {
    printf '%s\n' "diskdef $1" "seclen $2" "tracks $3" "sectrk $4" "blocksize $5" "maxdir $6" \
        "boottrk $7" "${@:8}" end >>diskdefs
}

@test "a change that would make the image pass for another container is refused" {
    diskdef bare 512 40 9 1024 64 0
    cpmfs format disk.dsk --diskdefs diskdefs --type bare
    cp disk.dsk before.dsk
    cpmfs format other.imd --type kpm-90k
    head -c 512 other.imd >sector.bin
    run -2 diskimg sector disk.dsk 0 1 --write sector.bin --diskdefs diskdefs --type bare
    shows "nothing was written"
    cmp disk.dsk before.dsk
}

@test "a disk keeps its type and files through a change, or the change is refused" {
    head -c 20000 /dev/zero | tr '\0' '\345' >blank.bin
    for type in mds-sd kpii kpiv kpm-200k; do
        cpmfs format "$type.dsk" --type "$type"
        before=$(diskimg info "$type.dsk" --json | jq -r .type)
        cp "$type.dsk" before.dsk
        if diskimg put "$type.dsk" blank.bin; then
            [ "$(diskimg info "$type.dsk" --json | jq -r .type)" = "$before" ]
            diskimg cat "$type.dsk" blank.bin | cmp -n 20000 - blank.bin
        else
            cmp "$type.dsk" before.dsk
        fi
    done
}

@test "a disk with an offset converts to copies that can be read" {
    diskdef odd 1024 77 8 2048 128 0 'skew 3' 'offset 11520'
    diskdef sided 1024 154 8 2048 128 0 'offset 19712'
    diskdef second 1024 256 1 1024 64 1 'offset 256KB'
    seq 9000 >numbers.txt
    for type in odd sided second; do
        as=(--diskdefs diskdefs --type "$type")
        cpmfs format "$type.dsk" "${as[@]}"
        cpmfs put "$type.dsk" numbers.txt "${as[@]}"
        poke "$type.dsk" 100 4C 4F 41 44
        diskimg convert "$type.dsk" "$type.img" "${as[@]}"
        cmp "$type.dsk" "$type.img"
        diskimg convert "$type.dsk" "$type.imd" "${as[@]}"
        diskimg cat "$type.imd" numbers.txt "${as[@]}" | cmp - numbers.txt
        diskimg convert "$type.imd" "$type.raw" "${as[@]}"
        cmp -n "$(wc -c <"$type.dsk")" "$type.dsk" "$type.raw"
    done
}

@test "a partition that no track container could hold is refused" {
    diskdef far 512 300 4 2048 64 0 'offset 300trk'
    cpmfs format far.dsk --diskdefs diskdefs --type far
    run -2 diskimg convert far.dsk far.imd --diskdefs diskdefs --type far
    shows "only a raw image"
    [ ! -e far.imd ]
}

@test "convert with a type that the disk does not have points to resize" {
    seq 3000 >numbers.txt
    for image in disk.dsk disk.imd; do
        cpmfs format "$image" --type kpm-400k
        cpmfs put "$image" numbers.txt
        for type in kpm-200k kpm-800k flex-80x36 abc-160k; do
            run -2 diskimg convert "$image" copy.hfe --type "$type"
            shows "diskimg resize"
            [ ! -e copy.hfe ]
        done
        diskimg convert "$image" copy.edsk --type kpm-400k --force
    done
    noise 300000 >unknown.img
    run -2 diskimg convert unknown.img copy.imd --type flex-35x10
    shows "300000 bytes"
}

@test "the name of a format that is not written gets no raw sectors" {
    diskimg format disk.dsk --type abc-160k
    for name in copy.mfm copy.MFI copy.d88 copy.ipf copy.rar; do
        run -2 diskimg convert disk.dsk "$name"
        run -2 diskimg format "$name" --type abc-160k
        [ ! -e "$name" ]
    done
    diskimg convert disk.dsk copy.abc
    cmp disk.dsk copy.abc
}

@test "--text leaves what is not text as it is stored, and says so" {
    { printf '\303\020\001Hello\r\n\032' && noise 5000; } >code.bin
    printf '\a\033E\001\n' >words.txt
    for type in flex-35x10 kpm-90k abc-160k; do
        diskimg format disk.dsk --type "$type" --force
        diskimg put disk.dsk code.bin
        diskimg put disk.dsk words.txt --text
        diskimg cat disk.dsk code.bin >stored.bin
        run -0 diskimg get disk.dsk code.bin words.txt --text -C "$type"
        shows "CODE.BIN: is not text"
        lacks WORDS.TXT
        cmp "$type/CODE.BIN" stored.bin
        cmp "$type/WORDS.TXT" words.txt
        diskimg format copy.dsk --type "$type" --force
        run -0 diskimg cp disk.dsk copy.dsk --text
        shows "CODE.BIN: is not text"
        diskimg cat copy.dsk code.bin | cmp - stored.bin
    done
}

@test "--text leaves real programs whole" {
    needs_corpus
    for pair in kpm/tiko401-400k.dsk:BASIC.COM abc/ufddos-system-640k.dsk:LIB.BAC \
        flex/swtpc68-flex2-35.dsk:PC2FLOP.CMD; do
        diskimg cat "$CORPUS/${pair%:*}" "${pair#*:}" >stored
        diskimg cat "$CORPUS/${pair%:*}" "${pair#*:}" --text 2>said | cmp - stored
        grep -q "is not text" said
    done
}

# seems NAME: both reading and writing foreign.img are refused with what it seems to be.
seems() {
    cp foreign.img before.img
    run -2 diskimg ls foreign.img
    shows "seems to be $1"
    run -2 cpmfs put foreign.img before.img --as a
    shows "seems to be $1"
    cmp foreign.img before.img
}

# blank SIZE OCTAL_BYTE
blank() {
    head -c "$1" /dev/zero | tr '\0' "\\$2" >foreign.img
}

@test "a refusal says what a foreign disk seems to be" {
    blank 368640 366
    poke foreign.img 0 EB 34 90 49 42 4D 20 20 33 2E 33 00 02 02 01 00 02 70 00 D0 02 FD 02 00
    seems "an MS-DOS disk"
    blank 161280 345
    poke foreign.img 0 00 02 76 12 00 4F 00 01 00 00 02
    seems "an OS-9 disk"
    blank 630784 000
    poke foreign.img 528 00 4A 00 04 CF 00 02 9C 01 B0
    seems "a UniFLEX disk"
    blank 256256 000
    poke foreign.img $((42 * 128)) 00 00 06 00 00 00 04 55 43 53 44
    seems "a UCSD Pascal disk"
}

@test "real foreign disks are named, whatever their container" {
    needs_corpus
    run -2 diskimg ls "$CORPUS/foreign/jadossys.raw"
    shows "a JADOS disk"
    run -2 flexfs ls "$CORPUS/foreign/notflex-cp68.dsk"
    shows "a CP/68 disk"
    run -2 diskimg info "$CORPUS/containers/Transylvania.imd"
    shows "an MS-DOS disk"
}
