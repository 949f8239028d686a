#!/usr/bin/env bats
# The generated manual pages, every example in them, and bash completion.

load common

BUILT=${NORDISK_BUILD:-$ROOT/build}
PROGRAMS=(diskimg flexfs cpmfs romtool testboot)

render() {
    MANWIDTH=${2:-80} man --warnings=w --local-file "$BUILT/man/$1.1"
}

# What the examples of verbs may use, with a disk of the given type.
make_samples() {
    printf 'Some notes\n' >notes.txt
    case $1 in
    kpm-*) printf ':01010000C935\n:00010001FE\n' ;;
    *) printf ':03C100007ECD03EE\n:00C100013E\n' ;;
    esac >hello.hex
    diskimg format disk.dsk --type "$1" --force
    diskimg put disk.dsk notes.txt --text
    if [[ $1 == flex-* ]]; then
        diskimg put disk.dsk hello.hex --program --as warm.cmd
    fi
}

# The page's first examples run in an empty folder, and each verb's in a copy of what they left.
run_examples() {
    needs_program man
    render "$1" 500 | awk '
        sub(/^ +\$ /, "") { print >sprintf("block%02d", block); printed = 1; next }
        printed { block++; printed = 0 }'
    local type block
    type=$(sed -n 's/.* format new.dsk --type //p' block*)
    mkdir start
    (cd start && bash -ex ../block00 && make_samples "${type:-flex-40x10}")
    for block in block*; do
        if [[ $block != block00 ]]; then
            cp -r start "in-$block"
            (cd "in-$block" && bash -ex "../$block")
        fi
    done
}

# completes LINE: sets `output` to what bash would offer at the end of the line.
completes() {
    read -ra COMP_WORDS <<<"$1"
    if [[ $1 == *' ' ]]; then
        COMP_WORDS+=('')
    fi
    COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
    # shellcheck source=/dev/null
    source "$BUILT/completion/${COMP_WORDS[0]}"
    "_${COMP_WORDS[0]}"
    output="${COMPREPLY[*]}"
}

@test "every page renders without a warning" {
    needs_program man
    for program in "${PROGRAMS[@]}"; do
        render "$program" >page 2>warnings
        diff /dev/null warnings
        grep -q "^ *$program - " page
    done
}

@test "a page has the options of its own file system only" {
    needs_program man
    run -0 render cpmfs
    shows "--diskdefs FILE"
    run -0 render flexfs
    lacks --diskdefs
}

@test "diskimg's examples run" {
    run_examples diskimg
}

@test "flexfs's examples run" {
    run_examples flexfs
}

@test "cpmfs's examples run" {
    run_examples cpmfs
}

@test "romtool's examples run" {
    run_examples romtool
}

@test "testboot's examples run" {
    run_examples testboot
}

@test "completion offers verbs, options and values, and leaves files to bash" {
    while IFS='|' read -r line expected; do
        completes "$line"
        diff <(echo "$expected") <(echo "$output")
    done <<'END'
flexfs fo|format
romtool h|hru2
romtool hru2 |build show verify
romtool map verify --ma|--machine
romtool map verify --machine |abc806 epcuf swtpc
romtool convert in out --chip = 2712|27128
diskimg cat disk.dsk --charset |se no de ascii
diskimg format new.dsk --type abc-6|abc-640k
cpmfs format new.dsk -f kpm-4|kpm-400k
flexfs format new.dsk --type kpm|
flexfs ls --diskd|
diskimg ls |
testboot --scr|--screenshot
testboot disk.dsk --machine kon|kontiki
END
}
