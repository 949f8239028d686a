/*
 * Our own EPCAT: a FLEX command that lists the promdisk through the card's ports, in the columns of
 * the EPCUF's manual. It follows a program through all its segments and chips. It needs only FLEX's
 * calls for printing, so it runs under any monitor.
 */
#include "rom/promdisk.h"

enum { ORIGIN = 0xC100 };

/*
 * Its variables are at $C300: SOCKET and LINK, a byte each, and then ROW. That is a word for each
 * column (EPROM, ADDRESS, BEGIN, END, TRANSFER, SIZE) and one for the segment's first address.
 */
/* clang-format off */
static const uint8_t code[] = {
    0x8E, 0xC2, 0x39,       /*         LDX  #TITLE    the title */
    0xBD, 0xCD, 0x1E,       /*         JSR  PSTRNG */
    0x10, 0x8E, 0x78, 0x00, /*         LDY  #$7800    Y walks the catalogue */
    0x86, 0x0C,             /* ENTRY   LDA  #12 */
    0xB7, 0xC3, 0x00,       /*         STA  SOCKET */
    0x17, 0x01, 0x07,       /*         LBSR BYTE */
    0x81, 0xFF,             /*         CMPA #$FF      the end mark? */
    0x10, 0x27, 0x0B, 0xEB, /*         LBEQ WARMS */
    0x34, 0x02,             /*         PSHS A */
    0xBD, 0xCD, 0x24,       /*         JSR  PCRLF */
    0x35, 0x02,             /*         PULS A */
    0xC6, 0x0A,             /*         LDB  #10       the name, padded to 14 */
    0xBD, 0xCD, 0x18,       /* NAME    JSR  PUTCHR */
    0x5A,                   /*         DECB */
    0x17, 0x00, 0xF1,       /*         LBSR BYTE */
    0x26, 0xF7,             /*         BNE  NAME */
    0x8E, 0xC2, 0x29,       /*         LDX  #SUFFIX */
    0x17, 0x00, 0x5E,       /*         LBSR TEXT */
    0x17, 0x00, 0x52,       /*         LBSR SPACES */
    0x17, 0x00, 0xE3,       /*         LBSR BYTE      its socket */
    0xB7, 0xC3, 0x03,       /*         STA  ROW+1 */
    0x17, 0x00, 0xD4,       /*         LBSR WORD      and its offset */
    0xFD, 0xC3, 0x04,       /*         STD  ROW+2 */
    0x34, 0x20,             /*         PSHS Y */
    0x8E, 0xC3, 0x02,       /*         LDX  #ROW */
    0x6F, 0x84,             /*         CLR  ,X */
    0x8D, 0x28,             /*         BSR  DECIMAL   EPROM */
    0xC6, 0x05,             /*         LDB  #5 */
    0x8D, 0x2D,             /*         BSR  HEX       ADDRESS */
    0x8D, 0x4A,             /*         BSR  MEASURE */
    0x27, 0x19,             /*         BEQ  BROKEN */
    0x8E, 0xC3, 0x06,       /*         LDX  #ROW+4 */
    0xC6, 0x03,             /*         LDB  #3 */
    0x8D, 0x22,             /*         BSR  HEX       BEGIN */
    0xC6, 0x02,             /*         LDB  #2 */
    0x8D, 0x1E,             /*         BSR  HEX       END */
    0xC6, 0x06,             /*         LDB  #6 */
    0x8D, 0x1A,             /*         BSR  HEX       TRANSFER */
    0xC6, 0x02,             /*         LDB  #2 */
    0x8D, 0x22,             /*         BSR  SPACES */
    0x8D, 0x0B,             /*         BSR  DECIMAL   SIZE */
    0x35, 0x20,             /* NEXT    PULS Y */
    0x20, 0xA1,             /*         BRA  ENTRY */
    0x8E, 0xC2, 0x2E,       /* BROKEN  LDX  #DAMAGED */
    0x8D, 0x20,             /*         BSR  TEXT */
    0x20, 0xF5,             /*         BRA  NEXT */

    /* DECIMAL prints the word at X, and HEX does so after B spaces. Both step X on. */
    0xC6, 0x01,             /* DECIMAL LDB  #1 */
    0x34, 0x10,             /*         PSHS X */
    0xBD, 0xCD, 0x39,       /*         JSR  OUTDEC */
    0x20, 0x07,             /*         BRA  STEP */
    0x8D, 0x0A,             /* HEX     BSR  SPACES */
    0x34, 0x10,             /*         PSHS X */
    0xBD, 0xCD, 0x45,       /*         JSR  OUTADR */
    0x35, 0x10,             /* STEP    PULS X */
    0x30, 0x02,             /*         LEAX 2,X */
    0x39,                   /*         RTS */

    /* SPACES prints B of them, and TEXT the text at X. */
    0x86, 0x20,             /* SPACES  LDA  #$20 */
    0xBD, 0xCD, 0x18,       /*         JSR  PUTCHR */
    0x5A,                   /*         DECB */
    0x2E, 0xF8,             /*         BGT  SPACES */
    0x39,                   /*         RTS */
    0xA6, 0x80,             /* TEXT    LDA  ,X+ */
    0xBD, 0xCD, 0x18,       /*         JSR  PUTCHR */
    0x6D, 0x84,             /*         TST  ,X */
    0x26, 0xF7,             /*         BNE  TEXT */
    0x39,                   /*         RTS */

    /* MEASURE fills in the row from the program's segment headers. Z is set if one is blank. */
    0xCE, 0xC3, 0x02,       /* MEASURE LDU  #ROW */
    0xCC, 0xFF, 0xFF,       /*         LDD  #$FFFF */
    0xED, 0x44,             /*         STD  4,U */
    0x8E, 0x00, 0x00,       /*         LDX  #0 */
    0xAF, 0x46,             /*         STX  6,U */
    0xAF, 0x4A,             /*         STX  10,U */
    0xA6, 0x41,             /*         LDA  1,U */
    0xAE, 0x42,             /*         LDX  2,U */
    0x8D, 0x4F,             /*         BSR  ENTER */
    0x8D, 0x61,             /* SEGMENT BSR  WORD      the first address */
    0xED, 0x4C,             /*         STD  12,U */
    0x10, 0xA3, 0x44,       /*         CMPD 4,U */
    0x24, 0x02,             /*         BHS  LAST */
    0xED, 0x44,             /*         STD  4,U */
    0x8D, 0x56,             /* LAST    BSR  WORD      the last */
    0x10, 0x83, 0xFF, 0xFF, /*         CMPD #$FFFF    blank EPROM? */
    0x27, 0x1C,             /*         BEQ  DONE */
    0x10, 0xA3, 0x46,       /*         CMPD 6,U */
    0x23, 0x02,             /*         BLS  LENGTH */
    0xED, 0x46,             /*         STD  6,U */
    0xA3, 0x4C,             /* LENGTH  SUBD 12,U      the length */
    0xC3, 0x00, 0x01,       /*         ADDD #1 */
    0x1F, 0x01,             /*         TFR  D,X */
    0xE3, 0x4A,             /*         ADDD 10,U */
    0xED, 0x4A,             /*         STD  10,U */
    0x8D, 0x3C,             /*         BSR  WORD      the start address */
    0xED, 0x48,             /*         STD  8,U */
    0x10, 0x83, 0xFF, 0xFF, /*         CMPD #$FFFF    another segment? */
    0x27, 0x01,             /*         BEQ  SKIP */
    0x39,                   /* DONE    RTS */
    0x30, 0x04,             /* SKIP    LEAX 4,X       X bytes to pass; the trailer is 4 */
    0x34, 0x10,             /*         PSHS X */
    0x1F, 0x20,             /*         TFR  Y,D */
    0xE3, 0xE1,             /*         ADDD ,S++ */
    0x25, 0x07,             /*         BCS  CROSS     D of them are in the next chip */
    0x83, 0x00, 0x04,       /*         SUBD #4 */
    0x1F, 0x02,             /*         TFR  D,Y */
    0x20, 0xBF,             /*         BRA  SEGMENT */
    0x34, 0x06,             /* CROSS   PSHS D */
    0xB6, 0xC3, 0x01,       /*         LDA  LINK */
    0x8E, 0x00, 0x00,       /*         LDX  #0 */
    0x8D, 0x04,             /*         BSR  ENTER */
    0x35, 0x10,             /*         PULS X */
    0x20, 0xE1,             /*         BRA  SKIP */

    /* ENTER points Y at offset X of the chip in socket A, with the unused address lines high. */
    0xB7, 0xC3, 0x00,       /* ENTER   STA  SOCKET */
    0x34, 0x10,             /*         PSHS X */
    0x10, 0x8E, 0xFF, 0xFE, /*         LDY  #$FFFE    the trailer's mask and link */
    0x8D, 0x09,             /*         BSR  WORD */
    0xF7, 0xC3, 0x01,       /*         STB  LINK */
    0xAA, 0xE4,             /*         ORA  ,S */
    0xA7, 0xE4,             /*         STA  ,S */
    0x35, 0xA0,             /*         PULS Y,PC */

    /* WORD and BYTE read from the card at Y, and step it on. */
    0x8D, 0x07,             /* WORD    BSR  BYTE */
    0x1F, 0x89,             /*         TFR  A,B */
    0x8D, 0x03,             /*         BSR  BYTE */
    0x1E, 0x89,             /*         EXG  A,B */
    0x39,                   /*         RTS */
    0xB6, 0xC3, 0x00,       /* BYTE    LDA  SOCKET */
    0xB7, 0xE0, 0x22,       /*         STA  $E022 */
    0x10, 0xBF, 0xE0, 0x20, /*         STY  $E020 */
    0x31, 0x21,             /*         LEAY 1,Y */
    0xB6, 0xE0, 0x23,       /*         LDA  $E023 */
    0x39,                   /*         RTS */
};
/* clang-format on */

/* SUFFIX, DAMAGED and TITLE, which follow the code. */
static const char texts[] = ".CMD\0"
                            "   DAMAGED\0"
                            "NAME          EPROM  ADDRESS  BEGIN   END  TRANSFER   SIZE\4";

bool nd_promdisk_make_epcat(nd_program *program, nd_error *error)
{
    *program = (nd_program){.has_entry = true, .entry = ORIGIN};
    return nd_program_add(program, ORIGIN, (nd_span){code, sizeof code}, error) &&
           nd_program_add(program, ORIGIN + sizeof code,
                          (nd_span){(const uint8_t *)texts, sizeof texts - 1}, error);
}
