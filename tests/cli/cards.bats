#!/usr/bin/env bats
# Card images open by slice. cpmtools makes and judges each as a file of its own.

load common

MIB=1048576

# A RomWBW card of 1 GiB with holes: a partition table, and from 1 MiB on slices of 8 MiB. Those
# named are formatted by cpmtools, and hold a file with their number.
make_card() {
    needs_program cpmcp
    truncate -s 1G card.img
    poke card.img $((0x1BE + 4)) 2E 00 00 00 00 08 00 00 00 F8 1F 00
    poke card.img 510 55 AA
    printf '%s\n' "diskdef slice" "seclen 512" "tracks 1024" "sectrk 16" "blocksize 4096" \
        "maxdir 1024" "boottrk 2" "os 2.2" end >diskdefs
    for slice; do
        { head -c 16384 /dev/zero && head -c 32768 /dev/zero | tr '\0' '\345'; } >slice.img
        truncate -s 8M slice.img
        seq "$slice" 3000 >"in$slice.txt"
        cpmcp -f slice slice.img "in$slice.txt" 0:
        dd if=slice.img of=card.img bs=1M seek=$((1 + 8 * slice)) conv=notrunc,sparse status=none
    done
    rm slice.img
}

@test "info lists the slices, and other verbs ask for one" {
    make_card 0 2 126
    run -0 diskimg info --json card.img
    [[ $(jq -c '[(.slices | length), (.slices[] | select(.formatted) | [.slice, .file_count])]' <<<"$output") == \
        '[127,[0,1],[2,1],[126,1]]' ]]
    run -0 diskimg info card.img
    shows "not formatted"
    for verb in ls check map 'convert out.img' 'diff card.img' 'sector 0 1'; do
        read -ra words <<<"$verb"
        run -2 diskimg "${words[0]}" card.img "${words[@]:1}"
        shows "127 slices; 'info' lists them, and --slice chooses one"
    done
    run -2 cpmfs guess card.img
    shows "127 slices"
    run -2 diskimg ls card.img --slice 1
    shows "slice 1 has no directory"
    run -2 diskimg ls card.img --slice 127
    shows "slices 0 to 126"
    cpmfs cat card.img --slice 126 in126.txt | cmp - in126.txt
    cpmfs check card.img --slice 2
    [[ $(diskimg catalog --json . | jq -r '"\(.image) \(.files[].name)"' | xargs) == \
        "./card.img#0 IN0.TXT ./card.img#2 IN2.TXT ./card.img#126 IN126.TXT" ]]
}

@test "a write changes its slice alone, keeps the holes, and needs little memory" {
    make_card 0 2 3
    cp --sparse=always card.img before.img
    noise 50000 >new.bin
    local cap='ulimit -v 200000'
    if ldd "$(command -v diskimg)" | grep -q libasan; then
        cap='export ASAN_OPTIONS+=:max_allocation_size_mb=64'
    fi
    bash -c "$cap && cpmfs put card.img --slice 2 new.bin"
    dd if=card.img of=slice.img bs=1M skip=17 count=8 status=none
    cpmcp -f slice slice.img 0:new.bin back.bin
    cmp back.bin new.bin
    cmp -n $((17 * MIB)) card.img before.img
    cmp -i $((25 * MIB)) card.img before.img
    (($(du -k card.img | cut -f1) < 20000))
}

@test "files go between a floppy and a slice, and a slice comes out as an image" {
    make_card 0 1
    truncate -s 33M card.img
    cpmfs format a.dsk --type kpm-200k
    cpmfs cp card.img a.dsk --slice 1
    cpmfs cp a.dsk card.img --slice 0
    [[ $(cpmfs ls card.img --slice 0 | xargs) == "IN0.TXT IN1.TXT" ]]
    diskimg convert card.img one.img --slice 1
    cmp -i $((9 * MIB)):0 -n $((8 * MIB)) card.img one.img
    gzip -1k card.img
    [[ $(cpmfs ls card.img.gz --slice 1) == IN1.TXT ]]
    run -2 cpmfs rm card.img.gz in1.txt --slice 1
    shows read-only
}

@test "--slice never leads to a whole card being replaced" {
    make_card 0 1
    truncate -s 33M card.img
    cp card.img before.img
    diskimg convert card.img one.img --slice 1
    run -2 diskimg format card.img --slice 1 --type wbw-hd1k --force
    run -2 diskimg format card.img --slice 1 --system one.img --force
    run -2 diskimg convert one.img card.img --slice 0 --force
    run -2 diskimg convert card.img card.img --slice 0 --force
    run -2 diskimg ls one.img --slice 1
    cmp card.img before.img
}

@test "a write to a slice that fails leaves the card as it was" {
    make_card 0 1
    truncate -s 33M card.img
    cp card.img before.img
    run -2 bash -c 'ulimit -f 20000 && cpmfs rm card.img in0.txt --slice 0'
    cmp card.img before.img
}

@test "a repair's backup is the whole card" {
    make_card 0 1
    truncate -s 33M card.img
    poke card.img $((9 * MIB + 16384 + 18)) FF 7F
    cp card.img before.img
    run cpmfs check card.img --slice 1 --repair
    cmp card.img.bak before.img
    cpmfs check card.img --slice 1
}

@test "a file of more than 1 GiB, or a large one that is no card, is refused" {
    truncate -s 1025M huge.img
    run -2 diskimg info huge.img
    shows "limit of 1024 MiB"
    truncate -s 100M large.img
    run -2 diskimg info large.img
    shows "limit of 64 MiB"
}
