#!/usr/bin/env bats
# The verbs that only diskimg has: sector, diff, map and catalog.

load common

make_disk() {
    diskimg format "$1" --type "${2:-flex-40x10}"
    noise 600 >data.bin
    diskimg put "$1" data.bin
}

@test "sector dumps, reads and writes just one sector" {
    make_disk a.dsk
    run -0 diskimg sector a.dsk 0 5
    shows "track 0 side 0 sector 5: 256 bytes, FM, good"
    shows "44 41 54 41"
    diskimg sector a.dsk 1 2 -o read.bin
    cmp read.bin <(dd if=a.dsk bs=256 skip=11 count=1 status=none)
    cp a.dsk expected.dsk
    noise 256 7 >new.bin
    dd if=new.bin of=expected.dsk bs=256 seek=399 conv=notrunc status=none
    diskimg sector a.dsk 39 10 --write new.bin
    cmp a.dsk expected.dsk
    run -2 diskimg sector a.dsk 39 10 --write data.bin
    shows "has 600 bytes"
    run -2 diskimg sector a.dsk 40 1
    shows "40 cylinders"
}

@test "sector and convert work on a disk with no file system, given its type" {
    head -c 204800 /dev/zero >blank.img
    run -2 diskimg convert blank.img blank.imd
    diskimg convert blank.img blank.imd --type kpm-200k
    [[ $(diskimg sector blank.imd 39 10 -o - | wc -c) == 512 ]]
}

@test "diff sees through containers, and names files and sectors" {
    for type in flex-40x36 kpm-400k abc-160k; do
        make_disk "$type.dsk" "$type"
        diskimg convert "$type.dsk" "$type.hfe"
        run -0 diskimg diff "$type.dsk" "$type.hfe"
        [[ -z $output ]]
    done
    make_disk a.dsk
    diskimg convert a.dsk b.imd
    poke a.dsk $((11 * 256 + 4 + 8)) 00 FF
    run -1 diskimg diff a.dsk b.imd
    shows "DATA.BIN: differs from offset 260"
    shows "track 1 side 0 sector 2 (DATA.BIN): differs from offset 12"
    diskimg mv b.imd data.bin other.bin
    run -1 diskimg diff a.dsk b.imd --files --json
    [[ $(jq -r '.file + " " + .difference' <<<"$output") == $'DATA.BIN only in a.dsk\nOTHER.BIN only in b.imd' ]]
}

@test "map says whose each sector is, and which are missing" {
    make_disk a.dsk
    run -0 diskimg map a.dsk
    shows "   1  AAA......."
    shows "A  DATA.BIN"
    [[ $(diskimg map a.dsk --json | jq -sc 'map(select(.file) | [.track, .sector])') == '[[1,1],[1,2],[1,3]]' ]]
    diskimg map a.dsk -o map.png
    [[ $(peek map.png 1 3) == "50 4e 47" ]]
    truncate -s -512 a.dsk
    run -0 diskimg map a.dsk
    shows "  39  ........??"
}

@test "catalog walks folders and archives in a stable order, past bad images" {
    mkdir -p all/sub
    make_disk all/b.dsk
    make_disk all/sub/c.imd kpm-200k
    make_disk inner.dsk abc-160k
    zip -q all/a.zip inner.dsk data.bin
    head -c 100 all/a.zip >all/broken.zip
    cp all/b.dsk all/looped.dsk
    poke all/looped.dsk $((11 * 256)) 01 01
    noise 102400 >all/foreign.img
    echo notes >all/README
    mkfifo all/pipe
    ln -s .. all/sub/up
    run -1 --separate-stderr diskimg catalog all --json
    [[ $(jq -r '.image + " " + .health' <<<"$output") == "all/a.zip/inner.dsk sound
all/b.dsk sound
all/broken.zip/inner.dsk unreadable
all/broken.zip unreadable
all/foreign.img unknown
all/looped.dsk damaged
all/sub/c.imd sound" ]]
    local sha1
    sha1=$(diskimg cat all/b.dsk data.bin | sha1sum)
    [[ $(jq -r 'select(.image == "all/b.dsk") | .files[0].sha1' <<<"$output") == "${sha1%% *}" ]]
    run -1 diskimg catalog all
    shows "756  1985-01-02  DATA.BIN  ${sha1%% *}"
    run -2 diskimg catalog missing
}

@test "catalog keeps its order over more images than it holds at once" {
    mkdir all
    make_disk one.dsk flex-4x10
    for number in {100..699}; do
        ln one.dsk "all/$number.dsk"
    done
    cmp <(diskimg catalog all --json | jq -r .image) <(printf 'all/%s.dsk\n' {100..699})
}

@test "catalog gives every file of the corpus lists its SHA-1" {
    needs_corpus
    diskimg catalog --json "$CORPUS"/{flex,kpm,ndr,abc} >all.json || (($? == 1))
    jq -r '.image as $image | .files[] | $image + " " + (.sha1 // "-")' all.json | sort -u >found
    awk -F'\t' 'FNR > 1 { sub(/\.tsv$/, "", FILENAME); print FILENAME, $3 }' "$CORPUS"/{flex,kpm,ndr,abc}/*.tsv | sort -u >listed
    [[ $(wc -l <listed) -gt 500 && -z $(comm -13 found listed) ]]
}
