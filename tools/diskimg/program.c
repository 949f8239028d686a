#include "diskimg/program.h"

#include "cli/file_verbs.h"

const cli_program diskimg_program = {
    .name = "diskimg",
    .summary = "make, read, change and convert Luxor ABC, FLEX and CP/M disk images",
    .details = "The content of an image decides what it is. It may be raw, .flx, ImageDisk, "
               "Teledisk, DSK, Extended DSK, DMK, HFE or flux (SCP or KryoFlux), and may be "
               "compressed or inside an archive: "
               "disks.zip/games/one.dsk. A change is all or nothing.",
    .examples = "diskimg format work.dsk --type abc-640k --label WORK\n"
                "printf '10 PRINT \"Hej p\\303\\245 dig\"\\n' >hej.bas\n"
                "diskimg put work.dsk hej.bas --text\n"
                "diskimg ls work.dsk -l\n"
                "diskimg convert work.dsk work.hfe\n",
    .verbs = (const cli_verb *const[]){CLI_FILE_VERBS, &cli_mkdir_verb, &diskimg_mount_verb,
                                       &diskimg_convert_verb, &diskimg_resize_verb,
                                       &diskimg_merge_verb, &diskimg_sector_verb,
                                       &diskimg_diff_verb, &diskimg_map_verb, &diskimg_catalog_verb,
                                       &diskimg_grep_verb, &diskimg_export_verb, NULL},
    .example_type = "abc-160k",
};
