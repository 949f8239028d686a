#!/usr/bin/env bats
# HIER's subdirectories on FLEX disks.

load common
load flex

HIER=$CORPUS/content/hier/hier-made.dsk

# DOCS is in 1/1 to 1/4, DOCS/DEEP in 1/5 to 1/8, DOCS/A.DAT in 1/9 and DOCS/DEEP/B.DAT in 1/10.
small_tree() {
    noise 200 1 >a.dat
    noise 200 2 >b.dat
    flexfs format disk.dsk --type flex-35x10 --label WORK
    flexfs mkdir disk.dsk docs docs/deep
    flexfs put disk.dsk a.dat --as docs/
    flexfs put disk.dsk b.dat --as docs/deep/
}

@test "a disk that HIER itself filled is sound, gives its files, and is left alone by a repair" {
    copy_from_corpus content/hier/hier-made.dsk disk.dsk
    [[ $(flexfs check --repair disk.dsk) == "disk.dsk: sound" ]]
    cmp disk.dsk "$HIER"
    [[ -z $(unlisted_files disk.dsk "$HIER.tsv") ]]
    [[ -f out/HELP.DIR && $(flexfs label disk.dsk) == TREE* && $(flexfs label disk.dsk) != *%* ]]
}

@test "a new subdirectory is laid out as HIER's MAKEDIR does it" {
    small_tree
    [[ $(peek disk.dsk "$(entry 0)" 19) == "44 4f 43 53 00 00 00 00 44 49 52 40 00 01 01 01 04 00 04" ]]
    [[ $(peek disk.dsk "$(sector 1 1)" 14) == "01 02 00 01 00 05 44 4f 43 53 00 00 00 00" ]]
    [[ $(peek disk.dsk "$(sector 1 5)" 14) == "01 06 00 01 01 01 44 45 45 50 00 00 00 00" ]]
    [[ $(peek disk.dsk $((SIR + 24)) 2) == "00 05" ]]
    [[ $(peek disk.dsk $(($(sector 0 5) + 6)) 4) == "68 6f 6d 65" ]]
    [[ $(flexfs check disk.dsk) == "disk.dsk: sound" ]]
}

@test "files and subdirectories move, go and come back" {
    small_tree
    flexfs mv disk.dsk docs/deep /top
    flexfs mv disk.dsk docs/a.dat top/
    [[ $(flexfs ls disk.dsk | xargs) == "DOCS/ TOP/ TOP/B.DAT TOP/A.DAT" ]]
    [[ $(peek disk.dsk $(($(sector 1 5) + 4)) 6) == "00 05 54 4f 50 00" ]]
    run -2 flexfs mv disk.dsk top top/inner
    shows "into itself"
    run -2 flexfs rm disk.dsk top
    shows "not empty"
    flexfs rm disk.dsk top/a.dat docs
    flexfs undelete disk.dsk top/a.dat
    same_file disk.dsk top/a.dat a.dat
    [[ $(flexfs check disk.dsk) == "disk.dsk: sound" ]]
}

@test "a subdirectory grows past forty entries, and gives all its sectors back" {
    flexfs format disk.dsk --type flex-35x10
    before=$(flexfs info disk.dsk --json | jq .free_bytes)
    flexfs mkdir disk.dsk many
    mkdir -p files/many
    for number in {1..45}; do echo "$number" >"files/many/n$number.txt"; done
    flexfs put disk.dsk files
    [[ $(flexfs ls disk.dsk | grep -c '^MANY/N') == 45 ]]
    [[ $(flexfs check disk.dsk) == "disk.dsk: sound" ]]
    flexfs rm disk.dsk 'many/*'
    flexfs rm disk.dsk many
    [[ $(flexfs info disk.dsk --json | jq .free_bytes) == "$before" ]]
    [[ $(flexfs check disk.dsk) == "disk.dsk: sound" ]]
}

@test "a disk gets its first subdirectory only when asked, or from another FLEX disk" {
    small_tree
    flexfs get disk.dsk -C files
    flexfs format flat.dsk --type flex-35x10
    flexfs put flat.dsk files
    [[ $(flexfs ls flat.dsk | sort | xargs) == "A.DAT B.DAT" ]]
    flexfs format copy.dsk --type flex-40x18
    flexfs cp disk.dsk copy.dsk
    diskimg diff --files disk.dsk copy.dsk
}

@test "the label keeps off HIER's current directory, which does not outlive its folder" {
    small_tree
    poke disk.dsk $((SIR + 24)) 01 05
    flexfs label disk.dsk NEW
    [[ $(peek disk.dsk $((SIR + 24)) 2) == "01 05" ]]
    run -2 flexfs label disk.dsk NEW.EXT
    flexfs rm disk.dsk docs/deep/b.dat
    flexfs rm disk.dsk docs/deep
    [[ $(peek disk.dsk $((SIR + 24)) 2) == "00 05" ]]
}

@test "a subdirectory that FLEX has renamed keeps its files, and a repair mends its header" {
    small_tree
    poke disk.dsk "$(entry 0)" 52
    run -0 flexfs check disk.dsk
    shows "another name or parent"
    same_file disk.dsk rocs/deep/b.dat b.dat
    flexfs check --repair disk.dsk
    [[ $(flexfs check disk.dsk) == "disk.dsk: sound" ]]
}

@test "a subdirectory whose entry is lost comes back with all that is in it" {
    small_tree
    poke disk.dsk "$(entry 0)" 00
    flexfs check --repair disk.dsk
    [[ $(flexfs ls disk.dsk | xargs) == "DOCS/ DOCS/DEEP/ DOCS/DEEP/B.DAT DOCS/A.DAT" ]]
    [[ $(flexfs check disk.dsk) == "disk.dsk: sound" ]]
}

@test "a subdirectory that loops, or runs into the free list, is cut short" {
    for link in "01 02" "02 01"; do
        rm -f disk.dsk*
        small_tree
        # shellcheck disable=SC2086 # two bytes
        poke disk.dsk "$(sector 1 4)" $link
        run -1 flexfs check disk.dsk
        flexfs check --repair disk.dsk
        same_file disk.dsk docs/deep/b.dat b.dat
        [[ $(flexfs info disk.dsk --json | jq .free_bytes) -ge $((330 * 252)) ]]
    done
}

@test "FLEX itself verifies the files in subdirectories" {
    needs_corpus
    run -0 testboot "$CORPUS/flex/neil-flex283system_35tsssd.dsk" "$HIER" --verify-files
    shows "$((60 + $(wc -l <"$HIER.tsv") - 1)) files verified"
}
