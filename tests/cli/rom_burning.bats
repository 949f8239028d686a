#!/usr/bin/env bats
# romtool burn, verify and read, on simulated chips and through a stand-in for minipro.

load common

PART=minipro:M2764A@DIP28

plug_in_minipro() {
    mkdir bin scratch
    ln -s "$ROOT/tests/support/minipro" bin/
    export PATH=$PWD/bin:$PATH SOCKET=$PWD/socket TMPDIR=$PWD/scratch
    noise 8192 >rom.bin
}

# A 27256 in socket 12 and a 2764 in socket 13.
build_set() {
    printf 'S106C1007ECD03EA\nS903C1003B\n' >warm.s19
    romtool promdisk build -o set warm.s19 --flex warm.s19
}

@test "a simulated chip is burnt, verified and read back" {
    noise 1000 >rom.bin
    romtool burn rom.bin --programmer sim:chip --chip 2764
    romtool verify rom.bin --programmer sim:chip
    romtool read -o dump.hex --programmer sim:chip
    romtool convert rom.bin - --chip 2764 | cmp - chip
    romtool diff dump.hex chip
    poke chip 0x1234 fb
    run -1 romtool verify rom.bin --programmer sim:chip
    shows "1234  FF  FB"
}

@test "an EPROM takes more zeros, but no one without erasing" {
    printf '\xF0' >first.bin
    printf '\x30\x55' >more.bin
    printf '\x30\x57' >other.bin
    romtool burn first.bin -p sim:chip --chip 2716
    romtool burn more.bin -p sim:chip
    cp chip before
    run -2 romtool burn other.bin -p sim:chip
    shows "0001 holds 55, which cannot become 57"
    shows erase
    cmp chip before
}

@test "a PROM's fuses only blow, in the direction of its type" {
    printf '\x01' >one.bin
    printf '\x03' >three.bin
    romtool burn one.bin -p sim:signetics --chip 82S131
    romtool burn three.bin -p sim:signetics
    run -2 romtool burn one.bin -p sim:signetics
    shows "take a new chip"
    romtool burn one.bin -p sim:harris --chip 7621
    run -2 romtool burn three.bin -p sim:harris --chip 7621
}

@test "a simulated chip of no type, of another type or too small is refused" {
    noise 3000 >rom.bin
    run -2 romtool burn rom.bin -p sim:chip
    shows --chip
    run -2 romtool burn rom.bin -p sim:chip --chip 2716
    shows "do not fit"
    [[ ! -e chip ]]
    run -2 romtool burn rom.bin -p sim:rom.bin
    shows "not a simulated chip"
    romtool burn rom.bin -p sim:chip --chip 2732
    run -2 romtool verify rom.bin -p sim:chip --chip 2764
    shows "is a 2732, not a 2764"
    run -2 romtool burn rom.bin -p willem
    shows minipro:PART
}

@test "minipro reads, writes a whole chip and reads back, and writes nothing twice" {
    plug_in_minipro
    head -c 100 rom.bin >short.bin
    romtool convert short.bin short.hex --base 0xE000
    romtool burn short.hex -p $PART
    cmp -n 100 socket rom.bin
    [[ $(xargs <socket.log) == "M2764A@DIP28 -r M2764A@DIP28 -w M2764A@DIP28 -r" ]]
    run -0 romtool burn short.hex -p $PART
    shows "holds this already"
    noise 100 2 >other.bin
    run -2 romtool burn other.bin -p $PART
    [[ $(grep -c -- -w socket.log) == 1 ]]
    rmdir scratch
}

@test "a used EEPROM is erased and burnt, and a used EPROM of its size is refused" {
    plug_in_minipro
    noise 100 2 >other.bin
    for part in W27C512@DIP28 'AT28C64 --chip 2764'; do
        read -ra words <<<"minipro:$part"
        rm -f socket
        romtool burn rom.bin -p "${words[@]}"
        run -0 romtool burn other.bin -p "${words[@]}"
        shows "has been erased"
        cmp -n 100 socket other.bin
    done
    run -2 romtool burn rom.bin -p $PART --chip W27C64
    shows "erase the chip first"
    run -2 romtool burn rom.bin -p minipro:AT28C64 --chip 2764 --minipro-option=-e
    rm socket
    FAULT=unplugged-later run -2 romtool burn rom.bin -p minipro:W27C512@DIP28
    shows "minipro says: IO error"
    romtool burn rom.bin -p sim:chip --chip W27C512
    run -2 romtool burn other.bin -p sim:chip --chip M27C512
    romtool burn other.bin -p sim:chip --chip W27C512
    romtool convert other.bin - --chip 27512 | cmp - chip
}

@test "a binary that minipro would take for a hex file is burnt as it is" {
    plug_in_minipro
    for start in '3a 0d' '0d 0a 3a 41 42 0a' '53 31 0d'; do
        read -ra bytes <<<"$start"
        rm -f socket
        poke rom.bin 0 "${bytes[@]}"
        romtool burn rom.bin -p $PART
        cmp socket rom.bin
    done
}

@test "the part name reaches minipro as typed, never a shell" {
    plug_in_minipro
    # shellcheck disable=SC2016
    part='2764 $(touch ran); touch ran'
    run -2 romtool burn rom.bin -p "minipro:$part"
    shows "Device $part not found!"
    [[ ! -e ran ]]
    run -2 romtool burn rom.bin -p minipro:AT28C64
    shows --chip
    romtool burn rom.bin -p minipro:AT28C64 --chip 2764
}

@test "each failure of minipro is told in its words, and leaves no file" {
    plug_in_minipro
    while IFS='|' read -r fault message; do
        FAULT=$fault run -2 romtool burn rom.bin -p $PART
        shows "$message"
        lacks Firmware
    done <<'END'
unplugged|minipro says: No programmer found.
other-chip|Invalid Chip ID: expected 0x2008
crash|ended by signal 9
no-dump|minipro left no dump
short-dump|gave 100 bytes, but a 2764 has 8192
overcurrent|minipro says: Overcurrent protection!
END
    [[ $(grep -c -- -w socket.log) == 1 && $(tail -1 socket.log) == *-w ]]
    FAULT=other-chip romtool burn rom.bin -p $PART --minipro-option=-y
    run -2 env PATH=/nowhere "$(command -v romtool)" read -o dump.bin -p $PART
    shows "cannot start minipro"
    [[ ! -e dump.bin ]]
    rmdir scratch
}

@test "a cell that will not take is listed from the chip itself" {
    plug_in_minipro
    poke rom.bin 0x200 00
    FAULT=dead-cell run -1 romtool burn rom.bin -p $PART
    shows "Verification failed"
    shows "0200  00  FF"
}

@test "read warns of a blank chip and of readings that differ" {
    plug_in_minipro
    run -0 romtool read -o blank.bin -p $PART
    shows "every byte is FF"
    FAULT=flaky run -1 romtool read -o flaky.bin -p $PART
    shows "a second reading differs"
    [[ -s flaky.bin ]]
}

@test "minipro reads a bipolar PROM but is never asked to burn one" {
    plug_in_minipro
    romtool hru2 build -o hru2.bin
    run -2 romtool burn hru2.bin -p minipro:82S131
    shows "minipro cannot program bipolar PROMs"
    shows "romtool convert hru2.bin prom.hex --chip 82S131"
    [[ ! -e socket.log ]]
    LC_ALL=C tr '\000-\017' '\360-\377' <hru2.bin >socket
    romtool verify hru2.bin -p minipro:82S131
}

@test "a set is burnt socket by socket, each after a prompt" {
    plug_in_minipro
    build_set
    mkdir socket
    run -2 romtool burn set -p $PART
    shows "eprom12.bin: no part is named for this 27256"
    run -2 romtool burn set -p $PART -p minipro:M27256@DIP28 </dev/null
    [[ ! -e socket.log ]]
    run -2 romtool burn set -p $PART -p minipro:M27256@DIP28 <<<$'\nq'
    shows "Socket 13, chip 1 of 2: a 2764"
    shows "stopped at socket 12"
    cmp socket/M2764A@DIP28 set/eprom13.bin
    romtool burn set -p $PART -p minipro:M27256@DIP28 <<<$'s\n'
    cmp socket/M27256@DIP28 set/eprom12.bin
    romtool verify set --socket 13 -p $PART
}

@test "a terminal shows minipro's progress" {
    plug_in_minipro
    run -0 env TERM=xterm script -qec "romtool burn rom.bin -p $PART" /dev/null
    shows "reading ["
}

@test "simulated chips of a set are a set again, and a broken set needs --force" {
    build_set
    romtool burn set -p sim:chips
    diff -r set chips
    tar czf set.tgz set
    romtool verify set.tgz -p sim:chips
    poke set/eprom12.bin 0 10
    run -1 romtool verify set -p sim:chips
    shows "0000  10  11"
    run -2 romtool burn set -p sim:chips
    shows "would not work"
    romtool burn set -p sim:chips --force
}
