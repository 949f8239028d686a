/* Comparing two images and listing where they differ, for diff and for chips that are read. */
#ifndef ROMTOOL_COMPARISON_H
#define ROMTOOL_COMPARISON_H

#include "base/bytes.h"
#include "cli/cli.h"

extern const cli_option comparison_all_option;

#define COMPARISON_OPTIONS &comparison_all_option, &cli_json_option

typedef struct comparison {
    const char *first_name;
    nd_span first;
    const char *second_name;
    nd_span second;
    uint32_t start; /* the address of both first bytes */
} comparison;

/* Prints the result. Returns CLI_NO if they differ. */
cli_status comparison_print(const cli_call *call, const comparison *pair);

#endif
