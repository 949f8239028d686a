#!/usr/bin/env bats
# Checking, repairing and undeleting on FLEX disks that are damaged on purpose.

load common
load flex

# A.DAT is in 1/1 to 1/3, B.DAT in 1/4 to 1/6 and C.DAT in 1/7.
three_files() {
    flexfs format disk.dsk --type flex-35x10
    noise 700 1 >a.dat
    noise 700 2 >b.dat
    noise 100 3 >c.dat
    flexfs put disk.dsk a.dat b.dat c.dat
}

# is_damaged KIND WORDS: check says so, changes are refused, and a repair mends it.
is_damaged() {
    run -1 flexfs check disk.dsk --json
    shows "\"kind\":\"$1\""
    shows "$2"
    run -2 flexfs rm disk.dsk c.dat
    flexfs check --repair disk.dsk
    flexfs check disk.dsk
}

@test "a file that loops is cut, and its lost tail recovered" {
    three_files
    poke disk.dsk "$(sector 1 2)" 01 01
    is_damaged loop "1/2 links back to 1/1"
    cat <(flexfs cat disk.dsk a.dat) <(flexfs cat disk.dsk rec00001.dat) | cmp -n 700 - a.dat
    same_file disk.dsk b.dat b.dat
}

@test "two files that share sectors each get their own" {
    three_files
    poke disk.dsk $(($(entry 1) + 13)) 01 01 01 03
    is_damaged cross-link "1/1 with A.DAT"
    flexfs rm disk.dsk a.dat
    flexfs check disk.dsk
    same_file disk.dsk b.dat a.dat
    same_file disk.dsk rec00001.dat b.dat
}

@test "a free list that runs into a file leaves the file whole" {
    three_files
    poke disk.dsk "$(sector 2 1)" 01 05
    is_damaged cross-link "the free list: shares sector 1/5 with B.DAT"
    same_file disk.dsk b.dat b.dat
    [[ $(peek disk.dsk $((FREE_LIST + 4)) 2) == "01 4d" ]]
}

@test "a file that runs into the free list does not swallow it" {
    three_files
    poke disk.dsk "$(sector 1 3)" 01 08
    is_damaged wrong-count A.DAT
    same_file disk.dsk a.dat a.dat
    [[ $(peek disk.dsk $((FREE_LIST + 4)) 2) == "01 4d" ]]
}

@test "wrong counts and ends are put right" {
    three_files
    cp disk.dsk sound.dsk
    poke disk.dsk $(($(entry 0) + 18)) 09
    poke disk.dsk $(($(entry 1) + 16)) 09
    poke disk.dsk $((FREE_LIST + 5)) 00
    is_damaged wrong-end "ends at 1/6, not at 1/9"
    cmp disk.dsk sound.dsk
}

@test "a first sector outside the disk spoils only that file" {
    three_files
    poke disk.dsk $(($(entry 0) + 13)) 70 01
    run -1 flexfs get disk.dsk -C out
    cmp -n 700 out/B.DAT b.dat
    is_damaged bad-link "starts at 112/1"
    same_file disk.dsk rec00001.dat a.dat
}

@test "the second of two entries with one name is renamed" {
    three_files
    poke disk.dsk "$(entry 1)" 41
    is_damaged duplicate "in sector 0/5"
    same_file disk.dsk a.dat a.dat
    same_file disk.dsk a00001.dat b.dat
}

@test "sequential files marked as random lose the mark and no data" {
    three_files
    poke disk.dsk $(($(entry 0) + 19)) 02
    poke disk.dsk $(($(entry 2) + 19)) 02
    is_damaged random-map C.DAT
    same_file disk.dsk a.dat a.dat
    same_file disk.dsk c.dat c.dat
}

@test "a truncated image gives what it has, and is made whole" {
    three_files
    truncate -s $(($(sector 1 6) + 100)) disk.dsk
    same_file disk.dsk a.dat a.dat
    is_damaged truncated "before sector 1/6"
    [[ $(stat -c %s disk.dsk) == 89600 ]]
    flexfs cat disk.dsk b.dat | cmp - <(head -c 504 b.dat)
}

@test "files in a directory sector that fell off the chain come back under their names" {
    flexfs format disk.dsk --type flex-35x10
    for i in {10..24}; do noise 300 "$i" >"f$i.dat"; done
    flexfs put disk.dsk f*.dat
    poke disk.dsk "$(sector 0 5)" 01 02
    [[ $(flexfs ls disk.dsk --json | wc -l) == 10 ]]
    run -1 flexfs check disk.dsk
    shows "the directory: sector 0/5 links to 1/2"
    flexfs check --repair disk.dsk
    same_file disk.dsk f10.dat f10.dat
    same_file disk.dsk f24.dat f24.dat
}

@test "a few links in order by chance do not make a file a damaged FLEX disk" {
    head -c 102400 /dev/zero >other.bin
    poke other.bin $(($(sector 0 3) + 38)) 27 0a
    poke other.bin "$(sector 0 5)" 01 01
    for track in 1 2 3 4; do
        poke other.bin "$(sector "$track" 1)" "0$track" 02
        poke other.bin "$(sector "$track" 2)" "0$((track + 1))" 01
    done
    run -2 flexfs ls other.bin
}

@test "a wiped geometry needs --type once" {
    three_files
    cp disk.dsk sound.dsk
    poke disk.dsk $((SIR + 38)) 00 00
    run -2 flexfs ls disk.dsk
    flexfs check --repair disk.dsk --type flex-35x10
    cmp disk.dsk sound.dsk
}

@test "orphaned data does no harm, and a repair makes a file of it" {
    three_files
    poke disk.dsk "$(entry 1)" ff
    run -0 flexfs check disk.dsk
    shows "sectors 1/4 to 1/6"
    flexfs check --repair disk.dsk
    same_file disk.dsk rec00001.dat b.dat
}

@test "undelete brings files back from anywhere in the free list" {
    three_files
    cp disk.dsk before.dsk
    flexfs rm disk.dsk '*'
    run -0 flexfs ls disk.dsk --deleted --json
    [[ $(grep -c '"whole":true' <<<"$output") == 3 ]]
    flexfs undelete disk.dsk b.dat --nth 2
    flexfs undelete disk.dsk c.dat --nth 2
    flexfs undelete disk.dsk a.dat
    cmp disk.dsk before.dsk
}

@test "a deleted file that was written over in part is not passed off as whole" {
    three_files
    flexfs rm disk.dsk b.dat
    flexfs rm disk.dsk a.dat
    noise $((334 * 252)) >big.dat
    flexfs put disk.dsk big.dat
    run -0 flexfs ls disk.dsk --deleted --json
    shows '"whole":false'
    run -2 flexfs undelete disk.dsk b.dat
    run -1 flexfs undelete disk.dsk b.dat --force
    flexfs cat disk.dsk b.dat | cmp -n 448 - <(tail -c +253 b.dat)
    same_file disk.dsk big.dat big.dat
    flexfs check disk.dsk
}
