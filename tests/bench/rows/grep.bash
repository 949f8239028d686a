# grep beside catalog, over the same images.
# shellcheck disable=SC2154 # tests/bench/run sets corpus

# thousand_of FOLDER IMAGE...: hard links to copies of the images, in turn.
thousand_of() {
    local folder=$1 disks i
    mkdir "$folder" "$folder-disks"
    cp "${@:2}" "$folder-disks"
    disks=("$folder-disks"/*)
    for ((i = 0; i < 1000; i++)); do
        ln "${disks[i % ${#disks[@]}]}" "$folder/$i.dsk"
    done
}

# grep_row WORK FOLDER GREP_ARGUMENTS: the commands are long enough to need no warming up.
grep_row() {
    hyperfine --shell=none --runs 2 --ignore-failure --style none --export-json times.json \
        "diskimg grep -s $3 $2" "diskimg catalog $2" 2>/dev/null
    row "$1" "$(jq '.results[0].min * 1000' times.json)" "$(jq '.results[1].min * 1000' times.json)" \
        ms a/b 'r<=2'
}

bench_grep() {
    local type
    mkdir prose
    seq -f 'Line %g of a text:   the quick brown fox goes to sleep' 5000 | split --lines 125 - prose/P
    for type in kpm-400k flex-40x36 abc-640k; do
        diskimg format "text-$type.dsk" --type "$type"
        diskimg put "text-$type.dsk" prose --text
    done
    thousand_of texts text-*.dsk
    grep_row "grep in 1,000 disks of text against catalog" texts "-i 'goto 100'"
    mkdir many-texts
    for type in 0 1 2; do
        cp -al texts "many-texts/$type"
    done
    row "  its memory for 3,000 against 1,000" "$(peak_megabytes diskimg grep -l 'e 1 of' many-texts)" \
        "$(peak_megabytes diskimg grep -l 'e 1 of' texts)" MB a/b 'r<=1.2'
    if [[ ! -d $corpus ]]; then
        echo "grep in real disks is skipped: it needs the corpus."
        return
    fi
    thousand_of real "$corpus"/{abc,kpm,flex}/*.dsk "$corpus"/cpm/kaypro2*.img
    grep_row "grep in 1,000 real disks against catalog" real "-i 'goto 100'"
    grep_row "  with a regular expression" real "-E 'GOTO [0-9]+0|GOSUB 9'"
}
