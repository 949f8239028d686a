#!/usr/bin/env bats
# testboot --audio: what guests play, measured in the WAV file.

load common

TIKO=$CORPUS/kpm/tiko401-400k.dsk

# pitch WAV: the hertz of what is loud in it, by the time that its first waves take.
pitch() {
    od -An -v -j44 -td2 -w2 --endian=little "$1" | awk '
        $1 < -500 { low = 1 }
        $1 > 500 && low && waves < 100 { low = 0; last = NR; if (!waves++) first = NR }
        END { print (waves > 1 ? int((waves - 1) * 44100 / (last - first) + 0.5) : 0) }'
}

# tone_disk NAME: a Kontiki disk whose boot sector plays period 250 on channel B for ever.
tone_disk() {
    cpmfs format "$1" --type kpm-400k
    # For each register: LD A,number; OUT (16h),A; LD A,value; OUT (17h),A. Then JR $.
    poke "$1" 0 3E 02 D3 16 3E FA D3 17 3E 09 D3 16 3E 0F D3 17 3E 07 D3 16 3E FD D3 17 18 FE
}

@test "a tone has its pitch, in a WAV file as long as the run" {
    tone_disk tone.dsk
    run -1 testboot -m kontiki tone.dsk --seconds 1 --audio tone.wav
    [[ $(pitch tone.wav) == 500 ]]
    [[ $(stat -c %s tone.wav) == $((44 + 2 * 44100)) ]]
    [[ $(peek tone.wav 0 16) == '52 49 46 46 ac 58 01 00 57 41 56 45 66 6d 74 20' ]]
    [[ $(peek tone.wav 16 16) == '10 00 00 00 01 00 01 00 44 ac 00 00 88 58 01 00' ]]
    [[ $(peek tone.wav 32 12) == '02 00 10 00 64 61 74 61 88 58 01 00' ]]
}

@test "TIKI-BASIC's SOUND plays concert pitch on each tone channel" {
    needs_corpus
    for channel in 1 2 4; do
        testboot "$TIKO" --run A --run BASIC --audio a.wav --force \
            --run "SOUND $channel,284,15:FOR I=1 TO 2000:NEXT:SOUND 0,0,0"
        [[ $(pitch a.wav) == 440 ]]
    done
}

@test "the built-in monitor's bell has the pitch of the ROM's" {
    needs_corpus
    for monitor in --builtin "--rom=$CORPUS/roms/kontiki"; do
        testboot "$monitor" "$TIKO" --run A --run BASIC --audio bell.wav --force \
            --run 'VDU 7:FOR I=1 TO 2000:NEXT'
        (($(pitch bell.wav) >= 1248 && $(pitch bell.wav) <= 1252))
    done
}

@test "a machine with no sound gives silence and says so" {
    run -0 testboot -m abc806 --self-test --audio quiet.wav
    shows 'quiet.wav: silent, since no sound is modelled on abc806'
    [[ $(pitch quiet.wav) == 0 ]]
}

@test "--audio replaces a file only with --force, and never an image" {
    tone_disk tone.dsk
    echo mine >kept.wav
    run -2 testboot -m kontiki tone.dsk --seconds 1 --audio kept.wav
    shows 'exists already'
    [[ $(<kept.wav) == mine ]]
    run -2 testboot -m kontiki tone.dsk --seconds 1 --audio tone.dsk --force
    cpmfs check tone.dsk
    run -2 testboot --each . --audio all.wav
}
