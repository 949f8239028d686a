#include "fs/filesystem.h"

static const nd_filesystem *const filesystems[] = {
    &nd_flex_filesystem,
    &nd_abc_filesystem,
    &nd_cpm_filesystem,
};

const nd_filesystem *nd_filesystem_at(size_t position)
{
    return position < ND_COUNT(filesystems) ? filesystems[position] : NULL;
}

const nd_filesystem *nd_filesystem_find(const char *name)
{
    for (size_t i = 0; name != NULL && nd_filesystem_at(i) != NULL; i++) {
        if (strcmp(nd_filesystem_at(i)->name, name) == 0) {
            return nd_filesystem_at(i);
        }
    }
    return NULL;
}
