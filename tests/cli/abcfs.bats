#!/usr/bin/env bats
# diskimg on ABC disks.

load common

sum() {
    sha1sum | cut -d' ' -f1
}

# gives_listed_files IMAGE LIST: the files and texts of a corpus list, and no others.
gives_listed_files() {
    local name bytes sha1 text_sha1 count=0
    rm -rf out
    diskimg get "$1" -C out --charset ascii
    while IFS=$'\t' read -r name bytes sha1 text_sha1; do
        [[ $(stat -c %s "out/$name") == "$bytes" && $(sum <"out/$name") == "$sha1" ]]
        [[ $text_sha1 == - ]] ||
            [[ $(diskimg cat "$1" "$name" --text --charset ascii | iconv -f utf8 -t latin1 | sum) == "$text_sha1" ]]
        count=$((count + 1))
    done < <(tail -n +2 "$2")
    [[ $(find out -type f | wc -l) == "$count" ]]
}

@test "every corpus disk gives its files and texts, and is sound" {
    needs_corpus
    for list in "$CORPUS"/abc/*.tsv; do
        [[ $list == *dirfull* ]] || gives_listed_files "${list%.tsv}" "$list"
        run -0 diskimg check "${list%.tsv}"
        lacks oddity
    done
}

@test "a full directory gives all its files, and refuses one more" {
    copy_from_corpus abc/ufd-dirfull-640k.dsk full.dsk
    diskimg get full.dsk -C out
    awk 'NR > 1 { print $3 "  out/" $1 }' "$CORPUS/abc/ufd-dirfull-640k.dsk.tsv" | sha1sum -c --quiet
    echo more >more.txt
    run -2 diskimg put full.dsk more.txt
    shows "directory is full"
}

@test "free space is what Luxor's LIB prints" {
    needs_corpus
    for listing in "$CORPUS"/abc/*.lib.txt; do
        read -r free _ total _ < <(grep lediga "$listing")
        run -0 diskimg info "${listing%.lib.txt}" --json
        shows "\"total_bytes\":$((total * 253)),\"free_bytes\":$((free * 253)),"
    done
}

@test "a file after a deleted entry is there, and an empty one is not padded" {
    copy_from_corpus abc/abcdos-files-160k.dsk old.dsk
    [[ $(diskimg cat old.dsk prog.bac | wc -c) == 759 ]]
    [[ $(diskimg cat old.dsk empty.txt | wc -c) == 253 ]]
    [[ $(diskimg cat old.dsk empty.txt --text | wc -c) == 0 ]]
}

@test "a physical image stays physical when written, and convert changes the order" {
    copy_from_corpus abc/ufd-files-160k.physical.img physical.dsk
    copy_from_corpus abc/ufd-files-160k.dsk logical.img
    diskimg convert logical.img made-physical.img --order physical
    cmp made-physical.img physical.dsk

    noise 70000 >big.dat
    diskimg put physical.dsk big.dat
    diskimg put logical.img big.dat
    run -0 diskimg info physical.dsk --json
    shows '"order":"physical"'
    diskimg convert physical.dsk made-logical.dsk --order logical
    cmp made-logical.dsk logical.img
    diskimg cat physical.dsk big.dat | head -c 70000 | cmp - big.dat
}

@test "70,000 bytes on a 160K disk take nine extents" {
    diskimg format new.dsk --type abc830
    noise 70000 >big.dat
    diskimg put new.dsk big.dat
    [[ $(peek new.dsk '34 * 256' 8) == "20 00 00 ff 04 5f 08 5f" ]]
    [[ $(peek new.dsk '34 * 256 + 20' 4) == "24 55 ff ff" ]]
}

@test "text gets Swedish letters, packed spaces and an end record" {
    diskimg format new.dsk --type abc-160k
    printf '10 PRINT "Räksmörgås   É¤"\r\n' >räka.bas
    diskimg put new.dsk räka.bas --text
    run -0 diskimg ls new.dsk
    shows RÄKA.BAS
    [[ $(peek new.dsk '35 * 256 + 13' 17) == "52 7b 6b 73 6d 7c 72 67 7d 73 09 03 40 24 22 0d 03" ]]
    [[ $(peek new.dsk '36 * 256' 10) == "20 02 00 00 00 00 00 00 00 03" ]]
    [[ $(diskimg cat new.dsk 'r[ka.bas' --text) == '10 PRINT "Räksmörgås   É¤"' ]]
}

@test "put --program makes an .ABS file" {
    diskimg format new.dsk --type abc-160k
    printf ':03C700003E2AC905\n:040000050000C70030\n:00000001FF\n' >answer.hex
    diskimg put new.dsk answer.hex --program
    diskimg cat new.dsk answer.abs >stored
    [[ $(peek stored 0 20) == "00 03 00 c7 38 00 ff 3e 2a c9 31 00 00 00 c7 38 00 ff 00 ff" ]]
}

@test "protection is read and set as REPROT has it" {
    copy_from_corpus abc/ufd-files-160k.dsk disk.dsk
    diskimg attr disk.dsk hello.bac hello.bas --clear w,d
    run -1 cmp -s disk.dsk "$CORPUS/abc/ufd-files-160k.dsk"
    diskimg attr disk.dsk hello.bac --set w
    diskimg attr disk.dsk hello.bas --set d
    cmp disk.dsk "$CORPUS/abc/ufd-files-160k.dsk"
    run -2 diskimg rm disk.dsk hello.bas
}

@test "autostart writes the record that the real ROM is known to run" {
    diskimg format new.dsk --type abc-640k
    diskimg autostart new.dsk 'PRINT "FIRST"'
    diskimg autostart new.dsk 'PRINT 6*7'
    [[ $(sum <new.dsk) == 52f72e66b952cb68263065737da4c70482da0859 ]]
    [[ $(diskimg autostart new.dsk) == 'PRINT 6*7' ]]
    diskimg autostart new.dsk ''
    run -0 diskimg ls new.dsk
    lacks BASICINI
}

@test "autostart shows Luxor's command, and replaces Luxor's file only with --force" {
    copy_from_corpus abc/ufddos-system-640k.dsk system.dsk
    run -0 diskimg autostart system.dsk
    shows "RUN DRINI"
    run -2 diskimg autostart system.dsk 'RUN LIB'
    shows --force
    run -2 diskimg autostart system.dsk ''
    cmp system.dsk "$CORPUS/abc/ufddos-system-640k.dsk"
    diskimg autostart system.dsk 'RUN LIB' --force
    [[ $(diskimg autostart system.dsk) == 'RUN LIB' ]]
}

@test "ABC-DOS takes a label, but neither subdirectories nor a start command" {
    diskimg format old.dsk --type abcdos-160k --label spel
    [[ $(diskimg label old.dsk) == SPEL ]]
    run -2 diskimg mkdir old.dsk sub
    run -2 diskimg autostart old.dsk 'RUN SPEL'
    shows "ABC 80"
    run -0 diskimg check old.dsk
}

@test "format --system copies what starts the machine and keeps the new label" {
    needs_corpus
    diskimg format new.dsk --type abc-80k --label MIN --system "$CORPUS/abc/ufddos-system-640k.dsk"
    run -0 diskimg ls new.dsk
    for name in BASICINI.SYS ADDOPT.ABS DEVDES.REL CMDINT.SYS DRINI.BAC START.BAC; do
        shows $name
    done
    lacks GRTEST
    [[ $(diskimg label new.dsk) == MIN ]]
    run -2 diskimg format other.dsk --type abc-80k --system "$CORPUS/abc/ufd-files-640k.dsk"
    shows BASICINI.SYS
}

@test "the file that the DOS killed comes back" {
    needs_corpus
    for image in abcdos-files-160k ufd-files-640k; do
        copy_from_corpus abc/$image.dsk disk.dsk
        name=$(diskimg ls disk.dsk --deleted | grep -o 'DEL.*TXT')
        diskimg undelete disk.dsk "$name" --as gone.txt
        [[ $(diskimg cat disk.dsk gone.txt --text) == BORTA ]]
        run -0 diskimg check disk.dsk
    done
}

@test "a real disk with its maps and a header destroyed gives all its files after repair" {
    copy_from_corpus abc/ufddos-system-640k.dsk system.dsk
    dd if=/dev/zero of=system.dsk bs=256 seek=14 count=2 conv=notrunc status=none
    dd if=/dev/zero of=system.dsk bs=256 seek=332 count=1 conv=notrunc status=none
    run -1 diskimg check system.dsk
    shows "LIB.BAS"
    shows "track 10 side 0 sector 13"
    echo more >more.txt
    run -2 diskimg put system.dsk more.txt
    run -0 diskimg check system.dsk --repair
    run -0 diskimg check system.dsk
    lacks oddity
    gives_listed_files system.dsk "$CORPUS/abc/ufddos-system-640k.dsk.tsv"
}

@test "no disk of another system passes for an ABC disk" {
    needs_corpus
    run diskimg info --json "$CORPUS"/{foreign/*,flex/*.{dsk,ima},cpm/*.{dsk,img},kpm/*.dsk,ndr/*.img}
    shows '"filesystem":"flex"'
    lacks '"filesystem":"abc"'
}

@test "a hard disk has any size up to 15 MB" {
    diskimg format small.dsk --type abc-hd-512k
    diskimg format large.dsk --type abc-hd
    [[ $(stat -c %s small.dsk large.dsk | xargs) == "524288 15654912" ]]
    run -2 diskimg format huge.dsk --type abc-hd-16m
}

@test "a file in which the real DOS skipped records is not called damaged" {
    needs_corpus
    diskimg format data.dsk --type abc-640k
    testboot --rom "$CORPUS/roms" --write "$CORPUS/abc/ufddos-system-640k.dsk" data.dsk \
        --run 'PREPARE "MF1:R.DAT" AS FILE 1 : PUT #1,"A" : POSIT #1,5000 : PUT #1,"B" : CLOSE 1'
    run -0 diskimg check data.dsk
    shows "never written"
    [[ $(diskimg cat data.dsk r.dat | wc -c) == $((20 * 253)) ]]
}
