# The emulator: whole runs of real programs beside release 1.0.0 and MAME, and the bare Z80.
# shellcheck disable=SC2154 # tests/bench/run sets build, corpus, root, ours and theirs

bench_z80() {
    "$build/bench/z80" >z80.txt
    row "Z80 core against libz80ex" "$(awk '/^nordisk/ { print $2 }' z80.txt)" \
        "$(awk '/^libz80ex/ { print $2 }' z80.txt)" MHz a/b 'r>=3.6'
}

# release_row WORK TARGET 'TESTBOOT_ARGUMENTS' [HYPERFINE_OPTION]...: the same compiler builds both.
release_row() {
    [[ -e release/built ]] || "$root/tests/support/release" "$PWD/release" build/bin/testboot
    if [[ ! -e release/built ]]; then
        echo "$1 is skipped: there is no git history to build release 1.0.0 from."
        return
    fi
    race "testboot $3" "release/build/bin/testboot $3" "${@:4}"
    row "$1 against 1.0.0" "$ours" "$theirs" ms b/a "$2"
}

# A sieve, with some functions and strings for each of its 95 primes, in any of the BASICs.
basic_program() {
    cat <<'END'
10 DIM F(500)
20 S=0:N=0:L=0
30 FOR R=1 TO 10
40 FOR I=2 TO 500:F(I)=1:NEXT I
50 FOR I=2 TO 500
60 IF F(I)=0 THEN 100
70 N=N+1:GOSUB 200
80 IF I>250 THEN 100
90 FOR J=I+I TO 500 STEP I:F(J)=0:NEXT J
100 NEXT I
110 NEXT R
120 IF N=950 AND L=7600 THEN PRINT "RIGHT"
130 END
200 S=S+SQR(I)*SIN(I)/LOG(I+1)
210 A$=CHR$(65+I-INT(I/26)*26)+"BCD":A$=A$+A$
220 L=L+LEN(A$)
230 RETURN
END
}

assembly_program() {
    local i
    for ((i = 0; i < 400; i++)); do
        printf '%s\n' "L$i LDX #T$i point at the table" ' LDD 2,X' " ADDD #$i*2+1" ' PSHS A,B,X' \
            " BSR S$i" ' PULS A,B,X,PC' "S$i STD [4,X] keep it" ' RTS' "T$i FDB L$i,1234" ' FCC /TEXT/'
    done
    echo ' END L0'
}

# guest_row WORK TARGET 'TESTBOOT_ARGUMENTS'
guest_row() {
    release_row "$1" "$2" "--seconds 0 $3" --runs 2 --warmup 0
}

bench_guests() {
    [[ -d $corpus ]] || { echo "The guests are skipped: they need the corpus." && return; }
    local line machine typed=()
    basic_program >work.bas
    assembly_program >work.txt
    ln -sfn "$corpus/roms" roms

    cp "$corpus/flex/evenson-flex292f.dsk" flex-system.dsk
    flexfs format flex-work.dsk --type flex-80x36
    flexfs put flex-work.dsk work.bas work.txt --text
    guest_row "TSC XBASIC under FLEX" 'r>=1.5' \
        "flex-system.dsk flex-work.dsk --run XBASIC --run 'LOAD \"1.WORK\"' --run RUN --expect RIGHT"
    guest_row "TSC ASMB under FLEX" 'r>=1.5' \
        "flex-system.dsk flex-work.dsk --run 'ASMB 1.WORK +LS' --expect '0 ERROR(S)'"

    install -m 644 "$corpus/kpm/tiko401-400k.dsk" tiki-work.dsk
    while read -r line; do
        typed+=(--run "${line/LOG/LN}")
    done <work.bas
    testboot --rom roms/kontiki tiki-work.dsk --write --seconds 0 --run A --run BASIC "${typed[@]}" \
        --run 'SAVE "WORK"' &>/dev/null
    guest_row "TIKI-BASIC" 'r>=1.3' \
        "--rom roms/kontiki tiki-work.dsk --run A --run BASIC --run 'CHAIN \"WORK\"' --expect RIGHT"

    diskimg format abc-work.dsk --type abc-640k
    diskimg put abc-work.dsk work.bas --text
    for machine in abc80 abc802; do
        guest_row "BASIC of the ABC ${machine#abc}" 'r>=1.3' \
            "--rom roms/$machine -m $machine abc-work.dsk --run 'RUN MF0:WORK.BAS' --expect RIGHT"
    done
}

# MAME gives no verdict, so it runs for five seconds. It wants a PROM that it does not use.
mame_row() {
    local mame
    mame=$(PATH=$PATH:/usr/games command -v mame) || { echo "  MAME is not installed." && return; }
    mkdir -p mame/tiki100
    cp "$corpus/roms/kontiki/tikirom-2.03w.bin" mame/tiki100/tikirom-2.03w.u10
    head -c 256 /dev/zero >mame/tiki100/53ls140.u4
    cp system.dsk mame/system.dsk
    row "  against MAME" "$(milliseconds --runs 200 "testboot $1")" \
        "$(HOME=$PWD/mame milliseconds --runs 3 --warmup 1 "$mame tiki100 -rompath mame -bios v203w -slot1 '' \
            -flop1 mame/system.dsk -str 5 -nothrottle -video none -sound none")" ms b/a 'r>=200'
}

bench_boot() {
    [[ -d $corpus ]] || { echo "The Kontiki boot is skipped: it needs the corpus." && return; }
    local boot=(--rom roms/kontiki system.dsk)
    ln -sfn "$corpus/roms" roms
    cpmfs format system.dsk --type kpm-400k --system "$corpus/kpm/tiko401-400k.dsk" 2>/dev/null
    release_row "Kontiki real-ROM boot" 'r>=1.5' "${boot[*]}" --runs 100
    mame_row "${boot[*]}"
    row "  its memory against 16 MB" "$(peak_megabytes testboot "${boot[@]}")" 16 MB a/b 'r<1'
}
