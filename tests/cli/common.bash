# What every bats file shares: `load common` at its top.
# shellcheck disable=SC2154 # bats sets output, stderr and the BATS_ variables

bats_require_minimum_version 1.5.0

ROOT=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
CORPUS=${NORDISK_CORPUS:-$ROOT/../shared/corpus}
PATH=${NORDISK_BUILD:-$ROOT/build}/bin:$PATH

# Each test starts in an empty folder, on 1985-01-02, with none of the user's ROMs in reach.
setup() {
    cd "$BATS_TEST_TMPDIR" || return
    export SOURCE_DATE_EPOCH=473515200 XDG_DATA_HOME=$BATS_TEST_TMPDIR/.data LC_ALL=C.UTF-8
    unset NORDISK_ROMS
    skip_if_left_out
}

# On another system, the file NORDISK_LEFT_OUT has a line "TEST: REASON" for each that does not apply.
skip_if_left_out() {
    local line
    while IFS= read -r line; do
        [[ $line != "$BATS_TEST_DESCRIPTION: "* ]] || skip "${line#"$BATS_TEST_DESCRIPTION: "}"
    done <"${NORDISK_LEFT_OUT:-/dev/null}"
}

needs_corpus() {
    [[ -d $CORPUS ]] || skip "no corpus"
}

needs_program() {
    command -v "$1" >/dev/null || skip "$1 is not installed"
}

# copy_from_corpus PATH NAME: a copy that can be written to.
copy_from_corpus() {
    needs_corpus
    install -m 644 "$CORPUS/$1" "$2"
}

# shows TEXT, lacks TEXT: judge the output of the last `run`.
shows() {
    [[ $output == *"$1"* ]] || { echo "not in the output: $1" && false; }
}

lacks() {
    [[ $output != *"$1"* ]] || { echo "unwanted in the output: $1" && false; }
}

# poke FILE OFFSET HEX_BYTE...
poke() {
    local file=$1 offset=$2
    shift 2
    printf '%b' "$(printf '\\x%s' "$@")" | dd of="$file" bs=1 seek=$((offset)) conv=notrunc status=none
}

# peek FILE OFFSET COUNT: prints the bytes as "41 20 42".
peek() {
    od -An -v -tx1 -j $(($2)) -N $(($3)) "$1" | xargs
}

# noise COUNT [SEED]: prints bytes that are the same on every run.
noise() {
    LC_ALL=C awk -v count="$1" -v state="${2:-1}" 'BEGIN {
        for (i = 0; i < count; i++) {
            state = (state * 16807) % 2147483647
            printf "%c", int(state / 256) % 256
        }
    }'
}
