#!/usr/bin/env bats
# cpmfs: finding a disk's format, and files of definitions.

load common
load cpm

@test "a new disk is known again, empty and with a file, raw and with tracks" {
    noise 3000 >a.bin
    for type in kpm-90k kpm-200k kpm-400k kpm-800k nkc-800k ibm-3740 kpii kpiv; do
        for image in "$type.dsk" "$type.imd"; do
            cpmfs format "$image" --type "$type"
            [ "$(type_of "$image")" = "$type" ]
            cpmfs put "$image" a.bin
            [ "$(type_of "$image")" = "$type" ]
        done
    done
}

@test "a blank 800K image from elsewhere is not written to by guesswork" {
    head -c 819200 /dev/zero | tr '\0' '\345' >disk.dsk
    echo text >a.txt
    run -2 cpmfs put disk.dsk a.txt
    shows "kpm-800k or nkc-800k"
    shows --type
    for type in kpm-800k nkc-800k; do
        cp disk.dsk "$type.dsk"
        cpmfs put "$type.dsk" a.txt --type "$type"
        [ "$(type_of "$type.dsk")" = "$type" ]
    done
}

@test "a Kaypro disk does not pass for a Kontiki one, with cpmtools' definitions or without" {
    copy_from_corpus cpm/kaypro2-cpm22.img empty.img
    head -c 2048 /dev/zero | tr '\0' '\345' | dd of=empty.img bs=1024 seek=5 conv=notrunc status=none
    head -c 195584 /dev/zero | tr '\0' '\345' | dd of=empty.img bs=1024 seek=9 conv=notrunc status=none
    for setting in NORDISK_SYSTEM_DISKDEFS=/dev/null UNSET=; do
        for pair in kaypro2-cpm22:kpii kaypro2-wordstar33:kpii kaypro10-reload1:kpiv kaypro10-user7:kpiv; do
            run -0 env "$setting" cpmfs info --json "$CORPUS/cpm/${pair%:*}.img"
            shows "\"type\":\"${pair#*:}\""
        done
        run env "$setting" cpmfs info empty.img
        lacks kpm-
    done
}

@test "disks of other systems are refused" {
    needs_corpus
    for image in "$CORPUS"/foreign/{jadossys.raw,notflex-cp68.dsk} "$CORPUS"/abc/ufd-files-160k.dsk "$CORPUS"/flex/simh-tsc_basic.dsk; do
        run -2 cpmfs ls "$image"
    done
}

@test "noise and zeros of the right size are refused" {
    noise 92160 >noise.dsk
    head -c 409600 /dev/zero >zeros.dsk
    run -2 cpmfs ls noise.dsk
    run -2 cpmfs ls zeros.dsk
}

@test "a definition that lists a disk's names but garbles its texts is not believed" {
    define skewed 1024 40 8 2048 256 2 'skew 3'
    mv diskdefs true
    define plain 1024 40 8 2048 256 2
    head -c 327680 /dev/zero >disk.dsk
    head -c 8192 /dev/zero | tr '\0' '\345' | dd of=disk.dsk bs=8192 seek=2 conv=notrunc status=none
    for name in a b c d; do
        seq 900 >"$name.txt"
        head -c 4096 /dev/zero >"$name.com"
        cpmfs put disk.dsk --diskdefs true --type skewed "$name.txt" "$name.com"
    done
    NORDISK_SYSTEM_DISKDEFS=diskdefs run -0 cpmfs ls disk.dsk
    shows "the layout is a guess"
    NORDISK_SYSTEM_DISKDEFS=true cpmfs cat disk.dsk d.txt | cmp - d.txt
}

@test "a real 8-inch disk with a single-density first track is found among cpmtools' formats" {
    needs_corpus
    needs_program cpmls
    run -0 cpmfs cat "$CORPUS/containers/adc-cpm.td0" dump.asm --text
    shows "STKTOP:"
}

# sides_apart IMAGE TRACKS: prints it with side 0 before side 1.
sides_apart() {
    split -b 5120 -d -a 3 "$1" track
    seq -f 'track%03g' 0 2 $(($2 - 1)) | xargs cat
    seq -f 'track%03g' 1 2 $(($2 - 1)) | xargs cat
}

@test "a system disk with side 0 before side 1 is found" {
    needs_corpus
    sides_apart "$CORPUS/kpm/tiko401-400k.dsk" 80 >disk.dsk
    cp "$CORPUS/kpm/tiko401-400k.dsk.tsv" disk.dsk.tsv
    gives_listed_files disk.dsk
    gives_listed_files disk.dsk --type kpm-400k
}

@test "a data disk with side 0 before side 1 is found, and stays so when written" {
    noise 60000 >a.bin
    seq 3000 >b.txt
    for pair in kpm-400k:80 kpm-800k:160 nkc-800k:160; do
        cpmfs format usual.dsk --force --type "${pair%:*}"
        cpmfs put usual.dsk a.bin
        sides_apart usual.dsk "${pair#*:}" >disk.dsk
        cpmfs cat disk.dsk a.bin | cmp - a.bin
        cpmfs put disk.dsk b.txt
        cpmfs put usual.dsk b.txt
        sides_apart usual.dsk "${pair#*:}" | cmp - disk.dsk
    done
}

@test "definitions that differ only in skew are told apart by the data" {
    define plain 256 40 16 1024 64 2
    define skewed 256 40 16 1024 64 2 'skew 3'
    seq 1500 >a.txt
    for type in plain skewed; do
        head -c 163840 /dev/zero | tr '\0' '\345' >disk.dsk
        cpmfs put disk.dsk a.txt --text --diskdefs diskdefs --type "$type"
        [ "$(type_of disk.dsk --diskdefs diskdefs)" = "$type" ]
    done
}

@test "the sides of a disk with tracks are taken in the order of the definition" {
    define outout 512 80 9 2048 64 1 'sides outout'
    noise 200000 >a.bin
    cpmfs format disk.imd --diskdefs diskdefs --type outout
    cpmfs put disk.imd --diskdefs diskdefs a.bin
    # The file starts in block 1 of track 1, so track 40 is 39 tracks less one block into it.
    diskimg convert disk.imd sides.img --diskdefs diskdefs --order physical
    cmp -n 4608 -i 4608:$((39 * 4608 - 2048)) sides.img a.bin
}

@test "the system's definitions join in, and its unusable ones are passed over" {
    define broken 100 40 9 1024 64 1
    define own 512 40 9 1024 64 1 'unknown 1'
    define sound 512 41 9 1024 64 1
    NORDISK_SYSTEM_DISKDEFS=diskdefs cpmfs format disk.dsk --type sound
    [ "$(NORDISK_SYSTEM_DISKDEFS=diskdefs type_of disk.dsk)" = sound ]
    NORDISK_SYSTEM_DISKDEFS=diskdefs run -2 cpmfs format other.dsk --type broken
}

@test "cpmtools' own file is accepted" {
    needs_program cpmls
    run -0 cpmfs types
    shows osborne1
    shows trsj # follows an entry that lacks its end
}

@test "a user's definition goes before a built-in one of its name" {
    define ibm-3740 128 77 26 2048 64 3
    cpmfs format disk.dsk --diskdefs diskdefs --type ibm-3740
    run -0 cpmfs info disk.dsk --json --diskdefs diskdefs
    shows '"total_bytes":243712'
}

@test "definitions read the same however they were saved" {
    printf '# Blå\ndiskdef own ; comment\n\tseclen\t256\n tracks 40\n SECTRK 4\n blocksize 1024\n' >clean
    printf ' maxdir 32\n skewtab 0, 2, 1, 3\n boottrk 1\n os 2.2\nend\n\n\n' >>clean
    sed 's/$/\r/' clean >crlf
    tr '\n' '\r' <clean >cr
    { printf '\xef\xbb\xbf' && cat clean; } >bom
    iconv -t UTF-16 crlf >utf16
    iconv -t WINDOWS-1252 crlf >windows
    noise 5000 >a.bin
    for saved in clean crlf cr bom utf16 windows; do
        cpmfs format "$saved.dsk" --diskdefs "$saved" --type own
        cpmfs put "$saved.dsk" --diskdefs "$saved" a.bin
        cmp "$saved.dsk" clean.dsk
    done
}

# refuses LINE WORDS: a definition with that as its line 8 is refused in those words.
refuses() {
    rm -f diskdefs
    define own 256 40 4 1024 32 1 "$1"
    run -2 cpmfs types --diskdefs diskdefs
    shows "diskdefs: line 8: $2"
}

@test "a mistake in a definition names its line" {
    refuses 'blcoksize 1024' "no keyword 'blcoksize'; did you mean blocksize?"
    refuses 'seclen 100' seclen
    refuses 'maxdir many' "maxdir takes one whole number"
    refuses 'maxdir 0' maxdir
    refuses 'blocksize 512' blocksize
    refuses 'boottrk 40' boottrk
    refuses 'skewtab 1,2,3,4' "skewtab must list each sector once, counting from 0"
    refuses 'offset 3x' offset
    refuses 'os 4' os
    refuses 'logicalextents 2' logicalextents
    printf 'diskdef own\n seclen 128\nend\n' >diskdefs
    run -2 cpmfs types --diskdefs diskdefs
    shows "line 1: own has no tracks"
}
