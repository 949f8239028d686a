#!/usr/bin/env bats
# Moving a disk to another size, and files that do not fit.

load common

facts() {
    diskimg ls "$1" --json | jq -c 'select(.name != "SYSDIR.SYS") | [.path, .size, .date, .attributes]' | sort
    diskimg label "$1" --json
}

@test "resize keeps files, dates, attributes, folders and the label" {
    noise 30000 >a.bin
    noise 2000 2 >b.bin
    flexfs format flex.dsk --type flex-35x10 --label WORK --number 77
    flexfs put flex.dsk b.bin --random
    diskimg format abc.dsk --type abc-640k --label WORK
    diskimg mkdir abc.dsk sub sub/empty
    diskimg put abc.dsk b.bin --as sub/
    cpmfs format cpm.dsk --type kpm-400k
    cpmfs put cpm.dsk b.bin --user 7
    for pair in flex:flex-80x36 abc:abc-160k cpm:kpm-90k; do
        image=${pair%:*}.dsk
        diskimg put "$image" a.bin
        diskimg attr "$image" a.bin --set w
        SOURCE_DATE_EPOCH=900000000 run -0 diskimg resize "$image" new.imd --type "${pair#*:}" --force
        [ -z "$output" ]
        [ "$(diskimg info new.imd --json | jq -r '.type + .health')" = "${pair#*:}sound" ]
        [ "$(facts "$image")" = "$(facts new.imd)" ]
        diskimg cat new.imd a.bin | cmp -n 30000 - a.bin
        diskimg cat new.imd b.bin | cmp -i 504 -n 1496 - b.bin
    done
}

@test "a resized system disk boots, and its own DOS reads every file" {
    needs_corpus
    diskimg resize "$CORPUS/kpm/tiko401-400k.dsk" tiko.dsk --type kpm-800k
    [ "$(diskimg autostart tiko.dsk)" = "$(diskimg autostart "$CORPUS/kpm/tiko401-400k.dsk")" ]
    testboot tiko.dsk --verify-files
    diskimg resize "$CORPUS/flex/neil-flex283system_35tsssd.dsk" flex.dsk --type flex-80x10
    diskimg diff --files "$CORPUS/flex/neil-flex283system_35tsssd.dsk" flex.dsk
    testboot flex.dsk --verify-files
    diskimg resize "$CORPUS/abc/ufddos-system-640k.dsk" abc.dsk --type abc-1m
    [ "$(facts "$CORPUS/abc/ufddos-system-640k.dsk")" = "$(facts abc.dsk)" ]
}

@test "resize refuses another file system, a damaged disk and an existing file" {
    flexfs format disk.dsk --type flex-35x10
    run -2 diskimg resize disk.dsk new.dsk
    shows --type
    run -2 diskimg resize disk.dsk new.dsk --type kpm-400k
    touch taken.dsk
    run -2 diskimg resize disk.dsk taken.dsk --type flex-40x20
    shows --force
    poke disk.dsk 2560 00 00
    run -2 diskimg resize disk.dsk new.dsk --type flex-40x20
    shows "check --repair"
    [ ! -e new.dsk ]
}

@test "put, cp and resize say by how much the files do not fit" {
    mkdir files
    for name in a b c d; do
        noise 60000 >"files/$name.bin"
    done
    for types in "flex-35x10 flex-80x36" "kpm-90k kpm-400k" "abc-160k abc-640k"; do
        diskimg format small.dsk --type "${types% *}" --force
        diskimg format large.dsk --type "${types#* }" --force
        cp small.dsk before.dsk
        # What one such file takes of the small disk, and so what four of them lack.
        free=$(diskimg info small.dsk --json | jq .free_bytes)
        diskimg put before.dsk files/a.bin
        lack=$((4 * (free - $(diskimg info before.dsk --json | jq .free_bytes)) - free))
        cp small.dsk before.dsk
        diskimg put large.dsk files
        run -2 diskimg put small.dsk files
        shows "do not fit by $lack bytes"
        run -2 diskimg cp large.dsk small.dsk
        shows "do not fit by $lack bytes"
        run -2 diskimg resize large.dsk new.dsk --type "${types% *}"
        shows "do not fit by $lack bytes"
        cmp small.dsk before.dsk
        [ ! -e new.dsk ]
    done
}

@test "a full directory is told in files" {
    mkdir files
    for number in $(seq 40); do
        echo x >"files/$number"
    done
    cpmfs format disk.dsk --type kpm-90k
    run -2 cpmfs put disk.dsk files
    shows "no room for 8 of the 40 files"
}
