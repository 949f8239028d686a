# Working out CP/M layouts: how often it is right, and how long it takes.
# shellcheck disable=SC2154 # tests/bench/run sets corpus, root, ours and theirs

# layout_rows TITLE: takes layouts on standard input.
layout_rows() {
    KEEP=$PWD/layouts "$root/tests/support/cpm_layouts" try cpm-real 1 | grep -v unmade >outcomes
    local disks
    disks=$(wc -l <outcomes)
    row "$1: right" "$(grep -c ' right ' outcomes)" "$disks" disk a/b 'r>=0.9'
    row "  silently wrong" "$(grep -c silently outcomes)" "$disks" disk a/b 'r==0'
    row "  guesses that cpmtools takes" "$(grep -c ' taken' outcomes)" "$(grep -c taken outcomes)" \
        disk a/b 'r>=0.9'
}

bench_guess() {
    [[ -d $corpus ]] || { echo "guessing CP/M layouts needs the corpus" && return; }
    local image
    for image in "$corpus"/cpm/{dri*,intel*,mostek*}.dsk "$corpus"/cpm/kay*.{img,imd} \
        "$corpus"/kpm/tiko401-400k.dsk "$corpus"/ndr/NKC[18]*.img; do
        mkdir -p "cpm-real/${image##*/}" layouts
        cpmfs get "$image" -C "cpm-real/${image##*/}"
    done
    tail -n +2 "$corpus/cpm/layouts.txt" | layout_rows "published CP/M layouts"
    "$root/tests/support/cpm_layouts" invent 100 7 | layout_rows "invented CP/M layouts"
    for image in layouts/*; do
        /usr/bin/time --format '%U %S' --append --output guess-times cpmfs guess "$image" &>/dev/null || true
    done
    row "slowest guess of those against 500 ms" \
        "$(awk '$1 + $2 > most { most = $1 + $2 } END { print most * 1000 }' guess-times)" 500 ms a/b 'r<1'
}

bench_known() {
    [[ -d $corpus ]] || return 0
    race "cpmfs ls $corpus/cpm/dri-cpm22.dsk" "cpmls -f ibm-3740 $corpus/cpm/dri-cpm22.dsk" --runs 300
    row "cpmfs ls of a real disk against cpmls" "$ours" "$theirs" ms a/b 'r<=1'
}
