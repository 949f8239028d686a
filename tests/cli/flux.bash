# What the tests of flux share: `load flux` after `load common`.

WEAR=${NORDISK_BUILD:-$ROOT/build}/tests/wear

# small_disk NAME TYPE [SEED]: a disk with one file, which reaches the fourth cylinder or further.
small_disk() {
    diskimg format "$1" --type "$2"
    noise "${4:-9000}" "${3:-1}" >data.bin
    diskimg put "$1" data.bin
}

# wear IMAGE OUT [NAME=VALUE]...: see tests/tools/wear.c.
wear() {
    "$WEAR" "$@"
}

# count_of IMAGE ORIGIN [OPTION]...
count_of() {
    diskimg info "$1" --json "${@:3}" 2>/dev/null | jq ".origins.$2"
}

# good_sectors IMAGE [OPTION]...: prints how many there are; fails if one differs from disk.ima's.
good_sectors() {
    diskimg convert "$1" read.ima --force "${@:2}" 2>/dev/null || (($? == 1))
    diskimg map "$1" --json "${@:2}" 2>/dev/null | awk '/"status": ?"good"/ { print NR - 1 }' >good
    local size
    size=$(diskimg info disk.ima --json | jq .sector_size)
    if cmp -l disk.ima read.ima | awk -v size="$size" '{ print int(($1 - 1) / size) }' | grep -qFxf good; then
        return 1
    fi
    wc -l <good
}

le32() {
    od -An -tu4 -j $(($2)) -N 4 "$1" | xargs
}

# samples_at SCP SLOT REVOLUTION: the offset of a revolution's first sample.
samples_at() {
    local track
    track=$(le32 "$1" $((16 + 4 * $2)))
    echo $((track + $(le32 "$1" $((track + 12 + 12 * $3)))))
}

# scratch SCP SLOT REVOLUTION SAMPLE: spoils one place, and clears the file's checksum.
scratch() {
    poke "$1" $(($(samples_at "$1" "$2" "$3") + 2 * $4)) 00 A0 00 A0 01 40 00 A0 00 A0 00 A0 00 A0 01 40
    poke "$1" 12 00 00 00 00
}
