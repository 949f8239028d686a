#!/usr/bin/env bats
# The examples of the README and the manual run as they are written, and the links lead somewhere.

load common

# blocks PAGE LANGUAGE: prints the page's code blocks in that language.
blocks() {
    awk -v start='```'"$2" '$0 == "```" { inside = 0 } inside { print } $0 == start { inside = 1 }' "$ROOT/$1"
}

run_page() {
    ln -s "$ROOT/examples" .
    blocks "$1" sh >script
    run -0 bash -e -o pipefail script
}

@test "the README's examples run" {
    run_page README.md
    shows "HELLO FROM AN EPROM"
    [[ $(<programs/HEJ.BAS) == '10 PRINT "Hej på dig"' ]]
}

@test "the examples for CP/M run" {
    run_page docs/formats/cpm.md
    shows NUMBERS.TXT
}

@test "the examples for disks run" {
    run_page docs/disks.md
    shows "NOTES.TXT: back, whole"
}

@test "the examples for flux run" {
    run_page docs/flux.md
    shows "best.imd: 800 clean"
    [[ -s files/NOTES.TXT && -s new.scp ]]
}

@test "the examples for collections run" {
    run_page docs/collections.md
    shows $'\ncollection/one.dsk\ncollection/two.dsk\n'
    shows $'twin disks:\n  collection/one.dsk\n  collection/two.dsk\n'
}

@test "the examples for reading run" {
    run_page docs/reading.md
    shows "work.dsk/NOTES.TXT:1:Remember the blueberries"
}

@test "the cross-developer's Makefile passes a right program and fails a wrong one" {
    copy_from_corpus kpm/tiko401-400k.dsk tiko.dsk
    needs_program z80asm
    blocks docs/cross-development.md make >Makefile
    printf '\t%s\n' 'org 0x100' 'ld de,0x108' 'ld c,9' 'jp 5' 'db "Hello, world$"' >hello.asm
    MAKEFLAGS='' make
    sed -i s/world/wordl/ hello.asm
    MAKEFLAGS='' run -2 make --always-make
    shows "text not seen"
}

@test "every link between the pages leads to a file and a heading" {
    cd "$ROOT"
    local page link target
    while IFS=: read -r page link; do
        link=${link#](} link=${link%)}
        target=$(dirname "$page")/${link%%#*}
        [[ $link != \#* ]] || target=$page
        echo "$page: $link"
        [[ -e $target ]]
        if [[ $link == *#* ]]; then
            sed -n 's/^#\+ //p' "$target" | tr '[:upper:] ' '[:lower:]-' | tr -d ',.:`()' | grep -qx -- "${link#*#}"
        fi
    done < <(grep -rEo '\]\([^):]+\)' --include='*.md' README.md CONTRIBUTING.md docs)
}
