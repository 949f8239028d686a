/* Lists the files of a disk image: cc list.c $(pkg-config --cflags --libs nordisk) */
#include <nordisk.h>
#include <stdio.h>

int main(int argument_count, char **arguments)
{
    nordisk_error error = {.message = "usage: list IMAGE"};
    nordisk_image *image = argument_count == 2 ? nordisk_open(arguments[1], NULL, 0, &error) : NULL;
    if (image == NULL) {
        fprintf(stderr, "%s\n", error.message);
        return 2;
    }
    printf("%s, %s\n", nordisk_type(image), nordisk_label(image));
    for (size_t i = 0; i < nordisk_file_count(image); i++) {
        printf("%8zu %s\n", nordisk_file_size(image, i), nordisk_file_path(image, i));
    }
    nordisk_close(image);
    return 0;
}
