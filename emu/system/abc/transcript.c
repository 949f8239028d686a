#include "system/abc/transcript.h"

static bool is_empty(abc_stretch stretch)
{
    return stretch.first == stretch.end;
}

static bool holds(abc_stretch stretch, int row, unsigned column)
{
    return row == stretch.row && column >= stretch.first && column < stretch.end;
}

/* Ends the last line, and leaves as many blank ones as the screen has before `row`. */
static void start_line(abc_transcript *transcript, int row)
{
    if (!is_empty(transcript->line)) {
        int line_feeds = row > transcript->line.row ? row - transcript->line.row : 1;
        while (line_feeds-- > 0) {
            machine_print(transcript->machine, '\n');
        }
    }
    transcript->line = (abc_stretch){.row = row};
    transcript->line_is_over = false;
}

void abc_transcript_flush(abc_transcript *transcript)
{
    abc_stretch fresh = transcript->fresh;
    abc_cell cells[TEXT_SCREEN_MOST_COLUMNS];
    if (is_empty(fresh)) {
        return;
    }
    transcript->fresh = (abc_stretch){0};
    abc_screen_show_row(transcript->screen, (unsigned)fresh.row, cells);
    if (cells[fresh.first].down == ABC_SECOND_HALF) {
        return;
    }
    if (fresh.row != transcript->line.row || transcript->line_is_over) {
        start_line(transcript, fresh.row);
    } else if (fresh.first < transcript->line.end) {
        /* Part of the line has changed, so all of it is told again. */
        fresh.end = (unsigned)nd_max(fresh.end, transcript->line.end);
        start_line(transcript, fresh.row);
    }
    for (; transcript->line.end < fresh.end; transcript->line.end++) {
        const abc_cell *cell = &cells[transcript->line.end];
        if (cell->across != ABC_SECOND_HALF) {
            machine_print(transcript->machine, cell->text.character);
        }
    }
}

uint8_t abc_transcript_read(abc_transcript *transcript, size_t offset)
{
    transcript->has_read = true;
    transcript->read_offset = offset;
    return abc_screen_read(transcript->screen, offset);
}

/* The row that a write copies its code from, straight up or down; -1 if it is no such copy. */
static int source_row(const abc_transcript *transcript, unsigned column, uint8_t code)
{
    const abc_screen *screen = transcript->screen;
    unsigned from_row = 0;
    unsigned from_column = 0;
    bool is_copy = transcript->has_read &&
                   ((screen->codes[transcript->read_offset] ^ code) & ABC_CODE_BITS) == 0 &&
                   abc_screen_place(screen, transcript->read_offset, &from_row, &from_column) &&
                   from_column == column;
    return is_copy ? (int)from_row : -1;
}

/* Whether a cell is the one after the last that was printed. */
static bool comes_next(const abc_transcript *transcript, int row, unsigned column)
{
    if (!is_empty(transcript->fresh)) {
        return row == transcript->fresh.row && column == transcript->fresh.end;
    }
    return !is_empty(transcript->line) && !transcript->line_is_over &&
           row == transcript->line.row && column == transcript->line.end;
}

static void note_printed(abc_transcript *transcript, int row, unsigned column)
{
    abc_stretch *fresh = &transcript->fresh;
    if (row != fresh->row || column < fresh->end || is_empty(*fresh)) {
        abc_transcript_flush(transcript);
        *fresh = (abc_stretch){.row = row, .first = column, .end = column};
    }
    fresh->end = column + 1;
}

/* Takes note of a write that is about to happen, and says whether it prints. */
static bool observe(abc_transcript *transcript, int row, unsigned column, uint8_t old, uint8_t code)
{
    int source = source_row(transcript, column, code);
    if (source >= 0) {
        /* Scrolling; or, within one cell, the cursor. */
        abc_transcript_flush(transcript);
        if (row == 0 && column == 0) {
            transcript->line.row -= source;
        }
        return false;
    }
    bool changes = code != old;
    bool is_blank = (code & ABC_CODE_BITS) <= ' ';
    if (changes && is_blank) {
        abc_transcript_flush(transcript);
    }
    if (comes_next(transcript, row, column) || (changes && !is_blank)) {
        note_printed(transcript, row, column);
        return true;
    }
    transcript->line_is_over |= changes && holds(transcript->line, row, column);
    return false;
}

bool abc_transcript_write(abc_transcript *transcript, size_t offset, uint8_t code)
{
    abc_screen *screen = transcript->screen;
    unsigned row = 0;
    unsigned column = 0;
    /* The ABC 80 sizes its memory by inverting a byte of each page, the screen's included. */
    bool is_probe = transcript->has_read && transcript->read_offset == offset &&
                    (code ^ screen->codes[offset]) == UINT8_MAX;
    bool prints = !is_probe && abc_screen_place(screen, offset, &row, &column) &&
                  observe(transcript, (int)row, column, screen->codes[offset], code);
    transcript->has_read = false;
    abc_screen_write(screen, offset, code);
    return prints;
}
