#!/usr/bin/env bats
# What all five programs do alike.
# shellcheck disable=SC2154 # bats sets stderr

load common

@test "every program has --help with examples, and --version" {
    for program in diskimg flexfs cpmfs romtool testboot; do
        run -0 "$program" --help
        shows "Usage: $program"
        shows "Examples:"
        run -0 "$program" --version
        shows "$program (nordisk) 2."
    done
    run -0 flexfs put --help
    shows "--random"
    lacks "--user"
    run -0 romtool help promdisk build
    shows "Usage: romtool promdisk build"
}

@test "options are parsed by gnulib" {
    nm "$(command -v diskimg)" | grep -q ' rpl_getopt_long$'
}

@test "a plain image is opened without libarchive" {
    run -0 ldd "$(command -v diskimg)"
    lacks libarchive
    diskimg format a.dsk --type abc-160k
    run -0 env LD_DEBUG=files diskimg ls a.dsk
    lacks libarchive
    zip -q a.zip a.dsk
    run -0 env LD_DEBUG=files diskimg ls a.zip
    shows libarchive
}

@test "a mistyped verb, option, type or machine gets the nearest match" {
    run -2 diskimg fromat a.dsk
    shows "did you mean 'format'?"
    run -2 romtool promdisk biuld
    shows "did you mean 'promdisk build'?"
    run -2 diskimg ls a.dsk --jsno
    shows "did you mean --json?"
    run -2 diskimg format a.dsk --type kpm-400
    shows "did you mean kpm-400k?"
    run -2 testboot --machine kontki
    shows "did you mean kontiki?"
}

@test "a word that is like none gets no suggestion" {
    for words in 'bake a.dsk' 'get a.dsk --json' 'format a.dsk --type nascom-pertec'; do
        read -ra arguments <<<"$words"
        run -2 diskimg "${arguments[@]}"
        [[ $output == 'diskimg: no '* && $output != *'did you mean'* ]]
    done
}

@test "options go before or after the verb and its arguments, and may be shortened" {
    diskimg -f abc-160k format a.dsk --lab WORK
    run -0 diskimg label a.dsk
    [[ $output == WORK ]]
    diskimg format --type=abc830 -- -dash.dsk
    [[ -s ./-dash.dsk ]]
}

@test "wrong use gives status 2 and nothing on standard output" {
    for line in '' 'ls' 'cat a.dsk' 'cat a.dsk b c' 'ls a.dsk --type' 'ls a.dsk --json=1' 'ls a.dsk -z' \
        'ls missing.dsk' 'ls .' 'format a.dsk' 'put a.dsk -' 'put a.dsk b c --as d'; do
        read -ra words <<<"$line"
        run -2 --separate-stderr diskimg "${words[@]}"
        [[ -z $output && $stderr == diskimg:* ]]
    done
}

@test "a result that cannot be written is a failure" {
    run -2 bash -c 'diskimg types >/dev/full'
    shows "standard output"
}

@test "flexfs and cpmfs refuse each other's disks and point to diskimg" {
    flexfs format flex.dsk --type flex-40x10
    cpmfs format cpm.dsk --type kpm-200k
    run -2 cpmfs ls flex.dsk
    shows "use diskimg"
    run -2 flexfs ls cpm.dsk
    shows "use diskimg"
}

@test "a SOURCE_DATE_EPOCH that is no number is refused" {
    SOURCE_DATE_EPOCH=yesterday run -2 flexfs format a.dsk --type flex-40x10
    shows SOURCE_DATE_EPOCH
    [[ ! -e a.dsk ]]
}

@test "colour shows only on a terminal, and not with NO_COLOR" {
    diskimg format a.dsk --type abc-160k
    run -0 diskimg map a.dsk
    lacks $'\e['
    TERM=xterm NO_COLOR='' run -0 script -qec 'diskimg map a.dsk' /dev/null
    shows $'\e['
    TERM=xterm NO_COLOR=1 run -0 script -qec 'diskimg map a.dsk' /dev/null
    lacks $'\e['
}

@test "not even --force lets a result replace the image that it comes from" {
    diskimg format A.DSK --type flex-40x10
    echo text >text.txt
    diskimg put A.DSK text.txt --as A.DSK
    cp A.DSK before.dsk
    for command in 'diskimg get A.DSK' 'diskimg map A.DSK -o ./A.DSK' 'diskimg export A.DSK A.DSK' \
        'diskimg sector A.DSK 0 3 -o A.DSK' 'testboot A.DSK --screenshot A.DSK' \
        'testboot before.dsk A.DSK --printer A.DSK'; do
        read -ra words <<<"$command"
        run -2 "${words[@]}" --force
        shows "would replace the image"
        cmp A.DSK before.dsk
    done
}
