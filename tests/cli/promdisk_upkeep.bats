#!/usr/bin/env bats
# Keeping a set up: removing and replacing, other sources, EPCAT, and what a real EPCUF needs of it.
# shellcheck disable=SC2016 # $ starts a hex number

load common
load epcuf

# command_file FILE SIZE [SEED]: a program of that many bytes, which loads and starts at 0100.
command_file() {
    noise "$2" "${3:-$2}" | romtool convert /dev/stdin - --type bin --to hex --base 0x100 |
        sed 's/^:00000001FF/:00010001FE/' >"$1"
}

names() {
    romtool promdisk ls "$1" | awk 'NR > 1 { print $1 }' | xargs
}

# The rows of a listing, however they are spaced.
rows() {
    grep '\.CMD ' | xargs -L1
}

# ONE is in socket 12, TWO begins socket 11, THREE goes on into socket 10.
build_three() {
    command_file one.hex 20000
    command_file two.hex 5000
    command_file three.hex 6000
    romtool promdisk build -o set one.hex two.hex three.hex --chip 2764 "$@"
    cp -r set before
}

make_old() {
    poke "$1/eprom12.bin" 0xE30 c1 00 c1 05 c1 00 bd fd c4 7e cd 03
}

@test "removing a command needs socket 12 erased, and leaves the other chips alone" {
    build_three
    run -0 romtool promdisk rm set two
    [[ $(xargs <<<"$output") == "eprom12.bin socket 12 27256 erase, then burn" ]]
    [[ $(names set) == "ONE.CMD THREE.CMD" ]]
    cmp set/eprom11.bin before/eprom11.bin
    romtool promdisk get set THREE -C after
    romtool promdisk get before THREE
    cmp THREE.CMD after/THREE.CMD
    run -0 romtool promdisk verify set
    [[ $output == "set: sound" ]]
}

@test "chips that are left with no command go, and undoing an add gives the earlier set" {
    build_three
    run -0 romtool promdisk rm set THREE.CMD --json
    [[ ${lines[0]} == *'"socket":12'*'"erase":true'* && ${lines[1]} == *'"socket":10'*take-out* ]]
    run -0 romtool promdisk verify set
    [[ $output == "set: sound" ]]
    command_file sysmon.hex 100
    romtool promdisk add set sysmon.hex --epcat
    romtool promdisk rm set 't[!a-m]*' sysmon 'e?cat.*'
    romtool promdisk build -o one one.hex
    diff -r set one
    romtool promdisk build -o both one.hex sysmon.hex --flex two.hex
    romtool promdisk rm both SYSMON FLEX.SYS
    diff -r both one
}

@test "a name that the set lacks stops the removal of all" {
    build_three
    run -2 romtool promdisk rm set ONE FOUR
    shows "no command matches 'FOUR'"
    diff -r set before
}

@test "replacing keeps a command's place in the catalogue, and says what each chip needs" {
    build_three
    run -2 romtool promdisk add set two.hex
    shows --replace
    run -0 romtool promdisk add set two.hex --replace
    [[ -z $output ]]
    command_file two.hex 4000
    run -0 romtool promdisk add set two.hex --replace
    [[ ${lines[0]} == eprom12*"erase, then burn" && ${lines[1]} == eprom10*"without erasing" ]]
    [[ $(names set) == "ONE.CMD TWO.CMD THREE.CMD" ]]
    romtool promdisk get set TWO
    romtool promdisk build -o alone two.hex
    romtool promdisk get alone -C out
    cmp TWO.CMD out/TWO.CMD

    romtool burn before -p sim:chips </dev/null
    romtool burn set -p sim:chips --socket 10
    run -2 romtool burn set -p sim:chips --socket 12
}

@test "the room of removed commands is won back when the card is full" {
    command_file big.hex 40000
    command_file other.hex 40001
    command_file last.hex 17000
    romtool promdisk build -o set big.hex other.hex --chip 2764
    romtool promdisk add set last.hex --chip 2764
    romtool promdisk rm set BIG
    run -0 romtool promdisk add set big.hex --chip 2764
    shows "laid out afresh"
    romtool promdisk build -o fresh other.hex last.hex big.hex --chip 2764
    diff -r set fresh
}

@test "one command comes from a disk, also in an archive, or from a set" {
    greeter A.CMD A
    greeter B.CMD B
    printf '\x02\xc1\x00\x01\x39' >NOSTART.CMD
    flexfs format disk.dsk --type flex-35x10
    flexfs put disk.dsk A.CMD B.CMD NOSTART.CMD
    tar czf disks.tgz disk.dsk
    romtool promdisk build -o both disk.dsk
    romtool promdisk build -o wanted B.CMD
    for source in disk.dsk/B.CMD disk.dsk/b 'disk.dsk/B*' disks.tgz/disk.dsk/b.cmd both/B.CMD; do
        romtool promdisk build -o set "$source" --force
        diff -r set wanted
    done
    run -2 romtool promdisk add set disk.dsk/C.CMD
    shows "disk.dsk: C.CMD"
    run -2 romtool promdisk add set disk.dsk/NOSTART.CMD
    shows "no start address"
    run -2 romtool promdisk add set nowhere/C.CMD
    shows "No such file"
}

@test "a set as a source gives the same set, with its FLEX, its chips and its owner's programs" {
    command_file flex.hex 100
    build_three --flex flex.hex
    poke set/eprom12.bin 0xE36 12 12
    romtool promdisk build -o copy set
    diff -r set copy
    tar czf set.tgz set
    romtool promdisk build -o unpacked set.tgz
    diff -r set unpacked
    romtool promdisk build -o larger set --chip 27256
    [[ $(cd larger && echo *) == "eprom11.bin eprom12.bin eprom13.bin" ]]
    rm set/eprom10.bin
    run -1 diskimg check set
    run -2 romtool promdisk build -o set --force set
    shows damaged
}

@test "what get wrote builds the same set, and FLEX does not become a command" {
    command_file flex.hex 100
    build_three --flex flex.hex
    romtool promdisk get set -C out
    romtool promdisk build -o again out --flex out/FLEX.SYS --chip 2764
    diff -r set again
    romtool promdisk build -o globbed out/* --flex out/FLEX.SYS
    [[ $(names globbed) == "ONE.CMD THREE.CMD TWO.CMD FLEX.SYS" ]]
    run -0 romtool promdisk build -o without out
    shows "give it with --flex"
    [[ $(names without) == "ONE.CMD TWO.CMD THREE.CMD" ]]
}

@test "a set of release 1.0.0 is sound, and the command in its note mends socket 12 alone" {
    build_three
    mv set 'my set'
    make_old 'my set'
    run -0 romtool promdisk verify 'my set'
    [[ ${lines[0]} == "my set: note: "*Ctrl-U* && ${lines[1]} == "my set: sound" ]]
    diskimg check 'my set' | diff - <(echo "$output")
    run -0 bash -c "$(cut -d "'" -f 2 <<<"${lines[0]}")"
    [[ ${lines[0]} == eprom12*"erase, then burn" && ${lines[1]} == eprom11*unchanged ]]
    diff -r 'my set' before
    make_old before
    run -0 romtool promdisk add before --epcat
    shows "without erasing"
    shows Ctrl-U
    run -0 romtool promdisk rm before EPCAT
    lacks Ctrl-U
}

@test "FLEX for the 6800 is refused, and one that would not find the commands gets a warning" {
    needs_corpus
    for system in swtpc68-flex2-35.dsk simh-flex10.dsk/DOS.SYS; do
        run -2 romtool promdisk build -o set --epcat --flex "$CORPUS/flex/$system"
        shows "for the 6800"
    done
    run -0 romtool promdisk build -o set --epcat --flex "$FLEX_9_1"
    shows "commands will not be found"
    run -0 romtool promdisk verify set --json
    shows no-hook
}

@test "a FLEX that calls the monitor's search of the catalogue gets no warning" {
    program hooked.sys bd fc 81
    run -0 romtool promdisk build -o set --epcat --flex hooked.sys
    lacks warning
}

@test "our EPCAT lists what ls does, through segments and across chips" {
    build_three
    # Two segments, of which the first fills socket 10 to its last byte and the second lies lower.
    noise 5358 | romtool convert /dev/stdin - --type bin --to hex --base 0x4000 |
        sed 's/^:00000001FF/:0100100039B6\n:00001001EF/' >longname.hex
    romtool promdisk add set longname.hex --epcat --chip 27128
    [[ $(peek set/eprom09.bin 0 7) == "00 10 00 10 00 10 39" ]]
    testboot --promdisk set --run EPCAT | rows | diff - <(romtool promdisk ls set | rows)
}

@test "a set built from a real disk lists itself under each real FLEX" {
    needs_corpus
    romtool promdisk build -o set "$FLEX_9_1" --epcat --chip 2764
    for system in "$FLEX_9_1" "$FLEX_2_8"; do
        testboot "$system" --promdisk set --run EPCAT | rows | diff - <(romtool promdisk ls set | rows)
    done
}

@test "an EPCAT among the sources stays, unless it is to be replaced" {
    greeter EPCAT.CMD THEIRS
    run -0 romtool promdisk build -o set EPCAT.CMD --epcat
    shows "another EPCAT"
    romtool promdisk add set --epcat --replace
    romtool promdisk build -o ours --epcat
    diff -r set ours
}

@test "the function-key program pulls the monitor's byte and goes back to its key routine" {
    # A monitor that does what DC4BUG does: with B pushed, it loads $0E30 of socket 12 and starts it.
    # At $FA06, where DC4BUG goes on, it prints B and what is on the stack.
    romtool promdisk build -o set --epcat
    head -c 4096 /dev/zero >monitor.rom
    # LDS #$E741; LDD #'O'K; PSHS A; PSHS B; LDB #12; STB $E022; LDY #$0E30; LDX #$E700; LDB #11
    # copy: STY $E020; LDA $E023; STA ,X+; LEAY 1,Y; DECB; BNE copy
    # LDX $E700; LDD $E706; STD ,X; LDD $E708; STD 2,X; LDA $E70A; STA 4,X; JMP [$E704]
    poke monitor.rom 0 10 ce e7 41 cc 4f 4b 34 02 34 04 c6 0c f7 e0 22 10 8e 0e 30 8e e7 00 c6 0b \
        10 bf e0 20 b6 e0 23 a7 80 31 21 5a 26 f2 \
        be e7 00 fc e7 06 ed 84 fc e7 08 ed 02 b6 e7 0a a7 04 6e 9f e7 04
    # PULS A; BSR put; TFR B,A; BSR put; wait: LDA $E008; BRA wait; put: RTS
    poke monitor.rom 0xA06 35 02 8d 09 1f 98 8d 05 b6 e0 08 20 fb 39
    poke monitor.rom 0x80A fa 13
    poke monitor.rom 0xFFE f0 00
    run testboot --machine epcuf --rom monitor.rom --promdisk set --seconds 1
    [[ ${lines[0]} == OK* ]]
}
