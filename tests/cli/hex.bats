#!/usr/bin/env bats
# Intel HEX and S-records, against files with the oddities of real ones and against srec_cat.

load common

@test "every odd hex file of the corpus gives the expected bytes at 0100" {
    needs_corpus
    for file in "$CORPUS"/hex/*.{hex,s19}; do
        [[ $file != */refuse-* ]] || continue
        romtool convert "$file" out.bin --base 0x100 --force
        cmp out.bin "$CORPUS/hex/expected.bin"
    done
}

@test "a wrong checksum and a span of 4 GB are refused by line and by span" {
    needs_corpus
    run -2 romtool convert "$CORPUS/hex/refuse-bad-checksum.hex" out.bin
    shows "refuse-bad-checksum.hex: line 2: the checksum is 00"
    run -2 romtool convert "$CORPUS/hex/refuse-4gb-span.s19" out.bin
    shows "0100-FFFF0000"
    [[ ! -e out.bin ]]
}

@test "--ignore-checksums turns the refusal into a warning" {
    printf ':0301000041424300\n:00000001FF\n' >bad.hex
    run -2 romtool convert bad.hex out.bin
    shows --ignore-checksums
    run -0 romtool convert bad.hex out.bin --ignore-checksums
    shows "line 1"
    [[ $(<out.bin) == ABC ]]
}

@test "we read what srec_cat writes, with the longest records and the widest addresses" {
    needs_program srec_cat
    noise 70000 >data.bin
    while read -r address format; do
        # shellcheck disable=SC2086 # the format is several words
        srec_cat data.bin -binary -offset "$address" -o theirs $format
        romtool convert theirs ours.bin --force
        cmp data.bin ours.bin
    done <<'END'
0 -intel -output-block-size=255
0x1234 -intel -address-length=3
0x8000FFF0 -intel
0 -motorola -output-block-size=250
0x8000FFF0 -motorola
END
}

@test "srec_cat reads what we write, without a warning" {
    needs_program srec_cat
    noise 40000 >data.bin
    for address in 0 0xFFF9 0x8000FFF0; do
        for format in intel motorola; do
            romtool convert data.bin ours --to $format --base $address --force
            run -0 srec_cat ours -$format -offset - $address -o theirs.bin -binary
            [[ -z $output ]]
            cmp data.bin theirs.bin
        done
    done
}

@test "gaps and the entry point survive a change of format" {
    printf 'S104010041B9\nS104020042B7\nS9030100FB\n' >in.s19
    romtool convert in.s19 out.hex
    romtool convert out.hex out.s19
    diff <(echo S0030000FC && cat in.s19) out.s19
}

@test "a hex file gives the same bytes however it was saved" {
    noise 100 >data.bin
    romtool convert data.bin clean.hex
    iconv -t UTF-16 clean.hex >utf16
    iconv -t UTF-16BE clean.hex >utf16be
    tr '\n' '\r' <clean.hex >mac
    { printf '\xEF\xBB\xBF' && sed 's/^/\t/; s/$/ \r/' clean.hex && printf '\r\n\r\n\x1A'; } >windows
    { printf 'R\xE5kopi\n' && tr A-F a-f <clean.hex; } >titled
    gzip <clean.hex >packed
    for file in utf16 utf16be mac windows titled packed; do
        romtool convert $file - | cmp - data.bin
    done
}

@test "content decides the format, but text without records is no binary" {
    noise 64 >binary.hex
    romtool convert binary.hex - | cmp - binary.hex
    echo "31 32 33 34" >digits.hex
    run -2 romtool convert digits.hex out.bin
    shows "digits.hex: holds no Intel HEX or S-records"
    romtool convert digits.hex - --type bin | cmp - digits.hex
}
