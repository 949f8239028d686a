#include "system/abc/path.h"

static const uint8_t folder_extension[ND_EXTENSION_LENGTH] = {'U', 'f', 'd'};

static bool add_name(abc_path *path, nd_span stem, nd_span extension, nd_error *error)
{
    if (stem.size > ND_STEM_LENGTH || extension.size > ND_EXTENSION_LENGTH) {
        return ND_FAIL(error, ND_NOT_FOUND, "the name is too long for the DOS");
    }
    uint8_t *name = path->names[path->count++];
    memset(name, ' ', sizeof(abc_name));
    memcpy(name, stem.data, stem.size);
    memcpy(name + ND_STEM_LENGTH, extension.data, extension.size);
    return true;
}

bool abc_path_of_entry(const nd_entry *entry, abc_path *path, nd_error *error)
{
    path->count = 0;
    for (const char *folder = entry->folder; *folder; folder += strspn(folder, "/")) {
        nd_span stem = {(const uint8_t *)folder, strcspn(folder, "/")};
        if (!add_name(path, stem, (nd_span){folder_extension, sizeof folder_extension}, error)) {
            return false;
        }
        folder += stem.size;
    }
    const char *dot = strrchr(entry->name, '.');
    nd_span stem = nd_span_of_text(entry->name);
    stem.size -= dot != NULL ? strlen(dot) : 0;
    return add_name(path, stem, nd_span_of_text(dot != NULL ? dot + 1 : ""), error);
}

bool abc_name_is_folder(const abc_name name)
{
    return memcmp(name + ND_STEM_LENGTH, folder_extension, sizeof folder_extension) == 0;
}
