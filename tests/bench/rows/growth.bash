# No file verb grows faster than its job: each is timed on a large disk with ten times the files.

# growth_time VERB FILE_COUNT: the milliseconds, on a copy of that many files' disk.
growth_time() {
    local files=growth-$2 start=full command names
    names=$(cd "$files" && echo *)
    case $1 in
    put) start=empty command="put work.dsk $files" ;;
    replace) command="put work.dsk $files --force" ;;
    cp) command="cp $files-full.dsk work.dsk --force" ;;
    rm) command="rm work.dsk $names" ;;
    attr) command="attr work.dsk * --set w" ;;
    diff) command="diff --files $files-full.dsk work.dsk" ;;
    map) command="map work.dsk" ;;
    esac
    milliseconds --runs 5 --prepare "cp $files-$start.dsk work.dsk" "diskimg $command ${growth_options[*]}"
}

# growth_rows TYPE FEW MANY
growth_rows() {
    local count verb growth_options=(--type "$1" --diskdefs growth.diskdefs)
    for count in "$2" "$3"; do
        make_files "growth-$count" "$count" 500
        diskimg format "growth-$count-empty.dsk" "${growth_options[@]}"
        cp "growth-$count-empty.dsk" "growth-$count-full.dsk"
        diskimg put "growth-$count-full.dsk" "growth-$count" "${growth_options[@]}"
    done
    for verb in put replace cp rm attr diff map; do
        row "$1 $verb, $3 files against $2" "$(growth_time "$verb" "$3")" \
            "$(growth_time "$verb" "$2")" ms a/b 'r<=11'
    done
}

bench_growth() {
    printf '%s\n' 'diskdef cpm-8m' 'seclen 512' 'tracks 512' 'sectrk 32' 'blocksize 4096' \
        'maxdir 2048' 'boottrk 1' end >growth.diskdefs
    growth_rows flex-80x255 500 5000
    growth_rows cpm-8m 190 1900
    growth_rows abc-hd 22 220
}
