#!/usr/bin/env bats
# romtool promdisk. tests/unit/promdisk.c has the placing of segments and the faults that verify finds.

load common

# command_file FILE SIZE: a program of that many bytes, which loads and starts at 0100.
command_file() {
    noise "$2" "$2" >bytes.bin
    romtool convert bytes.bin bytes.hex --base 0x100 --force
    { grep -v '^:00000001' bytes.hex && echo :00010001FE; } >"$1"
    rm bytes.bin bytes.hex
}

# Everything in a folder, hidden or not, with the checksums of its files.
snapshot() {
    (cd "$1" && find . | sort && find . -type f -exec sha1sum {} + | sort)
}

@test "APPEND and BUILD land where the manual's EPCAT listing has them" {
    needs_corpus
    flexfs get "$CORPUS/flex/poly-original_flex09_ab178.dsk" append.cmd build.cmd
    romtool promdisk build -o set APPEND.CMD BUILD.CMD
    run -0 romtool promdisk ls set
    [[ $(xargs <<<"${lines[0]}") == "NAME EPROM ADDRESS BEGIN END TRANSFER SIZE" ]]
    [[ $(xargs <<<"${lines[1]}") == "APPEND.CMD 12 1D50 C100 C313 C100 532" ]]
    [[ $(xargs <<<"${lines[2]}") == "BUILD.CMD 12 1F6A C100 C1B9 C100 186" ]]
}

@test "every command of a real disk, and its FLEX, comes back as it went in" {
    needs_corpus
    disk=$CORPUS/flex/neil-flex283system_35tsssd.dsk
    romtool promdisk build -o set "$disk" --flex "$disk" --chip 2764
    romtool promdisk verify set
    romtool promdisk get set -C out
    files=(out/*)
    ((${#files[@]} > 40))
    for file in "${files[@]}"; do
        diff <(flexfs segments "$file") <(flexfs segments "$disk" "${file#out/}")
    done
    flexfs get "$disk" FLEX.COR
    run -0 romtool promdisk build -o core --flex FLEX.COR
    [[ $(stat -c %s core/eprom13.bin) == 8192 ]]
}

@test "socket 12 has the mark, the monitor's two programs, the catalogue and the trailer" {
    printf '\x02\xc1\x00\x01\x39\x02\x00\x10\x02ab\x16\xc1\x00' >two.cmd
    romtool promdisk build -o set/ two.cmd
    chip=set/eprom12.bin
    [[ $(ls -A set) == eprom12.bin && $(stat -c %s $chip) == 32768 ]]
    [[ $(peek $chip 0 12) == "11 c1 00 c1 03 c1 00 6e 9f f8 00 ff" ]]
    [[ $(peek $chip 0xE30 13) == "e3 40 e3 44 e3 40 35 04 7e fa 06 ff ff" ]]
    [[ $(peek $chip 0x1D50 16) == "c1 00 c1 00 ff ff 39 00 10 00 11 c1 00 61 62 ff" ]]
    [[ $(peek $chip 0x7800 8) == "54 57 4f 00 0c 1d 50 ff" ]]
    [[ $(peek $chip 0x7FFC 4) == "7f fc 80 ff" ]]
    romtool promdisk get set
    cmp TWO.CMD two.cmd
}

@test "SYSMON takes the place that a key at power-on runs" {
    command_file sysmon.hex 100
    romtool promdisk build -o set sysmon.hex
    [[ $(peek set/eprom12.bin 1 6) == "01 00 01 63 01 00" ]]
    command_file sysmon.hex 3626
    run -2 romtool promdisk build -o large sysmon.hex
    shows "1 more than"
}

@test "a program crosses chips of different sizes" {
    command_file big.hex 30000
    romtool promdisk build -o set big.hex --chip 2764 --socket 10=27128
    [[ $(stat -c %s set/* | xargs) == "8192 16384 8192 32768" ]]
    [[ $(peek set/eprom11.bin 0x1FFC 4) == "1f fc e0 0a" ]]
    [[ $(peek set/eprom10.bin 0x3FFC 4) == "3f fc c0 09" ]]
    [[ $(peek set/eprom09.bin 0x1FFC 4) == "1f fc e0 ff" ]]
    cat <(head -c -4 set/eprom11.bin) <(head -c -4 set/eprom10.bin) set/eprom09.bin |
        cmp -i 6:0 -n 30000 - <(noise 30000 30000)
    rm set/eprom10.bin
    run -1 romtool promdisk verify set
    shows "BIG: goes on where socket 11 links to, but socket 10 is empty"
    run -1 romtool promdisk get set
    [[ ! -e BIG.CMD ]]
}

@test "a 27512 comes with a warning, and other chips are refused" {
    command_file big.hex 30000
    run -0 romtool promdisk build -o set big.hex --chip 27512
    shows "change to the card"
    [[ $(peek set/eprom11.bin 0xFFFC 4) == "ff fc 00 ff" ]]
    for choice in --chip=2732 --socket=12=2764 --socket=13=27256 --socket=14=2764 --socket=2764; do
        run -2 romtool promdisk build -o other big.hex $choice
    done
}

@test "what cannot be placed is named, and nothing is written" {
    printf '\x02\xc1\x00\x01\x39' >nostart.cmd
    run -2 romtool promdisk build -o set nostart.cmd
    shows "nostart.cmd: has no start address"
    for name in one two three; do command_file $name.hex 40000; done
    run -2 romtool promdisk build -o set one.hex one.hex
    shows "duplicate name"
    run -2 romtool promdisk build -o set one.hex two.hex three.hex --chip 2764
    shows "three.hex: the card is full: needs 40006 bytes, 21762 more"
    run -2 romtool promdisk build -o set --flex one.hex
    shows "31818 more"
    echo text >notes.txt
    run -2 romtool promdisk build -o set notes.txt
    [[ ! -e set && -z $(find . -name '.?*') ]]
}

@test "a disk's unusable commands are skipped with a warning, also inside an archive" {
    printf '\x02\xc1\x00\x01\x39' >nostart.cmd
    printf '\x02\xc1\x00\x01\x39\x16\xc1\x00' | tee good.cmd >other.bin
    flexfs format disk.dsk --type flex-35x10
    flexfs put disk.dsk nostart.cmd good.cmd other.bin
    tar czf disks.tar.gz disk.dsk
    run -0 romtool promdisk build -o set disks.tar.gz
    shows "NOSTART.CMD: skipped"
    tar czf set.tar.gz set
    run -0 romtool promdisk ls set.tar.gz --json
    ((${#lines[@]} == 1))
    shows '"name":"GOOD.CMD"'
    run -2 romtool promdisk add set.tar.gz other.bin
}

@test "adding gives the set that one build would, and a refusal changes nothing" {
    command_file one.hex 20000
    command_file two.hex 20000
    romtool promdisk build -o whole one.hex two.hex
    romtool promdisk build -o set one.hex
    run -0 romtool promdisk add set two.hex
    shows "without erasing"
    diff -r set whole
    run -2 romtool promdisk add set two.hex
    diff -r set whole
}

@test "a set is replaced only by force, which leaves no stale chip and keeps other files" {
    command_file big.hex 30000
    command_file small.hex 10
    for other in set/notes.txt set/sub/notes.txt; do
        rm -rf set && mkdir -p "$(dirname $other)" && echo keep >$other && chmod 750 set
        romtool promdisk build -o set big.hex
        run -2 romtool promdisk build -o set small.hex
        shows --force
        ln -sfn set link
        romtool promdisk build -o link small.hex --force
        [[ $(find set -type f | sort | xargs) == "set/eprom12.bin $other" ]]
        [[ -L link && $(stat -c %a set) == 750 && -z $(find . -name '.?*') ]]
    done
}

@test "the present folder can hold the set" {
    command_file small.hex 10
    romtool promdisk build -o . small.hex
    [[ -f eprom12.bin && -z $(find . -name '.?*') ]]
}

@test "a file size limit leaves the old set and no draft" {
    command_file small.hex 10
    command_file big.hex 30000
    mkdir place
    romtool promdisk build -o place/set small.hex
    before=$(snapshot place)
    run -2 bash -c 'ulimit -f 16 && romtool promdisk add place/set big.hex --chip 2764'
    [[ $(snapshot place) == "$before" ]]
}

@test "writers at once lose none of their commands" {
    for i in {0..6}; do command_file "c$i.hex" $((9000 + i)); done
    romtool promdisk build -o set c0.hex
    writers=()
    for i in {1..6}; do
        romtool promdisk add set "c$i.hex" &
        writers+=($!)
    done
    for writer in "${writers[@]}"; do wait "$writer"; done
    [[ $(romtool promdisk ls set --json | wc -l) == 7 ]]
    romtool promdisk verify set
}

@test "a kill at any change to the file system leaves the old set or the new" {
    needs_program strace
    command_file one.hex 30000
    command_file two.hex 50000
    romtool promdisk build -o old two.hex
    romtool promdisk build -o new one.hex
    kills=0
    for call in mkdir link linkat write fsync rename renameat renameat2 unlinkat rmdir; do
        for when in {1..9}; do
            rm -rf set && cp -r old set
            ASAN_OPTIONS=detect_leaks=0 strace -o /dev/null -e "inject=?$call:signal=KILL:when=$when" \
                romtool promdisk build -o set one.hex --force && break
            diff -r set old >/dev/null || diff -r set new
            kills=$((kills + 1))
        done
        diff -r set new
    done
    ((kills > 10))
    [[ -z $(find . -name '.?*') ]]
}
