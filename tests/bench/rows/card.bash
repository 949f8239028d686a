# A card image of 1 GiB: memory must follow the slice, which has 8 MiB.

bench_card() {
    local slice=$((8 << 20))
    diskimg format slice.img --type wbw-hd1k
    seq 20000 >numbers.txt
    diskimg put slice.img numbers.txt
    truncate -s $((128 * slice)) card.img
    for number in 0 1 127; do
        dd if=slice.img of=card.img bs=$slice seek=$number conv=notrunc status=none
    done
    [[ $(diskimg ls card.img --slice 127) == NUMBERS.TXT ]]
    row "ls of a slice of 1 GiB, against the slice's size" \
        "$(peak_megabytes diskimg ls card.img --slice 127)" 8 MB 'a / b' 'r <= 2'
    row "put on a slice of 1 GiB, against its size" \
        "$(peak_megabytes diskimg put card.img --slice 127 numbers.txt --as more.txt)" 8 MB 'a / b' 'r <= 8'
    rm card.img slice.img
}
