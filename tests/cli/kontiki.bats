#!/usr/bin/env bats
# The Kontiki-100 with real disks, TIKO's own programs and both monitors.

load common

TIKO=$CORPUS/kpm/tiko401-400k.dsk
ROM=--rom=$CORPUS/roms/kontiki

# system_disk NAME [SIZE]: an empty disk that boots to the prompt.
system_disk() {
    needs_corpus
    cpmfs format "$1" --type "kpm-${2:-400k}" --system "$TIKO"
}

# spoil EXTENDED_DSK TRACK SECTOR: gives a sector a CRC error. Each side counts as a track.
spoil() {
    local id
    for ((id = 256 + $2 * (256 + 5120) + 24; ; id += 8)); do
        [[ $(peek "$1" $((id + 2)) 1) == "$(printf %02x "$3")" ]] && break
    done
    poke "$1" $((id + 4)) 20 20
}

@test "a disk that we format in any size boots on both monitors and types Norwegian text" {
    echo 'Blåbærsyltetøy ÆØÅ' >mat.txt
    for size in 90k 200k 400k 800k; do
        system_disk "$size.dsk" "$size"
        cpmfs put "$size.dsk" mat.txt --text --as søt.txt
        for monitor in --builtin "$ROM"; do
            run -0 testboot "$monitor" "$size.dsk" --expect 'a>>' --run 'type søt.txt'
            shows $'\nBlåbærsyltetøy ÆØÅ\n'
        done
    done
}

@test "other people's blank system disks boot, and the verdict names the monitor" {
    needs_corpus
    for disk in "$CORPUS"/kpm/blank-*.dsk; do
        run -0 testboot "$disk" --run dir --expect 'Finner ikke'
        shows 'built-in monitor'
        run -0 testboot "$ROM" "$disk" --run dir --expect 'Finner ikke'
        shows '2.03 W'
    done
}

@test "the original disk prints its menu and DIR as the corpus records them" {
    needs_corpus
    testboot "$ROM" "$TIKO" --run A --run dir | sed 's/Æ/[/g; s/Ø/\\/g; s/Å/]/g; s/æ/{/g; s/ø/|/g; s/å/}/g' >ours
    diff -B ours "$TIKO.screen.txt"
}

@test "every printable key reaches the ROM through the matrix" {
    system_disk a.dsk
    for keys in $'!"#$%&\'()*+,-./0123456789:;<=>?@^_`' "$(printf %s {A..Z} {a..z} æøåÆØÅ)"; do
        run -0 testboot "$ROM" a.dsk --run "$keys"
        shows "a>>$keys"
    done
}

@test "NYPLATE formats drive B, and cpmfs reads what KOPI copies there" {
    for monitor in "$ROM" --builtin; do
        copy_from_corpus kpm/tiko401-400k.dsk a.dsk
        noise 409600 >b.dsk
        run -0 testboot "$monitor" --write a.dsk b.dsk --run A \
            --run 'nyplate b:' --run j --run j --expect 'Formatering ferdig' --run n --run '' \
            --run 'kopi b:=a:robot.com' --run 'dir b:' --expect ROBOT
        [[ $(cpmfs ls b.dsk) == ROBOT.COM ]]
        [[ $(cpmfs cat b.dsk robot.com | sha1sum) == 0fb798e50aeee2fc2ffbc4198f5be806615172d5* ]]
        cpmfs check b.dsk
        testboot b.dsk --expect 'TIKO - ver 4.01'
    done
}

@test "BASIC is not taken to wait while it computes, also with another screen driver" {
    needs_corpus
    for monitor in --builtin "$ROM"; do
        testboot "$monitor" "$TIKO" --run A --run 80 --run basic \
            --run 'for i=1 to 3000:next:print i*7' --expect 21007
    done
}

@test "LIST prints on the parallel port" {
    system_disk a.dsk
    echo 'på papir' >note.txt
    cpmfs put a.dsk note.txt --text
    testboot "$ROM" a.dsk --run 'list note.txt' --printer paper
    grep -q 'p} papir' paper
}

@test "a 400K system reads a 90K disk in drive B" {
    system_disk a.dsk
    cpmfs format b.dsk --type kpm-90k
    noise 20000 >noise.bin
    cpmfs put b.dsk noise.bin
    for monitor in --builtin "$ROM"; do
        run -0 testboot "$monitor" a.dsk b.dsk --verify-files
        shows '1 file verified'
    done
}

@test "the BDOS reads every file of the original disk as we do" {
    needs_corpus
    run -0 testboot "$ROM" "$TIKO" --verify-files
    shows '70 files verified'
}

@test "the BDOS agrees on a file with holes" {
    system_disk a.dsk 800k
    noise 50000 >holes.bin
    cpmfs put a.dsk holes.bin
    poke a.dsk 0x2812 00 00 # the first extent's second block
    poke a.dsk 0x2820 e5    # the second extent
    run -0 testboot a.dsk --verify-files
    shows '1 file verified'
}

@test "the BDOS agrees on a disk that is full and fragmented by random put, rm and mv" {
    local seed=1 size name
    for size in 90k 200k 400k 800k; do
        system_disk "$size.dsk" "$size"
        noise $((${size%k} * 160)) "$seed" >stock
        RANDOM=$((seed++))
        for ((step = 0; step < 50; step++)); do
            name=$((RANDOM % 4 * 5))/F$((RANDOM % 6)).BIN
            tail -c $((RANDOM * ${size%k} / 200)) stock >file
            case $((RANDOM % 5)) in
            0) run cpmfs rm "$size.dsk" "$name" ;;
            1) run cpmfs mv "$size.dsk" "$name" "$((step % 16))/M$step" ;;
            *) run cpmfs put "$size.dsk" file --as "$name" --force ;;
            esac
            ((status == 0)) || [[ $output == *"no "* || $output == *full* ]]
        done
        free=$(cpmfs info "$size.dsk" | awk '$1 == "free" { print $2 }')
        noise "$free" 9 >rest
        cpmfs put "$size.dsk" rest
        [[ $(cpmfs info "$size.dsk") =~ free\ +0\ of ]]
        run -0 testboot "$size.dsk" --verify-files
        shows "$(cpmfs ls "$size.dsk" | wc -l) files verified"
    done
}

@test "a fault that makes the BDOS read other bytes is caught" {
    system_disk a.dsk
    noise 40000 >long.bin
    cpmfs put a.dsk long.bin
    poke a.dsk 0x1758 00 # the system's extent mask: it now takes an entry to hold 16K, not 32K
    run -1 testboot a.dsk --type kpm-400k --verify-files
    shows 'LONG.BIN: the guest'
}

@test "a data disk of another format is caught, with the cure" {
    system_disk a.dsk
    cpmfs format b.dsk --type kpm-200k
    echo text >note.txt
    cpmfs put b.dsk note.txt
    run -1 testboot a.dsk b.dsk --verify-files
    shows 'NOTE.TXT: the guest cannot find it'
    shows 'wrong format for this system'
}

@test "a system that was copied unchanged to another format is caught, with the cure" {
    needs_corpus
    for size in 90k 200k 800k; do
        cpmfs format "$size.dsk" --type "kpm-$size"
        noise 9000 >noise.bin
        cpmfs put "$size.dsk" noise.bin
        dd if="$CORPUS/kpm/blank-400k.dsk" of="$size.dsk" bs=128 count=54 conv=notrunc status=none
        run -1 testboot "$size.dsk" --verify-files
        shows 'made for another format'
    done
}

@test "an image in the order of the track is diagnosed" {
    system_disk a.dsk
    cp a.dsk b.dsk
    local slot=0
    for sector in 0 5 1 6 2 7 3 8 4 9 10 15 11 16 12 17 13 18 14 19; do
        dd if=a.dsk of=b.dsk bs=512 skip=$sector seek=$((slot++)) count=1 conv=notrunc status=none
    done
    for monitor in --builtin "$ROM"; do
        run -1 testboot "$monitor" b.dsk
        shows 'sector order is probably wrong'
    done
}

@test "a bad sector in the booter, the system or the directory is a disk error" {
    system_disk a.dsk
    for place in '0 1' '0 4' '1 2' '2 1'; do
        read -r track sector <<<"$place"
        diskimg convert a.dsk bad.edsk --force
        spoil bad.edsk "$track" "$sector"
        for monitor in --builtin "$ROM"; do
            run -1 testboot "$monitor" bad.edsk --machine kontiki
            shows "disk error: drive 0 track $((track / 2)) side $((track % 2)) sector $sector: CRC error"
        done
    done
}

@test "the guest meets a bad sector in a file" {
    system_disk a.dsk
    seq 300 >numbers.txt
    cpmfs put a.dsk numbers.txt --text
    diskimg convert a.dsk bad.edsk
    spoil bad.edsk 2 9
    for monitor in --builtin "$ROM"; do
        testboot "$monitor" bad.edsk --run 'type numbers.txt' --expect 'Feil på A: Lese/skrive feil'
        run -1 testboot "$monitor" bad.edsk --verify-files
        shows 'NUMBERS.TXT: the guest cannot read it from offset 0'
    done
}

@test "the ROM too reports a blank disk, an empty drive and another machine's disk" {
    needs_corpus
    cpmfs format blank.dsk --type kpm-400k
    run -1 testboot "$ROM" blank.dsk
    shows 'no boot code'
    run -1 testboot "$ROM" --machine kontiki
    shows 'no disk in drive A'
    run -1 testboot "$ROM" --machine kontiki "$CORPUS/cpm/kaypro2-cpm22.img"
    shows 'no KP/M or TIKO'
}

@test "a program that runs astray is a crash" {
    system_disk a.dsk
    printf '\0\377' >stray.com
    cpmfs put a.dsk stray.com
    for monitor in --builtin "$ROM"; do
        run -1 testboot "$monitor" a.dsk --run stray
        shows "crash: ran into RST 38h at \$0101"
    done
}
