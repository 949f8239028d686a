#!/usr/bin/env bats
# grep, catalog --duplicates, catalog --html, and --each.
# shellcheck disable=SC2154,SC2016 # bats sets stderr; a dollar sign is BASIC's

load common
load content

make_collection() {
    mkdir -p disks/sub
    disk disks/abc.dsk abc-160k bär.txt $'first\nBLÅBÄR A$="x"' same.txt same
    disk disks/sub/kpm.dsk kpm-400k bær.txt 'blåbær' same.txt other
    disk disks/flex.dsk flex-40x10 berry.txt 'BL]B[R a[1]' copy.txt same
}

@test "grep names the image, the file and the line, through archives and libraries" {
    make_collection
    printf 'one\r\nthe first\r\n' >plain
    squeeze plain READ.ME >READ.MQ
    library X.LBR READ.MQ
    diskimg put disks/sub/kpm.dsk X.LBR
    tar --create --gzip --file disks/z.tgz plain
    run -0 diskimg grep first disks
    [[ $output == 'disks/abc.dsk/BÄR.TXT:1:first
disks/sub/kpm.dsk/X.LBR/READ.MQ:2:the first
disks/z.tgz/plain:2:the first' ]]
    [[ $(diskimg grep -n first disks/sub/kpm.dsk/X.LBR) == 'disks/sub/kpm.dsk/X.LBR/READ.MQ:2:the first' ]]
    [[ $(diskimg grep -l '.' disks/flex.dsk | xargs) == 'disks/flex.dsk/BERRY.TXT disks/flex.dsk/COPY.TXT' ]]
    [[ $(diskimg grep --json '^the' disks/sub | jq -c '[.path, .line, .text]') == '["X.LBR/READ.MQ",2,"the first"]' ]]
}

@test "a national letter matches however it is stored or typed" {
    make_collection
    [[ $(diskimg grep -l BLÅ disks | xargs) == 'disks/abc.dsk/BÄR.TXT disks/flex.dsk/BERRY.TXT' ]]
    [[ $(diskimg grep -li $'bla\xcc\x8ab' disks | wc -l) == 3 ]]
    [[ $(diskimg grep -li Å disks | xargs) == 'disks/abc.dsk/BÄR.TXT disks/sub/kpm.dsk/BÆR.TXT' ]]
    [[ $(diskimg grep -lE '^bl[åä]b.r$' disks) == disks/sub/kpm.dsk/BÆR.TXT ]]
    run -0 diskimg grep -F 'A$=' disks
    [[ $output == 'disks/abc.dsk/BÄR.TXT:2:BLÅBÄR A¤="x"' ]]
    run -1 diskimg grep BLÅ disks/flex.dsk --charset ascii
}

@test "grep has grep's exit statuses, and goes on past a bad image" {
    make_collection
    printf 'IMD 1.18: cut' >disks/bad.imd
    run -0 --separate-stderr diskimg grep other disks
    [[ $output == disks/sub/kpm.dsk/SAME.TXT:1:other && $stderr == *'disks/bad.imd: not searched: '* ]]
    run -1 diskimg grep -s absent disks
    [[ -z $output ]]
    run -2 diskimg grep other disks missing
    run -2 diskimg grep 'a\(' disks
    shows '-F takes it as plain text'
}

@test "grep finds strings and calls in programs, unless told not to" {
    disk disk.dsk flex-40x10
    diskimg put disk.dsk "$ROOT/examples/hello.s19" --program
    local pattern
    for pattern in 'HELLO FROM' PSTRNG '"HELLO'; do
        diskimg grep "$pattern" disk.dsk | cut -d : -f 2- >ours
        diskimg show disk.dsk hello.cmd | grep -n "$pattern" | cmp - ours
    done
    run -1 diskimg grep -I HELLO disk.dsk
}

@test "grep colours its matches on a terminal" {
    needs_program script
    disk disk.dsk abc-160k a.txt 'på på'
    run -0 on_terminal 'diskimg grep å disk.dsk'
    shows $'p\e[1;31må\e[m p\e[1;31må\e[m'
    NO_COLOR=1 run -0 on_terminal 'diskimg grep å disk.dsk'
    shows 'disk.dsk/A.TXT:1:på på'
}

@test "grep finds lines inside tokenised programs" {
    needs_corpus
    run -0 diskimg grep -si 'goto 100' "$CORPUS/content"/{abc80,abc800,mbasic,tikibasic}/*.B?? "$CORPUS/abc"
    [[ $output =~ \.BAC:[0-9]+:[0-9]+\ [^$'\n']*GOTO\ 100 ]]
}

@test "a bomb does not keep grep from the files after it" {
    squeeze_bomb >BOMB.TQT
    echo needle >plain
    squeeze plain AFTER.TXT >AFTER.TQT
    library X.LBR BOMB.TQT AFTER.TQT
    run -0 diskimg grep needle X.LBR
    shows 'X.LBR/AFTER.TQT:1:needle' && shows 'X.LBR/BOMB.TQT: not searched whole: unpacks to more'
}

@test "catalog lists a library, and the disks in it" {
    disk INNER.DSK flex-4x10 deep.txt deep
    mkdir disks
    library disks/X.LBR INNER.DSK
    [[ $(diskimg catalog disks --json | jq -r '.image, .type' | xargs) == 'disks/X.LBR lbr disks/X.LBR/INNER.DSK flex-4x10' ]]
}

@test "duplicates are twin disks in any container, twin files and versions of a name" {
    make_collection
    diskimg convert disks/flex.dsk disks/twin.imd
    diskimg put disks/abc.dsk <(diskimg cat disks/abc.dsk same.txt) --as again.txt
    diskimg catalog disks --duplicates --json | jq -r '[.kind, (.members[] | .path // .image)] | join(" ")' | sort >found
    diff - found <<'END'
twin-disks disks/flex.dsk disks/twin.imd
twin-files BERRY.TXT BERRY.TXT
twin-files COPY.TXT COPY.TXT
twin-files SAME.TXT AGAIN.TXT
versions SAME.TXT SAME.TXT
END
    run -0 diskimg catalog disks --duplicates
    shows $'twin disks:\n  disks/flex.dsk\n  disks/twin.imd\n'
    shows 'versions of SAME.TXT:' && shows disks/abc.dsk/AGAIN.TXT && lacks BERRY.TXT
}

@test "the site links every disk and readable file, and stored text stays text" {
    make_collection
    disk 'disks/<b>"&.dsk' kpm-400k evil.txt '</pre><script>alert(1)</script>&amp;'
    printf 'IMD 1.18: cut' >disks/bad.imd
    run -1 diskimg catalog disks --html disks/site
    shows 'disks: 5, files: 8'
    cd disks/site
    grep -rqF '&lt;/pre&gt;&lt;script&gt;alert(1)&lt;/script&gt;&amp;amp;' .
    grep -rq 'BLÅBÄR' .
    grep -q '>unreadable' index.html
    run -1 grep -rE '<script>|<b>|https?:' .
    local page link count=0
    while IFS=: read -r page link; do
        link=${link#*\"}
        [[ -f $(dirname "$page")/${link%\"} ]]
        count=$((count + 1))
    done < <(grep -rEo '(href|src)="[^"]*"' --include='*.html' .)
    ((count > 30))
    cd ../..
    run -2 diskimg catalog disks --html disks/site
    shows '--force replaces it'
    run -1 diskimg catalog disks --html disks/site --force
    shows 'disks: 5, files: 8'
}

@test "get --each gives each image a folder, goes on past a bad one and sums up" {
    make_collection
    printf 'IMD 1.18: cut' >disks/bad.imd
    echo 'no image' >disks/notes.txt
    run -1 diskimg get --each disks -C disks/out --text
    shows 'disks/bad.imd: ' && shows '4 images: 3 done, 0 with damage, 1 failed'
    [[ $(<disks/out/sub/kpm.dsk/BÆR.TXT) == blåbær && $(<disks/out/flex.dsk/COPY.TXT) == same ]]
    rm disks/bad.imd
    run -0 diskimg get --each disks -C disks/out --force
    shows '3 images: 3 done'
    run -2 diskimg get --each disks
    shows '-C'
}

@test "convert --each keeps the folders, and lets no image take another's place" {
    make_collection
    diskimg convert disks/abc.dsk disks/flex.img
    gzip disks/sub/kpm.dsk
    run -0 diskimg convert --each disks -C out --to imd
    [[ $(cd out && find . -type f | sort | xargs) == './abc.imd ./flex.imd ./flex.img.imd ./sub/kpm.imd' ]]
    diskimg diff disks/flex.dsk out/flex.imd
    diskimg diff disks/abc.dsk out/flex.img.imd
    run -2 diskimg convert --each disks -C out --to imd
    shows '4 failed'
    cp disks/abc.dsk before
    run -2 diskimg convert --each disks -C disks --to dsk --force
    cmp disks/abc.dsk before
    run -2 diskimg convert --each disks -C out
    shows '--to'
}

@test "--each stays below its folder, whatever an archive calls its members" {
    disk disk.dsk flex-4x10 a.txt a
    mkdir -p deep/out
    tar --create --file disks.tar --absolute-names --transform 's|^|../../|' disk.dsk
    diskimg get --each disks.tar -C deep/out
    diskimg convert --each disks.tar -C deep/out --to imd
    [[ $(find . -name A.TXT) == ./deep/out/disks.tar/* && $(find . -name '*.imd') == ./deep/out/disks.tar/* ]]
}
