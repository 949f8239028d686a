#include "fs/filesystem.h"

#pragma weak nd_flex_filesystem
#pragma weak nd_abc_filesystem
#pragma weak nd_cpm_filesystem

static const nd_filesystem *const filesystems[] = {
    &nd_flex_filesystem,
    &nd_abc_filesystem,
    &nd_cpm_filesystem,
};

const nd_filesystem *nd_filesystem_at(size_t position)
{
    for (size_t i = 0; i < ND_COUNT(filesystems); i++) {
        if (filesystems[i] != NULL && position-- == 0) {
            return filesystems[i];
        }
    }
    return NULL;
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
