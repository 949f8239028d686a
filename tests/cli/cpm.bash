# What the tests of CP/M disks share: `load cpm` after `load common`.

# has_listed_files FOLDER LIST: the folder holds just the files of a corpus list, by their content.
has_listed_files() {
    diff <(tail -n +2 "$2" | cut -f3 | sort) \
        <(find "$1" -type f ! -name '*.partial' -exec sha1sum {} + | sed 's/^\\//' | cut -c1-40 | sort)
}

# gives_listed_files IMAGE [OPTION]...: a corpus image has the users, names and data of its list.
gives_listed_files() {
    local image=$1
    shift
    rm -rf listed && mkdir listed
    cpmfs get "$image" -C listed "$@"
    has_listed_files listed "$image.tsv"
    diff <(tail -n +2 "$image.tsv" | cut -f1 | sed -E 's/^0://; s/^([0-9]+):/\1\//' | sort) \
        <(cpmfs ls "$image" --charset ascii "$@" | sort)
}

# type_of IMAGE [OPTION]...
type_of() {
    cpmfs info --json "$@" | sed -E 's/.*"type":"([^"]*)".*/\1/'
}

# define NAME SECLEN TRACKS SECTRK BLOCKSIZE MAXDIR BOOTTRK [LINE]...: adds to ./diskdefs, which is
# also where cpmtools looks first.
define() {
    {
        printf 'diskdef %s\n seclen %s\n tracks %s\n sectrk %s\n' "${@:1:4}"
        printf ' blocksize %s\n maxdir %s\n boottrk %s\n' "${@:5:3}"
        printf ' %s\n' "${@:8}"
        echo end
    } >>diskdefs
}

# The built-in formats as cpmtools needs them, each under its type's name with "peer-" in front.
define_built_in_formats() {
    define peer-kpm-90k 128 40 18 1024 32 3 'skewtab 0,5,10,15,2,7,12,17,4,9,14,1,6,11,16,3,8,13'
    define peer-kpm-200k 512 40 10 1024 64 2
    define peer-kpm-400k 512 80 10 2048 128 2
    define peer-kpm-800k 512 160 10 2048 128 2
    define peer-nkc-800k 1024 160 5 2048 256 4
    define peer-ibm-3740 128 77 26 1024 64 2 'skew 6'
}

# peer_accepts FORMAT IMAGE: cpmtools finds nothing wrong.
peer_accepts() {
    local findings
    findings=$(fsck.cpm -n -f "$1" "$2")
    [[ $findings != *Error* && $findings != *Warning* ]] || { echo "$findings" && false; }
}

# blank COUNT: prints bytes as a formatter leaves them.
blank() {
    head -c "$1" /dev/zero | tr '\0' '\345'
}
