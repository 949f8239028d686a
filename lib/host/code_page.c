#include "host/code_page.h"

#include "base/text.h"

#include <stdlib.h>
#include <strings.h>

enum { FIRST_HIGH_CODE = 0x80, HIGH_CODES = 128 };

typedef struct code_page {
    const char *number;
    uint_least16_t high[HIGH_CODES + 1];
} code_page;

/* The first is the default. iconv is not used, as not every C library has these. */
/* clang-format off */
static const code_page pages[] = {
    {"437", u"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒ"
            u"áíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐"
            u"└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀"
            u"αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00A0"},
    {"850", u"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒ"
            u"áíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐"
            u"└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀"
            u"ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00AD±‗¾¶§÷¸°¨·¹³²■\u00A0"},
    {"861", u"ÇüéâäàåçêëèÐðÞÄÅÉæÆôöþûÝýÖÜø£Ø₧ƒ"
            u"áíóúÁÍÓÚ¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐"
            u"└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀"
            u"αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00A0"},
    {"865", u"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø₧ƒ"
            u"áíóúñÑªº¿⌐¬½¼¡«¤░▒▓│┤╡╢╖╕╣║╗╝╜╛┐"
            u"└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀"
            u"αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00A0"},
    {"1252", u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ"
             u"\u00A0¡¢£¤¥¦§¨©ª«¬\u00AD®¯°±²³´µ¶·¸¹º»¼½¾¿"
             u"ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞß"
             u"àáâãäåæçèéêëìíîïðñòóôõö÷øùúûüýþÿ"},
};
/* clang-format on */

static const code_page *find(nd_error *error)
{
    const char *named = getenv(ND_CODE_PAGE_VARIABLE);
    if (named == NULL || named[0] == '\0') {
        return &pages[0];
    }
    const char *number = strncasecmp(named, "cp", 2) == 0 ? named + 2 : named;
    for (size_t i = 0; i < ND_COUNT(pages); i++) {
        if (strcmp(pages[i].number, number) == 0) {
            return &pages[i];
        }
    }
    nd_error_set(error, ND_INVALID, "no code page '%s'; there are 437, 850, 861, 865 and 1252",
                 named);
    return NULL;
}

bool nd_code_page_check(nd_error *error)
{
    return find(error) != NULL;
}

bool nd_code_page_decode(nd_span name, nd_buffer *utf8, nd_error *error)
{
    if (nd_utf8_is_valid(name)) {
        nd_buffer_append(utf8, name.data, name.size);
        return true;
    }
    const code_page *page = find(error);
    for (size_t i = 0; page != NULL && i < name.size; i++) {
        uint8_t code = name.data[i];
        nd_utf8_append(utf8, code < FIRST_HIGH_CODE ? code : page->high[code - FIRST_HIGH_CODE]);
    }
    return page != NULL;
}
