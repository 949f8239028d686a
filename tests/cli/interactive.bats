#!/usr/bin/env bats
# testboot --interactive, in a tmux server of each test's own.
# shellcheck disable=SC2016 # what is typed is for the shell in tmux to expand

load common

terminal() {
    tmux -u -f /dev/null -S socket "$@"
}

teardown() {
    if [[ -S socket ]]; then terminal kill-server; fi
}

# eventually COMMAND...: waits until it succeeds.
eventually() {
    local try
    for ((try = 0; try < 1200; try++)); do
        if "$@"; then return; fi
        sleep 0.05
    done
    echo "never came true: $*"
    terminal capture-pane -p
    false
}

screen_has() {
    [[ $(terminal capture-pane -p) == *"$1"* ]]
}

cursor_is_in_row() {
    [[ $(terminal display-message -p '#{cursor_y}') == "$1" ]]
}

sees() {
    eventually screen_has "$1"
}

# start ARGUMENT...: runs testboot from a shell that, unlike bash, does not mend the terminal.
start() {
    needs_program tmux
    needs_program dash
    terminal new-session -d -x 80 -y 26 "exec env PATH='$PATH' PS1='shell> ' dash -i"
    sees 'shell>'
    terminal send-keys "stty -g >modes; sh -c 'echo \$\$ >pid; exec testboot -i \"\$@\"' - ${*@Q}" Enter
    sees 'Ctrl-] or F12 leaves'
}

# shell_is_back STATUS: testboot has ended or stopped so, and the terminal is as it was.
shell_is_back() {
    sees 'shell>'
    terminal send-keys 'echo "status $?."; stty -g | cmp - modes && echo same" "modes' Enter
    sees "status $1."
    sees 'same modes'
    [[ $(terminal display-message -p '#{alternate_on} #{cursor_flag} #{wrap_flag}') == '0 1 1' ]]
}

leave() {
    terminal send-keys 'C-]'
    shell_is_back 0
}

# An NDR disk that echoes each key, to the printer too. It halts on Ctrl-B, and Ctrl-W makes it
# write over its second sector.
echo_disk() {
    local code=(
        cd 03 f0                # next: CALL F003
        fe 02 20 01 76          #       CP 2; JR NZ,+1; HALT
        4f cd 09 f0 cd 0f f0    #       LD C,A; CALL F009; CALL F00F
        fe 17 20 ed             #       CP 17; JR NZ,next
        01 d0 02 11 02 00       #       LD BC,02D0; LD DE,0002
        21 00 fc cd 27 f0 18 df #       LD HL,FC00; CALL F027; JR next
    )
    truncate -s 819200 disk.img
    poke disk.img 0 "${code[@]}"
}

start_echo() {
    echo_disk
    start --machine ndr disk.img "$@"
}

@test "letters, control keys and cursor keys reach the machine, in colour" {
    start_echo --printer keys
    terminal send-keys C-z Escape z 1 Grüße C-c Up Down Left Right BSpace DC F5 å 'end!'
    sees 'Grüßend!'
    [[ $(terminal capture-pane -p -e) == *$'\e[37m\e[40m'* ]]
    leave
    [[ $(<keys) == $'\x1a\ez1Gr}~e\x03\x05\x18\x13\x04\x08\x7fend!' ]]
}

@test "Escape alone is a key, F12 leaves, and NO_COLOR is heeded" {
    export NO_COLOR=1
    start_echo
    terminal send-keys x Escape '=%' Escape # places the cursor; the column is the last key
    eventually cursor_is_in_row 5
    [[ $(terminal capture-pane -p -e) != *$'\e[37m'* ]]
    terminal send-keys F12
    shell_is_back 0
}

@test "a long paste loses no key" {
    start_echo --printer keys
    seq -s ' ' 1100 | tr '\n' . >pasted
    terminal load-buffer pasted \; paste-buffer
    sees '0.'
    leave
    cmp keys pasted
}

@test "without --write, disks are not saved" {
    start_echo
    terminal send-keys C-w 'written'
    sees 'writes not kept'
    sees written
    leave
    [[ $(peek disk.img 1024 1) == 00 ]]
}

@test "with --write, disks are saved on leaving" {
    start_echo --write
    terminal send-keys C-w 'written'
    sees written
    leave
    [[ $(peek disk.img 1024 1) == cd ]]
}

@test "with --write, a signal saves the disks of a guest that waits" {
    start_echo --write
    terminal send-keys C-w 'written'
    sees written
    kill -TERM "$(<pid)"
    shell_is_back 143
    [[ $(peek disk.img 1024 1) == cd ]]
}

has_saved() {
    [[ $(peek disk.img 1024 1) == cd ]]
}

@test "so does the loss of the terminal" {
    start_echo --write
    terminal send-keys C-w 'written'
    sees written
    terminal kill-server
    rm -f socket
    eventually has_saved
}

@test "a signal saves nothing of a guest that is at work" {
    cpmfs format disk.img --type kpm-400k
    # Writes itself to sector 2, prints '!', and counts for ever.
    poke disk.img 0 0e 02 21 00 fb cd 27 f0 3e 21 cd 0c f0 23 18 fd
    cp disk.img before.img
    start disk.img --write
    sees '!'
    kill -TERM "$(<pid)"
    sees 'writes were not kept'
    shell_is_back 143
    cmp disk.img before.img
}

@test "a crash leaves its screen and its verdict" {
    start_echo
    terminal send-keys 'last words' C-b
    sees 'HALT at FC07'
    sees 'last words'
    shell_is_back 1
}

@test "the terminal is restored when a signal ends it" {
    start_echo
    kill -TERM "$(<pid)"
    shell_is_back 143
}

@test "the terminal is given back for a suspension, and drawn anew after it" {
    start_echo
    terminal send-keys 'before'
    sees before
    kill -TSTP "$(<pid)"
    shell_is_back 148
    terminal send-keys 'clear; fg' Enter
    sees 'Ctrl-]'
    terminal send-keys ', after'
    sees 'before, after'
    leave
}

@test "a small terminal follows the cursor, and a larger one shows all again" {
    start_echo
    terminal send-keys top Escape '=7 ' bottom
    sees bottom
    terminal resize-window -x 80 -y 10
    sees 'needs 80 x 26'
    screen_has bottom
    run ! screen_has top
    terminal resize-window -x 100 -y 30
    sees top
    screen_has bottom
}

sleeps() {
    awk '/^voluntary_ctxt_switches/ { print $2 }' "/proc/$(<pid)/status"
}

has_slept() {
    (($(sleeps) >= $1))
}

processor_ticks() {
    awk '{ print $14 + $15 }' "/proc/$(<pid)/stat"
}

@test "it sleeps while the machine waits" {
    start_echo
    ticks=$(processor_ticks)
    eventually has_slept $(($(sleeps) + 5))
    (($(processor_ticks) - ticks < 10))
}

@test "it refuses to run with no terminal" {
    echo_disk
    run -2 testboot --interactive --machine ndr disk.img
    shows 'needs a terminal'
}

@test "keys typed during the start wait for the prompt" {
    needs_corpus
    start --rom "$CORPUS/roms/swtpc" "$CORPUS/flex/neil-flex64v3system.dsk"
    terminal send-keys DATE Enter
    sees 'JANUARY 2'
}

@test "FLEX" {
    needs_corpus
    start "$CORPUS/flex/neil-flex64v3system.dsk"
    sees '+++'
    terminal send-keys 'DATX' BSpace 'E' Enter
    sees 'JANUARY 2'
    leave
}

@test "TIKO, with Norwegian letters" {
    needs_corpus
    start "$CORPUS/kpm/tiko401-400k.dsk"
    sees 'Råkopier disketter'
    terminal send-keys A Enter
    sees 'a>'
    terminal send-keys 'kat rå*.*' Enter
    sees RÅKOPI
    leave
}

@test "ABC BASIC, with Swedish letters and Ctrl-C" {
    needs_corpus
    start --machine abc802 --rom "$CORPUS/roms/abc802"
    sees ABC802
    terminal send-keys '10 PRINT "Räv";6*7 : GOTO 10' Enter RUN Enter
    sees 'Räv 42'
    terminal send-keys C-c C-c
    sees 'Stop'
    leave
}
