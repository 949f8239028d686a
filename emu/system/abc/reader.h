/*
 * Reads an ABC disk as UFD-DOS does: through the controller's ports, trusting the entry counts, and
 * checking the prefix of every sector. It shares no code with the library's file system, since it
 * is there to judge that.
 */
#ifndef EMU_SYSTEM_ABC_READER_H
#define EMU_SYSTEM_ABC_READER_H

#include "system/abc/abc_bus.h"

enum { ABC_MOST_ENTRIES = 256, ABC_RECORD_SIZE = 253 };
enum { ABC_STEM_LENGTH = 8, ABC_EXTENSION_LENGTH = 3, ABC_MOST_NAMES = 65 /* in a path */ };

/* Eight and three characters, padded with spaces. */
typedef uint8_t abc_name[ABC_STEM_LENGTH + ABC_EXTENSION_LENGTH];

#define ABC_FOLDER_EXTENSION "Ufd"

typedef struct abc_reader {
    abc_bus *bus;
    abc_drive_kind kind;
    unsigned unit;
    bool is_abc_dos; /* the ABC 80's layout: half the directory, and counts that bind nobody */
    size_t sectors_read;
} abc_reader;

typedef struct abc_file {
    abc_name name;
    uint8_t id;
    size_t header;  /* its first sector */
    size_t length;  /* in sectors with the header; 0 if it is not recorded */
    bool is_hidden; /* the count of its directory sector is 0, so UFD-DOS never looks there */
} abc_file;

typedef struct abc_directory {
    abc_file files[ABC_MOST_ENTRIES];
    size_t count;
} abc_directory;

/* Asks each controller for a unit. False if none has a disk there. */
bool abc_reader_find(abc_reader *reader, abc_bus *bus, unsigned unit);

/* Must come first. Fails with ND_BAD_FORMAT if the disk has no ABC file system. */
bool abc_reader_list_top(abc_reader *reader, abc_directory *directory, nd_error *error);
bool abc_reader_list_folder(abc_reader *reader, const abc_file *folder, abc_directory *directory,
                            nd_error *error);

/* The file that the DOS would find by a name, or NULL. */
const abc_file *abc_directory_find(const abc_directory *directory, const abc_name name);

/* Appends a file's records. */
bool abc_reader_read(abc_reader *reader, const abc_file *file, nd_buffer *bytes, nd_error *error);

#endif
