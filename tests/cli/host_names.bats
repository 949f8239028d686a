#!/usr/bin/env bats
# Names that a host, or the disk's own system, would not take survive the way there and back.

load common

# name_files DISK OFFSET STEP PADDING NAME...: puts a file for each 11-character name.
name_files() {
    local disk=$1 offset=$2 step=$3 padding=$4 number=10 name
    shift 4
    mkdir made
    for name; do
        echo "$name" >"made/F$number.DAT"
        number=$((number + 1))
    done
    diskimg put "$disk" made
    for name; do
        printf %s "$name" | tr _ "$padding" | dd of="$disk" bs=1 seek="$offset" conv=notrunc status=none
        offset=$((offset + step))
    done
}

# comes_back DISK TYPE: by way of a folder and of a zip.
comes_back() {
    diskimg get "$1" -C got
    diskimg export "$1" got.zip
    for source in got got.zip; do
        diskimg format back.dsk --type "$2" --force
        diskimg put back.dsk "$source"
        [[ $(diskimg ls back.dsk | sort) == "$(diskimg ls "$1" | sort)" ]]
        diskimg get back.dsk -C "again-$source"
        diff -r got "again-$source"
    done
}

@test "odd FLEX names come back" {
    diskimg format a.dsk --type flex-40x10
    name_files a.dsk $((4 * 256 + 16)) 24 '\000' 'SK*DOS__SYS' A/B_____BIN -X______TXT A%2FB___TXT \
        CON________ AUX_____TXT 1ST_____CMD 'A:B?____1<2'
    comes_back a.dsk flex-40x10
    [[ -f got/A%2FB.BIN && -f got/A%252FB.TXT ]]
}

@test "odd CP/M names come back" {
    diskimg format a.dsk --type kpm-200k
    name_files a.dsk $((2 * 5120 + 1)) 32 ' ' A/B_____BIN CP/M____COM A_B_____TXT 'A=B,C______' LPT1____PRN
    comes_back a.dsk kpm-200k
}

@test "a name that cannot be typed is stored with a warning, but not made of small letters" {
    diskimg format a.dsk --type flex-40x10
    echo text | tee 1ST.TXT 2nd.txt >A%41.TXT
    run -0 diskimg put a.dsk 1ST.TXT
    shows "warning: a.dsk: 1ST.TXT: stored under this name"
    run -2 diskimg put a.dsk 2nd.txt
    cp 2nd.txt MUCHTOOLONG.TXT
    run -2 diskimg put a.dsk MUCHTOOLONG.TXT
    shows --as
    diskimg put a.dsk A%41.TXT
    [[ $(diskimg ls a.dsk | xargs) == "1ST.TXT A%41.TXT" ]]
}
