# The file verbs beside cpmtools, and how a catalogue and a full disk grow.
# shellcheck disable=SC2154 # tests/bench/run sets ours and theirs

bench_files() {
    make_cpm_disk
    race 'cpmfs ls full.dsk' 'cpmls -f kpm full.dsk' --runs 300
    row "cpmfs ls against cpmls" "$ours" "$theirs" ms a/b 'r<=1'
    race 'diskimg get full.dsk -C out' 'cpmcp -f kpm full.dsk 0:* out' \
        --runs 60 --prepare "sh -c 'rm -rf out && mkdir out'"
    row "diskimg get against cpmcp" "$ours" "$theirs" ms a/b 'r<=1'
}

# link_images FOLDER THOUSANDS: full disks of the three systems in turn, as hard links.
link_images() {
    mkdir "$1"
    for ((i = 0; i < $2; i++)); do
        cp -al thousand "$1/$i"
    done
}

bench_catalog() {
    make_cpm_disk
    make_files flex-files 40 8000
    flexfs format flex.dsk --type flex-40x36 && flexfs put flex.dsk flex-files
    diskimg format abc.dsk --type abc-640k && diskimg put abc.dsk flex-files cpm-files/F004[0-7]
    local disks=(full.dsk flex.dsk abc.dsk) small large
    mkdir thousand
    for ((i = 0; i < 1000; i++)); do
        ln "${disks[i % 3]}" "thousand/$i.dsk"
    done
    link_images many 10
    small=$(milliseconds --runs 5 'diskimg catalog --json thousand')
    large=$(milliseconds --runs 2 'diskimg catalog --json many')
    row "catalog of 1,000 images against sha1sum" "$small" \
        "$(milliseconds --runs 5 "sha1sum $(echo thousand/*)")" ms a/b 'r<=1'
    row "  10,000 images against 1,000" "$large" "$small" ms a/b 'r<=11'
    row "  their memory" "$(peak_megabytes diskimg catalog --json many)" \
        "$(peak_megabytes diskimg catalog --json thousand)" MB a/b 'r<=1.2'
}

# fill_time TYPE FILE_COUNT FILE_SIZE: the milliseconds to format, fill and check.
fill_time() {
    make_files "files-$1" "$2" "$3"
    milliseconds --runs 10 "sh -c 'diskimg format fill.dsk --force --type $1 &&
        diskimg put fill.dsk files-$1 && diskimg check fill.dsk'"
}

bench_fill() {
    row "fill and check flex-256x255 against 64x255" "$(fill_time flex-256x255 1000 16000)" \
        "$(fill_time flex-64x255 250 15800)" ms a/b 'r<=4.4'
    row "fill and check abc-hd against a quarter of it" "$(fill_time abc-hd 220 64000)" \
        "$(fill_time abc-hd-3840k 55 64000)" ms a/b 'r<=4.4'
}
