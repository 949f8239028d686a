#!/usr/bin/env bats
# romtool hru2 and romtool map.

load common

@test "the factory's HRU II has the real PROM's checksums" {
    romtool hru2 build -o hru2.bin
    [[ $(sha1sum <hru2.bin) == 4ad16dc0992e31cdb2e644c7be81d334a56f7ad6* ]]
    run -0 romtool info hru2.bin
    shows 8e9d7cdc
    shows "abc806, socket 12G"
    run -0 romtool hru2 verify hru2.bin
    shows "checksum 4385"
}

@test "two swapped values keep the sum but fail, by row and pen" {
    romtool hru2 build -o hru2.bin
    poke hru2.bin 9 0a 09
    run -1 romtool hru2 verify hru2.bin
    shows "checksum 4385"
    shows "row 2, pen 1: green (A), not red (9)"
    shows "row 2, pen 2: red (9), not green (A)"
    run -1 romtool hru2 verify hru2.bin --json
    shows '"row":2,"pen":1,"found":"green","expected":"red"'
}

@test "dumps with any high nibble, packed either way or as hex are understood" {
    romtool hru2 build -o hru2.bin
    romtool hru2 build -o hru2.s19
    noise 512 >noise.bin
    romtool split noise.bin --nibbles
    romtool join --nibbles hru2.bin noise-low.bin -o noisy.bin
    romtool split hru2.bin --even-odd
    romtool join --nibbles hru2-even.bin hru2-odd.bin -o low-first.bin
    romtool join --nibbles hru2-odd.bin hru2-even.bin -o high-first.bin
    for file in noisy.bin low-first.bin high-first.bin hru2.s19; do
        romtool hru2 verify $file
    done
    head -c 500 hru2.bin >short.bin
    run -2 romtool hru2 verify short.bin
    shows "short.bin: has 500 bytes"
}

@test "a table changes only its own rows, and serves to verify against" {
    echo "3 blue yellow blue white" >table.txt
    romtool hru2 build -o factory.bin
    romtool hru2 build table.txt -o ours.bin
    [[ $(peek ours.bin 12 4) == "04 0b 04 0f" ]]
    cmp -n 12 factory.bin ours.bin
    cmp -i 16 factory.bin ours.bin
    run -1 romtool hru2 verify ours.bin
    run -0 romtool hru2 verify ours.bin table.txt
}

@test "build reads back what show prints, for any contents" {
    noise 512 >noise.bin
    romtool split noise.bin --nibbles
    romtool hru2 show noise-low.bin >table.txt
    romtool hru2 build table.txt -o again.bin
    cmp noise-low.bin again.bin
}

@test "show has colour only on a terminal, and draws a PNG" {
    romtool hru2 build -o hru2.bin
    run -0 romtool hru2 show hru2.bin
    lacks $'\e'
    run -0 env -u NO_COLOR TERM=xterm script -qec "romtool hru2 show hru2.bin" /dev/null
    shows $'\e[41m  \e[m red'
    romtool hru2 show hru2.bin -o colours.png
    [[ $(peek colours.png 1 3) == "50 4e 47" ]]
}

@test "tables give the same bytes however they were typed and saved" {
    printf '2 svart röd grön blå\n5 white black red cyan\n' >hru2.txt
    printf '9 3\n10 31\n' >map.txt
    for verb in hru2 map; do
        romtool $verb build $verb.txt -o expected.bin --force
        iconv -t UTF-16 $verb.txt >utf16
        iconv -t WINDOWS-1252 $verb.txt | tr '\n' '\r' >mac
        sed 's/ö/o\xCC\x88/g; s/å/a\xCC\x8A/g; s/ /\t/g' $verb.txt >decomposed
        { printf '\xEF\xBB\xBF# Mine\r\n\r\n' && sed 's/.*/\U& # why\r/' $verb.txt; } >windows
        { echo "Row;Pen 0" && tr ' ' ';' <$verb.txt && echo ";;"; } >spreadsheet
        for file in utf16 mac decomposed windows spreadsheet; do
            romtool $verb build $file -o - | cmp - expected.bin
        done
    done
}

@test "a mistake in a table names its line, and nothing is written" {
    while IFS='|' read -r verb row message; do
        printf '# Title\n\n%b\n' "$row" >table.txt
        run -2 romtool "$verb" build table.txt -o out.bin
        shows "table.txt: $message"
        [[ ! -e out.bin ]]
    done <<'END'
hru2|2 black red geren blue|line 3: 'geren' is not a colour name or a number from 0 to 7; did you mean green?
hru2|128 0 1 2 3|line 3: '128' is not a row
hru2|2 black red|line 3: expected a row number and four colours
hru2|2 0 1 2 3\n2 0 1 2 4|line 4: row 2 was already given on line 3
hru2|row,pen1,pen0,pen2,pen3|line 3: expected a row number
map|block 3 page 8|line 3: expected a page and a block
map|#N/A,3|line 3: '#N/A' is a spreadsheet's cell
map|8,2\n"#VÄRDEFEL!";3|line 4: '#VÄRDEFEL!' is a spreadsheet's cell
hru2|#REF!\t0\t1\t2\t3|line 3: '#REF!' is a spreadsheet's cell
map|block 3 page C|line 3: expected a page and a block
map|page,address,block\n8,12,3|line 3: expected a page and a block
map|8.5 3|line 3: '8.5' is not a page
map|16 3|line 3: '16' is not a page
map|8 32|line 3: block 32 does not exist
map|8 three|line 3: 'three' is neither
map|machine epcuf\n8 off|line 4: the epcuf cannot switch a page off
END
}

@test "titles say which column is the page or the row, and a row can be commented out" {
    printf 'machine epcuf\n8 3\n' >map.txt
    printf '2 0 1 4 3\n' >hru2.txt
    while IFS='|' read -r verb table; do
        printf '%b\n' "$table" >table.csv
        cmp <(romtool "$verb" build "$verb.txt" -o -) <(romtool "$verb" build table.csv -o - || echo)
    done <<'END'
map|block,page\nmachine,epcuf\n3,8
map|machine epcuf\n"Block number";"Page number"\n3;8
map|machine epcuf\nPage number,Block number\n#PAGE,BLOCK\n#C,5\n#NOTE! This is a comment\n8,3
map|sep=;\nmachine;epcuf\npage;block;what it is for\n8.0;3.0;the printer, 2 pages
hru2|Pen 0,Pen 1,Pen 2,Pen 3,FGCTL\n0,1,4,3,2
END
    echo 'page A block 3' >table.txt
    romtool map build table.txt -o registers.bin
    [[ $(peek registers.bin 10 1) == 83 ]]
}

@test "each machine's registers have its polarity and its standard values" {
    printf '1 3\n9 18\n' >table.txt
    for machine in abc806 epcuf swtpc; do
        romtool map build table.txt -o $machine.bin --machine $machine
    done
    [[ $(peek abc806.bin 0 16) == "00 83 00 00 00 00 00 00 00 92 00 00 00 00 00 00" ]]
    [[ $(peek epcuf.bin 0 16) == "00 03 02 03 04 05 06 07 08 12 0a 0b 0c 0d 0e 0f" ]]
    [[ $(peek swtpc.bin 0 16) == "0f 0c 0d 0c 0b 0a 09 08 07 1d 05 04 03 02 f1 f0" ]]
    for machine in abc806 epcuf swtpc; do
        romtool map show $machine.bin --machine $machine >shown.txt
        romtool map build shown.txt -o - | cmp - $machine.bin
    done
}

@test "register bytes that happen to spell a row are still a dump" {
    printf '\x00\x01\x31\x03\x32\x05\x06\x07\x08\x09\x0b\x0b\x0c\x0e\x0e\x0f' >dat.bin
    romtool map build dat.bin --machine epcuf -o - | cmp - dat.bin
}

@test "map verify refuses missing blocks and warns of shared and hidden pages" {
    printf '0 1\n7 2\n9 2\n15 4\n' >table.txt
    run -0 romtool map verify table.txt
    shows "page 0 hides the BASIC ROM"
    shows "page 7 hides the option ROM and the screen"
    shows "pages 7 and 9 are both on block 2"
    shows "page 15 hides the stack"
    romtool map build table.txt -o map.bin
    poke map.bin 10 a0
    run -1 romtool map verify map.bin
    shows "page 10: block 32 does not exist"
    run -2 romtool map build map.bin -o map.hex
    echo "10 32" >table.txt
    run -1 romtool map verify table.txt
}

@test "the BASIC loader switches the map on only if BASIC would survive" {
    echo "9 3" >table.txt
    run -0 romtool map build table.txt -o -  --basic
    shows "DATA 0,0,0,0,0,0,0,0,0,131,0,0,0,0,0,0"
    shows "OUT 54,128"
    for page in 0 8; do
        echo "$page 3" >table.txt
        run -0 romtool map build table.txt -o $page.bas
        shows "leaves it switched off"
        run -1 grep "OUT 54,128" $page.bas
    done
}

@test "the real BASIC II runs the loader from a disk" {
    needs_corpus
    echo "9 3" >table.txt
    romtool map build table.txt -o map.bas
    diskimg format disk.dsk --type abc-640k
    diskimg put disk.dsk map.bas --text
    testboot disk.dsk --machine abc802 --rom "$CORPUS/roms/abc802" --run "RUN MAP" --expect "MAP loaded"
}
