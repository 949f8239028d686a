#include "host/diskdefs.h"

#include "host/file.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { LARGEST_FILE = 4 << 20 };

static const char *const system_paths[] = {
    "/etc/cpmtools/diskdefs",
    "/usr/local/share/diskdefs",
    "/usr/share/diskdefs",
    "/usr/share/cpmtools/diskdefs",
};

typedef struct system_file {
    nd_diskdefs_supply supply;
    pthread_mutex_t lock;
    atomic_bool is_read;
    nd_diskdefs *diskdefs; /* NULL if there is no such file */
} system_file;

static nd_diskdefs *read_system_file(const nd_diskdefs *own)
{
    nd_error ignored;
    nd_buffer saved = {0};
    const char *named = getenv("NORDISK_SYSTEM_DISKDEFS");
    bool found = named != NULL && nd_host_read(named, LARGEST_FILE, &saved, &ignored);
    for (size_t i = 0; named == NULL && !found && i < ND_COUNT(system_paths); i++) {
        found = nd_host_read(system_paths[i], LARGEST_FILE, &saved, &ignored);
    }
    nd_diskdefs *diskdefs = found ? nd_diskdefs_parse_system(nd_buffer_span(&saved), own) : NULL;
    nd_buffer_free(&saved);
    return diskdefs;
}

static const nd_diskdefs *get(nd_diskdefs_supply *supply, const nd_diskdefs *own)
{
    system_file *system = (system_file *)supply;
    if (!system->is_read) {
        pthread_mutex_lock(&system->lock);
        if (!system->is_read) {
            system->diskdefs = read_system_file(own);
            system->is_read = true;
        }
        pthread_mutex_unlock(&system->lock);
    }
    return system->diskdefs;
}

static void release(nd_diskdefs_supply *supply)
{
    system_file *system = (system_file *)supply;
    pthread_mutex_destroy(&system->lock);
    nd_diskdefs_free(system->diskdefs);
    free(system);
}

static nd_diskdefs *load_own(const char *path, nd_error *error)
{
    nd_buffer saved = {0};
    nd_diskdefs *diskdefs = NULL;
    if (path == NULL || nd_host_read(path, LARGEST_FILE, &saved, error)) {
        diskdefs = nd_diskdefs_parse(nd_buffer_span(&saved), error);
        if (diskdefs == NULL && path != NULL) {
            nd_error_prefix(error, "%s", path);
        }
    }
    nd_buffer_free(&saved);
    return diskdefs;
}

nd_diskdefs *nd_diskdefs_load(const char *path, nd_error *error)
{
    nd_diskdefs *diskdefs = load_own(path, error);
    if (diskdefs == NULL) {
        return NULL;
    }
    system_file *system = malloc(sizeof *system);
    if (system == NULL) {
        nd_diskdefs_free(diskdefs);
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    *system = (system_file){.supply = {get, release}, .lock = PTHREAD_MUTEX_INITIALIZER};
    nd_diskdefs_set_supply(diskdefs, &system->supply);
    return diskdefs;
}
