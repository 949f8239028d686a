# Flux: how much of a ladder of worn disks is read, how fast, and in how much memory.
# $GW names a copy of Greaseweazle to compare with. $LADDER names a folder of captures that another
# generator made of the corpus's two disks, called as in flux_capture.
# shellcheck disable=SC2154 # tests/bench/run sets build, corpus, ours and theirs

flux_wears=(clean worn noisy grainy shifted spotty weak bad)

# Makes tiki.img (800 sectors of MFM), flex.img (350 of FM) and Greaseweazle's definitions of them.
flux_disks() {
    if [[ -d $corpus ]]; then
        cp "$corpus/kpm/tiko401-400k.dsk" tiki.img
        cp "$corpus/flex/neil-flex283system_35tsssd.dsk" flex.img
    else
        make_cpm_disk && cp full.dsk tiki.img
        flexfs format flex.img --type flex-35x10 && flexfs put flex.img cpm-files/F000?
    fi
    printf 'disk %s\ncyls = %s\nheads = %s\ntracks * %s\nsecs = 10\nbps = %s\nrate = %s\niam = no\ngap4a = 16\nend\nend\n' \
        tiki 40 2 ibm.mfm 512 250 flex 35 1 ibm.fm 256 125 >gw.cfg
}

# flux_capture DISK WEAR SEED: makes DISK.scp.
flux_capture() {
    rm -f "$1.scp"
    if [[ -n ${LADDER:-} ]]; then
        ln -s "$LADDER/$1-$2-$3.scp" "$1.scp"
    else
        "$build/tests/wear" "$1.img" "$1.scp" "wear=$2" "seed=$3"
    fi
}

# flux_differing DISK IMAGE SECTOR_SIZE: the sectors of IMAGE that are not DISK's, from 0.
flux_differing() {
    truncate --reference "$1.img" "$2"
    { cmp -l "$1.img" "$2" || true; } | awk -v size="$3" '{ print int(($1 - 1) / size) }' | sort -u
}

# flux_score DISK TYPE SECTOR_SIZE: prints the sectors, those we read right and wrong, and gw's.
flux_score() {
    local total wrong by_gw=0
    total=$(($(stat -c %s "$1.img") / $3))
    diskimg convert "$1.scp" ours.img --type "$2" --force 2>/dev/null || (($? == 1))
    diskimg map "$1.scp" --type "$2" --json 2>/dev/null |
        awk '/"status": ?"good"/ { print NR - 1 }' | sort >good
    wrong=$(flux_differing "$1" ours.img "$3" | comm -12 - good | wc -l)
    if [[ -n ${GW:-} ]]; then
        "$GW" convert --diskdefs gw.cfg --format "$1" "$1.scp" theirs.img 2>/dev/null
        by_gw=$((total - $(flux_differing "$1" theirs.img "$3" | wc -l)))
    fi
    echo "$total $(($(wc -l <good) - wrong)) $wrong $by_gw"
}

bench_ladder() {
    local wear seed total right wrong by_gw behind
    flux_disks
    for wear in "${flux_wears[@]}"; do
        for seed in 1 2; do
            flux_capture tiki "$wear" "$seed" && flux_score tiki kpm-400k 512
            flux_capture flex "$wear" "$seed" && flux_score flex flex-35x10 256
        done
    done >scores
    read -r total right wrong by_gw behind < <(awk '{ for (i = 1; i <= 4; i++) sum[i] += $i; behind += $2 < $4 }
        END { print sum[1], sum[2], sum[3], sum[4], behind }' scores)
    row "flux ladder: sectors read, of all" "$right" "$total" '' a/b 'r>=0.88'
    row "  read wrong" "$wrong" "$total" '' a 'r==0'
    if [[ -n ${GW:-} ]]; then
        row "  against Greaseweazle" "$right" "$by_gw" '' a/b 'r>=1'
        row "  captures of which it reads more" "$behind" "$(wc -l <scores)" '' a 'r==0'
    fi
}

# flux_race WEAR RUNS_OF_SHA1SUM TARGET: without gw, it counts as that many runs of sha1sum.
flux_race() {
    flux_capture tiki "$1" 1
    ours=$(milliseconds --runs 5 --ignore-failure 'diskimg convert tiki.scp ours.img --force')
    if [[ -n ${GW:-} ]]; then
        theirs=$(milliseconds --runs 3 "$GW convert --diskdefs gw.cfg --format tiki tiki.scp theirs.img")
        row "$1 400K capture against gw convert" "$ours" "$theirs" ms b/a "$3"
    else
        theirs=$(milliseconds --runs 10 'sha1sum tiki.scp' | awk -v runs="$2" '{ print $1 * runs }')
        row "$1 400K capture against $2 sha1sum" "$ours" "$theirs" ms b/a "$3"
    fi
}

bench_flux() {
    flux_disks
    flux_race clean 85 'r>=10'
    flux_race bad 170 'r>=1'
    "$build/tests/wear" tiki.img large.scp revolutions=80
    row "  memory for a capture of $(($(stat -c %s large.scp) / 1000000)) MB" \
        "$(peak_megabytes diskimg convert large.scp ours.img --force)" 100 MB a/b 'r<1'
    cmp ours.img tiki.img
    rm large.scp
}
