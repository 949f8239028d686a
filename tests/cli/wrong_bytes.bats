#!/usr/bin/env bats
# One wrong byte in a real disk's own records must not give wrong files, nor a repair that ruins it.

load common

SYS=flex/neil-flex283system_35tsssd.dsk

@test "a FLEX geometry byte that the size and the chains contradict is the fault" {
    for change in 551:0e 551:00 551:8a 550:02 550:00 550:a2; do
        copy_from_corpus "$SYS" disk.dsk
        poke disk.dsk "${change%:*}" "${change#*:}"
        run -1 flexfs check disk.dsk
        shows "but the disk has 35 of 10"
        diskimg diff --files disk.dsk "$CORPUS/$SYS"
        flexfs check --repair disk.dsk
        cmp disk.dsk "$CORPUS/$SYS"
    done
}

@test "so it is with a short track 0, in a container, and with both bytes wrong" {
    noise 30000 >data.bin
    for name in disk.ima disk.imd; do
        flexfs format "$name" --type flex-40x36
        flexfs put "$name" data.bin
        for change in "27 20" "07 24" "07 20"; do
            cp "$name" "spoilt.$name"
            diskimg sector "$name" 0 3 -o sir --force
            # shellcheck disable=SC2086 # two bytes
            poke sir 38 $change
            diskimg sector "spoilt.$name" 0 3 --write sir
            run -1 flexfs check "spoilt.$name"
            flexfs check --repair "spoilt.$name"
            diskimg diff "$name" "spoilt.$name"
        done
    done
}

@test "a repair under a type that gives fewer files than the disk's own is refused" {
    copy_from_corpus "$SYS" disk.dsk
    run -2 flexfs check --repair disk.dsk --type flex-25x14
    shows "60 files can be read as flex-35x10"
    cmp disk.dsk "$CORPUS/$SYS"
    [[ ! -e disk.dsk.bak ]]
}

@test "an ABC entry that leads to another file's sectors is not whole, and is led back" {
    copy_from_corpus abc/ufd-files-160k.dsk disk.dsk
    poke disk.dsk 4129 01
    run -1 diskimg cat disk.dsk HELLO.BAC
    run -1 diskimg check disk.dsk
    shows "HELLO.BAC"
    diskimg check --repair disk.dsk
    diskimg diff --files disk.dsk "$CORPUS/abc/ufd-files-160k.dsk"
}

@test "an ABC length that cuts a program or a text short is damage, and is corrected" {
    copy_from_corpus abc/ufddos-system-640k.dsk disk.dsk
    poke disk.dsk 4466 02
    run -1 diskimg check disk.dsk
    shows "DISKCHEK.BAC"
    run -1 diskimg cat disk.dsk DISKCHEK.BAC
    diskimg check --repair disk.dsk
    diskimg diff --files disk.dsk "$CORPUS/abc/ufddos-system-640k.dsk"
}

@test "in a file of no known kind, such a length is at least a finding" {
    noise 700 >a.dat
    diskimg format disk.dsk --type abc-640k
    diskimg put disk.dsk a.dat
    [[ $(peek disk.dsk $((16 * 256 + 34)) 3) == "04 00 41" ]]
    poke disk.dsk $((16 * 256 + 34)) 03
    run -0 diskimg check disk.dsk --json
    shows '"kind":"runs-on"'
}
