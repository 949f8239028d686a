#!/usr/bin/env bats
# flexfs on disks of its own making.

load common
load flex

blank() {
    flexfs format disk.dsk --type "${1:-flex-35x10}" --force
}

@test "a new disk chains its directory and all its data sectors in order" {
    flexfs format disk.dsk --type flex-35x10 --label WORK
    [[ $(stat -c %s disk.dsk) == 89600 ]]
    [[ $(peek disk.dsk $((SIR + 16)) 5) == "57 4f 52 4b 00" ]]
    [[ $(peek disk.dsk "$FREE_LIST" 11) == "01 01 22 0a 01 54 01 02 55 22 0a" ]]
    [[ $(peek disk.dsk "$(sector 0 5)" 2) == "00 06" && $(peek disk.dsk "$(sector 0 10)" 2) == "00 00" ]]
    [[ $(peek disk.dsk "$(sector 1 10)" 2) == "02 01" && $(peek disk.dsk "$(sector 34 10)" 2) == "00 00" ]]
}

@test "251, 252, 253, 504 and 505 bytes take 1, 1, 2, 2 and 3 sectors" {
    blank
    slot=0
    for pair in 251:1 252:1 253:2 504:2 505:3; do
        noise "${pair%:*}" >"f$slot.dat"
        flexfs put disk.dsk "f$slot.dat"
        [[ $(peek disk.dsk $(($(entry $slot) + 17)) 2) == "00 0${pair#*:}" ]]
        same_file disk.dsk "f$slot.dat" "f$slot.dat"
        slot=$((slot + 1))
    done
}

@test "text packs runs of spaces but not a lone one, and expands tabs" {
    blank
    printf 'A B\nA  B\nAB\tC\n%128sX' '' >a.txt
    flexfs put disk.dsk a.txt --text
    [[ $(peek disk.dsk $(($(sector 1 1) + 4)) 21) == \
        "41 20 42 0d 41 09 02 42 0d 41 42 09 06 43 0d 09 7f 20 58 0d 00" ]]
    flexfs cat disk.dsk a.txt --text | cmp - <(expand a.txt && echo)
}

@test "a packed run may be split over two sectors" {
    blank
    printf '%s     y\n' "$(printf 'x%.0s' {1..251})" >a.txt
    flexfs put disk.dsk a.txt --text
    [[ $(peek disk.dsk $(($(sector 1 2) - 1)) 1) == 09 ]]
    flexfs cat disk.dsk a.txt --text | cmp - a.txt
}

@test "year bytes 24 and 124 both read as 2024, and a copy keeps either" {
    blank
    echo text >a.txt
    flexfs put disk.dsk a.txt
    for year in 18 7c; do
        poke disk.dsk $(($(entry 0) + 21)) 03 04 $year
        run -0 flexfs ls -l disk.dsk
        shows 2024-03-04
        flexfs format copy.dsk --type flex-35x10 --force
        flexfs cp disk.dsk copy.dsk
        [[ $(peek copy.dsk $(($(entry 0) + 21)) 3) == "03 04 $year" ]]
    done
}

@test "256 tracks fill to the last sector, and a byte more changes nothing" {
    blank flex-256x10
    noise $((2550 * 252)) >all.dat
    cat all.dat - <<<"" >more.dat
    cp disk.dsk before.dsk
    run -2 flexfs put disk.dsk more.dat
    shows full
    cmp disk.dsk before.dsk
    flexfs put disk.dsk all.dat
    same_file disk.dsk all.dat all.dat
    [[ $(peek disk.dsk "$FREE_LIST" 6) == "00 00 00 00 00 00" ]]
    flexfs rm disk.dsk all.dat
    [[ $(peek disk.dsk "$FREE_LIST" 6) == "01 01 ff 0a 09 f6" ]]
    flexfs check disk.dsk
}

@test "the largest disk takes a file as large as itself" {
    blank flex-256x255
    yes 0123456789 | head -c $((255 * 255 * 252)) >all.dat
    flexfs put disk.dsk all.dat
    flexfs check disk.dsk
    flexfs cat disk.dsk all.dat | cmp - all.dat
}

@test "the directory grows past track 0" {
    blank
    for i in {1..75}; do echo "$i" >"f$i.txt"; done
    flexfs put disk.dsk f*.txt
    [[ $(peek disk.dsk "$(sector 0 10)" 2) == "07 01" ]]
    [[ $(flexfs ls disk.dsk --json | wc -l) == 75 ]]
    same_file disk.dsk f9.txt f9.txt
    flexfs check disk.dsk
}

@test "every shape of disk reopens from every kind of image" {
    noise 9000 >a.dat
    for type in flex-20x7 flex-77x19 flex-40x18 flex-80x36 flex-77x52 flex-35x20 flex-9x68 miniflex; do
        for image in a.dsk a.ima a.flx a.imd; do
            flexfs format $image --type $type --force
            flexfs put $image a.dat
            run -0 flexfs info $image
            shows $type
            flexfs check $image
            flexfs cat $image a.dat | cmp -n 9000 - a.dat
        done
    done
    run -2 flexfs format large.flx --type flex-256x10
    [[ ! -e large.flx ]]
}

@test "MAME reads our IMD images as the same disks" {
    needs_program floptool
    noise 40000 >a.dat
    for type in flex-35x10 flex-40x20 flex-40x18 flex-80x36 flex-77x52; do
        flexfs format disk.ima --type $type --force
        flexfs put disk.ima a.dat
        diskimg convert disk.ima disk.imd --force
        floptool flopconvert imd flex disk.imd mame.dsk
        cmp mame.dsk disk.ima
    done
}

@test "a JVC header and spare sectors survive a write" {
    blank
    { printf '\x0a\x01' && cat disk.dsk && noise 512; } >jvc.dsk
    noise 600 >a.dat
    flexfs put jvc.dsk a.dat
    flexfs put disk.dsk a.dat
    cmp jvc.dsk <(printf '\x0a\x01' && cat disk.dsk && noise 512)
}

@test "a random file gets a map of its runs" {
    blank
    noise 600 >gap.dat
    noise 100 >keep.dat
    flexfs put disk.dsk gap.dat keep.dat
    flexfs rm disk.dsk gap.dat
    noise $((339 * 252)) >big.dat
    flexfs put disk.dsk big.dat --random
    [[ $(peek disk.dsk "$(sector 1 5)" 16) == "01 06 00 00 01 07 ff 1b 02 4f 01 01 03 00 00 00" ]]
    [[ $(peek disk.dsk "$(sector 1 7)" 4) == "01 08 00 01" ]]
    flexfs cat disk.dsk big.dat | cmp -i 504 - big.dat
    flexfs check disk.dsk
}

@test "names that FLEX cannot type are refused" {
    blank
    echo text >a.txt
    for name in 1A.TXT A.1 'A B.TXT' 'A*.TXT' TOOLONGNAME.TXT; do
        run -2 flexfs put disk.dsk a.txt --as "$name"
    done
    flexfs put disk.dsk a.txt --as a-b_1.t1
    [[ $(flexfs ls disk.dsk) == A-B_1.T1 ]]
}

@test "attributes leave the spare bits alone" {
    blank
    echo text >a.txt
    flexfs put disk.dsk a.txt
    poke disk.dsk $(($(entry 0) + 11)) 03
    flexfs attr disk.dsk a.txt --set w,h
    [[ $(peek disk.dsk $(($(entry 0) + 11)) 1) == 93 ]]
}

@test "autostart keeps one line in STARTUP.TXT" {
    blank
    flexfs autostart disk.dsk 'ASN W=1'
    flexfs autostart disk.dsk 'CAT 0'
    [[ $(flexfs autostart disk.dsk) == 'CAT 0' && $(flexfs cat disk.dsk startup.txt --text) == 'CAT 0' ]]
    printf 'CAT\nnotes\n' >startup.txt
    flexfs put disk.dsk startup.txt --text --force
    run -2 flexfs autostart disk.dsk ''
    flexfs autostart disk.dsk '' --force
    [[ -z $(flexfs ls disk.dsk) ]]
}

@test "--program writes load records, and link changes two bytes" {
    blank
    printf 'S106C1007ECD03EA\nS903C1003B\n' >flex.s19
    flexfs put disk.dsk flex.s19 --program --as flex.sys
    [[ $(peek disk.dsk $(($(sector 1 1) + 4)) 11) == "02 c1 00 03 7e cd 03 16 c1 00 00" ]]
    run -0 flexfs segments disk.dsk flex.sys --json
    shows '"start":49408'
    run -1 flexfs link disk.dsk
    cp disk.dsk before.dsk
    run -0 flexfs link disk.dsk flex.sys
    shows "no boot loader"
    [[ $(cmp -l disk.dsk before.dsk | xargs) == "6 1 0 7 1 0" ]]
}

@test "segments refuses text and a record that is cut off" {
    echo text >a.txt
    run -2 flexfs segments a.txt
    shows "not a FLEX binary"
    printf '\x02\xc1\x00\x05ab' >cut.cmd
    run -2 flexfs segments cut.cmd
    shows "ends within a record"
}
