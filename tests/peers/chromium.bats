#!/usr/bin/env bats
# The static site of `catalog --html` in a real browser. `make web-test` runs this.

load ../cli/common

@test "the site's search finds a file" {
    mkdir disks
    echo blåbär >bär.txt
    diskimg format disks/abc.dsk --type abc-160k
    diskimg put disks/abc.dsk bär.txt --text
    diskimg catalog disks --html site
    options=(--headless --disable-gpu --disable-background-networking --user-data-dir=profile)
    ((EUID != 0)) || options+=(--no-sandbox) # without which it will not start as root
    run -0 --separate-stderr chromium "${options[@]}" --dump-dom "file://$PWD/site/index.html?q=b%C3%A4r"
    shows 'Disks found: 0. Files found: 1.'
    shows '.html">BÄR.TXT</a>'
}
