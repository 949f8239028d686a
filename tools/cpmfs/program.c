#include "cpmfs/program.h"

#include "cli/file_verbs.h"

const cli_program cpmfs_program = {
    .name = "cpmfs",
    .summary = "make, read and change KP/M, NDR and other CP/M disk images",
    .details = "The disks of the Kontiki-100, the Tiki 100 and the NDR-Klein-Computer and standard "
               "8-inch disks are recognised by their content. So are the formats of --diskdefs and "
               "of cpmtools' own diskdefs file, if that is installed; any other layout is worked "
               "out, and called a guess. User areas other than 0 appear "
               "as folders: 7/NOTES.TXT, or 7:NOTES.TXT.",
    .examples = "cpmfs format work.dsk --type kpm-400k\n"
                "printf 'Bl\\303\\245b\\303\\246rsyltet\\303\\270y\\n' >mat.txt\n"
                "cpmfs put work.dsk mat.txt --text\n"
                "cpmfs put work.dsk mat.txt --text --user 7\n"
                "cpmfs ls work.dsk -l\n"
                "cpmfs cat work.dsk 7:mat.txt --text\n"
                "cpmfs check work.dsk\n",
    .verbs = (const cli_verb *const[]){CLI_FILE_VERBS, &cpmfs_guess_verb, &cpmfs_sysgen_verb, NULL},
    .filesystem = "cpm",
    .example_type = "kpm-400k",
};
