# The page in headless Chromium, on our own demo.

# shellcheck disable=SC2154 # build and root are those of tests/bench/run
bench_web() {
    local ready speed
    (cd "$root" && tools/web/run tests/web/bench.ts "$build") >web.txt
    read -r ready speed <web.txt
    row "the page until it is ready, against a second" "$ready" 1000 ms a/b 'r<=1'
    row "the Kontiki in the page against a real one" "$((speed * 4))" 4 MHz a/b 'r>=20'
}
