#!/usr/bin/env bats
# EPROM sets on the emulated DC4 card: under FLEX, with FLEX in socket 13, and with no FLEX at all.
# shellcheck disable=SC2016,SC2046 # $ starts a hex number; hex_of gives a word for each byte

load common
load epcuf

@test "a command runs from the monitor's own prompt, with or without the disk that it came from" {
    greeter HELLO.CMD 'HELLO FROM EPROM'
    flexfs format work.dsk --type flex-35x10
    flexfs put work.dsk HELLO.CMD
    romtool promdisk build -o set work.dsk
    run -0 testboot --promdisk set --run hello --expect 'HELLO FROM EPROM'
    run -0 testboot --promdisk set work.dsk --run 0.HELLO.CMD --expect 'HELLO FROM EPROM'
    run -0 testboot --promdisk set --run HELL --expect 'NOT FOUND'
    run -0 testboot --promdisk set --run EPCAT:HELLO
    [[ $output =~ HELLO.CMD\ +12\ +1D50\ +C100\ +C119\ +C100\ +26.*HELLO\ FROM ]]
}

@test "the verdict says what the built-in monitor did that a real EPCUF would not" {
    greeter HELLO.CMD HELLO
    romtool promdisk build -o set HELLO.CMD
    run -0 testboot --promdisk set --run EPCAT --expect HELLO.CMD
    shows --epcat
    romtool promdisk add set --epcat
    run -0 testboot --promdisk set --run EPCAT --expect HELLO.CMD
    lacks --epcat
    needs_corpus
    run -0 testboot --promdisk set "$FLEX_9_1" --run HELLO
    shows "takes FLEX-PO"
    run -0 testboot --promdisk set "$FLEX_9_1" --run CAT
    lacks FLEX-PO
}

@test "the prompt's calls read arguments and print numbers as FLEX's do" {
    # INDEC; STX $00; GETHEX; TFR X,D; ADDD $00; STD $00; PCRLF; LDX #0; LDB #1; OUTDEC; LDX #0;
    # OUTADR; NXTCH; PUTCHR; LDX #0; OUTHEX; WARMS
    program SUM.CMD bd cd 48 bf 00 00 bd cd 42 1f 10 f3 00 00 fd 00 00 bd cd 24 8e 00 00 c6 01 \
        bd cd 39 8e 00 00 bd cd 45 bd cd 27 bd cd 18 8e 00 00 bd cd 3c 7e cd 03
    romtool promdisk build -o set SUM.CMD
    run -0 testboot --promdisk set --run 'SUM  1000,FF   X' --expect ' 125504E7X04'
    if [[ -d $CORPUS ]]; then
        run -0 testboot --promdisk set "$FLEX_9_1" --run 'SUM  1000,FF   X' --expect ' 125504E7X04'
    fi
}

@test "the entry points of the EPCUF's manual work" {
    # LDX #text; JSR PSTRNG; LDX #text; JSR PDATA; JSR INCH; JSR OUTCH; JSR INCHE; JSR PCRLF; WARMS
    program ASK.CMD 8e c1 1b bd f6 f0 8e c1 1b bd f6 fd bd f9 6a bd f0 22 bd f9 a1 bd f6 f4 \
        7e cd 03 3f 04
    romtool promdisk build -o set ASK.CMD
    run -0 testboot --promdisk set --run ASK --run AB
    shows '??AB'
}

@test "a command that needs files says that it needs FLEX" {
    program OPEN.CMD bd d4 06 7e cd 03
    romtool promdisk build -o set OPEN.CMD
    run -1 testboot --promdisk set --run OPEN
    shows "needs FLEX's file system"
    shows --flex
}

@test "a card without its mark is passed by" {
    greeter HELLO.CMD HELLO
    romtool promdisk build -o set HELLO.CMD
    poke set/eprom12.bin 0 10
    run -1 testboot --promdisk set
    shows '$11'
}

@test "a catalogue entry that leads into erased EPROM ends in a verdict" {
    greeter HELLO.CMD HELLO
    romtool promdisk build -o set HELLO.CMD
    poke set/eprom12.bin 0x7807 50 00
    run -1 testboot --promdisk set --run HELLO
    shows 'HELLO in socket 12 at $5000'
    run -0 testboot --promdisk set --run EPCAT --expect DAMAGED
}

@test "APPEND and BUILD lie where the manual's EPCAT listing has them" {
    needs_corpus
    flexfs get "$FLEX_9_1" APPEND.CMD BUILD.CMD
    romtool promdisk build -o set APPEND.CMD BUILD.CMD
    run -0 testboot --promdisk set --run EPCAT
    [[ $output =~ APPEND.CMD\ +12\ +1D50\ +C100\ +C313\ +C100\ +532 ]]
    [[ $output =~ BUILD.CMD\ +12\ +1F6A\ +C100\ +C1B9\ +C100\ +186 ]]
}

@test "CAT, renamed and only in EPROM, runs from each real FLEX's prompt" {
    needs_corpus
    for system in "$FLEX_9_1" "$FLEX_2_8" "$FLEX_3_0"; do
        rm -rf set
        flexfs cat "$system" CAT.CMD >KATALOG8.CMD
        romtool promdisk build -o set KATALOG8.CMD
        run -0 testboot "$system" --promdisk set --run 'katalog8 0' --expect 'SECTORS LEFT' \
            --run 'CAT 0' --expect 'SECTORS LEFT'
        run -1 testboot "$system" --run 'KATALOG8 0' --expect 'SECTORS LEFT'
    done
}

@test "a command in EPROM goes before the disk's, from STARTUP.TXT too" {
    copy_from_corpus flex/neil-flex64v3system.dsk system.dsk
    greeter CAT.CMD 'THE OTHER CAT'
    romtool promdisk build -o set CAT.CMD
    flexfs autostart system.dsk CAT --force
    run -0 testboot system.dsk --promdisk set --expect 'THE OTHER CAT'
    lacks 'SECTORS LEFT'
}

@test "CAT runs across the end of a chip into one of another size" {
    needs_corpus
    flexfs cat "$FLEX_9_1" CAT.CMD >KAT.CMD
    filler BIG.CMD $((0x7800 - 0x1D50 - 6))
    filler SMALL.CMD $((0x2000 - 300))
    romtool promdisk build -o set BIG.CMD SMALL.CMD KAT.CMD --socket 11=2764 --socket 10=27128
    run -0 testboot --promdisk set --run EPCAT
    [[ $output =~ KAT.CMD\ +11\ +1E ]]
    run -0 testboot "$FLEX_9_1" --promdisk set --run KAT --expect 'SECTORS LEFT = 5' --verify-files
    rm set/eprom10.bin
    run ! testboot "$FLEX_9_1" --promdisk set --run KAT --expect 'SECTORS LEFT = 5'
}

@test "a foreign FLEX boots from socket 13 and runs CAT from EPROM on a disk with no system" {
    needs_corpus
    flexfs format data.dsk --type flex-80x36
    noise 3000 >DATA.BIN
    flexfs put data.dsk DATA.BIN
    flexfs cat "$FLEX_9_1" CAT.CMD >KAT.CMD
    from_socket_13() {
        rm -rf set
        flexfs cat "$1" "$2" >system.bin
        romtool promdisk build -o set KAT.CMD --flex system.bin
        run -0 testboot --promdisk set data.dsk --run 'KAT 0' --expect 'SECTORS LEFT = 2832' \
            --verify-files
        shows "the monitor's drivers"
    }
    from_socket_13 "$FLEX_9_1" FLEX.COR
    from_socket_13 "$FLEX_9_1" FLEX.SYS
    from_socket_13 "$FLEX_2_8" FLEX.COR
    from_socket_13 "$FLEX_3_0" FLEX64.SYS
    run -0 testboot --promdisk set
    shows '+++'
}

@test "the self-test passes a sound machine and names each chip" {
    greeter HELLO.CMD HELLO
    romtool promdisk build -o set HELLO.CMD
    run -0 testboot --machine epcuf --self-test --promdisk set
    shows 'DAT: ok'
    shows 'Memory: ok, 1024K'
    shows 'Socket 11: empty'
    sum=$(od -An -v -tu1 -w1 set/eprom12.bin | awk '{ sum += $1 } END { printf "%04X", sum % 65536 }')
    shows "Socket 12: ok, 27256, sum \$$sum"
    poke set/eprom12.bin 0x7FFE c0
    run -1 testboot --machine epcuf --self-test --promdisk set
    shows 'Socket 12: FAILED'
}
