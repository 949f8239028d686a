# The real interpreters tokenise and list generated programs, and we must list them the same.
# BASIC_SEEDS='1 2 3' tries other programs.
load common

# generate SEED LINES GRAMMAR...
generate() {
    (cd "$ROOT/tests/cli/basic" &&
        LC_ALL=C awk -v seed="$1" -v lines="$2" -f generate.awk "${@:3}")
}

# abc_agrees MACHINE: on p.bas, of which the ROM must take every line.
abc_agrees() {
    diskimg format work.dsk --type abc-640k --force
    diskimg put work.dsk p.bas --text
    testboot --rom "$CORPUS/roms" -m "$1" work.dsk --write --seconds 0 --run 'LOAD MF0:P.BAS' \
        --run 'SAVE MF0:P.BAC'
    # A machine that has met INTEGER lists in another way until it is restarted.
    testboot --rom "$CORPUS/roms" -m "$1" work.dsk --write --seconds 0 --run 'LOAD MF0:P.BAC' \
        --run 'LIST MF0:OUT.BAS'
    diskimg cat work.dsk OUT.BAS --text >theirs
    [[ $(grep -c '^[0-9]* *[^0-9 ?]' theirs) == "$(grep -c . p.bas)" ]]
    diskimg show work.dsk P.BAC >ours
    diff theirs ours
}

is_linked() {
    diskimg get work.dsk P.BAC --force
    echo $((0x$(peek P.BAC 2 1) & 1))
}

@test "the ABC 80 lists a generated program as we do" {
    needs_corpus
    for seed in ${BASIC_SEEDS:-1}; do
        generate "$seed" 200 abc.grammar abc80.grammar >p.bas
        abc_agrees abc80
    done
}

@test "the ABC 802 lists a generated program as we do, linked or not" {
    needs_corpus
    for seed in ${BASIC_SEEDS:-1}; do
        generate "$seed" 100 abc.grammar abc800.grammar >p.bas
        abc_agrees abc802
        [[ $(is_linked) == 1 ]]
        echo '9000 GOTO 9999' >>p.bas
        abc_agrees abc802
        [[ $(is_linked) == 0 ]]
    done
}

@test "TIKI-BASIC lists a generated program as we do" {
    for seed in ${BASIC_SEEDS:-1}; do
        copy_from_corpus kpm/tiko401-400k.dsk work.dsk
        typed=()
        while read -r line; do
            typed+=(--run "$line")
        done < <(generate "$seed" 80 tiki.grammar)
        testboot work.dsk --write --seconds 0 --printer "paper$seed" --run A --run BASIC \
            "${typed[@]}" --run 'SAVE "P"' --run '*OPT 2' --run LIST --run '*OPT 0'
        tr -d '\r' <"paper$seed" | grep '^ *[0-9]' | sed 's/}/å/g' >theirs
        [[ $(grep -c . theirs) -ge 80 ]]
        diskimg show work.dsk P.BBB >ours
        diff theirs ours
    done
}
