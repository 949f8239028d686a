/* The table of romtool's verbs. */
#include "romtool/program.h"

#include "romtool/promdisk.h"
#include "romtool/verbs.h"

static const cli_verb *const verbs[] = {
    &romtool_promdisk_build_verb, &romtool_promdisk_add_verb, &romtool_promdisk_rm_verb,
    &romtool_promdisk_ls_verb,    &romtool_promdisk_get_verb, &romtool_promdisk_verify_verb,
    &romtool_hru2_build_verb,     &romtool_hru2_show_verb,    &romtool_hru2_verify_verb,
    &romtool_map_build_verb,      &romtool_map_show_verb,     &romtool_map_verify_verb,
    &romtool_info_verb,           &romtool_convert_verb,      &romtool_split_verb,
    &romtool_join_verb,           &romtool_diff_verb,         &romtool_burn_verb,
    &romtool_verify_verb,         &romtool_read_verb,         NULL,
};

const cli_program romtool_program = {
    .name = "romtool",
    .summary = "build, identify, convert and burn EPROMs and PROMs",
    .details =
        "A ROM image is a binary, an Intel HEX file or S-records, and may be compressed or "
        "inside an archive. Its content tells which it is. The extension of a new file picks "
        "its format: .hex is Intel HEX, .s19 and .srec are S-records, and the rest are "
        "binary. Numbers are decimal, or hexadecimal as 0x1F, $1F or 1Fh.",
    .examples = "romtool hru2 build -o hru2.bin\n"
                "romtool info hru2.bin\n"
                "romtool convert hru2.bin hru2.hex --chip 82S131\n"
                "romtool burn hru2.hex --programmer sim:prom.bin --chip 82S131\n"
                "printf '9 3\\n10 4\\n' >pages.txt\n"
                "romtool map build pages.txt -o pages.bin\n",
    .verbs = verbs,
};
