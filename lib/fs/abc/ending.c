/* Whether a file of one of the system's own kinds ends as such a file must. */
#include "base/path.h"
#include "base/text.h"
#include "fs/abc/file.h"
#include "fs/abc/operations.h"
#include "program/abc_abs.h"

enum { ABC_80_BASIC = 0x82, NEXT_RECORD = 0, END_OF_PROGRAM = 1 };
enum { TABLE_OFFSET_AT = 4, TABLE_COUNT_AT = 10, TABLE_ENTRY_SIZE = 4 }; /* in BASIC II's header */

static bool basic_is_cut(nd_span stored)
{
    if (stored.data[0] != ABC_80_BASIC) {
        return nd_get_le16(stored.data + TABLE_OFFSET_AT) +
                   (size_t)TABLE_ENTRY_SIZE * nd_get_le16(stored.data + TABLE_COUNT_AT) >
               stored.size;
    }
    /* Each line begins with its length. */
    size_t line = nd_max(stored.size - ND_ABC_RECORD_SIZE, 1);
    while (line < stored.size && stored.data[line] > END_OF_PROGRAM) {
        line += stored.data[line];
    }
    return line >= stored.size || stored.data[line] == NEXT_RECORD;
}

static bool program_is_cut(nd_span stored)
{
    nd_error ignored;
    nd_program program = {0};
    bool has_end = nd_abc_abs_decode(stored, &program, &ignored);
    nd_program_free(&program);
    return !has_end;
}

static bool text_is_cut(nd_span stored)
{
    return !nd_abc_is_text(stored);
}

nd_abc_ending nd_abc_judge_ending(const char *name, nd_span stored)
{
    static const struct {
        const char *extensions;
        bool (*is_cut)(nd_span stored);
    } kinds[] = {{"BAC", basic_is_cut}, {"ABS", program_is_cut}, {"BAS TXT", text_is_cut}};
    for (size_t i = 0; i < ND_COUNT(kinds); i++) {
        if (nd_text_has_word(kinds[i].extensions, nd_path_extension(name))) {
            return stored.size == 0 || kinds[i].is_cut(stored) ? ND_ABC_IS_CUT : ND_ABC_ENDS;
        }
    }
    return ND_ABC_MAY_END;
}
