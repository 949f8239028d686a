# romtool beside SRecord.

bench_hex() {
    head -c 1048576 /dev/urandom >big.bin
    srec_cat big.bin -binary -o big.hex -intel
    row "hex to binary, 1 MB, against srec_cat" \
        "$(milliseconds 'romtool convert big.hex ours.bin --force')" \
        "$(milliseconds 'srec_cat big.hex -intel -o theirs.bin -binary')" ms b/a 'r>=5'
    cmp ours.bin theirs.bin
}
