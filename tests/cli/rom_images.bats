#!/usr/bin/env bats
# romtool info, convert, split, join and diff.

load common

# change_bytes EXPRESSION: filters bytes through awk, in which byte[] has them all and i is the place.
change_bytes() {
    od -An -v -tu1 -w1 | LC_ALL=C awk "{ byte[NR - 1] = \$1 } END { for (i = 0; i < NR; i++) printf \"%c\", $1 }"
}

@test "every ROM of the corpus is identified, with its checksums and no warning" {
    needs_corpus
    while IFS=$'\t' read -r file size sha1 _; do
        machine=${file#roms/}
        run -0 romtool info --json "$CORPUS/$file"
        shows "\"size\":$size,"
        shows "\"sha1\":\"$sha1\""
        shows "\"machine\":\"${machine%%/*}\""
        shows '"warnings":[]'
    done < <(grep ^roms/ "$CORPUS/MANIFEST.tsv")
}

@test "info finds known chips inside a larger file, in a hex file and behind idle lines" {
    romtool hru2 build -o hru2.bin
    noise 512 | cat - hru2.bin >both.bin
    romtool convert both.bin both.hex --base 0x8000
    run -0 romtool info both.hex
    shows "at 8200-83FF"
    shows "HRU II"
    change_bytes "byte[i] + 240" <hru2.bin >idle.bin
    run -0 romtool info idle.bin
    shows "HRU II"
    lacks warning
}

@test "info gives the published check values" {
    printf 123456789 >check.bin
    run -0 romtool info check.bin
    shows cbf43926
    shows f7c3bc1d808e04732adf679965ccc34ca7ae3441
    shows "477 (16 bits: 01DD, 8 bits: DD)"
}

@test "info names each sign of a bad read, and none in a good one" {
    noise 2048 >good.bin
    run -0 romtool info good.bin
    lacks warning
    while IFS='|' read -r expression message; do
        change_bytes "$expression" <good.bin >bad.bin
        run -0 romtool info bad.bin
        shows "$message"
        [[ $(grep -c warning <<<"$output") == 1 ]]
    done <<'END'
255|every byte is FF
byte[i % 512]|the same 512 bytes come 4 times
byte[i - int(i / 32) % 2 * 32]|address line A5
byte[i] - int(byte[i] / 8) % 2 * 8|data line D3 is always 0
byte[i] % 128 + 128|data line D7 is always 1
byte[i] - byte[i] % 2 + int(byte[i] / 2) % 2|data lines D0 and D1 always agree
END
}

@test "info goes through folders and archives, and on past a bad file" {
    mkdir roms
    romtool hru2 build -o roms/hru2.bin
    : >roms/empty.bin
    tar czf roms.tgz roms
    run -1 romtool info roms.tgz
    shows "empty.bin: the file is empty"
    shows "HRU II"
    run -2 romtool info missing.bin
}

@test "convert places, crops and fills" {
    printf 'S1050102414274\nS104010643B1\nS9\n' >in.s19
    romtool convert in.s19 plain.bin
    [[ $(peek plain.bin 0 99) == "41 42 ff ff 43" ]]
    romtool convert in.s19 based.bin --base 100h --fill 0
    [[ $(peek based.bin 0 99) == "00 00 41 42 00 00 43" ]]
    romtool convert in.s19 cropped.bin --range 0x101-0x102
    [[ $(peek cropped.bin 0 99) == "ff 41" ]]
    romtool convert plain.bin part.s19 --base 0x102 --range 0x106-0x200
    grep -qx S104010643B1 part.s19
    run -2 romtool convert in.s19 out.bin --base 0x103
    shows "the data at 0102 lies below the base address 0103"
    run -2 romtool convert in.s19 out.bin --range 0-0xFF
    shows "nothing lies in 0000-00FF"
}

@test "convert pads or repeats up to every chip" {
    noise 1000 >data.bin
    romtool convert data.bin unit.bin --chip 2708
    [[ $(peek unit.bin 1022 9) == "ff ff" ]]
    size=2048
    for chip in 2716 2732A 27C64 M27128A@DIP28 32K 27512; do
        romtool convert data.bin padded.bin --chip $chip --force
        cmp padded.bin <(cat data.bin && head -c $((size - 1000)) /dev/zero | tr '\0' '\377')
        romtool convert data.bin repeated.bin --chip $chip --repeat --force
        cmp repeated.bin <(for ((i = 0; i < size; i += 1024)); do cat unit.bin; done)
        size=$((2 * size))
    done
}

@test "data that does not fit the chip is an error, never dropped" {
    noise 2049 >data.bin
    run -2 romtool convert data.bin out.hex --chip 2716
    shows "data.bin: 2049 bytes do not fit a 2716, which holds 2048: 1 too many"
    run -2 romtool convert data.bin out.hex --chip 82S131 --range 0-511
    shows "does not fit the four bits"
    run -2 romtool convert data.bin out.hex --chip 2765
    shows "did you mean 2764"
    [[ ! -e out.hex ]]
}

@test "from hex to hex, a base moves the data, its gaps and its entry point" {
    printf 'S1050102414274\nS104010643B1\nS9030103F8\n' >in.s19
    romtool convert in.s19 moved.s19 --base 0x8000
    [[ $(grep -v ^S0 moved.s19 | xargs) == "S10580004142F7 S10480044334 S90380017B" ]]
    romtool convert in.s19 part.hex --range 0x104-0x1FF --base 0
    grep -qx :0100020043BA part.hex
    run -2 romtool convert in.s19 high.hex --base 0xFFFFFFFE
}

@test "an end record that counts a byte too many is read, unless its checksum is wrong too" {
    for end in S9040000FB S9040000FC S805000000FA; do
        printf 'S106010041424332\n%s\n' $end >in.s19
        run -0 romtool convert in.s19 - --to bin
        [[ $output == ABC ]]
    done
    printf 'S106010041424332\nS9040100FA\n' >in.s19
    romtool convert in.s19 - --to srec | grep -qx S9030100FB
    printf 'S106010041424332\nS9040100F0\n' >in.s19
    run -2 romtool convert in.s19 out.bin
}

@test "a PROM is padded with unblown fuses, and a start within a chip gets a warning" {
    printf 'S10401020AEE\nS9\n' >in.s19
    run -0 romtool convert in.s19 out.bin --chip 82S131
    shows "give --base 0x0000"
    [[ $(peek out.bin 0 2) == "0a 00" ]]
}

@test "nothing is replaced without --force" {
    noise 4096 >rom.bin
    echo precious >rom-1.bin
    run -2 romtool convert rom.bin rom-1.bin
    shows --force
    run -2 romtool split rom.bin --chip 2716
    [[ $(<rom-1.bin) == precious && ! -e rom-0.bin ]]
}

@test "join undoes each kind of split" {
    noise 4097 >rom.bin
    romtool split rom.bin --even-odd
    romtool join rom-even.bin rom-odd.bin --even-odd -o - | cmp - rom.bin
    romtool split rom.bin --nibbles -o n.hex
    romtool join n-low.hex n-high.hex --nibbles -o - | cmp - rom.bin
    run -0 romtool split rom.bin --chip 2716 -o c.s19
    [[ $output == $'c-0.s19\nc-1.s19\nc-2.s19' ]]
    romtool join c-?.s19 -o whole.bin
    [[ $(stat -c %s whole.bin) == 6144 ]]
    cmp -n 4097 whole.bin rom.bin
}

@test "even bytes and low nibbles come first" {
    printf '\x12\x34\x56' >rom.bin
    romtool split rom.bin --even-odd
    romtool split rom.bin --nibbles --chip 82S131
    [[ $(peek rom-even.bin 0 9) == "12 56" && $(peek rom-odd.bin 0 9) == 34 ]]
    [[ $(peek rom-low.bin 0 4) == "02 04 06 00" && $(peek rom-high.bin 0 4) == "01 03 05 00" ]]
    run -2 romtool join rom.bin rom.bin --nibbles -o out.bin
    shows "would be lost"
    run -2 romtool join rom.bin rom-odd.bin --even-odd -o out.bin
    shows "differ in size"
}

@test "join keeps the addresses of hex files that come in order" {
    printf 'S104010041B9\nS9\n' >first.s19
    printf 'S104010243B5\nS9\n' >second.s19
    romtool join first.s19 second.s19 -o both.bin
    [[ $(peek both.bin 0 9) == "41 ff 43" ]]
    run -0 romtool join second.s19 first.s19 -o other.bin
    shows "first.s19: its data is moved from 0100 to 0103"
}

@test "diff compares across formats and lists addresses, bytes and lines" {
    printf ABCD >rom.bin
    romtool convert rom.bin rom.hex --base 0xF800
    run -0 romtool diff rom.hex rom.bin
    poke rom.bin 2 47
    run -1 romtool diff rom.hex rom.bin
    shows "at 1 of 4 addresses; 0 became 1 in D2"
    shows "F802  43  47"
    run -1 romtool diff rom.hex rom.bin --json
    shows '"differences":[{"address":63490,"first":67,"second":71}]'
    run -0 romtool diff rom.hex rom.bin --range 0xF800-0xF801
    printf AB >short.bin
    run -1 romtool diff rom.bin short.bin
    shows "4 and 2 bytes"
}
