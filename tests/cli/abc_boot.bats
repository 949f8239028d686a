# The ABC machines: built-in firmware, the self-test, and Luxor's own ROMs and programs as judges.
load common

abc802() {
    needs_corpus
    run "-$1" testboot --rom "$CORPUS/roms/abc802" "${@:2}"
}

# abc80 STATUS DOS_ROM ARGUMENT...
abc80() {
    needs_corpus
    mkdir -p roms
    cp -f "$CORPUS"/roms/abc80/350* roms
    cp -f "$CORPUS/roms/abc80/$2" roms/dos.bin
    run "-$1" testboot --rom roms "${@:3}"
}

# disk_with_program IMAGE TYPE: HEJ.BAS, and DATA.DAT, which is the last file and 70,000 bytes long.
disk_with_program() {
    printf '10 PRINT "RÄKSMÖRGÅS";6*7\n' >hej.bas
    noise 70000 >data.dat
    diskimg format "$1" --type "$2"
    diskimg put "$1" hej.bas --text
    diskimg put "$1" data.dat
}

SYSTEM=$CORPUS/abc/ufddos-system-640k.dsk
COUNTS_640K=$((14 * 256 + 0xEF))

@test "the built-in firmware shows each kind of disk and its start command" {
    for medium in 80k:MO fd2:MO 160k:MO 320k:MO 640k:MF 1m:SF hd-2m:HD; do
        disk_with_program "$medium.dsk" "abc-${medium%:*}"
        diskimg autostart "$medium.dsk" "RUN RÄKA"
        run -0 testboot "$medium.dsk" --verify-files
        shows "${medium#*:}0:"
        shows "DATA.DAT                    70081"
        shows "Start command: RUN RÄKA"
        shows "BASIC was not run"
    done
}

@test "the built-in firmware goes into subdirectories and every drive" {
    disk_with_program one.dsk abc-640k
    disk_with_program two.dsk abcdos-160k
    diskimg mkdir one.dsk SUB
    diskimg mkdir one.dsk SUB/DEEP
    diskimg put one.dsk hej.bas --as SUB/DEEP/ÅTER.BAS
    run -0 testboot one.dsk two.dsk --verify-files --screenshot screen.png
    shows "SUB/DEEP/ÅTER.BAS"
    shows "MO1:"
    shows "No start command"
    [[ $(peek screen.png 1 3) == "50 4e 47" ]]
}

@test "the built-in firmware says that it does not run a typed line" {
    disk_with_program disk.dsk abc-160k
    run -1 testboot disk.dsk --run "RUN HEJ" --expect RÄKSMÖRGÅS
    shows "Not run"
}

@test "the built-in firmware finds a zero entry count and a wrong prefix" {
    disk_with_program disk.dsk abc-640k
    cp disk.dsk prefix.dsk
    poke disk.dsk $COUNTS_640K 00
    run -1 testboot disk.dsk
    shows "entry count"
    poke prefix.dsk '100 * 256' 77
    run -1 testboot prefix.dsk
    shows "MF0:DATA.DAT: logical sector 100 (track 3, side 0, sector 5) has the wrong prefix"
}

@test "a blank or foreign disk does not pass, and gets advice" {
    head -c 163840 /dev/zero >blank.dsk
    run -1 testboot --machine abc806 blank.dsk
    shows "no ABC file system"
    diskimg format foreign.dsk --type kpm-200k
    run -1 testboot --machine abc806 foreign.dsk
    shows "wrong format for this system"
}

# disk.imd, with the logical order as its sector numbers, as a naive converter makes it.
misordered_disk() {
    disk_with_program disk.dsk abc-160k
    printf 'IMD 1.18: 01/01/1985 00:00:00\r\n\x1a' >disk.imd
    for track in {0..39}; do
        printf '%b' "$(printf '\\x%02x' 5 "$track" 0 16 1 {1..16})"
        for sector in {0..15}; do
            printf '\x01'
            dd if=disk.dsk bs=256 skip=$((track * 16 + sector)) count=1 status=none
        done
    done >>disk.imd
}

@test "an ABC 830 disk whose sectors follow their numbers gets advice on the order" {
    misordered_disk
    run -1 testboot --machine abc806 disk.imd
    shows "wrong sector order"
    diskimg convert disk.imd mended.dsk
    run -0 testboot mended.dsk
}

@test "the real DOS's prompt does not pass a disk in the wrong order" {
    misordered_disk
    abc802 1 --machine abc802 disk.imd
    shows "wrong sector order"
}

@test "the guest meets a sector's CRC error" {
    disk_with_program disk.dsk abc-160k
    diskimg convert disk.dsk disk.imd
    # ImageDisk has a type byte before each sector; 05 is one with a data error.
    offset=$(LC_ALL=C grep -obUaP '\x01\x30\x05\x00' disk.imd | head -1 | cut -d: -f1)
    poke disk.imd "$offset" 05
    run -1 testboot disk.imd
    shows "DATA.DAT"
    shows "CRC error"
    abc802 0 disk.imd --run '10 OPEN "DATA.DAT" AS FILE 1' --run '20 GET #1,A$ COUNT 50 : GOTO 20' \
        --run RUN --expect "Error 35"
}

@test "the machines without built-in firmware ask for their ROMs" {
    disk_with_program disk.dsk abc-160k
    run -2 testboot --machine abc802 disk.dsk
    shows "--rom"
}

@test "the self-test passes on a sound machine" {
    run -0 testboot --machine abc806 --self-test
    shows "HRU II sum 4385: OK"
    shows "MAP registers with 170: OK"
    shows "MAP registers with 85: OK"
    for window in 4K 30K 32K; do
        shows "through the $window window: OK"
    done
    shows "clock: OK"
}

@test "a wrong HRU II fails the self-test, even with the right sum" {
    romtool hru2 build -o good.bin
    run -0 testboot --machine abc806 --self-test --hru2 good.bin
    cp good.bin wrong.bin
    poke wrong.bin 5 0e
    run -1 testboot --machine abc806 --self-test --hru2 wrong.bin
    shows "sum 4384: FAILED"
    poke good.bin 9 0a 09
    run -1 testboot --machine abc806 --self-test --hru2 good.bin
    shows "sum 4385: OK"
    shows "row 2, pen 1"
}

@test "the self-test tries each page of a MAP table through its window" {
    head -c 16 /dev/zero >map.bin
    poke map.bin 0 80 81 82 83 84 85 86 87 88 89 8a 8b 8c 8d 00 9f
    run -0 testboot --machine abc806 --self-test --map map.bin
    shows "page 8 (\$8000) on block 8: OK"
    shows "page 15 (\$F000) on block 31: OK"
    lacks "page 14"
}

@test "the built-in firmware agrees with the library on every real disk" {
    needs_corpus
    for image in "$CORPUS"/abc/*.dsk "$CORPUS"/abc/*.img; do
        run -0 testboot "$image" --verify-files
    done
    run -0 testboot "$SYSTEM"
    shows "Start command: RUN DRINI"
}

@test "an incomplete ROM set gets a list of the missing chips" {
    needs_corpus
    run -2 testboot --rom "$CORPUS/roms/abc806" "$SYSTEM"
    shows "1M"
    shows "2J"
    mkdir roms
    cp "$CORPUS"/roms/abc802/*{12-11,22-11,32-31}* roms
    run -2 testboot --rom roms "$SYSTEM"
    shows "9F"
}

@test "Luxor's system disk starts on the ABC 802, with either DOS" {
    abc802 0 "$SYSTEM" --expect "DOS är UFD-DOS ver. 20" --expect ABC802
    lacks "Datum och tid"
    mkdir roms
    cp "$CORPUS"/roms/abc802/*{basic*,32-21*} roms
    run -0 testboot --rom roms "$SYSTEM" "$CORPUS/abc/ufd-subdirs-640k.dsk" --verify-files
    shows "UFD-DOS ver. 19"
}

@test "a disk of ours starts a BASIC program that we put on it as text" {
    for size in 80k 160k 320k 640k 1m hd-2m; do
        disk_with_program $size.dsk abc-$size
        diskimg autostart $size.dsk "RUN HEJ"
        abc802 0 $size.dsk --expect "RÄKSMÖRGÅS 42" --verify-files
    done
}

@test "an .ABS file of ours runs from the DOS shell" {
    # ld hl,text; ld bc,6; jp 000Bh, which prints; "ABS OK"
    printf ':0FC700002109C7010600C30B00414253204F4BD4\n:00C7000138\n' >hello.hex
    copy_from_corpus abc/ufddos-system-640k.dsk system.dsk
    diskimg put system.dsk hello.hex --program
    abc802 0 system.dsk --run BYE --run HELLO --expect "ABS OK"
}

@test "output that scrolls away is kept, line for line" {
    abc802 0 --run '10 FOR I=1 TO 60 : PRINT "RAD";I : NEXT I' --run RUN
    [[ $(grep '^RAD' <<<"$output" | xargs) == "$(printf 'RAD %d\n' {1..60} | xargs)" ]]
    abc80 0 ABCDOS80.bin --run '10 FOR I=1 TO 60 : ;"RAD";I : NEXT I' --run RUN
    [[ $(grep '^RAD' <<<"$output" | xargs) == "$(printf 'RAD %d\n' {1..60} | xargs)" ]]
}

@test "BASIC waits in INPUT and in a loop of its own, but not while it works" {
    abc802 0 --run '10 FOR I=1 TO 5000 : NEXT I : INPUT "TAL";N' --run '20 IF SYS(5)=0 THEN 20' \
        --run '30 PRINT N*2' --run RUN --expect TAL --run 21 --run '' --expect 42
    abc802 1 --run '10 GOTO 10' --run RUN --seconds 5
    shows "out of time"
}

@test "the ABC 802 has 40 columns, a printer and a running clock" {
    abc802 0 --printer paper --run 'WIDTH 40' --run 'PRINT "BRED";"TEXT"' --expect BREDTEXT \
        --run '10 OPEN "PR:" AS FILE 1 : PRINT #1,"PAPPER" : CLOSE 1' --run RUN \
        --run '10 POKE -17,85,1,2,23,59,59 : FOR I=1 TO 5000 : NEXT I : PRINT TIME$' \
        --run RUN --expect '1985-01-03 00.00'
    grep -q PAPPER paper
}

@test "DOSGEN formats each kind of disk as it did for the corpus, and we read it" {
    for medium in 80k:MO:E 160k:MO:D 640k:MF: 1m:SF: hd2m:HD:; do
        IFS=: read -r size device density <<<"$medium"
        copy_from_corpus abc/ufddos-system-640k.dsk system.dsk
        tr -c '\0' '\0' <"$CORPUS/abc/ufd-blank-$size.dsk" >new.dsk
        abc802 0 system.dsk new.dsk --write --run BYE --run DOSGEN --run "${device}1:" --run F \
            --run J --run J ${density:+--run "$density"} --expect "användbara sektorer"
        cmp new.dsk "$CORPUS/abc/ufd-blank-$size.dsk"
        diskimg check new.dsk
    done
}

@test "what BASIC saves is kept only with --write" {
    disk_with_program disk.dsk abc-160k
    cp disk.dsk before.dsk
    abc802 0 disk.dsk --run '10 REM NY' --run 'LIST MO0:NY'
    cmp disk.dsk before.dsk
    abc802 0 disk.dsk --run '10 REM NY' --run 'LIST MO0:NY' --write
    [[ $(diskimg cat disk.dsk NY.BAS --text) == "10 REM NY" ]]
}

@test "ABC-DOS on the ABC 80 runs a program from our disk and reads all of it" {
    disk_with_program disk.dsk abcdos-160k
    abc80 0 ABCDOS80.bin disk.dsk --run "RUN HEJ" --expect "RÄKSMÖRGÅS 42" --verify-files
    shows ABC-DOS
    abc80 0 ABCDOS80.bin "$CORPUS/abc/abcdos-files-160k.dsk" --verify-files
}

@test "a disk that ABC-DOS cannot reach gets advice" {
    disk_with_program disk.dsk abc-640k
    abc80 1 ABCDOS80.bin disk.dsk --run "RUN HEJ" --expect 42
    shows "wrong format for this system"
}

@test "an ABC-DOS disk picks the ABC 80 when there are ROMs for both" {
    needs_corpus
    run -0 testboot --rom "$CORPUS/roms" "$CORPUS/abc/abcdos-files-160k.dsk" --run "RUN HELLO" \
        --expect VÄRLDEN
    shows "ABC 80 "
}

@test "UFD-DOS agrees with the library on every real disk, in either sector order" {
    needs_corpus
    for image in "$CORPUS"/abc/*.dsk "$CORPUS"/abc/*.img; do
        abc802 0 "$SYSTEM" "$image" --verify-files
    done
    abc80 0 UFD80V20.bin "$CORPUS"/abc/ufd-{subdirs-640k.dsk,files-160k.physical.img} --verify-files
}

@test "a zero entry count hides files from the real DOS" {
    disk_with_program disk.dsk abc-640k
    poke disk.dsk $COUNTS_640K 00
    abc802 1 disk.dsk --verify-files
    shows "HEJ.BAS"
    shows "error 21"
}

@test "the real DOS takes an empty file, a moved subdirectory and a header full of extents" {
    needs_corpus
    diskimg format disk.dsk --type abc-160k
    for number in {100..349}; do
        echo "$number" >"F$number.$((number % 2))"
    done
    diskimg put disk.dsk F*
    diskimg rm disk.dsk '*.0'
    noise $((347 * 253)) >long.dat
    diskimg put disk.dsk long.dat
    abc802 0 "$SYSTEM" disk.dsk --verify-files --run BYE --run "DISKCHEK,VN MO1:"
    shows $'1984-05-07\n-'

    diskimg format disk.dsk --type abc-640k --force
    : >empty.dat
    diskimg mkdir disk.dsk ONE
    diskimg mkdir disk.dsk TWO
    diskimg put disk.dsk empty.dat
    diskimg put disk.dsk long.dat --as TWO/LONG.DAT
    diskimg mv disk.dsk TWO ONE/THREE
    # Twice, since an interrupt now and then makes DISKCHEK blame a sound subdirectory.
    abc802 0 "$SYSTEM" disk.dsk --verify-files --run BYE --run "DISKCHEK,VN MF1:" --run "DISKCHEK,VN MF1:"
    shows $'1984-05-07\n-'
}

@test "DISKCHEK is silent about a hard disk of the usual size" {
    disk_with_program disk.dsk abc-hd
    abc802 0 "$SYSTEM" disk.dsk --run BYE --run "DISKCHEK,VN HD1:"
    shows $'1984-05-07\n-'
}
