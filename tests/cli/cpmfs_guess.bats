#!/usr/bin/env bats
# cpmfs: working a layout out, and holding a known type to the same evidence.

load common
load cpm

# texts COUNT: puts so many pieces of the project's sources in texts/, of 3K to 9K each.
texts() {
    mkdir -p texts
    local number start=1 size
    cat "$ROOT"/lib/fs/*/*.c "$ROOT"/docs/*.md >all
    for ((number = 1; number <= $1; number++, start += size)); do
        size=$((3000 + number * 1789 % 6000))
        head -c $((start + size)) all | tail -c "$size" >"texts/t$number.txt"
    done
}

# peer_disk FORMAT BYTES FILE...: cpmtools makes disk.img by ./diskdefs, which is then put away.
peer_disk() {
    needs_program cpmcp
    blank "$2" >disk.img
    mkfs.cpm -f "$1" disk.img
    cpmcp -f "$1" disk.img "${@:3}" 0:
    mv diskdefs true
}

# gives FOLDER [OPTION]...: disk.img holds just those files. What cpmfs said is left in $stderr.
gives() {
    rm -rf out && mkdir out
    run -0 --separate-stderr cpmfs get disk.img -C out "${@:2}"
    diff <(cd "$1" && cksum -- * | tr '[:lower:]' '[:upper:]' | sort) <(cd out && cksum -- * | sort)
}

# peer_takes_guess FOLDER: with what guess prints, cpmfs and cpmtools give those files.
peer_takes_guess() {
    cpmfs guess disk.img >diskdefs
    gives "$1" --diskdefs diskdefs --type guess
    [ -z "$stderr" ]
    rm -rf out && mkdir out
    cpmcp -f guess disk.img '0:*' out
    diff -r "$1" out
}

# tracks_in_order BYTES NUMBER...: rewrites disk.img with its tracks in that order.
tracks_in_order() {
    split -b "$1" -d -a 3 disk.img track
    printf 'track%03d\n' "${@:2}" | xargs cat >disk.img
}

@test "invented layouts, fresh and used, are read right with no option" {
    needs_program cpmcp
    texts 60
    "$ROOT"/tests/support/cpm_layouts invent 5 1 | "$ROOT"/tests/support/cpm_layouts try texts 1 >outcomes
    cat outcomes
    [ "$(grep -c ' right taken$' outcomes)" = 10 ]
}

@test "published layouts with real programs are read right with no option" {
    needs_corpus
    needs_program cpmcp
    mkdir files
    cpmfs get "$CORPUS/cpm/kaypro2-cpm22.img" -C files
    cpmfs get "$CORPUS/cpm/mostek-wordstar.dsk" -C files --force
    awk 'NR > 1 && NR % 45 == 6' "$CORPUS/cpm/layouts.txt" |
        "$ROOT"/tests/support/cpm_layouts try files 2 >outcomes
    cat outcomes
    [ "$(grep -c ' right taken$' outcomes)" = 8 ]
}

@test "a disk with a Kontiki's size and directory, but skewed, does not pass for one" {
    texts 12
    define other 512 80 10 2048 128 2 'skewtab 0,1,2,3,4,5,6,7,9,8'
    peer_disk other 409600 texts/*
    gives texts
    [[ $stderr == *"the layout is a guess"* ]]
}

@test "a named type that the data belies is used, with a warning" {
    texts 12
    define other 1024 80 5 2048 128 2 'skew 2'
    peer_disk other 409600 texts/*
    run --separate-stderr cpmfs get disk.img --type kpm-400k
    [[ $stderr == *"kpm-400k is in doubt"* ]]
}

@test "a known type is trusted in silence only if the content shows it" {
    texts 8
    define plain 512 40 10 1024 64 2
    peer_disk plain 204800 texts/*
    gives texts
    [ -z "$stderr" ]
    [ "$(type_of disk.img)" = kpm-200k ]

    # Packed data, in free space too, fits any skew.
    mkdir packed && noise 30720 2 >packed/a.lbr
    noise 204800 >disk.img
    blank 2048 | dd of=disk.img bs=2048 seek=5 conv=notrunc status=none
    mv true diskdefs
    cpmcp -f plain disk.img packed/a.lbr 0:
    gives packed
    [[ $stderr == *"kpm-200k is in doubt"*"other files"* ]]
}

@test "a guessed layout is written to only when it is named" {
    texts 8
    define odd 256 77 17 2048 64 3 'skew 5'
    peer_disk odd $((256 * 77 * 17)) texts/*
    cp disk.img before.img
    seq 3000 >texts/new.txt
    for verb in 'put disk.img texts/new.txt' 'rm disk.img t1.txt'; do
        # shellcheck disable=SC2086 # a verb and its arguments
        run -2 cpmfs $verb
        shows guess
        shows --type
    done
    cmp disk.img before.img
    cpmfs put disk.img texts/new.txt --type guess
    mv true diskdefs && mkdir out
    cpmcp -f odd disk.img '0:*' out
    diff -r texts out
}

@test "guess gives its evidence, and finds wide numbers, an extent mask and an offset" {
    texts 8
    cat texts/* >texts/all.txt
    define odd 512 76 16 4096 128 1 'skew 3' 'offset 3584' 'logicalextents 1'
    peer_disk odd $((3584 + 512 * 76 * 16)) texts/*
    peer_takes_guess texts
    grep -q '^# Evidence' diskdefs
    grep -q 'logicalextents 1' diskdefs
    grep -q 'skew 3' diskdefs

    rm diskdefs
    define wide 512 160 18 2048 256 0 'bootsec 25' 'skew 4'
    peer_disk wide 1474560 texts/*
    peer_takes_guess texts
}

@test "an image that ends after its last file is worked out" {
    texts 8
    define odd 1024 160 5 2048 128 3 'skew 2'
    peer_disk odd 0 texts/*
    gives texts
}

@test "each order of the sides is found, raw and with tracks" {
    texts 40
    define plain 512 80 9 2048 128 2 'skew 2'
    peer_disk plain 368640 texts/*
    cp disk.img plain.img
    define plain 512 80 9 2048 128 2 'skew 2'
    for order in 'i + 40:outout' '79 - i:outback'; do
        cp plain.img disk.img
        # shellcheck disable=SC2046 # numbers
        tracks_in_order 4608 $(for i in {0..39}; do echo "$i" $((${order%:*})); done)
        gives texts
        cpmfs guess disk.img >guessed
        grep -q "sides ${order#*:}" guessed
        gives texts --diskdefs guessed --type guess
        dsktrans -itype raw -format ibm360 -otype imd disk.img tracks.imd >/dev/null 2>&1
        mv tracks.imd disk.img
        gives texts
    done
    cp plain.img disk.img
    tracks_in_order 4608 {0..78..2} {1..79..2}
    gives texts
}

@test "guess says so when there is nothing to work from" {
    noise 92160 >noise.dsk
    run -2 cpmfs guess noise.dsk
    shows "no CP/M directory"
    diskimg format flex.dsk --type flex-40x10
    run -2 cpmfs guess flex.dsk
    shows FLEX
    run -2 cpmfs format new.dsk --type guess
}

@test "real disks of no known type are read" {
    needs_corpus
    gives_listed_files "$CORPUS/cpm/micro-prolog.dsk"
    # Digital Research's own programs are the same on any disk.
    cpmfs cat "$CORPUS/cpm/dri-cpm22.dsk" dump.asm --text >source
    cpmfs cat "$CORPUS/foreign/notflex-polycpm.dsk" dump.asm --text | cmp - source
    cpmfs cat "$CORPUS/cpm/dri-cpm22.dsk" ed.com | tail -c +257 >program
    cpmfs cat "$CORPUS/containers/rc702-cpm22.imd" ed.com | tail -c +257 | cmp - program
}

@test "a real directory that begins with TurboDOS's map is found in a raw image" {
    needs_corpus
    diskimg convert "$CORPUS/containers/adc-cpm.td0" disk.img || true
    mkdir files
    cpmfs get "$CORPUS/containers/adc-cpm.td0" -C files
    NORDISK_SYSTEM_DISKDEFS=/dev/null gives files
}
