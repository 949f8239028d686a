#!/usr/bin/env bats
# Greaseweazle, with its own definitions, reads what we write. No distribution has it, so these run
# only by `make test-greaseweazle GW=path/to/gw`.

load ../cli/common

@test "it finds every sector of our HFE and SCP images" {
    noise 60000 >data.bin
    for pair in flex-80x36:tsc.flex.dsdd flex-80x18:tsc.flex.ssdd abc-80k:luxor.80 abc-160k:luxor.160 \
        abc-320k:luxor.320 abc-640k:luxor.640 abc-1m:luxor.1000.data kpii:kaypro.ssdd.40 \
        kpiv:kaypro.dsdd.40; do
        diskimg format disk.dsk --type "${pair%:*}" --force
        diskimg put disk.dsk data.bin
        diskimg convert disk.dsk ours.ima --order physical --force
        for image in disk.hfe disk.scp; do
            diskimg convert disk.dsk "$image" --force
            "$GW" convert --format "${pair#*:}" "$image" theirs.img
            cmp ours.ima theirs.img
        done
    done
}

@test "a logical-order ABC image that it has written as it is gets named" {
    diskimg format logical.img --type abc-160k
    "$GW" convert --format luxor.160 logical.img written.hfe
    run -0 diskimg check written.hfe
    shows "--order physical"
}
