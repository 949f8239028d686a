#!/usr/bin/env bats
# Images in compressed files and archives, and archives of files.

load common

make_disk() {
    diskimg format "$1" --type "${2:-flex-40x10}"
    echo "in $1" | diskimg put "$1" - --as note.txt --text
}

holds() {
    [[ $(diskimg cat --text "$1" note.txt) == "in $2" ]]
}

# lha_of FILE: a level 0 archive that stores it, since Debian has nothing that writes one.
lha_of() {
    local crc=0 byte bit size sum=0 header
    for byte in $(od -An -v -tu1 "$1"); do
        ((crc ^= byte, 1))
        for ((bit = 0; bit < 8; bit++)); do
            ((crc = crc & 1 ? crc >> 1 ^ 0xA001 : crc >> 1, 1))
        done
    done
    size="$(($(stat -c %s "$1") & 255)) $(($(stat -c %s "$1") >> 8)) 0 0"
    header="45 108 104 48 45 $size $size 0 0 33 10 32 0 ${#1} $(printf %s "$1" | od -An -tu1) $((crc & 255)) $((crc >> 8))"
    for byte in $header; do
        ((sum += byte))
    done
    for byte in $(wc -w <<<"$header") $((sum & 255)) $header; do
        printf '%b' "$(printf '\\%03o' "$byte")"
    done
    cat "$1" && printf '\0'
}

@test "every compressor and archive format opens, whatever the file is called" {
    make_disk a.dsk
    gzip -c a.dsk >a
    bzip2 -c a.dsk >b
    xz -c a.dsk >c
    zstd -qc a.dsk >d
    zip -q - a.dsk >e
    7z a -bd f.7z a.dsk >/dev/null
    tar cf g a.dsk
    tar czf h ./a.dsk
    tar cJf i a.dsk
    gzip -c a >j
    for packed in a b c d e f.7z g h i j; do
        holds "$packed" a.dsk
    done
    holds /dev/stdin a.dsk < <(cat f.7z)
    echo "from lha" >text.txt
    lha_of text.txt >text.lzh
    diskimg put a.dsk text.lzh --text
    [[ $(diskimg cat --text a.dsk text.txt) == "from lha" ]]
}

@test "an archive with one image needs no member; with several it lists them" {
    mkdir games
    make_disk games/one.dsk
    make_disk games/two.dsk kpm-200k
    echo readme >README
    zip -q one.zip README games/one.dsk
    holds one.zip games/one.dsk
    zip -qr both.zip README games
    run -2 diskimg ls both.zip
    shows "both.zip/games/one.dsk"
    shows "both.zip/games/two.dsk"
    holds both.zip/games/two.dsk games/two.dsk
    [[ $(cpmfs ls both.zip) == NOTE.TXT ]]
    run -2 diskimg ls both.zip/games/three.dsk
    shows "no such member"
    run -2 diskimg ls games/one.dsk/inside
}

@test "archives nest three deep and no deeper" {
    make_disk a.dsk
    zip -q 1.zip a.dsk
    tar czf 2.tgz 1.zip
    zip -q 3.zip 2.tgz
    zip -q 4.zip 3.zip
    holds 3.zip a.dsk
    holds 3.zip/2.tgz/1.zip/a.dsk a.dsk
    run -2 diskimg ls 4.zip
    shows "more than 3"
}

@test "a disk that starts with zeros is no empty tar, and one that ends in a zip is no zip" {
    make_disk a.dsk
    [[ $(head -c 512 a.dsk | tr -d '\0' | wc -c) -lt 8 ]]
    dd if=/dev/zero of=a.dsk bs=512 count=1 conv=notrunc status=none
    echo decoy >decoy
    zip -q decoy.zip decoy
    dd if=decoy.zip of=a.dsk bs=1 seek=$((102400 - $(stat -c %s decoy.zip))) conv=notrunc status=none
    gzip -k a.dsk
    holds a.dsk a.dsk
    holds a.dsk.gz a.dsk
}

@test "a wrong CRC or a cut is an error, never wrong data" {
    make_disk a.dsk
    gzip -k a.dsk
    tar czf a.tgz a.dsk
    zip -q0 a.zip a.dsk
    head -c 200 a.dsk.gz >cut.gz
    bzip2 -c a.dsk | head -c 200 >cut.bz2
    for packed in a.dsk.gz a.tgz; do
        poke "$packed" $(($(stat -c %s "$packed") - 8)) 00 00
    done
    poke a.zip 50000 55
    for path in a.dsk.gz a.tgz a.tgz/a.dsk a.zip cut.gz cut.bz2; do
        run -2 diskimg ls "$path"
        shows "cannot unpack"
    done
}

@test "member names may be UTF-8 or CP437, in any locale" {
    make_disk a.dsk
    cp a.dsk blå.dsk
    zip -q utf8.zip blå.dsk
    cp a.dsk $'bl\206.dsk'
    LC_ALL=C zip -q dos.zip $'bl\206.dsk'
    for archive in utf8.zip dos.zip; do
        LC_ALL=C holds "$archive/blå.dsk" a.dsk
    done
}

@test "a packed image is read-only, and the message says how to get a copy" {
    make_disk a.dsk
    gzip a.dsk
    cp a.dsk.gz before
    run -2 diskimg rm a.dsk.gz note.txt
    shows "diskimg convert"
    cmp a.dsk.gz before
    diskimg convert a.dsk.gz copy.dsk
    zcat a.dsk.gz | cmp - copy.dsk
    run -2 diskimg convert copy.dsk other.dsk.gz
}

@test "200 MB packed into a few kilobytes is refused under a memory cap" {
    truncate -s 200M big.dsk
    zstd -q big.dsk
    tar --zstd -cf big.tar.zst big.dsk
    gzip -1 big.dsk
    # A sanitizer needs terabytes of addresses, so there its own limit stands in.
    local cap='ulimit -v 262144'
    if ldd "$(command -v diskimg)" | grep -q libasan; then
        cap='export ASAN_OPTIONS+=:max_allocation_size_mb=256'
    fi
    for bomb in big.dsk.zst big.tar.zst big.dsk.gz; do
        run -2 bash -c "$cap && diskimg ls $bomb"
        shows "limit of 64 MiB"
    done
}

@test "an archive of more than 100,000 members is refused" {
    touch empty
    tar cf one.tar empty
    head -c 512 one.tar >many.tar
    for _ in {1..17}; do
        cat many.tar many.tar >double && mv double many.tar
    done
    run -2 diskimg ls many.tar/a.dsk
    shows "more than 100000 members"
}

@test "export writes what unzip and tar read, with dates, and put takes it back" {
    make_disk a.dsk
    diskimg export a.dsk a.zip
    diskimg export a.dsk a.tar.gz --text
    cmp <(unzip -p a.zip NOTE.TXT) <(diskimg cat a.dsk note.txt)
    run -0 env TZ=UTC tar tvzf a.tar.gz
    shows "1985-01-02"
    [[ $(tar xzOf a.tar.gz) == "in a.dsk" ]]
    run -2 diskimg export a.dsk a.zip
    run -2 diskimg export a.dsk a.rar
    diskimg export a.dsk again.zip
    cmp a.zip again.zip
    diskimg format b.dsk --type flex-40x10
    SOURCE_DATE_EPOCH=1000000000 diskimg put b.dsk a.zip
    diskimg diff --files a.dsk b.dsk
}

@test "an archive with a name from --as, or inside a folder, is stored as it is" {
    make_disk a.dsk kpm-200k
    mkdir files
    echo x >x.txt
    zip -q files/pack.zip x.txt
    diskimg put a.dsk files
    diskimg put a.dsk files/pack.zip --as other.zip
    [[ $(diskimg ls a.dsk | xargs) == "NOTE.TXT PACK.ZIP OTHER.ZIP" ]]
}

@test "ROMs and promdisk sources come from archives too" {
    flexfs format a.dsk --type flex-40x10
    flexfs put a.dsk "$ROOT/examples/hello.s19" --program
    zip -q a.zip a.dsk
    romtool promdisk build -o set a.zip
    zip -qr set.zip set
    testboot --promdisk set.zip --run HELLO --expect "FROM AN EPROM"
    needs_corpus
    zip -qrj roms.zip "$CORPUS/roms/kontiki"
    run -0 testboot --rom roms.zip "$CORPUS/kpm/tiko401-400k.dsk"
    lacks built-in
}
