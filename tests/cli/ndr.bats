#!/usr/bin/env bats
# The NDR computer in testboot. The guest programs are in ndr/.

load common

SIDE=5120

assemble() {
    needs_program z80asm
    z80asm -I "$BATS_TEST_DIRNAME/ndr" -o "$1.bin" "$BATS_TEST_DIRNAME/ndr/$1.asm"
}

# overlay FILE OFFSET: writes standard input there.
overlay() {
    dd of="$1" bs=4096 oflag=seek_bytes seek="$2" conv=notrunc status=none
}

# boot_disk PROGRAM: disk.img, with the text that the boot sectors fetch.
boot_disk() {
    assemble "$1"
    cpmfs format disk.img --type nkc-800k
    overlay disk.img 0 <"$1.bin"
    printf 'Loaded!\0' | overlay disk.img $((4 * SIDE - 8))
}

# cpm_disk: disk.img, with Digital Research's CCP and BDOS on our BIOS.
cpm_disk() {
    needs_corpus
    boot_disk cpm_system
    tail -c +129 "$CORPUS/cpm/dri-cpm22.dsk" | head -c 5632 >system.bin
    head -c 4096 system.bin | overlay disk.img 1024
    tail -c +4097 system.bin | overlay disk.img $((2 * SIDE))
}

grundprogramm() {
    needs_corpus
    run testboot --rom "$CORPUS/roms/ndr/nkc_full_32k.bin" "$@"
}

@test "the Grundprogramm reaches its menu" {
    grundprogramm --expect RDK-Grundprogramm --screenshot menu.png
    [[ $status == 0 ]]
    shows $'(C)1983 Rolf-Dieter Klein\nRDK-Grundprogramm\n1 = aendern\n2 = starten'
    [[ $(peek menu.png 16 8) == '00 00 04 00 00 00 03 00' ]]
}

@test "BASIC answers, and its text is read once though it draws two pages and scrolls" {
    grundprogramm --run 2 --run 4000 --run C --run 'PRINT 6*7' --expect 42 \
        --run 'FOR I=1 TO 40:PRINT I*1001:NEXT' --run 'FOR I=1 TO 30:PRINT "SAME":NEXT'
    [[ $status == 0 ]]
    shows $'>PRINT 6*7\n 42\no.k.'
    shows "$(seq -f ' %g' 1001 1001 40040)"
    [[ $(grep -c '^ 1001$' <<<"$output") == 1 && $(grep -c '^SAME$' <<<"$output") == 30 ]]
}

@test "a running BASIC program is not taken for one that waits" {
    grundprogramm --seconds 10 --run 2 --run 4000 --run C --run '10 GOTO 10' --run RUN
    [[ $status == 1 ]]
    shows 'out of time'
}

@test "the Grundprogramm's companions are found in any files, and may be missing" {
    needs_corpus
    mkdir roms
    head -c 8192 "$CORPUS/roms/ndr/nkc_full_32k.bin" >roms/b
    tail -c 8192 "$CORPUS/roms/ndr/nkc_full_32k.bin" >roms/a
    testboot --rom roms --run 2 --run 6000 --expect 'Debugger V2.0'
}

@test "a boot sector loads and prints through the monitor" {
    boot_disk boot_by_monitor
    run -0 testboot disk.img --expect 'Loaded!' --run paper --printer out.txt
    shows 'built-in'
    [[ $(<out.txt) == $'paper\r' ]]
}

@test "a boot sector loads and prints by driving the cards, with interrupts" {
    boot_disk boot_by_card
    testboot disk.img --expect 'Loaded!' --run paper --printer out.txt
    [[ $(<out.txt) == $'paper\r' ]]
}

@test "FLOMON's floppy key is pressed unasked, and only for a disk" {
    assemble menu_rom
    boot_disk boot_by_card
    run -0 testboot --rom menu_rom.bin disk.img --expect 'Loaded!'
    shows '1 = Floppy'
    run -0 testboot --rom menu_rom.bin
    lacks 'Loaded!'
}

@test "FLOMON's menu finds the Grundprogramm in bank 14" {
    needs_corpus
    assemble menu_rom
    grundprogramm --rom menu_rom.bin --run 3
    [[ $status == 0 ]]
    shows RDK-Grundprogramm
}

@test "a sector that the loader cannot read is named, whichever monitor runs" {
    assemble menu_rom
    boot_disk boot_by_card
    poke disk.img 10 06 # the number of the sector that it loads
    for firmware in --builtin --rom=menu_rom.bin; do
        run -1 testboot "$firmware" disk.img
        shows 'disk error'
        shows 'track 1 side 1 sector 6'
    done
}

@test "a boot sector that halts, returns or runs wild has crashed" {
    cpmfs format disk.img --type nkc-800k
    poke disk.img 0 00 76
    run -1 testboot disk.img
    shows 'HALT at FC01'
    poke disk.img 1 c9
    run -1 testboot disk.img
    shows 'fell back into the monitor'
    poke disk.img 1 af d3 c8 c7
    run -1 testboot disk.img
    shows 'empty memory'
}

@test "a data disk and 68000 boot code are reported as such" {
    assemble menu_rom
    cpmfs format disk.img --type nkc-800k
    run -1 testboot disk.img
    shows 'data disk'
    poke disk.img 0 4e 71
    run -1 testboot --rom menu_rom.bin disk.img
    shows '68000 boot code'
}

@test "each real disk is reported as what it is" {
    needs_corpus
    while read -r disk kind; do
        run -1 testboot "$CORPUS/$disk" --rom "$CORPUS/roms"
        shows "$kind"
    done <<'END'
ndr/NKC1CPM68K.img 68000 boot code
ndr/NKC8CPM68K.img 68000 boot code
ndr/NKC3CPM68K.img data disk
ndr/NKC6CPM68K.img data disk
foreign/jadossys.raw JADOS disk
END
}

@test "CP/M runs its own programs on the monitor, and saves only with --write" {
    cpm_disk
    cpmfs cp "$CORPUS/cpm/dri-cpm22.dsk" disk.img STAT.COM
    cp disk.img before.img
    testboot disk.img --run 'SAVE 9 NEW.COM' --run 'STAT NEW.COM' --expect '18 '
    cmp disk.img before.img
    testboot disk.img --write --run 'SAVE 9 NEW.COM'
    [[ $(cpmfs cat disk.img NEW.COM | wc -c) == 2304 ]]
}

@test "the BDOS reads every file of a real disk as the library does" {
    cpm_disk
    noise 70000 >big.bin
    cpmfs put disk.img big.bin --user 3
    run -0 testboot disk.img "$CORPUS/ndr/NKC1CPM68K.img" --verify-files
}

@test "with no CP/M there is no BDOS to verify files" {
    boot_disk boot_by_monitor
    echo text >notes.txt
    cpmfs put disk.img notes.txt
    run ! testboot disk.img --verify-files
    shows 'no BDOS'
}

@test "no boot with a ruined sector passes unless CP/M's prompt came, whichever monitor runs" {
    assemble menu_rom
    cpm_disk
    local failures=0
    for sector in 0 1 2 3 4 10 11; do
        cp disk.img ruined.img
        noise 1024 $((sector + 1)) | overlay ruined.img $((sector * 1024))
        for firmware in --builtin --rom=menu_rom.bin; do
            run testboot "$firmware" --machine ndr ruined.img --seconds 5
            if ((status == 0)); then
                shows 'A>'
            else
                ((status == 1 && ++failures))
            fi
        done
    done
    ((failures >= 8))
}

@test "a run through zeroed RAM is a crash" {
    cpmfs format disk.img --type nkc-800k
    poke disk.img 0 c3 f0 1f # JP 1FF0h
    run -1 testboot disk.img
    shows "crash: ran into empty memory at \$2000"
}
