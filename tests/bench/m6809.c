/* Prints the 6809's speed in emulated MHz, on a loop that copies 4K and takes its CRC-16. */
#include "cpu/m6809.h"

#include <stdio.h>
#include <time.h>

enum { SOURCE = 0x1000, COPY = 0x2000, LENGTH = 0x1000, RESULT = 0x80, ROUNDS = 1500 };

/* clang-format off */
static const uint8_t program[] = {
    0x8E, 0x10, 0x00,       /*       LDX  #SOURCE */
    0xCE, 0x20, 0x00,       /*       LDU  #COPY */
    0xCC, 0xFF, 0xFF,       /*       LDD  #$FFFF */
    0xA8, 0x84,             /* byte: EORA ,X */
    0x10, 0x8E, 0x00, 0x08, /*       LDY  #8 */
    0x58,                   /* bit:  ASLB */
    0x49,                   /*       ROLA */
    0x24, 0x04,             /*       BCC  next */
    0x88, 0x10,             /*       EORA #$10 */
    0xC8, 0x21,             /*       EORB #$21 */
    0x31, 0x3F,             /* next: LEAY -1,Y */
    0x26, 0xF4,             /*       BNE  bit */
    0xDD, 0x80,             /*       STD  <RESULT */
    0xA6, 0x80,             /*       LDA  ,X+ */
    0xA7, 0xC0,             /*       STA  ,U+ */
    0x96, 0x80,             /*       LDA  <RESULT */
    0x8C, 0x20, 0x00,       /*       CMPX #SOURCE+LENGTH */
    0x26, 0xE1,             /*       BNE  byte */
    0x13,                   /*       SYNC */
};
/* clang-format on */

static uint16_t crc16(const uint8_t *bytes, size_t size)
{
    unsigned crc = 0xFFFF;
    for (size_t i = 0; i < size; i++) {
        crc ^= (unsigned)bytes[i] << 8;
        for (unsigned bit = 0; bit < 8; bit++) {
            crc = crc & 0x8000 ? crc << 1 ^ 0x1021 : crc << 1;
        }
    }
    return (uint16_t)crc;
}

int main(void)
{
    static uint8_t memory[M6809_ADDRESSES];
    static m6809 cpu;
    memcpy(memory, program, sizeof program);
    for (size_t i = 0; i < LENGTH; i++) {
        memory[SOURCE + i] = (uint8_t)(i * 7 + 3);
    }
    m6809_map(&cpu, 0, sizeof memory, memory, memory);

    clock_t start = clock();
    for (unsigned round = 0; round < ROUNDS; round++) {
        m6809_reset(&cpu);
        m6809_run(&cpu, UINT64_MAX);
    }
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;

    if (nd_get_be16(memory + RESULT) != crc16(memory + SOURCE, LENGTH) ||
        memcmp(memory + SOURCE, memory + COPY, LENGTH) != 0) {
        fputs("m6809: the loop gave a wrong result\n", stderr);
        return 1;
    }
    printf("nordisk %.0f\n", (double)cpu.cycles / seconds / 1e6);
    return 0;
}
