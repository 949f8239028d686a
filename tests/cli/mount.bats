#!/usr/bin/env bats
# A disk mounted as a folder, and changed with ordinary commands.

load common

needs_fuse() {
    needs_program fusermount3
    [[ -r /dev/fuse && -w /dev/fuse ]] || skip "no access to /dev/fuse"
}

# mount_disk IMAGE [OPTION]...: at the folder "m". Descriptor 3 is bats's own.
mount_disk() {
    needs_fuse
    mkdir -p m
    diskimg mount "$1" m "${@:2}" 3>&-
}

teardown() {
    fusermount3 -uzq "$BATS_TEST_TMPDIR/m" 2>/dev/null || true
}

@test "every system and container mounts, read-only unless asked" {
    noise 5000 >a.bin
    for pair in flex-35x10:flx kpm-90k:imd abc-160k:hfe kpm-200k:edsk; do
        image=disk.${pair#*:}
        diskimg format "$image" --type "${pair%:*}"
        diskimg put "$image" a.bin
        mount_disk "$image"
        diskimg cat "$image" a.bin | cmp - m/A.BIN
        [ "$(ls m)" = "$(diskimg ls "$image" | sort)" ]
        run ! touch m/b.bin
        shows "Read-only"
        fusermount3 -u m
        mount_disk "$image" --write
        cp a.bin m/b.bin
        fusermount3 -u m
        diskimg cat "$image" b.bin | cmp -n 5000 - a.bin
    done
    gzip disk.imd
    mount_disk disk.imd.gz
    cmp -n 5000 m/a.bin a.bin
    run -2 diskimg mount disk.imd.gz m --write
}

# edit: leaves NOTES.TXT, KEPT.TXT and CODE.BIN in m.
edit() {
    printf 'One   two\nthree\n' >m/notes.txt
    echo four >>m/notes.txt
    sed -i s/three/3/ m/NOTES.TXT
    noise 3000 >code.bin
    cp code.bin m/first.bin
    mv m/first.bin m/code.bin
    echo gone >m/gone.txt
    rm m/gone.txt
    # One editor writes a hidden file and renames it; another first moves the old one aside.
    echo first >m/kept.txt
    echo second >m/.kept.txt.swp
    mv m/.kept.txt.swp m/KEPT.TXT
    mv m/KEPT.TXT m/KEPT.TXT~
    [ ! -e m/KEPT.TXT ]
    echo third >m/KEPT.TXT
    [ "$(<m/KEPT.TXT~)" = second ]
    rm m/KEPT.TXT~
}

# was_edited IMAGE
was_edited() {
    diskimg check "$1"
    [ "$(diskimg cat "$1" notes.txt --text)" = $'One   two\n3\nfour' ]
    [ "$(diskimg cat "$1" kept.txt --text)" = third ]
    diskimg cat "$1" code.bin | cmp -n 3000 - code.bin
    run ! diskimg ls "$1" gone.txt
    run ! diskimg ls "$1" first.bin
}

@test "ordinary commands and editors' ways of saving work on all three systems" {
    for type in flex-35x10 kpm-90k abc-160k; do
        diskimg format disk.dsk --type "$type" --force
        mount_disk disk.dsk --write --text
        edit
        was_edited disk.dsk # while it is still mounted
        [ "$(find m -type f ! -name SYSDIR.SYS | sort | xargs)" = "m/CODE.BIN m/KEPT.TXT m/NOTES.TXT" ]
        [ "$(wc -c <m/notes.txt)" = 17 ]
        fusermount3 -u m
    done
}

@test "the guest's DOS verifies a disk that was edited as a folder" {
    needs_corpus
    diskimg resize "$CORPUS/flex/neil-flex283system_35tsssd.dsk" flex.dsk --type flex-80x10
    copy_from_corpus abc/ufddos-system-640k.dsk abc.dsk
    cpmfs format tiko.dsk --system "$CORPUS/kpm/tiko401-400k.dsk"
    for image in flex.dsk tiko.dsk abc.dsk; do
        mount_disk "$image" --write --text
        edit
        fusermount3 -u m
        was_edited "$image"
    done
    testboot flex.dsk --verify-files --run 'LIST 0.NOTES.TXT' --expect 'One   two'
    testboot tiko.dsk --verify-files
    testboot abc.dsk --verify-files --rom "$CORPUS/roms/abc802"
}

@test "subdirectories and user areas are folders, and national letters are UTF-8" {
    diskimg format abc.dsk --type abc-640k
    mount_disk abc.dsk --write --text
    mkdir -p m/texts/old
    echo Räksmörgås >m/texts/old/år.txt
    run ! rmdir m/texts
    shows "not empty"
    mv m/texts/old m/new
    rmdir m/texts
    chmod -w m/new/ÅR.TXT
    fusermount3 -u m
    [ "$(diskimg cat abc.dsk 'new/]r.txt' --text --charset ascii)" = 'R{ksm|rg}s' ]
    [ "$(diskimg ls abc.dsk new/år.txt --json | jq -c .attributes)" = '["write-protected"]' ]

    cpmfs format cpm.dsk --type kpm-90k
    mount_disk cpm.dsk --write
    run ! mkdir m/texts
    mkdir m/7
    echo a >m/a.txt
    mv m/a.txt m/7/
    [ "$(cpmfs ls cpm.dsk)" = 7/A.TXT ]
}

@test "a full disk, a bad name and a protected file leave the disk unchanged" {
    noise 200000 >large.bin
    seq 40000 >large.txt
    for type in flex-35x10 kpm-90k abc-160k; do
        diskimg format disk.dsk --type "$type" --force
        echo old | diskimg put disk.dsk - --as old.txt --text
        echo old | diskimg put disk.dsk - --as safe.txt --text
        diskimg attr disk.dsk safe.txt --set w
        cp disk.dsk before.dsk
        for option in --write --text; do
            mount_disk disk.dsk --write "$option"
            for command in 'cp large.bin m/' 'cp large.txt m/old.txt' 'cat large.txt >m/old.txt' \
                'cp large.txt m/.new && mv m/.new m/old.txt'; do
                run ! bash -c "$command"
                shows "No space left"
            done
            for command in 'cp large.txt m/far-too-long.txt' 'echo a >"m/a b.txt"' 'echo a >m/a.text'; do
                run ! bash -c "$command"
                shows "Invalid argument"
            done
            run ! mv m/old.txt m/far-too-long.txt
            run ! bash -c 'echo new >m/safe.txt'
            run ! rm -f m/safe.txt
            [ "$(head -c 3 m/old.txt)" = old ]
            fusermount3 -u m
            diskimg rm disk.dsk nothing || true # waits for the server to end
            cmp disk.dsk before.dsk
        done
    done
}

@test "a second writer is refused until the disk is unmounted" {
    diskimg format disk.dsk --type abc-160k
    mount_disk disk.dsk --write
    echo a >m/a.txt
    run -2 diskimg rm disk.dsk a.txt
    shows "is mounted"
    mkdir other
    run -2 diskimg mount disk.dsk other --write
    fusermount3 -u m
    diskimg rm disk.dsk a.txt
}

@test "a kill loses only what was not yet closed" {
    needs_fuse
    diskimg format disk.dsk --type flex-35x10
    echo old | diskimg put disk.dsk - --as old.txt --text
    mkdir m
    diskimg mount disk.dsk m --write --text --foreground 3>&- &
    server=$!
    for _ in $(seq 200); do
        [ ! -e m/old.txt ] || break
        sleep 0.05
    done
    echo closed >m/closed.txt
    mv m/old.txt m/old.txt~
    exec 8>m/open.txt
    kill -KILL "$server"
    wait "$server" || true
    exec 8>&-
    diskimg check disk.dsk
    [ "$(diskimg ls disk.dsk | sort | xargs)" = "CLOSED.TXT OLD.TXT" ]
    diskimg rm disk.dsk closed.txt
}

@test "only mount loads libfuse" {
    needs_program ldd
    run -0 ldd "$(command -v diskimg)"
    lacks fuse
}
