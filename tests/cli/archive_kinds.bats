#!/usr/bin/env bats
# No archive in a collection is passed over in silence.

load common

make_disk() {
    diskimg format "$1" --type flex-35x10
    echo hello | diskimg put "$1" - --as note.txt --text
}

# crc32 < FILE: its four bytes, the lowest first, from the trailer that gzip writes.
crc32() {
    gzip -c | tail -c 8 | head -c 4
}

le32() {
    printf '%b' "$(printf '\\x%02x' $(($1 & 255)) $(($1 >> 8 & 255)) $(($1 >> 16)) 0)"
}

# rar_of FILE: a RAR 2.0 archive that stores it, since Debian has nothing free that writes one.
rar_of() {
    local size
    size=$(stat -c %s "$1")
    printf '\x73\0\0\x0D\0\0\0\0\0\0\0' >main.head
    {
        printf '\x74\0\x80' && le32 $((32 + ${#1})) | head -c 2
        le32 "$size" && le32 "$size" && printf '\0' && crc32 <"$1"
        printf '\0\0\x22\x0A\x14\x30' && le32 ${#1} | head -c 2
        printf '\x20\0\0\0%s' "$1"
    } >file.head
    printf 'Rar!\x1A\x07\0'
    for header in main.head file.head; do
        crc32 <"$header" | head -c 2 && cat "$header"
    done
    cat "$1"
}

@test "a catalogue opens RAR, compress and self-extracting archives, and names an ARJ" {
    needs_program compress
    needs_program arj
    make_disk a.dsk
    mkdir all
    rar_of a.dsk >all/a.rar
    tar cf - a.dsk | compress >all/b.tar.Z
    zip -q plain.zip a.dsk
    { printf MZ && noise 3000; } >all/stub.exe
    cat all/stub.exe plain.zip | tee all/c.exe >all/d.exe
    zip -qA all/d.exe
    arj a all/e.arj a.dsk >/dev/null
    run -1 diskimg catalog --json all
    [[ $(jq -r 'select(.type == "flex-35x10").image' <<<"$output" | xargs) == \
        "all/a.rar/a.dsk all/b.tar.Z/a.dsk all/c.exe/a.dsk all/d.exe/a.dsk" ]]
    jq -r 'select(.image == "all/e.arj").problem' <<<"$output" | grep 'ARJ archives are not opened'
    lacks stub.exe
    [[ $(diskimg cat --text all/c.exe/a.dsk note.txt) == hello ]]
}

@test "a RAR with a wrong CRC is an error" {
    make_disk a.dsk
    rar_of a.dsk >a.rar
    poke a.rar 50000 55
    run -2 diskimg ls a.rar
    shows "cannot unpack"
}

@test "put stores a self-extracting archive as it is" {
    make_disk a.dsk
    echo x >x.txt
    zip -q plain.zip x.txt
    printf MZ | cat - plain.zip >pack.exe
    diskimg put a.dsk pack.exe
    [[ $(diskimg ls a.dsk | xargs) == "NOTE.TXT PACK.EXE" ]]
}

@test "the code page of a zip's names can be named" {
    make_disk a.dsk
    cp a.dsk $'SP\235K.DSK'
    LC_ALL=C zip -q dos.zip $'SP\235K.DSK'
    run -0 diskimg catalog dos.zip
    shows "SP¥K.DSK"
    run -0 diskimg catalog dos.zip --code-page 865
    shows "SPØK.DSK"
    NORDISK_CODE_PAGE=CP850 diskimg ls dos.zip/SPØK.DSK
    run -2 diskimg ls a.dsk --code-page 999
    shows "there are 437"
}

@test "a catalogue that cannot be written says why" {
    make_disk a.dsk
    for number in {1..60}; do
        ln a.dsk "copy$number.dsk"
    done
    for format in --json ""; do
        run -2 bash -c "diskimg catalog $format . >/dev/full"
        shows "No space left"
    done
}

@test "a set of flux files is one image in a folder, and in an archive in any order" {
    needs_corpus
    mkdir -p all/set
    tar xf "$CORPUS/flux/pc360.tar.xz" -C all/set --wildcards --transform 's|.*/||' '*0[01].[01].raw'
    tracks=(all/set/*)
    echo log >all/set/track.log
    zip -qj all/mixed.zip "${tracks[3]}" "${tracks[0]}" all/set/track.log "${tracks[2]}" "${tracks[1]}"
    for number in 1 2; do
        head -c 70000 /dev/zero >"all/plain0$number.0.raw"
    done
    run diskimg catalog --json all "${tracks[@]}" all/plain01.0.raw
    [[ $(jq -r '"\(.image) \(.container)"' <<<"$output" | xargs) == "all/mixed.zip/${tracks[0]##*/} kryoflux \
${tracks[0]} kryoflux ${tracks[0]} kryoflux all/plain01.0.raw raw" ]]
    diskimg convert "${tracks[2]}" a.imd
    diskimg convert "all/mixed.zip/${tracks[1]##*/}" b.imd
    diskimg convert all/mixed.zip c.imd
    cmp a.imd b.imd && cmp a.imd c.imd
    run diskimg info --json a.imd
    shows '"cylinders":2,"heads":2'
}
