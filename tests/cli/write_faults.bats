#!/usr/bin/env bats
# Whatever stops a write, an image or an EPROM set is wholly old or wholly new. strace injects the
# faults, which takes no privileges.

load common

# Each fault is tried in a fresh copy of the folder "old", and judged against "old" and "new".
start_afresh() {
    rm -rf work
    cp -a old work
}

# The leak checker cannot work under strace.
traced() {
    ASAN_OPTIONS=${ASAN_OPTIONS:-}:detect_leaks=0 strace -qq -o trace "${HANDICAP[@]}" "$@"
}

# rehearse COMMAND...: makes "new", and lists each system call that it took as "NAME COUNT".
rehearse() {
    needs_program strace
    COMMAND=("$@")
    start_afresh
    traced "${COMMAND[@]}"
    mv work new
    awk -F'(' '{ count[$1]++ } NR > 1 && /"work/ { begun = 1 }
        begun && /^[a-z]/ && !/^write\([12],/ &&
        $1 !~ /^(m(un|re)?map|madvise|brk|futex)$/ { print $1, count[$1] }' trace >calls
    (($(wc -l <calls) > 10))
}

rehearse_put() {
    mkdir old
    diskimg format old/disk.dsk --type flex-35x10
    noise 3000 >file.bin
    rehearse diskimg put work/disk.dsk file.bin
}

rehearse_format() {
    mkdir old
    rehearse diskimg format work/disk.dsk --type flex-35x10
}

make_commands() {
    noise 24000 >big.bin
    romtool convert big.bin big.hex --base 0x1000
    sed -i '$s/.*/:00100001EF/' big.hex
    printf ':03C100007ECD03EE\n:00C100013E\n' >small.hex
}

# Changes one chip, adds one and removes one, beside a file that is not ours.
rehearse_set() {
    make_commands
    mkdir old
    romtool promdisk build -o old/set small.hex --flex small.hex
    echo precious >old/set/notes.txt
    rehearse romtool promdisk build -o work/set big.hex --force
}

# is STATE [DIFF_OPTION]...
is() {
    diff -rq "${@:2}" "$1" work >/dev/null
}

complain() {
    echo "$1"
    tail -3 trace
    ls -lAR work
    false
}

# survives_kills MOST: at most so many kills leave a hidden draft, which the next write clears.
survives_kills() {
    local call count drafts=0
    while read -r call count; do
        start_afresh
        traced -e "inject=$call:signal=KILL:when=$count" "${COMMAND[@]}" 2>/dev/null || true
        if ! is old && ! is new; then
            is old -x '.*' || is new -x '.*' || complain "a mixture after a kill at $call $count"
            drafts=$((drafts + 1))
            "${COMMAND[@]}" --force
            is new || complain "a draft outlived the next write, after a kill at $call $count"
        fi
    done <calls
    ((drafts <= $1))
}

# survives_errors ERROR SUFFIX CALLS: fails each call that matches; with a "+", the later ones too.
survives_errors() {
    local call count status failures=0
    while read -r call count; do
        start_afresh
        status=0
        traced -e "inject=$call:error=$1:when=$count$2" "${COMMAND[@]}" >/dev/null 2>&1 || status=$?
        case $status in
        0) is new -x '.*' || complain "success is claimed after $1 at $call $count" ;;
        2) is old || complain "something changed after $1 at $call $count" ;;
        *) complain "status $status after $1 at $call $count" ;;
        esac
        failures=$((failures + (status != 0)))
    done < <(grep -E "^($3) " calls)
    ((failures > 0))
}

survives_bad_file_systems() {
    local changing='(link|rename|mkdir)(at2?)?|fsync'
    survives_errors ENOSPC + "write|$changing"
    survives_errors EROFS + "$changing"
    survives_errors EIO '' 'open(at)?|read|getdents64|flock|.*stat.*'
}

survives_size_limit() {
    start_afresh
    run -2 bash -c 'ulimit -f 20 && "$@"' - "${COMMAND[@]}"
    shows "File too large"
    is old
}

@test "a changed image survives a kill at each system call" {
    rehearse_put
    survives_kills 1
}

@test "a new image survives a kill at each system call, with nothing left behind" {
    rehearse_format
    survives_kills 0
}

@test "a changed image survives a full, read-only or failing file system and a size limit" {
    rehearse_put
    survives_bad_file_systems
    survives_size_limit
}

@test "a new image survives a full, read-only or failing file system and a size limit" {
    rehearse_format
    survives_bad_file_systems
    survives_size_limit
}

@test "an image survives where files cannot be nameless, as on FAT" {
    rehearse_put
    rm -r new
    count=$(grep ^openat trace | grep -n O_TMPFILE | cut -d: -f1)
    HANDICAP=(-e "inject=openat:error=EOPNOTSUPP:when=$count")
    rehearse "${COMMAND[@]}"
    grep -q O_EXCL trace
    sed -i /^openat/d calls
    survives_kills 20
    survives_errors ENOSPC + 'write|fsync|renameat2?'
}

@test "a request to stop at each system call leaves nothing behind" {
    rehearse_put
    while read -r call count; do
        start_afresh
        traced -e "inject=$call:signal=TERM:when=$count" "${COMMAND[@]}" 2>/dev/null || true
        is old || is new || complain "a mixture after a signal at $call $count"
    done <calls
}

@test "a set survives a kill at each system call" {
    rehearse_set
    survives_kills 200
}

@test "a set survives a full, read-only or failing file system and a size limit" {
    rehearse_set
    survives_bad_file_systems
    survives_size_limit
}

@test "the draft of a live writer is left alone" {
    diskimg format disk.dsk --type flex-35x10
    touch ".nordisk-draft-$$-3" .nordisk-draft-2000000000-3 .nordisk-draft-2000000001-3
    flock .nordisk-draft-2000000000-3 diskimg label disk.dsk NEW
    [[ -e .nordisk-draft-$$-3 && -e .nordisk-draft-2000000000-3 && ! -e .nordisk-draft-2000000001-3 ]]
}

@test "writers at once lose none of each other's files" {
    make_commands
    mkdir work
    diskimg format work/disk.dsk --type flex-35x10
    romtool promdisk build -o work/set small.hex
    writers=()
    for name in a b c d e f g h; do
        cp small.hex "file$name.hex"
        diskimg put work/disk.dsk "file$name.hex" &
        writers+=($!)
        romtool promdisk add work/set "file$name.hex" &
        writers+=($!)
    done
    for writer in "${writers[@]}"; do
        wait "$writer"
    done
    diskimg check work/disk.dsk
    romtool promdisk verify work/set
    [[ $(diskimg ls work/disk.dsk | grep -o 'FILE[A-H]' | wc -l) == 8 ]]
    [[ $(romtool promdisk ls work/set | grep -o 'FILE[A-H]' | wc -l) == 8 ]]
    [[ -z $(find work -name '.*') ]]
}
