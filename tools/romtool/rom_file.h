/* Reading and writing ROM images, as binary, Intel HEX or S-records. Errors name the file. */
#ifndef ROMTOOL_ROM_FILE_H
#define ROMTOOL_ROM_FILE_H

#include "cli/cli.h"
#include "program/program.h"

extern const cli_option rom_type_option;
extern const cli_option rom_ignore_checksums_option;
extern const cli_option rom_to_option;

/* The options of every verb that reads or that writes an image, for its table. */
#define ROM_INPUT_OPTIONS &rom_type_option, &rom_ignore_checksums_option
#define ROM_OUTPUT_OPTIONS &rom_to_option, &cli_force_option

typedef struct rom_file {
    const char *path;
    bool is_binary;     /* then its bytes are at address 0 */
    nd_program program; /* never empty; the caller frees it, also after a failure */
} rom_file;

/* Both warn of oddities. */
bool rom_file_read(const cli_call *call, const char *path, rom_file *file, nd_error *error);
bool rom_file_parse(const cli_call *call, const char *path, nd_span bytes, rom_file *file,
                    nd_error *error);

/* Whether what is written to this path will have addresses, going by --to or the extension. */
bool rom_file_is_hex(const cli_call *call, const char *path);

/* Fails if the path could not be written in the end: for use before slow or partial work. */
bool rom_file_check_output(const cli_call *call, const char *path, nd_error *error);

/* Writes bytes that start at `address`, in the path's format. */
bool rom_file_write(const cli_call *call, const char *path, uint32_t address, nd_span bytes,
                    nd_error *error);

/* Writes a program, with its gaps and entry point, to a path that is hex. */
bool rom_file_write_hex(const cli_call *call, const char *path, const nd_program *program,
                        nd_error *error);

/* Writes bytes as they are. "-" is standard output. */
bool rom_file_save(const cli_call *call, const char *path, nd_span bytes, nd_error *error);

#endif
