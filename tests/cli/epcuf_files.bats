#!/usr/bin/env bats
# FLEX's own file management system as the judge of what flexfs reads and writes.

load common
load epcuf

# churn IMAGE SEED STEPS: random put, rm and mv, and then files until nothing more fits.
churn() {
    local image=$1 state=$2 step names=() size pick
    next() {
        state=$((state * 16807 % 2147483647))
    }
    noise 30000 "$state" >pool
    add() {
        tail -c +$((state % 1000 + 1)) pool | head -c "$1" >file
        flexfs put "$image" file --as "$2" "${@:3}" 2>/dev/null && names+=("$2")
    }
    for ((step = 0; step < $3; step++)); do
        next
        size=$((state / 7 % (state % 3 ? 1500 : 14000) + 1))
        pick=$((state / 11 % (${#names[@]} + 1) - 1))
        if ((state % 10 < 5 || pick < 0)); then
            add "$size" "F$step.BIN" || true
        elif ((state % 10 == 5)); then
            add "$size" "R$step.DAT" --random || true
        elif ((state % 10 == 6)); then
            flexfs mv "$image" "${names[pick]}" "M$step.TXT"
            names[pick]=M$step.TXT
        else
            flexfs rm "$image" "${names[pick]}"
            names=("${names[@]:0:pick}" "${names[@]:pick+1}")
        fi
    done
    for size in 25000 5000 1000 252; do
        while add "$size" "L$((step++)).BIN"; do next; done
    done
    FILE_COUNT=${#names[@]}
}

@test "FLEX agrees on every byte of disks churned until full and fragmented" {
    needs_corpus
    local seed=1 system
    for system in "$FLEX_9_1:35x10" "$FLEX_2_8:40x18" "$FLEX_3_0:256x10"; do
        flexfs format data.dsk --type "flex-${system##*:}" --force
        churn data.dsk $((seed++ * 7919)) 50
        [[ $(flexfs ls data.dsk --json | wc -l) == "$FILE_COUNT" ]]
        run -0 testboot "${system%:*}" data.dsk --run 'CAT 1' --expect 'SECTORS LEFT = 0' \
            --verify-files
    done
}

@test "FLEX agrees on the files of real disks of other sizes" {
    needs_corpus
    run -0 testboot "$FLEX_2_8" "$CORPUS"/flex/{kees-rbasic.ima,flexemu-testdisk.flx} --verify-files
}

@test "a random file whose map leads elsewhere than its chain is caught" {
    needs_corpus
    flexfs format data.dsk --type flex-35x10
    noise 2000 >TABLE.DAT
    flexfs put data.dsk TABLE.DAT --random
    run -0 testboot "$FLEX_9_1" data.dsk --verify-files
    poke data.dsk $((10 * 256 + 5)) 04
    run -1 testboot "$FLEX_9_1" data.dsk --verify-files
    shows TABLE.DAT
    shows map
}

@test "a name that FLEX takes for another file's is caught" {
    needs_corpus
    flexfs format data.dsk --type flex-35x10
    noise 600 1 >ONE.BIN
    noise 600 2 >TWO.BIN
    flexfs put data.dsk ONE.BIN TWO.BIN
    poke data.dsk $((4 * 256 + 16 + 24)) 4f 4e 45
    run -1 testboot "$FLEX_9_1" data.dsk --verify-files
    shows ONE.BIN
}

@test "a file that FLEX may not read is no failure" {
    needs_corpus
    flexfs format data.dsk --type flex-35x10
    noise 600 >SECRET.BIN
    flexfs put data.dsk SECRET.BIN
    poke data.dsk $((4 * 256 + 16 + 11)) 20
    run -0 testboot "$FLEX_9_1" data.dsk --verify-files
}

# spoil IMAGE.imd TEXT: gives a CRC error to the sector whose data begins with the text.
spoil() {
    local offset
    offset=$(LC_ALL=C grep -abo -m1 "$2" "$1" | cut -d: -f1)
    poke "$1" $((offset - 5)) 05
}

@test "the guest gets the CRC error that an image records, through either driver" {
    needs_corpus
    echo 'SPOILT TEXT' >NOTE.TXT
    flexfs format data.imd --type flex-35x10
    flexfs put data.imd NOTE.TXT --text
    run -0 testboot "$FLEX_9_1" data.imd --run 'LIST 1.NOTE' --expect 'SPOILT TEXT'
    spoil data.imd SPOILT
    run -0 testboot "$FLEX_9_1" data.imd --run 'LIST 1.NOTE' --expect 'READ ERROR'
    run -1 testboot "$FLEX_9_1" data.imd --verify-files
    shows 'NOTE.TXT: the guest cannot read it'
    flexfs get "$FLEX_9_1" FLEX.COR LIST.CMD
    romtool promdisk build -o set LIST.CMD --flex FLEX.COR
    run -0 testboot --promdisk set "$FLEX_9_1" data.imd --run 'LIST 1.NOTE' --expect 'READ ERROR'
}

@test "a bad sector in the system file fails the boot, which names the sector and the file" {
    needs_corpus
    copy_from_corpus flex/neil-flex64v3system.dsk system.dsk
    # shellcheck disable=SC2046 # a word for each byte
    poke system.dsk $((22 * 256 + 4)) $(hex_of SPOILT)
    diskimg convert system.dsk system.imd
    spoil system.imd SPOILT
    run -1 testboot system.imd
    shows 'track 2 side 0 sector 3: CRC error'
    shows FLEX64.SYS
}
