/* Lists TIKI-BASIC, which is BBC BASIC for the Z80 with a few keywords of its own. */
#include "content/basic/basic.h"
#include "content/basic/line.h"

enum { LINE_HEAD = 3, FIRST_KEYWORD = 0x80, LINE_NUMBER = 0x8D, USUAL_STEP = 10, DEEPEST = 127 };
enum { FOR = 0xE3, NEXT = 0xED, REPEAT = 0xF5, UNTIL = 0xFD };

static const char keywords[] =
    "AND DIV EOR MOD OR ERROR LINE OFF STEP SPC TAB( ELSE THEN _ _ PTR PAGE TIME LOMEM HIMEM ABS "
    "ACS CUR ASC ASN ATN BGET COS COUNT DEG ERL ERR EVAL EXP EXT FALSE FN GET INKEY INSTR( INT LEN "
    "LN LOG NOT OPENIN OPENOUT PI MAX POS RAD RND SGN SIN SQR TAN TO TRUE USR VAL VPOS CHR$ GET$ "
    "INKEY$ LEFT$( MID$( RIGHT$( STR$ STRING$( EOF AUTO DELETE LOAD LIST NEW OLD RENUMBER SAVE PUT "
    "PTR PAGE TIME LOMEM HIMEM SOUND BPUT CALL CHAIN CLEAR CLOSE _ CLS DATA DEF DIM DRAW END "
    "ENDPROC TEXT FOR GOSUB GOTO INK IF INPUT LET LOCAL MODE MOVE NEXT ON VDU _ PRINT PROC READ "
    "REM REPEAT REPORT RESTORE RETURN RUN STOP _ TRACE UNTIL WIDTH OSCLI";

typedef struct depths {
    size_t fors, repeats;
} depths;

/* The length of a sound line at `at`, or 0. */
static size_t line_length(nd_span file, size_t at)
{
    size_t length = at < nd_min(file.size, ND_LARGEST_BASIC_PROGRAM) ? file.data[at] : 0;
    bool fits = length > LINE_HEAD && length <= file.size - at;
    return fits && file.data[at + length - 1] == '\r' ? length : 0;
}

static bool is_end(nd_span file, size_t at)
{
    return file.size - at >= LINE_HEAD && memcmp(file.data + at, "\x00\xFF\xFF", LINE_HEAD) == 0;
}

/* With no signature to go by, a program that lacks its end must show more than text could. */
static unsigned probe(const nd_content *file)
{
    enum { FEWEST_LINES = 3 };
    nd_span bytes = file->bytes;
    size_t at = 0;
    size_t coded_lines = 0;
    for (size_t length; (length = line_length(bytes, at)) != 0; at += length) {
        const uint8_t *text = bytes.data + at + LINE_HEAD;
        while (*text == ' ') {
            text++;
        }
        coded_lines += *text >= FIRST_KEYWORD;
    }
    if (at > 0 && is_end(bytes, at)) {
        return ND_CONTENT_CERTAIN;
    }
    return coded_lines >= FEWEST_LINES ? ND_CONTENT_LIKELY : 0;
}

static void count_depth(depths *depths, unsigned code)
{
    size_t *depth = code == FOR || code == NEXT ? &depths->fors : &depths->repeats;
    if (code == FOR || code == REPEAT) {
        *depth += *depth < DEEPEST;
    } else if (code == NEXT || code == UNTIL) {
        *depth -= *depth > 0;
    }
}

/* The top two bits of both bytes are moved to a third, so that none looks like a keyword or CR. */
static unsigned take_line_number(nd_line *line)
{
    unsigned tops = nd_line_take(line) ^ 0x54U;
    unsigned low = (nd_line_take(line) & 0x3FU) | (tops << 2 & 0xC0);
    return ((nd_line_take(line) & 0x3FU) | (tops << 4 & 0xC0)) << 8 | low;
}

/* Returns the depth to indent it to. */
static size_t list_line(nd_line *line, depths *depths)
{
    char word[ND_WORD_SIZE];
    size_t indent = depths->fors + depths->repeats;
    bool is_quoted = false;
    while (nd_line_has_more(line)) {
        uint8_t code = nd_line_take(line);
        count_depth(depths, code);
        if (line->at == 1) {
            indent = nd_min(indent, depths->fors + depths->repeats);
        }
        is_quoted ^= code == '"';
        if (is_quoted || code < FIRST_KEYWORD) {
            nd_line_put_byte(line, code);
        } else if (code == LINE_NUMBER) {
            nd_line_put_number(line, take_line_number(line));
        } else if (nd_line_keyword(keywords, code - (unsigned)FIRST_KEYWORD, word) != NULL) {
            nd_line_put(line, word);
        }
    }
    return indent;
}

/* UNLIST leaves only the numbers that are jumped to. The others are spread out between them. */
static unsigned find_step(nd_span file, size_t at, unsigned previous)
{
    unsigned gaps = 1;
    unsigned next = 0;
    for (size_t length; next == 0 && (length = line_length(file, at)) != 0; at += length) {
        next = nd_get_le16(file.data + at + 1);
        gaps += next == 0;
    }
    size_t room = (next != 0 ? next : UINT16_MAX) - nd_min(previous, next != 0 ? next : UINT16_MAX);
    return (unsigned)nd_max(1, nd_min(USUAL_STEP, room / gaps));
}

static bool list(const nd_content *file, nd_buffer *codes, nd_report *report, nd_error *error)
{
    nd_span bytes = file->bytes;
    nd_listing listing = {0};
    depths depths = {0};
    unsigned step = 0;
    bool is_protected = false;
    size_t at = 0;
    for (size_t length; (length = line_length(bytes, at)) != 0; at += length) {
        unsigned number = nd_get_le16(bytes.data + at + 1);
        if (number != 0) {
            step = 0;
        } else {
            step = step != 0 ? step : find_step(bytes, at, listing.last_number);
            number = listing.last_number + step;
            is_protected = true;
        }
        nd_line line;
        nd_line_start(&line, (nd_span){bytes.data + at + LINE_HEAD, length - LINE_HEAD - 1}, 0);
        nd_buffer_printf(codes, "%5u ", number);
        nd_buffer_fill(codes, ' ', 2 * list_line(&line, &depths));
        nd_listing_add(&listing, number, &line, codes);
    }
    if (is_protected) {
        nd_report_add(report, ND_NOTE, "list-protected", NULL,
                      "the program is list-protected; the numbers of lines that nothing jumps to "
                      "are made up");
    }
    return nd_listing_check(&listing, is_end(bytes, at), error);
}

const nd_content_kind nd_tiki_basic_content = {
    .name = "tiki-basic",
    .title = "TIKI-BASIC program",
    .extensions = "BBB",
    .charset = ND_CHARSET_NORWEGIAN,
    .probe = probe,
    .read = list,
};
