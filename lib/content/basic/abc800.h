/* What the two halves of BASIC II's lister share: abc800.c has lines and statements. */
#ifndef ND_CONTENT_BASIC_ABC800_H
#define ND_CONTENT_BASIC_ABC800_H

#include "content/basic/line.h"

enum { ABC800_FIRST_OPERAND = 0xC0, ABC800_STRING_TYPE = 0x02, ABC800_MOST_LOCALS = 128 };
enum { ABC800_TABLE_ENTRY_SIZE = 4 };

typedef struct abc800_variable {
    unsigned reference; /* an address in a linked program, and else a name word */
    unsigned type;
} abc800_variable;

typedef struct abc800_lister {
    nd_line line; /* its code starts where the file does, so that jumps can be followed */
    nd_span file;
    bool is_linked;
    bool is_protected;
    bool has_lost_names; /* something was referred to that the file does not have */
    nd_span long_names;
    nd_span variables;                   /* an address and a name word for each */
    uint16_t locals[ABC800_MOST_LOCALS]; /* name words: the parameters and locals of the last DEF */
    size_t local_count;
    abc800_variable assigned; /* by the last assignment */
    size_t condition_end;     /* how far the THEN or ELSE of this line reaches */
} abc800_lister;

/* A name that is lost, or in a protected program, is made up from `letter` and `number`. */
const char *nd_abc800_name(abc800_lister *lister, unsigned word, char letter, size_t number,
                           char name[ND_WORD_SIZE]);

/* `type` serves if the variable's name is lost. */
const char *nd_abc800_variable(abc800_lister *lister, unsigned reference, unsigned type,
                               char name[ND_WORD_SIZE]);

/* Takes a jump of a linked program, and gives the offset that it leads to. */
size_t nd_abc800_take_jump(abc800_lister *lister);

/* The word at an offset of the file, if it is there. */
unsigned nd_abc800_word_at(abc800_lister *lister, size_t offset);

/* Takes the distance that follows THEN or ELSE. */
void nd_abc800_take_reach(abc800_lister *lister);

/* Takes the number of a function or prefixed statement, which has one byte or two. */
unsigned nd_abc800_take_number(nd_line *line);

typedef enum abc800_ending {
    ABC800_GOES_ON,
    ABC800_VALUE,
    ABC800_ASSIGNMENT,
    ABC800_CONDITION,
} abc800_ending;

abc800_ending nd_abc800_list_expression(abc800_lister *lister);

#endif
