#!/usr/bin/env bats
# What testboot does on any machine: scripts, verdicts, explanations and --each.
# shellcheck disable=SC2154 # bats sets stderr

load common

make_eproms() {
    romtool promdisk build -o set "$ROOT/examples/hello.s19"
}

# make_boot_disk IMAGE HEX_BYTE...: a FLEX disk, linked to a file, whose loader is this 6809 code.
make_boot_disk() {
    flexfs format "$1" --type flex-40x10
    flexfs put "$1" "$ROOT/examples/hello.s19" --program
    poke "$1" 0 20 05 00 00 00 01 01 "${@:2}"
}

@test "the demo does the main job" {
    run -0 "$ROOT/examples/demo"
    shows $'HELLO\nHELLO FROM AN EPROM'
}

@test "a text counts only after the line before it, and the echo of that line does not" {
    make_eproms
    testboot --promdisk set --expect EPCAT --run HELLO --expect FROM --expect HELLO
    run -1 testboot --promdisk set --run HELLO --run EPCAT --expect "FROM AN EPROM"
    shows "text not seen: 'FROM AN EPROM'"
    run -1 testboot --promdisk set --run "HELLO ECHOED" --expect ECHOED
}

@test "the transcript goes to standard output and the verdict, with the firmware, to standard error" {
    make_eproms
    run -0 --separate-stderr testboot --promdisk set --run HELLO
    shows "FROM AN EPROM"
    lacks booted
    [[ $stderr == "testboot: booted"*"epcuf, built-in monitor"* ]]
    run -0 --separate-stderr testboot --promdisk set --run HELLO --json
    jq -e '.ok and .verdict == "booted" and .machine == "epcuf" and (.output | contains("FROM AN EPROM"))' <<<"$output"
}

@test "runs are deterministic" {
    make_eproms
    testboot --promdisk set --run HELLO --trace --screenshot one.png >one 2>&1
    testboot --promdisk set --run HELLO --trace --screenshot two.png >two 2>&1
    grep -q 'C103.*JSR' one
    cmp one two
    cmp one.png two.png
    run -2 testboot --promdisk set --screenshot one.png
    shows "--force"
}

@test "a key that the keyboard lacks is refused" {
    make_eproms
    run -2 testboot --promdisk set --run '€'
    shows "no key for '€'"
}

@test "a failed boot shows its last sectors and instructions" {
    make_boot_disk loop.dsk 12 4C 20 FD # NOP; INCA; BRA back to it
    run -1 testboot loop.dsk --seconds 2
    shows "out of time"
    shows "read drive 0 track 0 side 0 sector 1 (system)"
    shows "INCA"
    run -1 --separate-stderr testboot loop.dsk --seconds 2 --json
    jq -e '.verdict == "out-of-time" and (.last_instructions | length > 3)' <<<"$output"
}

@test "options that make no sense together, or for the machine, are refused" {
    make_eproms
    run -2 testboot
    run -2 testboot --machine kontiki --promdisk set
    shows "no use for --promdisk"
    run -2 testboot --each . --write
    run -2 testboot --each . --seconds 0
    run -2 testboot --promdisk set --seconds soon
    run -2 testboot --promdisk set --rom missing.bin
    make_boot_disk a.dsk 12
    run -2 testboot a.dsk ./a.dsk --write
    shows "only one drive"
}

@test "--each gives every image a verdict and a picture, whatever the others do" {
    mkdir all
    make_boot_disk all/crash.dsk 12 01
    make_boot_disk loop.dsk 12 4C 20 FD
    zip -q all/loop.zip loop.dsk
    cpmfs format all/data.dsk --type kpm-200k
    diskimg format all/sound.dsk --type abc-160k
    head -c 100 all/loop.zip >all/torn.zip
    echo notes >all/README
    run -1 --separate-stderr testboot --each all --json --screenshot pictures --seconds 5
    [[ $(jq -r '.image + " " + .verdict' <<<"$output" | head -n 5) == "all/crash.dsk crash
all/data.dsk no-boot-code
all/loop.zip/loop.dsk out-of-time
all/sound.dsk booted
all/torn.zip"*" not-run" ]]
    [[ $(find pictures -name '*.png' | wc -l) == 4 ]]
    run -0 testboot --each all/sound.dsk
    [[ $output == "all/sound.dsk: booted"* ]]
}

@test "--each gives every image of the corpus a verdict" {
    needs_corpus
    testboot --each "$CORPUS" --json --seconds 30 >all.json || (($? == 1))
    jq -r 'select(.verdict) | .image' all.json | sort >judged
    { find "$CORPUS"/{abc,containers,cpm,flex,kpm,ndr} -name '*.tsv' | sed 's/\.tsv$//' && find "$CORPUS"/{foreign,containers} -type f ! -name '*.tsv' ! -name '*.txt'; } |
        sort -u >images
    run -0 comm -13 judged images
    [[ -z $output ]]
}

@test "ROMs are found in NORDISK_ROMS and the data folder, and --builtin passes them over" {
    needs_corpus
    local disk=$CORPUS/kpm/tiko401-400k.dsk
    NORDISK_ROMS=/missing:$CORPUS/roms run -0 testboot "$disk"
    lacks built-in
    mkdir -p "$XDG_DATA_HOME/nordisk"
    cp -r "$CORPUS/roms/kontiki" "$XDG_DATA_HOME/nordisk/roms"
    chmod -R u+w "$XDG_DATA_HOME"
    run -0 testboot "$disk"
    lacks built-in
    run -0 testboot "$disk" --builtin
    shows built-in
}

@test "a set in one file keeps its owner's own code beside the known dumps" {
    copy_from_corpus roms/ndr/nkc_full_32k.bin set.bin
    poke set.bin 0x3FFF 5A
    run -0 testboot --rom set.bin
    shows "Grundprogramm, unknown code"
}

@test "the TIKO disk boots from a TD0 inside a zip" {
    needs_corpus
    zip -qj tiko.zip "$CORPUS/containers/tiko401-400k.td0"
    testboot tiko.zip --run A --run DIR --expect KOPI
}
