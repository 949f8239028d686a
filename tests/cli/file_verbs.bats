#!/usr/bin/env bats
# The shared file verbs, on all three file systems.
# shellcheck disable=SC2317 # each_type calls the inner functions

load common

TYPES=(flex-40x18 kpm-200k abc-160k)

# each_type FUNCTION: calls it in a folder of its own with a fresh disk.dsk.
each_type() {
    for type in "${TYPES[@]}"; do
        echo "on $type"
        mkdir "$BATS_TEST_TMPDIR/$type"
        cd "$BATS_TEST_TMPDIR/$type" || return
        diskimg format disk.dsk --type "$type"
        printf 'one\n' >one.txt
        printf 'two  words\n' >two.txt
        "$1"
    done
}

text_of() {
    diskimg cat --text "$@"
}

@test "nothing is replaced without --force" {
    try() {
        diskimg put disk.dsk one.txt two.txt --text
        cp disk.dsk before.dsk
        run -2 diskimg format disk.dsk --type "$type"
        run -2 diskimg put disk.dsk two.txt --text --as one.txt
        shows "--force"
        run -2 diskimg mv disk.dsk two.txt one.txt
        run -2 diskimg cp before.dsk disk.dsk one.txt
        cmp disk.dsk before.dsk
        echo mine >ONE.TXT
        run -2 diskimg get disk.dsk one.txt
        [[ $(<ONE.TXT) == mine ]]
        diskimg get disk.dsk one.txt --text --force
        [[ $(<ONE.TXT) == one ]]
        diskimg mv disk.dsk two.txt one.txt --force
        [[ $(text_of disk.dsk one.txt) == "two  words" ]]
        diskimg put disk.dsk one.txt --text --force
        [[ $(text_of disk.dsk ONE.TXT) == one ]]
    }
    each_type try
}

@test "if one file cannot be put or deleted, the image stays as it was" {
    try() {
        diskimg put disk.dsk one.txt
        cp disk.dsk before.dsk
        head -c 300000 /dev/zero >big.bin
        run -2 diskimg put disk.dsk two.txt big.bin
        shows BIG.BIN
        run -2 diskimg put disk.dsk big.bin --as one.txt --force
        run -2 diskimg put disk.dsk two.txt missing.txt
        run -2 diskimg rm disk.dsk one.txt missing.txt
        cp two.txt much-too-long.txt
        run -2 diskimg put disk.dsk much-too-long.txt
        shows "--as"
        cp two.txt TWO.TXT
        run -2 diskimg put disk.dsk two.txt TWO.TXT --force
        shows "two files would get this name"
        cmp disk.dsk before.dsk
    }
    each_type try
}

@test "a protected file is deleted or renamed only with --force" {
    try() {
        diskimg put disk.dsk one.txt
        diskimg attr disk.dsk one.txt --set write-protected
        [[ $(diskimg attr disk.dsk one.txt --json | jq -c .attributes) == '["write-protected"]' ]]
        run -2 diskimg rm disk.dsk one.txt
        run -2 diskimg mv disk.dsk one.txt two.txt
        diskimg attr disk.dsk '*.txt' --clear w
        diskimg rm disk.dsk one.txt
        run -2 diskimg ls disk.dsk one.txt
    }
    each_type try
}

@test "text gives the same bytes however the host saved it" {
    try() {
        printf 'first  line\n\tsecond\n' >clean
        diskimg put disk.dsk clean --text
        printf '\357\273\277first  line\r\n\tsecond\r\n' >bom
        printf 'first  line\r\tsecond\r' >mac
        iconv -t UTF-16 clean >wide
        iconv -t UTF-16BE clean >bare
        for saved in bom mac wide bare; do
            diskimg put disk.dsk "$saved" --text
            cmp <(diskimg cat disk.dsk clean) <(diskimg cat disk.dsk "$saved")
        done
        printf 'fine\n\342\202\254\n' >euro
        run -2 diskimg put disk.dsk euro --text
        shows "line 2"
    }
    each_type try
}

@test "national letters may be composed, decomposed or Windows-1252, in text and in names" {
    diskimg format disk.dsk --type abc-160k
    printf 'Räksmörgås\n' >composed
    printf 'Ra\314\210ksmo\314\210rga\314\212s\n' >apart
    iconv -f UTF-8 -t WINDOWS-1252 composed >windows
    diskimg put disk.dsk composed apart windows --text
    for name in composed apart windows; do
        [[ $(text_of disk.dsk "$name" --charset ascii) == 'R{ksm|rg}s' ]]
    done
    diskimg mv disk.dsk apart $'ra\314\212.txt'
    [[ $(diskimg ls disk.dsk 'R].TXT') == RÅ.TXT ]]
    [[ $(text_of disk.dsk rå.txt) == Räksmörgås ]]
}

@test "cp --text converts between all the systems" {
    for type in "${TYPES[@]}"; do
        diskimg format "$type.dsk" --type "$type"
    done
    printf 'a     b\nend\n' | diskimg put flex-40x18.dsk - --as note.txt --text
    diskimg cp flex-40x18.dsk kpm-200k.dsk --text
    diskimg cp kpm-200k.dsk abc-160k.dsk --text
    [[ $(diskimg cat kpm-200k.dsk note.txt | head -c 14) == $'a     b\r\nend\r' ]]
    [[ $(text_of abc-160k.dsk note.txt) == $'a     b\nend' ]]
}

@test "a folder goes onto a disk and comes back, as subdirectories or user areas" {
    mkdir -p files/7
    echo top >files/top.txt
    echo deep >files/7/deep.txt
    for type in kpm-200k abc-160k; do
        diskimg format "$type.dsk" --type "$type"
        diskimg put "$type.dsk" files/ --text
        diskimg get "$type.dsk" '*.txt' -C "$type/" --text
        [[ $(<"$type/7/DEEP.TXT") == deep && $(<"$type/TOP.TXT") == top ]]
        diskimg format copy.dsk --type "$type" --force
        diskimg cp "$type.dsk" copy.dsk
        diskimg diff --files "$type.dsk" copy.dsk
    done
    flexfs format flex.dsk --type flex-40x10
    flexfs put flex.dsk files
    [[ $(flexfs ls flex.dsk | xargs) == "DEEP.TXT TOP.TXT" ]]
}

@test "rm does not reach into several user areas by accident" {
    cpmfs format disk.dsk --type kpm-200k
    echo x >a.bak
    cpmfs put disk.dsk a.bak
    cpmfs put disk.dsk a.bak --user 3
    run -2 cpmfs rm disk.dsk '*.bak'
    shows "several folders or user areas"
    cpmfs rm disk.dsk '*.bak' --user 3
    [[ $(cpmfs ls disk.dsk) == A.BAK ]]
}

@test "a write keeps the image's mode and follows a symbolic link" {
    diskimg format real.dsk --type abc-160k
    chmod 640 real.dsk
    ln -s real.dsk link.dsk
    diskimg label link.dsk NEW
    [[ -L link.dsk && $(stat -c %a real.dsk) == 640 && $(diskimg label real.dsk) == NEW ]]
}

@test "get gives a file its date" {
    flexfs format disk.dsk --type flex-40x10
    echo x | flexfs put disk.dsk - --as a.txt
    flexfs get disk.dsk
    [[ $(date -u -r A.TXT +%F) == 1985-01-02 ]]
}

# A FLEX disk whose files are named as no FLEX would name them. Each holds its own number.
make_hostile_disk() {
    # shellcheck disable=SC1003 # the backslash is part of a name
    local names=('../../x\0' '/etc/pw\0' '-rf\0\0\0\0\0' '..\0\0\0\0\0\0' 'A\033[2J\n"\\' 'twin\0\0\0\0' 'TWIN\0\0\0\0' 'TWIN\0\0\0\0')
    flexfs format disk.dsk --type flex-40x10
    for number in "${!names[@]}"; do
        echo "$number" | flexfs put disk.dsk - --as "f$number.txt" --text
    done
    for number in "${!names[@]}"; do
        printf '%b\0\0\0' "${names[number]}" | dd of=disk.dsk bs=1 seek=$((4 * 256 + 16 + 24 * number)) conv=notrunc status=none
    done
}

@test "hostile names stay inside the folder, and none overwrites its twin" {
    mkdir -p deep/down
    make_hostile_disk
    run flexfs get disk.dsk -C deep/down/out --text
    ((status < 2))
    [[ $(find deep -type f -not -path 'deep/down/out/*' | wc -l) == 0 ]]
    [[ $(cat deep/down/out/* deep/down/out/.?*x | sort | xargs) == "0 1 2 3 4 5 6 7" ]]
    [[ $(find deep/down/out -type f -printf '%f\n' | tr '[:lower:]' '[:upper:]' | sort -u | wc -l) == 8 ]]
    [[ -z $(find deep -name '-*' -o -name '*[[:cntrl:]]*') ]]
    run diskimg export disk.dsk out.tar
    [[ $(tar tf out.tar | grep -vc /) == 8 ]]
}

@test "hostile names stay text in tables and JSON" {
    make_hostile_disk
    cp disk.dsk $'odd\e[2J\377.dsk'
    for verb in ls 'ls -l' check map info catalog; do
        read -ra words <<<"$verb"
        run diskimg "${words[@]}" odd*
        lacks $'\e'
        diskimg "${words[@]}" odd* --json >out.json || (($? == 1))
        iconv -f UTF-8 -t UTF-8 out.json | jq -e . >/dev/null
    done
}

@test "get does not follow a link that stands where a folder or file would go" {
    cpmfs format disk.dsk --type kpm-200k
    echo x | cpmfs put disk.dsk - --as 7:a.txt
    echo x | cpmfs put disk.dsk - --as b.txt
    mkdir out elsewhere
    ln -s ../elsewhere out/7
    ln -s ../elsewhere/b out/B.TXT
    run -2 cpmfs get disk.dsk -C out --force
    [[ -z $(ls elsewhere) && -f out/B.TXT && ! -L out/B.TXT ]]
}

@test "a repair never replaces an earlier backup" {
    flexfs format disk.dsk --type flex-40x10
    echo x | flexfs put disk.dsk - --as a.txt
    poke disk.dsk $((10 * 256)) 01 01
    cp disk.dsk damaged.dsk
    echo earlier >disk.dsk.bak
    run -2 flexfs put disk.dsk disk.dsk.bak --as b.txt
    shows "check --repair"
    run -0 flexfs check disk.dsk --repair
    shows "disk.dsk.bak2"
    cmp disk.dsk.bak2 damaged.dsk
    [[ $(<disk.dsk.bak) == earlier ]]
    run -0 flexfs check disk.dsk --repair
    [[ ! -e disk.dsk.bak3 ]]
}
