#!/usr/bin/env bats
# Flux captures: SCP and KryoFlux in, SCP out, and how worn disks are read.

load common
load flux

# has_sectors CAPTURE TSV...: every sector that the tables list is good, and has that SHA-1.
has_sectors() {
    diskimg convert "$1" real.imd --force 2>/dev/null || (($? == 1))
    local cylinder head id sum
    while read -r cylinder head id _ sum; do
        [[ $(diskimg sector real.imd "$cylinder" "$id" --side "$head" -o - | sha1sum) == "$sum  -" ]]
        diskimg sector real.imd "$cylinder" "$id" --side "$head" >/dev/null
    done < <(tail -qn +2 "${@:2}")
}

@test "real marginal tracks give all that Greaseweazle reads, and more" {
    needs_corpus
    for capture in bk79.0.raw f6-noise.scp flex-fm.scp retry69.scp; do
        has_sectors "$CORPUS/flux/$capture.xz" "$CORPUS/flux/$capture".*.tsv
    done
}

@test "a real KryoFlux set in an archive is the disk that it was made from" {
    needs_corpus
    diskimg convert "$CORPUS/flux/pc360.tar.xz" pc.img
    xz -dc "$CORPUS/containers/sector_test_360k.img.xz" | cmp - pc.img
}

@test "a disk of each density and system comes back from SCP, with nothing to say" {
    for type in flex-35x10 flex-40x36 kpm-90k kpm-200k abc-160k; do
        rm -f disk.* back.dsk
        small_disk disk.dsk "$type"
        diskimg convert disk.dsk disk.scp
        run -0 diskimg convert disk.scp back.dsk
        [[ $output == '' ]]
        cmp disk.dsk back.dsk
    done
    run -0 diskimg info disk.scp
    shows "640 clean"
    diskimg cat disk.scp data.bin | cmp -n 9000 - data.bin
}

@test "rate, speed and double stepping need no option" {
    small_disk disk.dsk flex-6x18
    wear disk.dsk fast.scp rpm=360 step=2 wear=worn
    run -0 diskimg convert fast.scp back.dsk
    shows "48 tpi disk in a 96 tpi drive"
    cmp disk.dsk back.dsk
}

@test "any file names a KryoFlux set, and a catalogue has the set once" {
    small_disk disk.dsk flex-5x20
    mkdir set
    wear disk.dsk set/t00.0.raw
    gzip set/t02.1.raw
    diskimg convert set/t03.1.raw back.dsk
    cmp disk.dsk back.dsk
    run -0 diskimg catalog set --json
    [[ ${#lines[@]} == 1 ]]
    shows '"kryoflux"'
    zip -qr set.zip set
    diskimg cat set.zip data.bin | cmp -n 9000 - data.bin
}

@test "noise that spoils every revolution is outvoted" {
    small_disk disk.ima flex-8x18
    wear disk.ima noisy.scp wear=noisy
    [[ $(good_sectors noisy.scp) == 136 ]]
    (($(count_of noisy.scp combined) > 30))
    run -0 diskimg map noisy.scp
    shows "+  combined from several reads"
    diskimg map noisy.scp --json | grep -q '"origin": \?"combined"'
}

@test "nothing that is called good is wrong, however worn the disk" {
    small_disk disk.ima flex-8x18 1 30000
    for level in shifted:130 spotty:128 weak:120 bad:60; do
        wear disk.ima worn.scp "wear=${level%:*}"
        good=$(good_sectors worn.scp --type flex-8x18)
        ((good >= ${level#*:}))
    done
}

@test "doubtful bits are tried only when asked, and that is said" {
    small_disk disk.ima flex-8x18 1 30000
    wear disk.ima worn.scp wear=grainy
    [[ $(count_of worn.scp mended) == 0 ]]
    plain=$(good_sectors worn.scp)
    mended=$(good_sectors worn.scp --mend)
    ((mended > plain))
    [[ $(count_of worn.scp mended --mend) == $((mended - plain)) ]]
    run diskimg check worn.scp --mend
    [[ $output =~ track\ [0-9]+\ side\ 0\ sector\ [0-9]+:\ mended ]]
}

@test "check names the files that are touched and the tracks to read again" {
    small_disk disk.dsk flex-6x10
    wear disk.dsk worn.scp revolutions=1
    for slot in 2 4 8; do
        scratch worn.scp "$slot" 0 5500
    done
    run -1 diskimg check worn.scp
    shows "DATA.BIN"
    shows "3 of 60 sectors could not be read"
    shows "--tracks c=1-2,4:h=0"
    run -1 diskimg convert worn.scp worn.imd
    shows "--tracks c=1-2,4:h=0"
    [[ $(diskimg info worn.scp --json | jq -r .read_again) == c=1-2,4:h=0 ]]
}

@test "revolutions that both pass with different bytes are a conflict" {
    small_disk disk.dsk flex-6x10
    cp disk.dsk other.dsk
    diskimg sector disk.dsk 1 1 -o sector.bin
    poke sector.bin 100 55 && diskimg sector other.dsk 1 1 --write sector.bin
    wear disk.dsk one.scp revolutions=2 && wear other.dsk other.scp revolutions=2
    track=$(le32 one.scp 24)
    size=$(stat -c %s one.scp)
    cat other.scp >>one.scp
    from=$((size + $(samples_at other.scp 2 1) - track))
    dd if=other.scp of=one.scp bs=1 skip=$(($(le32 other.scp 24) + 20)) seek=$((track + 20)) count=4 conv=notrunc status=none
    poke one.scp $((track + 24)) "$(printf %02X $((from & 255)))" "$(printf %02X $((from >> 8 & 255)))" "$(printf %02X $((from >> 16)))"
    poke one.scp 12 00 00 00 00
    run -1 diskimg sector one.scp 1 1 --json
    [[ $(jq -r .origin <<<"${lines[0]}") == conflict ]]
    run -1 diskimg check one.scp
    shows "DATA.BIN: track 1 side 0 sector 1: conflict"
}

@test "sectors of a neighbouring track are not taken for this one's" {
    small_disk disk.dsk flex-8x10
    wear disk.dsk t00.0.raw revolutions=1
    for cylinder in 0 1 2 3; do
        cp "t0$((2 * cylinder)).0.raw" "half0$cylinder.0.raw"
    done
    run -1 diskimg convert half00.0.raw half.imd
    shows "only every other track"
    cp t04.0.raw t03.0.raw
    run -1 diskimg convert t00.0.raw back.dsk
    shows "track 3 side 0: the head read 10 sectors of another track"
    shows "--tracks c=3:h=0"
}

@test "a cut or garbled capture is read as far as it goes, with exit status 1" {
    small_disk disk.dsk flex-8x10
    wear disk.dsk whole.scp && wear disk.dsk t00.0.raw
    head -c $(($(samples_at whole.scp 12 1) + 1001)) whole.scp >cut.scp
    run -1 diskimg convert cut.scp cut.dsk
    shows "cut short"
    cmp -n $((70 * 256)) disk.dsk cut.dsk
    run -1 diskimg ls cut.scp
    shows DATA.BIN
    poke whole.scp 5000 FF
    run -1 diskimg convert whole.scp garbled.dsk
    shows "checksum"
    cmp disk.dsk garbled.dsk
    truncate --size 100001 t03.0.raw
    poke t05.0.raw 3001 0D
    run -1 diskimg convert t00.0.raw set.dsk
    shows "track 3 side 0: its stream is cut short"
    cmp disk.dsk set.dsk
    head -c 700 whole.scp >stub.scp
    run -2 diskimg ls stub.scp
}

@test "a capture is never written to" {
    small_disk disk.dsk flex-6x10
    wear disk.dsk disk.scp wear=worn
    cp disk.scp before
    run -2 diskimg rm disk.scp data.bin
    shows "read-only"
    run -2 diskimg convert disk.scp disk.scp --force
    run -2 diskimg convert disk.dsk track00.0.raw
    cmp before disk.scp
}

@test "a worn system disk boots" {
    needs_corpus
    wear "$CORPUS/flex/neil-flex283system_35tsssd.dsk" worn.scp wear=noisy
    run -0 testboot worn.scp
    shows booted
}
