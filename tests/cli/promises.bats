#!/usr/bin/env bats
# The two promises, held against release 1.0.0 itself: what was written for it keeps working, and
# what it stored opens whole. It is built from the history, once, in the build folder.

load common

BUILT=${NORDISK_BUILD:-$ROOT/build}
OLD=$BUILT/release-1.0.0

setup_file() {
    [[ -e $OLD/built ]] || "$ROOT/tests/support/release" "$OLD" CFLAGS=-O0 all
}

needs_release() {
    [[ -e $OLD/built ]] || skip "there is no git history to build release 1.0.0 from"
}

old() {
    "$OLD/build/bin/$1" "${@:2}"
}

# lacking OLD_LINES NEW_LINES: fails, and prints them, if some old lines are not among the new.
lacking() {
    [[ -n $1 ]]
    diff /dev/null <(comm -23 <(sort -u <<<"$1") <(sort -u <<<"$2"))
}

@test "programs built against 1.0.0's header and library run with this library" {
    needs_release
    exports() { nm -D --defined-only "$1/lib/libnordisk.so.1" | awk '{ print $3 }'; }
    lacking "$(exports "$OLD/build")" "$(exports "$BUILT")"
    read -ra compile <<<"${CC:-cc} -D_GNU_SOURCE"
    compile+=(-I"$OLD/lib" -I"$OLD/tests")
    if nm -D "$BUILT/lib/libnordisk.so.1" | grep -q __asan_; then
        compile+=("-fsanitize=address,undefined")
    fi
    "${compile[@]}" -o public "$OLD/tests/unit/public.c" "$OLD/build/lib/libnordisk.so.1" -lcmocka
    "${compile[@]}" -o list "$OLD/examples/list.c" "$OLD/build/lib/libnordisk.so.1"
    export LD_LIBRARY_PATH=$BUILT/lib
    ldd public | grep -F "$BUILT/lib/libnordisk.so.1"
    ./public
    old flexfs format disk.dsk --type flex-35x10
    old flexfs put disk.dsk "$OLD/examples/hello.s19" --program
    run -0 ./list disk.dsk
    shows HELLO.CMD
}

# Each spelling in a help page, and whether it takes a value: "-o", "--output VALUE".
options() {
    sed -nE '/^Options:/,/^$/{ s/^  (-.), --.*/\1/p; }' <<<"$1"
    sed -nE '/^Options:/,/^$/{ s/^  (-., |    )(--[a-z0-9-]+)( [A-Z])?.*/\2\3/; T; s/ [A-Z]$/ VALUE/; p; }' <<<"$1"
}

@test "every verb and option of 1.0.0 is still there" {
    needs_release
    for program in diskimg flexfs cpmfs romtool; do
        mapfile -t verbs < <(old "$program" --help | sed -nE '/^Verbs:/,/^$/s/^  ([a-z0-9]+( [a-z]+)?)  .*/\1/p')
        ((${#verbs[@]} >= 16))
        for verb in "${verbs[@]}"; do
            echo "$program $verb"
            read -ra words <<<"$verb"
            help=$("$program" "${words[@]}" --help)
            [[ $help == "Usage: $program $verb "* ]]
            lacking "$(options "$(old "$program" "${words[@]}" --help)")" "$(options "$help")"
        done
    done
    lacking "$(options "$(old testboot --help)")" "$(options "$(testboot --help)")"
    lacking "$(old diskimg types --json | jq -r '.name, .aliases[]')" "$(diskimg types --json | jq -r '.name, .aliases[]')"
}

# fields PROGRAM ARGUMENT...: run in a copy of the samples; prints its exit status and its fields.
fields() {
    rm -rf work && cp -r samples work
    (cd work && "$@" --json 2>/dev/null; echo "{\"status $?\": 0}") |
        jq -r 'paths as $path | $path | map(if type == "number" then "[]" else . end) | join(".")'
}

@test "every JSON field of 1.0.0 is still printed, with the same exit status" {
    needs_release
    mkdir samples
    (
        cd samples
        cp "$OLD/examples/hello.s19" .
        old flexfs format disk.dsk --type flex-35x10 --label WORK
        old flexfs put disk.dsk hello.s19 --program
        old flexfs attr disk.dsk hello.cmd --set w
        cp disk.dsk other.dsk
        old flexfs put other.dsk hello.s19 --as gone.txt
        old flexfs put other.dsk hello.s19 --as kept.txt
        old flexfs rm other.dsk gone.txt
        cp disk.dsk damaged.dsk
        poke damaged.dsk 0x221 00 01
        old romtool promdisk build -o set disk.dsk
        old romtool hru2 build -o hru2.bin
        printf '9 3\n10 4\n' >pages.txt
        old romtool map build pages.txt -o pages.bin
    )
    while read -ra words; do
        echo "${words[*]}"
        expected=$(fields old "${words[@]}")
        (($(wc -l <<<"$expected") > 1))
        lacking "$expected" "$(fields "${words[@]}")"
    done <<'END'
diskimg ls disk.dsk
diskimg ls other.dsk --deleted
diskimg attr disk.dsk hello.cmd
diskimg info disk.dsk
diskimg check damaged.dsk
diskimg check damaged.dsk --repair
diskimg catalog disk.dsk damaged.dsk
diskimg label disk.dsk
diskimg autostart disk.dsk
flexfs types
diskimg diff disk.dsk other.dsk
diskimg map disk.dsk
diskimg sector disk.dsk 0 3
flexfs link disk.dsk
flexfs segments disk.dsk hello.cmd
romtool info hru2.bin
romtool hru2 show hru2.bin
romtool hru2 verify hru2.bin
romtool map show pages.bin
romtool map verify pages.bin
romtool promdisk build -o new hello.s19
romtool promdisk ls set
romtool promdisk verify set
testboot --promdisk set --builtin --run HELLO
testboot --promdisk set --builtin --run HELLO --expect GOODBYE
testboot --each disk.dsk
END
}

@test "images that 1.0.0 wrote open whole, in every container" {
    needs_release
    mkdir files
    noise 30000 >files/code.bin
    seq 2000 >files/numbers.txt
    for type in flex-35x10 flex-40x20 flex-80x36 abc-160k abc-640k abc-1m kpm-90k kpm-800k kpiv ibm-3740; do
        for container in dsk ima imd edsk hfe flx; do
            [[ $container != flx && $container != ima || $type == flex-* ]] || continue
            image=$type.$container
            echo "$image"
            old diskimg format "$image" --type "$type"
            old diskimg put "$image" files --type "$type"
            old diskimg get "$image" -C "old-$image"
            run -0 diskimg get "$image" -C "new-$image"
            diff -r "old-$image" "new-$image"
            cmp -n 30000 "new-$image/CODE.BIN" files/code.bin
            diskimg check "$image"
            diskimg rm "$image" numbers.txt
        done
    done
}

@test "EPROM sets and table files that 1.0.0 wrote open whole" {
    needs_release
    old flexfs format disk.dsk --type flex-35x10
    for name in hello other; do
        old flexfs put disk.dsk "$OLD/examples/hello.s19" --program --as "$name"
    done
    old romtool promdisk build -o set disk.dsk --chip 2764
    romtool promdisk verify set
    old romtool promdisk get set -C old
    romtool promdisk get set -C new
    diff -r old new
    [ -s new/OTHER.CMD ]
    testboot --promdisk set --builtin --run HELLO --expect 'FROM AN EPROM'

    old romtool hru2 build -o hru2.bin
    old romtool hru2 show hru2.bin >colours.txt
    romtool hru2 build colours.txt -o colours.bin
    cmp hru2.bin colours.bin
    printf '9 3\n10 4\n' >pages.txt
    old romtool map build pages.txt -o pages.bin
    romtool map build pages.txt -o again.bin
    cmp pages.bin again.bin
    romtool map verify pages.bin
    for file in hru2.hex hru2.s19; do
        old romtool convert hru2.bin "$file"
        romtool diff hru2.bin "$file"
    done
}
