# What the tests of the FLEX machines share.

FLEX_9_1=$CORPUS/flex/poly-original_flex09_ab178.dsk
FLEX_2_8=$CORPUS/flex/neil-flex283system_35tsssd.dsk
FLEX_3_0=$CORPUS/flex/neil-flex64v3system.dsk
SBUG=$CORPUS/roms/swtpc/sbug-1.8.rom
export FLEX_9_1 FLEX_2_8 FLEX_3_0 SBUG

# hex_of TEXT: prints its bytes as "48 49".
hex_of() {
    printf '%s' "$1" | od -An -v -tx1 | xargs
}

# program FILE HEX_BYTE...: a FLEX command that loads and starts at $C100.
program() {
    local file=$1
    shift
    poke "$file" 0 02 c1 00 "$(printf %02x $#)" "$@" 16 c1 00
}

# greeter FILE TEXT: LDX #text; JSR PSTRNG; JMP WARMS
greeter() {
    # shellcheck disable=SC2046 # a word for each byte
    program "$1" 8e c1 09 bd cd 1e 7e cd 03 $(hex_of "$2") 04
}

# filler FILE SIZE: a command of that many bytes, to push those after it along in an EPROM set.
filler() {
    noise "$2" >filler.bin
    romtool convert filler.bin filler.s19 --force
    flexfs format filler.dsk --type flex-80x20 --force
    printf 'S9030100FB\n' | cat <(grep -v '^S[59]' filler.s19) - >filler-start.s19
    flexfs put filler.dsk filler-start.s19 --program --as FILLER.CMD
    flexfs cat filler.dsk FILLER.CMD >"$1"
}

# loader_disk FILE HEX_BYTE...: a disk whose boot sector is linked to a file and then runs the bytes.
loader_disk() {
    local file=$1
    shift
    greeter SYSTEM.SYS UNUSED
    flexfs format "$file" --type flex-35x10
    flexfs put "$file" SYSTEM.SYS
    poke "$file" 0 20 05 00 00 00 01 01 "$@"
}
