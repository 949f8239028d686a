/* The KEY card's two ports. */
#include "system/ndr/key_card.h"

void key_card_press(key_card *card, uint8_t code)
{
    *card = (key_card){.code = code, .has_key = true};
}

uint8_t key_card_read_key(key_card *card)
{
    return card->has_key ? card->code : card->code | KEY_CARD_NO_KEY;
}

uint8_t key_card_read_switches(key_card *card)
{
    card->has_key = false;
    return 0;
}
