#!/usr/bin/env bats
# show, --unpack, --readable, the content column, and libraries as disks.
# shellcheck disable=SC2154,SC2016 # bats sets stderr; a dollar sign starts an address

load common
load content

@test "every packed sample unpacks to what the original program gave" {
    needs_corpus
    local expected
    diskimg format disk.dsk --type kpm-800k
    for expected in "$CORPUS"/content/{squeeze,crunch,crlzh}/*.expected; do
        diskimg put disk.dsk "${expected%.expected}" --as sample --force
        diskimg cat disk.dsk sample --unpack | cmp - "$expected"
    done
}

@test "every WordStar sample is shown as WordStar prints it" {
    needs_corpus
    local expected
    for expected in "$CORPUS"/content/wordstar/*.expected; do
        diskimg show "${expected%.expected}" | cmp - "$expected"
    done
}

@test "every library sample has its members, stored and unpacked" {
    needs_corpus
    local table library name size sha1 plain_name plain_sha1
    for table in "$CORPUS"/content/{lbr,arc}/*.tsv; do
        library=${table%.tsv}
        [[ -e $library ]] || library=$CORPUS/containers/adc-cpm.td0/${library##*/}
        rm -rf stored plain
        diskimg get "$library" -C stored
        diskimg get "$library" -C plain --unpack
        [[ $(diskimg ls "$library") == "$(tail -n +2 "$table" | cut -f 1)" ]]
        while IFS=$'\t' read -r name size sha1 plain_name _ plain_sha1; do
            [[ $(wc -c <"stored/$name") == "$size" && $(sha1sum <"stored/$name") == "$sha1"* ]]
            [[ -z $plain_sha1 || $(sha1sum <"plain/$plain_name") == "$plain_sha1"* ]]
        done < <(tail -n +2 "$table")
    done
}

@test "a member that fails its CRC is given as it is, with exit 1" {
    local sample offset
    for sample in lbr/MADE.LBR:1000:SHORT.TXT arc/UNIX.ARC:80:FEW.BIN; do
        IFS=: read -r sample offset name <<<"$sample"
        copy_from_corpus "content/$sample" library
        diskimg check library
        poke library "$offset" 55 aa
        run -1 diskimg check library
        shows "$name"
        run -2 diskimg check library --repair
        run -1 diskimg get library -C "out$offset"
        shows "$name: "
        ls "out$offset/$name.partial" "out$offset"/RUNS.B?N
    done
}

@test "text is shown alike from each system, on its disk and off it" {
    local type
    for type in flex-40x10 kpm-400k abc-160k; do
        disk "$type.dsk" "$type" notes.txt $'one      two\n\nthree'
        diskimg get "$type.dsk" notes.txt -C "$type"
        [[ $(diskimg show "$type.dsk" notes.txt) == $'one      two\n\nthree' ]]
        [[ $(diskimg show "$type.dsk/notes.txt") == $'one      two\n\nthree' ]]
        [[ $(diskimg show "$type/NOTES.TXT") == $'one      two\n\nthree' ]]
    done
    disk abc.dsk abc-160k a.txt 'Hej på dig'
    [[ $(diskimg show abc.dsk a.txt) == 'Hej på dig' ]]
    [[ $(diskimg show abc.dsk a.txt --charset ascii) == 'Hej p} dig' ]]
}

@test "no stored control code reaches a pipe or a terminal" {
    needs_program script
    { seq 100 && printf 'a\033[2Jb\a\233c\fd\te\r\n'; } >A.TXT
    run -0 diskimg show A.TXT
    shows $'a%1B[2Jb%07%9Bc\fd\te'
    run -0 on_terminal 'diskimg show A.TXT'
    shows $'a%1B[2Jb%07%9Bc%0Cd\te'
}

@test "a program is followed from its entry, with its calls named and its strings shown" {
    { bytes c3 0e 01 && printf 'Hello, you$' && bytes 11 03 01 0e 09 cd 05 00 c7 c9 ff; } >renamed.dat
    run -0 diskimg show renamed.dat
    shows $'; loads $0100-$0118, 25 bytes\n; starts at $0100'
    shows 'DB "Hello, you$"'
    [[ $output =~ 0113\ +CD\ 05\ 00\ +CALL\ \$0005\ +\;\ BDOS\ 9\ print\ string ]]

    disk flex.dsk flex-40x10
    diskimg put flex.dsk "$ROOT/examples/hello.s19" --program
    run -0 flexfs show flex.dsk hello.cmd
    shows '; PSTRNG' && shows '; WARMS' && shows 'FCC "HELLO'

    printf ':03C10000C30000''79\n:00C100013E\n' >reset.hex
    disk abc.dsk abc-160k
    diskimg put abc.dsk reset.hex --program
    run -0 diskimg show abc.dsk reset.abs
    shows '; starts at $C100' && shows '; reset'
}

@test "a program that is cut short is shown as far as it goes" {
    bytes 02 c1 00 03 7e cd 03 02 c2 00 40 12 >CUT.CMD
    run -1 diskimg show CUT.CMD
    shows '; WARMS' && shows 'CUT.CMD: byte 7: the file ends within a record'
}

@test "anything else is dumped in hex" {
    { bytes 00 ff 41 && head -c 77 /dev/zero; } >data
    run -0 diskimg show data
    [[ ${lines[0]} == '000000  00 FF 41 00 00 00 00 00  00 00 00 00 00 00 00 00  |..A.............|' ]]
    [[ ${lines[2]} == '*' && ${lines[3]} == 000040* && ${#lines[@]} == 4 ]]
}

@test "the content decides what a file is called, and not its name" {
    seq 50 >PLAIN.COM
    squeeze PLAIN.COM PLAIN.TXT >PACKED.TXT
    library LIB.DOC PLAIN.COM
    noise 300 >NOISE.TXT
    disk disk.dsk kpm-400k
    diskimg put disk.dsk PLAIN.COM PACKED.TXT LIB.DOC NOISE.TXT
    [[ $(diskimg ls disk.dsk -l | awk '{ print $NF }' | xargs) == 'text squeezed lbr data' ]]
    [[ $(diskimg ls disk.dsk --json | jq -r .content | xargs) == 'text squeezed lbr data' ]]
    [[ $(diskimg catalog disk.dsk --json | jq -r '.files[].content' | xargs) == 'text squeezed lbr data' ]]
}

@test "get unpacks under the stored name, and writes what is readable beside each file" {
    printf 'Hei p} deg\r\n' >plain
    squeeze plain ../HEI.TXT >HEI.TQT
    noise 300 >NOISE.BIN
    disk disk.dsk kpm-400k
    diskimg put disk.dsk HEI.TQT NOISE.BIN
    diskimg get disk.dsk --unpack -C unpacked
    cmp plain unpacked/..%2FHEI.TXT
    diskimg get HEI.TQT --unpack -C loose
    cmp plain loose/..%2FHEI.TXT
    diskimg cat HEI.TQT --unpack | cmp - plain
    [[ $(diskimg cat disk.dsk hei.tqt --unpack --text) == 'Hei på deg' ]]
    diskimg get disk.dsk --readable -C readable
    [[ $(cd readable && echo *) == 'HEI.TQT HEI.TQT.txt NOISE.BIN' ]]
    [[ $(<readable/HEI.TQT.txt) == 'Hei på deg' ]]
}

@test "a wrong checksum or a cut gives what there is, and exit 1" {
    seq 100 >plain
    squeeze plain PLAIN.TXT >whole
    head -c -50 whole >short
    run -1 diskimg show short
    shows $'\n80\n' && shows 'short: the packed data is cut short'
    poke whole 2 00 00
    run -1 diskimg show whole
    shows $'\n100\n' && shows 'checksum'
}

@test "a path leads through disks and libraries, to a packed disk image and on" {
    disk INNER.DSK flex-4x10 deep.txt 'far down'
    squeeze INNER.DSK INNER.DSK >INNER.DQK
    library X.LBR INNER.DQK
    disk disk.dsk kpm-400k
    diskimg put disk.dsk X.LBR
    gzip -k disk.dsk
    [[ $(diskimg ls INNER.DQK) == DEEP.TXT ]]
    [[ $(diskimg ls disk.dsk/x.lbr) == INNER.DQK ]]
    [[ $(diskimg cat disk.dsk.gz/x.lbr/inner.dqk deep.txt --text) == 'far down' ]]
    [[ $(diskimg show disk.dsk x.lbr/inner.dqk/deep.txt) == 'far down' ]]
    [[ $(diskimg show disk.dsk x.lbr) == *' INNER.DQK' ]]
    run -2 diskimg show disk.dsk/x.lbr/none
    shows 'disk.dsk/X.LBR: none: '
}

@test "a library, and what is in one, is only read" {
    disk INNER.DSK flex-4x10 a.txt a
    library X.LBR INNER.DSK
    cp X.LBR before
    run -2 diskimg rm X.LBR inner.dsk
    shows 'can only be listed and read'
    run -2 diskimg rm X.LBR/INNER.DSK a.txt
    shows 'read-only'
    run -2 diskimg convert X.LBR out.imd
    cmp X.LBR before
}

@test "what unpacks past the limit, or is nested too deep, is refused" {
    squeeze_bomb >BOMB.TQT
    run -2 diskimg show BOMB.TQT
    [[ $output == *'BOMB.TQT: unpacks to more than the limit of 64 MiB' && ${#lines[@]} == 1 ]]
    library BOMBS.LBR BOMB.TQT{,,,,,,}
    run -2 diskimg get BOMBS.LBR --unpack -C out
    [[ ${#lines[@]} == 6 && ${lines[5]} == *'more than the limit of 256 MiB'* ]]

    { bytes 1a 08 && printf 'BIG\0\0\0\0\0\0\0\0\0\0' && bytes 01 00 00 00 00 00 00 00 00 00 ff ff ff 7f 0c 1a 00; } >BIG.ARC
    run -2 diskimg cat BIG.ARC big
    shows 'more than the limit'

    echo hello >0.TXT
    library 1.LBR 0.TXT
    for depth in 2 3 4 5; do
        library $depth.LBR $((depth - 1)).LBR
    done
    [[ $(diskimg show 4.LBR/3.LBR/2.LBR/1.LBR/0.TXT) == hello ]]
    run -2 diskimg show 5.LBR/4.LBR/3.LBR/2.LBR/1.LBR/0.TXT
    shows 'more than 3 times'
}
