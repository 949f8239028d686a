#!/usr/bin/env bats
# The check behind `make layers` must be able to fail. It is tried on a small tree of its own.

load common

# includes FILE NAME: FILE includes NAME, which is made in the first folder that can hold it.
includes() {
    local top=lib
    [[ $2 != @(cpu|chip|system|judge)/* ]] || top=emu
    mkdir -p "$(dirname "$1")" "$(dirname "$top/$2")" lib emu tools
    touch "$top/$2"
    echo "#include \"$2\"" >>"$1"
}

# judge C_SOURCE: runs the check on the tree, with an object made of that source.
judge() {
    includes lib/fs/flex/a.c disk/disk.h
    echo "$1" | cc -O2 -fPIC -D_FORTIFY_SOURCE=2 -w -x c -c -o code.o - \
        -include stdio.h -include stdlib.h -include time.h
    "$ROOT/mk/layers" code.o
}

PURE='const char *const names[] = {"a"}; void *make(size_t size) { return malloc(size); }'

@test "includes that point leftwards and pure code pass" {
    includes lib/fs/table.c fs/flex/flex.h
    includes lib/fs/flex/flex.c fs/volume.h
    includes emu/judge/a.c fs/volume.h
    includes tools/cli/a.c host/file.h
    run -0 judge "$PURE"
}

@test "an include that points the wrong way fails" {
    includes lib/disk/a.c fs/volume.h
    includes emu/judge/a.c host/file.h
    includes emu/system/abc/a.c fs/volume.h
    includes emu/chip/a.c system/machine.h
    includes lib/novel/a.c base/bytes.h
    run -1 judge "$PURE"
    shows "lib/disk/a.c: disk may not include lib/fs/volume.h"
    shows "judge may not include lib/host/file.h"
    shows "system may not include lib/fs/volume.h"
    shows "chip may not include emu/system/machine.h"
    shows "lib/novel/a.c: its folder is in no layer"
}

@test "a circle of folders within a layer fails" {
    includes lib/fs/abc/a.c fs/cpm/a.h
    includes lib/fs/cpm/a.c fs/flex/a.h
    run -0 judge "$PURE"
    includes lib/fs/flex/a.c fs/abc/a.h
    run -1 judge "$PURE"
    shows "a circle of folders"
    shows lib/fs/cpm
}

@test "a system call, printing, a call to the host and a mutable global fail" {
    run -1 judge 'static int calls; int nd_host_read(void);
        int f(void) { return printf("%d", ++calls) + time(0) + !getenv("A") + nd_host_read(); }'
    shows "code.o: uses time"
    shows "code.o: uses getenv"
    shows "code.o: uses nd_host_read"
    shows printf
    shows "mutable global calls"
}

# Loading either would take as long as listing a disk.
@test "cpmfs and flexfs start without nettle and libpng" {
    run -0 ldd "$(command -v cpmfs)" "$(command -v flexfs)"
    lacks libnettle
    lacks libpng
}
