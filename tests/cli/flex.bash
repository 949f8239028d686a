# What the FLEX tests share.
# shellcheck disable=SC2034 # the offsets are for the files that load this

SIR=512
FREE_LIST=$((SIR + 29))

# sector TRACK SECTOR, entry SLOT: offsets in a raw image of 10 sectors a track.
sector() {
    echo $((($1 * 10 + $2 - 1) * 256))
}

entry() {
    local number=$((5 + $1 / 10))
    echo $(($(sector 0 "$number") + 16 + $1 % 10 * 24))
}

# same_file IMAGE NAME FILE: the file on the disk is the host's, padded to whole sectors.
same_file() {
    local size
    size=$(stat -c %s "$3")
    flexfs cat "$1" "$2" >stored
    cmp stored <(cat "$3" && head -c $(((252 - size % 252) % 252)) /dev/zero)
}

# unlisted_files IMAGE LIST: fails unless each file of a corpus list comes out under its name, byte
# for byte. Prints the names of the files that come out besides.
unlisted_files() {
    rm -rf out && mkdir out
    flexfs get "$1" -C out 2>/dev/null || (($? == 1)) || return
    awk -F'\t' 'NR > 1 { sub(/\*/, "%2A", $1); print $3 "  " $1 }' "$2" | sort >wanted
    (cd out && find . -type f -printf '%P\0' | xargs -0r sha1sum) | sed 's/\*/%2A/' | sort >got
    diff wanted <(comm -12 wanted got) >&2 || return
    comm -13 wanted got | cut -c43-
}
