#!/usr/bin/env bats
# flexfs on real disks.

load common
load flex

# The FLEX images that have a list of their files, and whether the manifest gives them faults.
listed_images() {
    awk -F'\t' -v wanted="$1" '$1 ~ /^flex\// && !/no expected list/ && /FAULTS/ == wanted { print $1 }' \
        "$CORPUS/MANIFEST.tsv"
}

@test "every sound disk gives exactly the files of its list, and is not called damaged" {
    needs_corpus
    count=0
    for image in $(listed_images 0); do
        echo "$image"
        others=$(unlisted_files "$CORPUS/$image" "$CORPUS/$image.tsv")
        [[ -z $others ]]
        [[ $image == */flexemu-rndtest.dsk ]] || flexfs check "$CORPUS/$image"
        count=$((count + 1))
    done
    ((count >= 50))
}

@test "every faulty disk gives its files, before a repair and after it" {
    needs_corpus
    count=0
    for image in $(listed_images 1); do
        echo "$image"
        unlisted_files "$CORPUS/$image" "$CORPUS/$image.tsv"
        copy=$count.dsk
        if [[ $image == *.dmk ]]; then
            copy=$count.imd
            diskimg convert "$CORPUS/$image" "$copy"
        else
            copy_from_corpus "$image" "$copy"
        fi
        flexfs check --repair "$copy"
        flexfs check "$copy"
        unlisted_files "$copy" "$CORPUS/$image.tsv"
        count=$((count + 1))
    done
    ((count >= 8))
}

@test "each fault of a real disk is found, by file and sector" {
    needs_corpus
    while IFS='|' read -r image verdict finding; do
        run "-$verdict" flexfs check "$CORPUS/flex/$image"
        shows "$finding"
    done <<END
coco-f502msa.dsk|1|the free list: sector 21/5 links back to 21/5
coco-f502msa.dmk|1|the free list: sector 21/5 links back to 21/5
coco-fhl_flex_5_0_4_master.ima|1|PUTBOOT.LDR: sector 21/5 links back to 21/5
coco-fhl_flex_5_0_4_master.dmk|1|PUTBOOT.LDR: sector 21/5 links back to 21/5
simh-tsc_basic.dsk|1|the directory: sector 0/20 links back to 0/5
skdos-compiler.dsk|1|the free list: sector 74/60 links back to 74/27
coco-stycoco.dsk|0|RSPN5.TXT: its entry in sector 0/6 has no chain
werner-flex_1.dsk|0|A.TXT: its entry in sector 0/5 has no chain
END
}

@test "a looping directory lists its 7 files and a warning" {
    needs_corpus
    run --separate-stderr flexfs ls "$CORPUS/flex/simh-tsc_basic.dsk" --json
    ((${#lines[@]} == 7))
    # shellcheck disable=SC2154 # set by run
    [[ $stderr == *loop* ]]
}

@test "the six wrong random maps are named and mended" {
    copy_from_corpus flex/flexemu-rndtest.dsk random.dsk
    run -1 flexfs check random.dsk
    [[ $(grep -c 'RNDERR[1-6].DAT: its random-file map' <<<"$output") == 6 ]]
    lacks RNDOK
    flexfs check --repair random.dsk
    flexfs check random.dsk
}

@test "a map is rebuilt just as FLEX wrote it" {
    original=flex/neil-flex283system_35tsssd.dsk
    copy_from_corpus $original system.dsk
    offset=$(grep -obaP 'ERRORS\x00\x00SYS' system.dsk | head -1 | cut -d: -f1)
    read -r track number < <(peek system.dsk $((offset + 13)) 2)
    poke system.dsk $(($(sector "0x$track" "0x$number") + 4)) 01 01 01
    run -1 flexfs check system.dsk
    flexfs check --repair system.dsk
    cmp system.dsk "$CORPUS/$original"
}

@test "the length of track 0 is not taken from the extension" {
    copy_from_corpus flex/kees-rbasic.ima short.dsk
    copy_from_corpus flex/poly-bb176.dsk padded.ima
    unlisted_files short.dsk "$CORPUS/flex/kees-rbasic.ima.tsv"
    unlisted_files padded.ima "$CORPUS/flex/poly-bb176.dsk.tsv"
}

@test "a dump with every sector out of place gives no wrong file" {
    copy_from_corpus flex/simh-minif630.dsk shifted.dsk
    run -1 flexfs ls shifted.dsk
    shows COPY.CMD
    shows "out of place"
    run -1 --separate-stderr flexfs cat shifted.dsk COPY.CMD
    [[ -z $output ]]
    run -2 flexfs rm shifted.dsk COPY.CMD
}

@test "other systems' disks are refused" {
    needs_corpus
    for image in "$CORPUS"/foreign/* "$CORPUS"/{kpm,abc}/*.{dsk,img}; do
        [[ ! -f $image ]] || run -2 flexfs ls "$image"
    done
}

@test "a copy of a whole disk keeps odd names, empty files, dates and random files" {
    needs_corpus
    for image in skdos-skdos33.dsk coco-stycoco.dsk neil-flex283system_35tsssd.dsk; do
        flexfs format copy.dsk --type flex-80x72 --force
        flexfs cp "$CORPUS/flex/$image" copy.dsk
        flexfs check copy.dsk
        diff <(flexfs ls -l "$CORPUS/flex/$image" | grep -v free) <(flexfs ls -l copy.dsk | grep -v free)
    done
    cmp <(flexfs cat copy.dsk FLEX.COR | tail -c +505) \
        <(flexfs cat "$CORPUS/flex/$image" FLEX.COR | tail -c +505)
}

@test "--system copies the loader and links it to the new FLEX.SYS" {
    needs_corpus
    system=$CORPUS/flex/poly-original_flex09_ab178.dsk
    flexfs format boot.dsk --type flex-35x10 --system "$system"
    [[ $(flexfs link boot.dsk) == FLEX.SYS && $(peek boot.dsk 5 2) == "01 01" ]]
    cmp -i 7 -n 505 boot.dsk "$system"
    run -2 flexfs format data.dsk --type flex-35x10 --system "$CORPUS/flex/poly-ic1.dsk"
    shows FLEX.SYS
    [[ ! -e data.dsk ]]
}

@test "segments gives the figures of the EPCUF manual, and skips a random file's map" {
    needs_corpus
    run -0 flexfs segments "$CORPUS/flex/poly-original_flex09_ab178.dsk" append.cmd
    [[ $output == $'C100-C313    532 bytes\nstart C100' ]]
    system=$CORPUS/flex/neil-flex283system_35tsssd.dsk
    flexfs get "$system" FLEX.COR
    run -0 flexfs segments "$system" FLEX.COR
    shows CC00-
    [[ $(flexfs segments FLEX.COR) == "$output" ]]
}

@test "a padded image converts to the tracks of the real disk that it came from" {
    needs_corpus
    diskimg convert "$CORPUS/flex/coco-f502msa.dsk" padded.imd
    run flexfs info padded.imd
    shows "18 x 256 bytes MFM; track 0 has 10 x 256 bytes FM"
    diskimg convert "$CORPUS/flex/coco-fhl_flex_5_0_4_master.dmk" short.ima
    cmp short.ima "$CORPUS/flex/coco-fhl_flex_5_0_4_master.ima"
}

@test "a new .flx has the header of flexemu's own" {
    needs_corpus
    diskimg convert "$CORPUS/flex/flexemu-testdisk.flx" plain.dsk
    diskimg convert plain.dsk again.flx
    cmp again.flx "$CORPUS/flex/flexemu-testdisk.flx"
}
