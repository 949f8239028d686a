# Packed files and libraries, made without the programs that pack them.

bytes() {
    printf '%b' "$(printf '\\x%s' "$@")"
}

word() {
    bytes "$(printf %02x $(($1 & 255)))" "$(printf %02x $(($1 >> 8 & 255)))"
}

# squeeze FILE STORED_NAME: prints it with a tree in which each byte is its own code, but for FF,
# which shares its last bit with the end mark. The file must hold neither that nor the run mark, 90.
squeeze() {
    od -An -v -tu1 "$1" | LC_ALL=C awk -v name="$2" '
        function word(value) { printf "%c%c", value % 256, int(value / 256) % 256 }
        function branch(code, bits) { word(bits < 8 ? 2 ^ bits - 1 + code : code == 255 ? 65279 : 65535 - code) }
        { for (i = 1; i <= NF; i++) { data[size++] = $i; sum += $i } }
        END {
            printf "%c%c", 118, 255; word(sum); printf "%s%c", name, 0; word(255)
            for (bits = 0; bits < 8; bits++) for (code = 0; code < 2 ^ bits; code++) {
                branch(code, bits + 1); branch(code + 2 ^ bits, bits + 1)
            }
            for (i = 0; i < size; i++) printf "%c", data[i]
            printf "%c", 255
        }'
}

# squeeze_bomb: prints 70K that unpack to 70M.
squeeze_bomb() {
    bytes 76 ff 00 00 42 00 01 00 6f ff 00 ff
    head -c 70000 /dev/zero | tr '\0' U
}

# library OUT FILE...: an LBR of up to seven files, with no CRCs.
library() {
    local out=$1 first=2 file sectors extension
    shift
    {
        printf '\0%11s' '' && word 0 && word 2 && head -c 16 /dev/zero
        for file in "$@"; do
            sectors=$((($(wc -c <"$file") + 127) / 128)) extension=${file##*.}
            printf '\0%-8s%-3s' "${file%.*}" "$extension" && word $first && word $sectors
            head -c 16 /dev/zero
            first=$((first + sectors))
        done
        head -c $((32 * (7 - $#))) /dev/zero | tr '\0' '\377'
        for file in "$@"; do
            cat "$file"
            head -c $((-$(wc -c <"$file") & 127)) /dev/zero | tr '\0' '\32'
        done
    } >"$out"
}

# disk IMAGE TYPE [NAME TEXT]...: a disk with those text files.
disk() {
    local image=$1
    diskimg format "$image" --type "$2"
    shift 2
    while (($# > 0)); do
        printf '%s\n' "$2" >"$BATS_TEST_TMPDIR/.text"
        diskimg put "$image" "$BATS_TEST_TMPDIR/.text" --as "$1" --text
        shift 2
    done
}

# on_terminal COMMAND: what a terminal would be sent.
on_terminal() {
    TERM=xterm script --quiet --return --command "$1" /dev/null
}
