#!/usr/bin/env bats
# cpmfs: files on CP/M disks, judged by real disks and by cpmtools.

load common
load cpm

BUILT_IN=(kpm-90k kpm-200k kpm-400k kpm-800k nkc-800k ibm-3740)

@test "the Kontiki and NDR disks give their files with no --type" {
    needs_corpus
    for image in "$CORPUS"/kpm/*.dsk "$CORPUS"/ndr/NKC[168]*.img; do
        gives_listed_files "$image"
    done
}

@test "other machines' disks give their files" {
    needs_corpus
    needs_program cpmls
    for list in "$CORPUS"/cpm/*.tsv; do
        gives_listed_files "${list%.tsv}" --diskdefs "$CORPUS/cpm/diskdefs"
    done
}

@test "cpmtools accepts and reads what we write, across the ends of extents" {
    needs_program fsck.cpm
    define_built_in_formats
    noise 71680 >noise.bin
    for type in "${BUILT_IN[@]}"; do
        for sizes in '0 1 128 20480 34816' 71680 '16384 32768 16385'; do
            rm -rf disk.dsk in out && mkdir in out
            for size in $sizes; do
                tail -c "$size" noise.bin >"in/f$size.bin"
            done
            cpmfs format disk.dsk --type "$type"
            cpmfs put disk.dsk in/*
            peer_accepts "peer-$type" disk.dsk
            cpmcp -f "peer-$type" disk.dsk '0:*' out
            diff -r in out
        done
    done
}

@test "we read what cpmtools writes, in the short images that it makes" {
    needs_program mkfs.cpm
    define_built_in_formats
    noise 71680 >big.bin
    printf 'odd' >odd.bin
    for type in "${BUILT_IN[@]}"; do
        rm -f disk.dsk
        mkfs.cpm -f "peer-$type" disk.dsk
        cpmcp -f "peer-$type" disk.dsk big.bin odd.bin 3:
        cpmfs cat disk.dsk --type "$type" 3:big.bin | cmp - big.bin
        cpmfs cat disk.dsk --type "$type" 3:odd.bin | cmp - odd.bin
        cpmfs check disk.dsk --type "$type"
        cpmfs put disk.dsk --type "$type" odd.bin
        peer_accepts "peer-$type" disk.dsk
    done
}

@test "a new image has the full size of its disk" {
    for pair in kpm-90k:92160 kpm-200k:204800 tiki-400k:409600 kpm-800k:819200 nkc-800k:819200 \
        ibm-3740:256256; do
        cpmfs format disk.dsk --force --type "${pair%:*}"
        [ "$(wc -c <disk.dsk)" -eq "${pair#*:}" ]
    done
}

@test "the largest file fits, and one byte more leaves no stump" {
    for pair in kpm-90k:82 kpm-200k:188 kpm-400k:386 kpm-800k:786 nkc-800k:770; do
        cpmfs format disk.dsk --force --type "${pair%:*}"
        cp disk.dsk before.dsk
        head -c $((${pair#*:} * 1024 + 1)) /dev/zero >big.bin
        run -2 cpmfs put disk.dsk big.bin
        shows "no room"
        cmp disk.dsk before.dsk
        truncate -s -1 big.bin
        cpmfs put disk.dsk big.bin
        cpmfs cat disk.dsk big.bin | cmp - big.bin
    done
    # The NDR's BIOS does not know the last block.
    cmp <(tail -c 2048 disk.dsk) <(tail -c 2048 before.dsk)
}

@test "a full directory is refused" {
    cpmfs format disk.dsk --type kpm-90k
    touch f{1..33}
    cpmfs put disk.dsk f{1..32}
    run -2 cpmfs put disk.dsk f33
    shows "directory is full"
}

@test "the blocks that a Kaypro reserves stay unused" {
    copy_from_corpus cpm/kaypro2-wordstar33.img disk.img
    noise 5000 >new.bin
    cpmfs put disk.img new.bin
    cmp -i $((5120 + 2048)) -n 2048 disk.img "$CORPUS/cpm/kaypro2-wordstar33.img"
    cpmfs cat disk.img new.bin | cmp - new.bin
}

@test "Norwegian letters are stored as brackets, and a text ends in Ctrl-Z" {
    cpmfs format disk.dsk --type kpm-400k
    printf 'æøå\nÆØÅ\n' >blåbær.txt
    cpmfs put disk.dsk blåbær.txt --text
    [ "$(peek disk.dsk 0x2800 16)" = "00 42 4c 5d 42 5b 52 20 20 54 58 54 00 00 00 01" ]
    [ "$(peek disk.dsk 0x3800 12)" = "7b 7c 7d 0d 0a 5b 5c 5d 0d 0a 1a 1a" ]
    [ "$(peek disk.dsk 0x387f 1)" = 1a ]
    [ "$(cpmfs ls disk.dsk)" = BLÅBÆR.TXT ]
    cpmfs cat disk.dsk 'bl]b[r.txt' --text | cmp - blåbær.txt
}

@test "names that cpmtools cannot fetch are read and copied" {
    needs_corpus
    local tiko=$CORPUS/kpm/tiko401-400k.dsk ndr=$CORPUS/ndr/NKC8CPM68K.img
    grep -F 'R]KOPI.COM' "$tiko.tsv" | grep "$(cpmfs cat "$tiko" råkopi.com | sha1sum | cut -c1-40)"
    [ "$(cpmfs cat "$tiko" KAT.COM | wc -c)" -eq 4096 ]
    cpmfs format disk.dsk --type nkc-800k
    cpmfs cp "$ndr" disk.dsk 'GRUND4,3.68K'
    grep GRUND4, "$ndr.tsv" | grep "$(cpmfs cat disk.dsk 'GRUND4,3.68K' | sha1sum | cut -c1-40)"
    cpmfs cp "$CORPUS/cpm/kaypro2-cpm22.img" disk.dsk .HEX
    cpmfs ls disk.dsk | grep -x .HEX
}

@test "removing a file takes its empty twin along" {
    copy_from_corpus kpm/tiko401-400k.dsk disk.dsk
    cpmfs rm disk.dsk KAT.COM
    run -0 cpmfs ls disk.dsk
    [ "${#lines[@]}" -eq 69 ]
}

@test "a name that no command line could reach is refused" {
    cpmfs format disk.dsk --type kpm-200k
    echo text >a.txt
    for name in 'a,b.txt' 'a b.txt' 'a=b' toolongname.txt a.text 16:a.txt sub/a.txt; do
        run -2 cpmfs put disk.dsk a.txt --as "$name"
    done
    [ -z "$(cpmfs ls disk.dsk)" ]
}

@test "user areas and attributes agree with cpmtools" {
    needs_program cpmls
    define_built_in_formats
    cpmfs format disk.dsk --type kpm-200k
    noise 20000 >a.bin
    cpmfs put disk.dsk a.bin --user 7
    [ "$(cpmfs ls disk.dsk)" = 7/A.BIN ]
    cpmfs mv disk.dsk 7:a.bin 15:b.bin
    cpmfs attr disk.dsk 15:b.bin --set w,h,a
    [ "$(peek disk.dsk 0x2820 12)" = "0f 42 20 20 20 20 20 20 20 c2 c9 ce" ]
    run -0 cpmls -f peer-kpm-200k -l disk.dsk
    shows "15:"
    shows "-r--r--r--"
    cpmfs get disk.dsk -C out
    cmp out/15/B.BIN a.bin
}

@test "a byte count that CP/M 2.2 left stale hides no data" {
    printf HELLO >log.dat
    cpmfs format disk.dsk --type kpm-400k
    cpmfs put disk.dsk log.dat
    cpmfs cat disk.dsk log.dat | cmp - log.dat
    poke disk.dsk $(($(grep --text --byte-offset --only-matching HELLO disk.dsk | cut -d: -f1) + 5)) 21
    cpmfs cat disk.dsk log.dat >grown.dat
    [[ $(wc -c <grown.dat) == 128 && $(head -c 6 grown.dat) == 'HELLO!' ]]
}

@test "holes in a sparse file read as zeros" {
    cpmfs format disk.dsk --type kpm-200k
    noise 49152 >a.bin
    cpmfs put disk.dsk a.bin
    poke disk.dsk 0x2811 00 # its second block
    poke disk.dsk 0x2820 e5 # its second extent
    { head -c 1024 a.bin && head -c 1024 /dev/zero && head -c 16384 a.bin | tail -c +2049 &&
        head -c 16384 /dev/zero && tail -c 16384 a.bin; } >expected
    cpmfs cat disk.dsk a.bin | cmp - expected
    run -0 cpmfs check disk.dsk --json
    shows '"kind":"sparse"'
}

@test "large blocks, more than 32 extents and one extent to an entry agree with cpmtools" {
    needs_program fsck.cpm
    define wide 512 400 16 4096 128 1
    define huge 512 256 32 16384 64 1 'os 3'
    define single 512 84 10 2048 128 0 'logicalextents 1'
    define shifted 256 80 16 2048 64 2 'offset 2trk' 'skew 3' 'bootsec 40'
    define isx 128 77 26 1024 64 2 'os isx'
    noise 60000 >part
    for pair in wide:10 huge:10 single:2 shifted:2 isx:1; do
        local type=${pair%:*}
        for ((i = 0; i < ${pair#*:}; i++)); do cat part; done >a.bin
        cpmfs format disk.dsk --force --diskdefs diskdefs --type "$type"
        cpmfs put disk.dsk --diskdefs diskdefs a.bin
        cpmcp -f "$type" disk.dsk 0:a.bin back.bin
        cmp a.bin back.bin
        cpmfs cat disk.dsk --diskdefs diskdefs a.bin | cmp - a.bin
    done
}

@test "a CP/M 3 disk shows its label and stamps, and keeps them" {
    copy_from_corpus cpm/apple-cpm3-stamps.dsk disk.dsk
    local known=(--diskdefs "$CORPUS/cpm/diskdefs")
    echo text >new.txt
    cpmfs put disk.dsk new.txt "${known[@]}"
    [ "$(cpmfs label disk.dsk "${known[@]}")" = LABEL ]
    run -0 cpmfs ls -l disk.dsk "${known[@]}"
    shows "1978-01-01 00:44"
    shows "1985-01-02"
}

@test "cpmtools accepts the stamps and the label that we write" {
    needs_program mkfs.cpm
    define three 512 80 9 2048 64 1 'os 3'
    mkfs.cpm -f three -t -L old disk.dsk
    echo text >new.txt
    cpmfs put disk.dsk --diskdefs diskdefs --type three new.txt
    cpmfs label disk.dsk --diskdefs diskdefs work
    peer_accepts three disk.dsk
    run -0 cpmls -f three -D disk.dsk
    shows "02-Jan-1985"
    [ "$(peek disk.dsk 0x1200 6)" = "20 57 4f 52 4b 20" ]
}

@test "a password goes where its file goes" {
    define three 512 80 9 2048 64 1 'os 3'
    local known=(--diskdefs diskdefs)
    cpmfs format disk.dsk "${known[@]}" --type three
    echo text >a
    cpmfs put disk.dsk "${known[@]}" a
    poke disk.dsk 0x1220 10 41 20 20 20 20 20 20 20 20 20 20 80 63 00 00
    [ "$(cpmfs ls disk.dsk "${known[@]}")" = A ]
    cpmfs mv disk.dsk "${known[@]}" a 2:b
    [ "$(peek disk.dsk 0x1220 2)" = "12 42" ]
    cpmfs rm disk.dsk "${known[@]}" 2:b
    [ "$(peek disk.dsk 0x1220 2)" = "e5 e5" ]
}

@test "a CP/M 2.2 disk takes no label" {
    cpmfs format disk.dsk --type kpm-400k
    run -2 cpmfs label disk.dsk WORK
    shows "has no label"
}

@test "a program must start at 0100" {
    cpmfs format disk.dsk --type kpm-90k
    printf ':020100003E417E\n:01010400C931\n:00000001FF\n' >good.hex
    printf ':01800000C9B6\n:00000001FF\n' >high.hex
    cpmfs put disk.dsk good.hex --program
    cpmfs cat disk.dsk good.com >stored
    [ "$(peek stored 0 9)" = "3e 41 00 00 c9" ]
    run -2 cpmfs put disk.dsk high.hex --program
    shows 8000
}
