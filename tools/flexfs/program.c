#include "flexfs/program.h"

#include "cli/file_verbs.h"

const cli_program flexfs_program = {
    .name = "flexfs",
    .summary = "make, read, change and repair FLEX disk images",
    .details =
        "For the disks of 6809 and 6800 FLEX, MiniFLEX and SK*DOS, in any geometry up to 256 "
        "tracks of 255 sectors. The content of an image decides what it is, and it may be "
        "compressed or inside an archive. A change is all or nothing.",
    .examples = "flexfs format work.dsk --type flex-80x36 --label WORK\n"
                "echo 'Two  spaces are packed' >readme.txt\n"
                "flexfs put work.dsk readme.txt --text\n"
                "flexfs ls work.dsk -l\n"
                "flexfs cat work.dsk README.TXT --text\n"
                "flexfs check work.dsk\n",
    .verbs = (const cli_verb *const[]){CLI_FILE_VERBS, &cli_mkdir_verb, &flexfs_link_verb,
                                       &flexfs_segments_verb, NULL},
    .filesystem = "flex",
    .example_type = "flex-40x10",
};
