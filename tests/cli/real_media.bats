#!/usr/bin/env bats
# Disks as the real machines format them, and as their controllers take or refuse them.

load common

SYS=$CORPUS/flex/neil-flex283system_35tsssd.dsk

# tracks_of IMD: a line for each track, with its mode, cylinder, head and size code, and then the
# sectors as they pass the head, each as cylinder.side.number of its ID.
tracks_of() {
    od -An -v -tu1 -w1 "$1" | awk '
        { byte[NR] = $1; if (!start && $1 == 26) start = NR + 1 }
        END {
            for (at = start; at <= NR;) {
                head = byte[at + 2]; count = byte[at + 3]; size = 128 * 2 ^ byte[at + 4]
                line = byte[at] " " byte[at + 1] " " head % 2 " " byte[at + 4] ":"
                cylinders = head >= 128 ? at + 5 + count : 0
                sides = head % 128 >= 64 ? at + 5 + count * (1 + (cylinders > 0)) : 0
                for (i = 0; i < count; i++) {
                    line = line " " (cylinders ? byte[cylinders + i] : byte[at + 1]) \
                        "." (sides ? byte[sides + i] : head % 2) "." byte[at + 5 + i]
                }
                print line
                at += 5 + count * (1 + (cylinders > 0) + (sides > 0))
                for (i = 0; i < count; i++) {
                    at += 1 + (byte[at] == 0 ? 0 : byte[at] % 2 == 0 ? 1 : size)
                }
            }
        }'
}

# written_as_it_is IMAGE: prints the IMD of a 160K disk that has the image's sectors in ID order.
written_as_it_is() {
    od -An -v -tu1 -w256 "$1" | LC_ALL=C awk '
        BEGIN { printf "IMD 1.18: 02/01/1985 00:00:00\r\n%c", 26 }
        NR % 16 == 1 {
            printf "%c%c%c%c%c", 5, (NR - 1) / 16, 0, 16, 1
            for (i = 1; i <= 16; i++) printf "%c", i
        }
        { printf "%c", 1; for (i = 1; i <= NF; i++) printf "%c", $i }'
}

# filled_disk NAME TYPE: its file reaches both sides and past track 0.
filled_disk() {
    noise 30000 >data.bin
    diskimg format "$1" --type "$2" --force
    diskimg put "$1" data.bin
}

@test "a two-sided, double-density FLEX disk has the IDs of one that NEWDISK wrote" {
    needs_corpus
    xz -dc "$CORPUS/faults/newdisk-ds-dd.imd.xz" >real.imd
    diskimg format ours.dsk --type flex-80x36
    diskimg convert ours.dsk ours.imd
    [[ $(tracks_of real.imd | wc -l) == 80 ]]
    diff <(tracks_of real.imd) <(tracks_of ours.imd | head -80)
}

@test "each 5.25-inch FLEX type has the IDs, order, density and sizes that NEWDISK gives it" {
    copy_from_corpus flex/neil-flex283system_35tsssd.dsk system.dsk
    for tracks in 35:NN 40:NYY 80:YY; do
        for sectors in 10:N:N 20:YY:N 18:N:YY 36:YY:YY; do
            IFS=: read -r count sides density <<<"$sectors"
            type=flex-${tracks%:*}x$count
            diskimg format ours.imd --type "$type" --force
            diskimg format theirs.imd --type flex-2x5 --force
            testboot -m swtpc system.dsk theirs.imd --write --run 'NEWDISK 1' \
                --run "YY$sides${tracks#*:}${density}NEW" --run 1 --expect 'FORMATTING COMPLETE'
            run -0 diskimg info theirs.imd
            shows "$type"
            diff <(tracks_of theirs.imd) <(tracks_of ours.imd)
        done
    done
}

@test "each Kontiki type has the IDs, order, density and sizes that NYPLATE gives it" {
    needs_corpus
    for format in '90k:ed es et' '200k:dd es et' '400k:dd ds et' '800k:dd ds dt'; do
        type=kpm-${format%:*}
        cpmfs format system.dsk --type "$type" --system "$CORPUS/kpm/tiko401-400k.dsk" --force
        cpmfs cp "$CORPUS/kpm/tiko401-400k.dsk" system.dsk NYPLATE.COM
        diskimg format ours.imd --type "$type" --force
        diskimg format theirs.imd --type flex-2x5 --force
        testboot --rom "$CORPUS/roms/kontiki" system.dsk theirs.imd --write \
            --run "nyplate b: ${format#*:}" --run j --run j --expect 'Formatering ferdig'
        diff <(tracks_of theirs.imd) <(tracks_of ours.imd)
    done
}

@test "each ABC floppy has the IDs, density and sizes that it has after DOSGEN" {
    copy_from_corpus abc/ufddos-system-640k.dsk system.dsk
    # The 830 starts in the other density, so that DOSGEN's choice must be what counts.
    for medium in 80k:160k:MO:E 160k:80k:MO:D 640k:640k:MF: 1m:1m:SF:; do
        IFS=: read -r size before device density <<<"$medium"
        diskimg format ours.imd --type "abc-$size" --force
        diskimg format theirs.imd --type "abc-$before" --force
        testboot --rom "$CORPUS/roms/abc802" system.dsk theirs.imd --write --run BYE --run DOSGEN \
            --run "${device}1:" --run F --run J --run J ${density:+--run "$density"} \
            --expect "användbara sektorer"
        diff <(tracks_of theirs.imd) <(tracks_of ours.imd)
    done
}

@test "a Kaypro IV disk has the IDs of a real one" {
    needs_corpus
    cpmfs format ours.imd --type kpiv
    diff <(tracks_of "$CORPUS/cpm/kaynet.imd") <(tracks_of ours.imd)
}

@test "side bytes that were read are kept, unless a rule is given" {
    filled_disk disk.dsk flex-40x36
    for rule in density:1.1.1:1.1.19 side:1.0.1:1.1.19 0:1.0.1:1.0.19; do
        IFS=: read -r name front back <<<"$rule"
        diskimg convert disk.dsk ruled.hfe --side-byte "$name" --force
        diskimg convert ruled.hfe kept.imd --force
        tracks_of kept.imd | grep "^5 1 0 .* $front "
        tracks_of kept.imd | grep "^5 1 1 .* $back "
        diskimg diff disk.dsk kept.imd
    done
    run -2 diskimg convert disk.dsk other.imd --side-byte 1
    shows "none of density, side and 0"
    run -2 diskimg convert disk.dsk other.dsk --side-byte side
    shows "no sector IDs"
    [[ ! -e other.imd && ! -e other.dsk ]]
}

@test "a disk with physical side bytes is sound, with a note whose command mends it" {
    filled_disk disk.dsk flex-40x20
    for extension in imd hfe; do
        diskimg convert disk.dsk "old.$extension" --side-byte side
        run -0 diskimg check "old.$extension"
        shows "will not find 400 of the sectors"
        shows "--side-byte density"
        shows "old.$extension: sound"
        diskimg convert "old.$extension" "old.$extension" --side-byte density --force
        [[ $(diskimg check "old.$extension") == "old.$extension: sound" ]]
        diskimg diff disk.dsk "old.$extension"
    done
}

@test "FLEX reads our disks, and a wrong side byte is a disk error with its cure" {
    needs_corpus
    for type in flex-80x36 flex-80x18 flex-40x20; do
        filled_disk good.imd "$type"
        diskimg convert good.imd bad.imd --side-byte side --force
        for machine in swtpc epcuf; do
            testboot -m "$machine" "$SYS" good.imd --verify-files
            run -1 testboot -m "$machine" "$SYS" bad.imd --verify-files
            shows "disk error"
            shows "side byte"
            shows "--side-byte density"
        done
    done
    run -1 testboot "$SYS" bad.imd --run 'LIST 1.DATA.BIN'
    shows "disk error"
}

@test "a system disk with wrong side bytes does not boot, with a real monitor or ours" {
    needs_corpus
    flexfs format good.imd --type flex-40x20 --system "$SYS"
    diskimg convert good.imd bad.imd --side-byte side
    for monitor in --builtin "--rom=$CORPUS/roms/swtpc"; do
        testboot -m swtpc "$monitor" good.imd
        run -1 testboot -m swtpc "$monitor" bad.imd
        shows "disk error"
        shows "side byte"
    done
}

@test "the Kontiki wants the side in the side byte" {
    needs_corpus
    diskimg convert "$CORPUS/kpm/tiko401-400k.dsk" bad.imd --side-byte 0
    for monitor in --builtin "--rom=$CORPUS/roms/kontiki"; do
        run -1 testboot "$monitor" bad.imd
        shows "disk error"
        shows "--side-byte side"
    done
}

@test "a double-density track 0 is refused, but not in an image without IDs" {
    needs_corpus
    filled_disk disk.dsk flex-40x16
    diskimg convert disk.dsk disk.imd
    testboot "$SYS" disk.dsk --verify-files
    run -1 testboot "$SYS" disk.imd --verify-files
    shows "its density is MFM"
}

@test "a 6800's loader is numbered from 0, and comes back to its place" {
    needs_corpus
    for disk in 'swtpc68-flex2-35:0 2 3' 'simh-flex10:0 1 3'; do
        diskimg convert "$CORPUS/flex/${disk%:*}.dsk" disk.imd --force
        numbers=$(tracks_of disk.imd | head -1 | grep -oE '\.[0-9]+( |$)' | tr -d '. ' | sort -n | head -3)
        [[ $(xargs <<<"$numbers") == "${disk#*:}" ]]
        diskimg convert disk.imd back.dsk --force
        cmp back.dsk "$CORPUS/flex/${disk%:*}.dsk"
    done
    diskimg convert "$CORPUS/faults/flex6800-sector0.imd.xz" raw.dsk
    [[ $(peek raw.dsk 0 4) == "8e a0 7f 20" ]]
    diskimg diff raw.dsk "$CORPUS/faults/flex6800-sector0.imd.xz"
    flexfs format system.imd --type flex-35x10 --system "$CORPUS/flex/swtpc68-flex2-35.dsk"
    tracks_of system.imd | grep '^2 0 0 1: 0.0.0 '
    run -1 testboot system.imd
    shows "for the 6800"
}

@test "an 8-inch ABC disk has its first track wherever a drive or another tool needs it" {
    filled_disk disk.dsk abc-1m
    diskimg convert disk.dsk disk.hfe
    diskimg convert disk.hfe disk.imd
    [[ $(tracks_of disk.imd | head -1 | cut -d : -f 2 | wc -w) == 26 ]]
    diskimg convert disk.hfe back.dsk
    cmp back.dsk disk.dsk
    for from in disk.dsk disk.imd; do
        diskimg convert "$from" physical.img --order physical --force
        [[ $(stat -c %s physical.img) == 1025024 ]]
        cmp -i 6656:0 physical.img disk.dsk
    done
    diskimg diff --files physical.img disk.dsk
    needs_program floptool
    floptool flopconvert abc800 abc800 physical.img mame.img
    cmp mame.img physical.img
}

@test "an ABC 830 disk that was written from a logical image is named, with a cure that works" {
    filled_disk logical.dsk abc-160k
    written_as_it_is logical.dsk >scrambled.imd
    for verb in info check; do
        run -0 diskimg "$verb" scrambled.imd
        shows "logical order"
        shows "--order physical"
    done
    diskimg convert scrambled.imd mended.hfe --order physical
    [[ $(diskimg check mended.hfe) == "mended.hfe: sound" ]]
    diskimg diff logical.dsk mended.hfe
    run -1 testboot --builtin scrambled.imd --verify-files
    testboot --builtin mended.hfe --verify-files
}

@test "gaps below the controller's minimum get a warning, and no built-in floppy has them" {
    printf '%s\n' 'diskdef tight' 'seclen 128' 'tracks 77' 'sectrk 52' 'blocksize 2048' \
        'maxdir 128' 'boottrk 2' end >defs
    cpmfs format tight.dsk --diskdefs defs --type tight
    run -0 diskimg convert tight.dsk tight.hfe --diskdefs defs --type tight
    shows "narrower gaps"
    for type in flex-35x10 flex-35x18 flex-77x15 flex-77x26 kpm-90k kpm-200k nkc-800k ibm-3740 kpii \
        abc-80k abc-fd2 abc-160k abc-1m; do
        diskimg format disk.dsk --type "$type" --force
        run -0 diskimg convert disk.dsk disk.hfe --type "$type" --force
        [[ -z $output ]]
    done
}
