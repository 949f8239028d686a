#!/usr/bin/env bats
# What only the Windows programs do. tests/ports/windows runs this under Wine.
# shellcheck disable=SC2016,SC1003 # dollars and backslashes are data here

load ../cli/common

native() {
    PATH=$NORDISK_NATIVE:$PATH "$@"
}

make_disk() {
    native diskimg format "$1" --type "${2:-flex-40x10}"
    echo "in ${1##*/}" | native diskimg put "$1" - --as note.txt --text
}

@test "the README's examples give the same output and the same files as on Linux" {
    awk '$0 == "```" { inside = 0 } inside { print } $0 == "```sh" { inside = 1 }' "$ROOT/README.md" >script
    mkdir linux windows
    cp -R "$ROOT/examples" linux
    cp -R "$ROOT/examples" windows
    (cd linux && native bash -e -o pipefail ../script >output 2>errors)
    (cd windows && bash -e -o pipefail ../script >output 2>errors)
    grep -q "HELLO FROM AN EPROM" windows/output
    find . -name '*.gz' -exec gunzip {} + # gzip notes the time
    diff -r linux windows
}

@test "standard input and output carry any bytes" {
    make_disk a.dsk kpm-200k
    { printf '\r\n\n\032' && noise 4092; } >bytes
    diskimg put a.dsk - --as b.bin <bytes
    diskimg cat a.dsk b.bin | cmp - bytes
}

@test "paths are Unicode, and may have backslashes" {
    mkdir -p 'Røros/日本'
    make_disk 'Røros/日本/blå.dsk' abc-160k
    echo text >räka.txt
    diskimg put 'Røros\日本\blå.dsk' räka.txt --text
    diskimg mv 'Røros\日本\blå.dsk' note.txt 'n\t.txt'
    diskimg get 'Røros/日本/blå.dsk' -C 'ut\på' --text
    [[ $(<ut/på/RÄKA.TXT) == text && -f ut/på/NÖT.TXT ]]
    [[ $(diskimg catalog --json Røros | jq -r .image) == Røros/日本/blå.dsk ]]
}

@test "national letters in archives are understood on both systems" {
    make_disk a.dsk abc-160k
    native diskimg mv a.dsk note.txt räka.txt
    for kind in zip 7z tar.xz; do
        diskimg export a.dsk "windows.$kind"
        native diskimg export a.dsk "linux.$kind"
        native diskimg format b.dsk --type abc-160k --force
        cp b.dsk c.dsk
        native diskimg put b.dsk "windows.$kind"
        diskimg put c.dsk "linux.$kind"
        native diskimg ls b.dsk | grep RÄKA.TXT
        cmp b.dsk c.dsk
    done
    # Bit 11 of a member's flags says that its name is UTF-8.
    diskimg export a.dsk one.zip räka.txt
    [[ $(peek one.zip 7 1) == 08 ]]
}

@test "wildcards are expanded in the host's names, and not in a disk's" {
    make_disk a.dsk
    make_disk b.dsk
    mkdir in
    echo text | tee in/one.txt in/two.txt in/three.asm >other.txt
    diskimg put a.dsk 'in\*.txt'
    [[ $(diskimg ls a.dsk '*.txt' | xargs) == "NOTE.TXT ONE.TXT TWO.TXT" ]]
    [[ $(diskimg info --json '?.dsk' | jq -r .image | xargs) == "a.dsk b.dsk" ]]
    run -2 diskimg convert '*.dsk' --force
    shows "fits several files"
}

@test "names that Windows bars are escaped, and come back on Linux too" {
    make_disk a.dsk
    echo text | tee CON AUX.TXT 'A*B' 'A\B' >COM1.X
    native diskimg put a.dsk CON AUX.TXT 'A*B' 'A\B' COM1.X
    diskimg get a.dsk -C got --charset ascii
    [[ $(cd got && printf '%s\n' * | LC_ALL=C sort | paste -sd' ') == '%41UX.TXT %43OM1.X %43ON A%2AB A%5CB NOTE.TXT' ]]
    native diskimg format b.dsk --type flex-40x10
    native diskimg put b.dsk got
    diskimg diff --files a.dsk b.dsk
}

@test "writers at once lose none of each other's files, and leave nothing behind" {
    mkdir work
    make_disk work/a.dsk
    writers=()
    for name in a b c d e f; do
        echo "$name" >"$name.txt"
        diskimg put work/a.dsk "$name.txt" &
        writers+=($!)
    done
    for writer in "${writers[@]}"; do
        wait "$writer"
    done
    [[ $(native diskimg ls work/a.dsk | wc -l) == 7 && $(ls -A work) == a.dsk ]]
}

@test "a write that is killed leaves the image as it was, and no lock" {
    mkdir work
    make_disk work/a.dsk
    cp work/a.dsk before
    mkfifo never
    exec 5<>never
    diskimg put work/a.dsk - --as b.txt <&5 &
    writer=$!
    for _ in {1..200}; do
        [[ ! -e work/a.dsk.nordisk-lock ]] || break
        sleep 0.1
    done
    [[ -e work/a.dsk.nordisk-lock ]]
    kill -KILL "$writer"
    cmp work/a.dsk before
    diskimg rm work/a.dsk note.txt
    [[ $(ls -A work) == a.dsk ]]
}

@test "an EPROM set is replaced, keeps its other files, and is burnt with no one to ask" {
    native romtool promdisk build -o work/set "$ROOT/examples/hello.s19"
    cp "$ROOT/examples/hello.s19" again.s19
    echo precious >work/set/notes.txt
    romtool promdisk add 'work\set' again.s19
    native romtool promdisk ls work/set | grep AGAIN
    [[ $(ls -A work) == set && $(<work/set/notes.txt) == precious ]]
    romtool burn work/set -p sim:chip </dev/null
    cmp chip work/set/eprom12.bin
}

@test "pictures and searches are as on Linux" {
    make_disk a.dsk
    diskimg map a.dsk -o windows.png
    native diskimg map a.dsk -o linux.png
    cmp windows.png linux.png
    [[ $(diskimg grep -i '\(IN\|on\) [a-c]\.dsk$' a.dsk) == "a.dsk/NOTE.TXT:1:in a.dsk" ]]
}

@test "minipro gets its arguments whole, and its complaint is passed on" {
    x86_64-w64-mingw32-gcc -x c -o minipro.exe - <<<'int printf(const char *, ...);
        int main(int count, char **words) { printf("no %s here\n", words[count - 1]); return 1; }'
    run -2 romtool read -o a.bin --programmer minipro:2764@DIP28 --minipro-option='a "b\" c\'
    shows 'minipro says: no a "b\" c\ here'
}
