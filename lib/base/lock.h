/* A lock that the host has taken on a file, for whatever must let go of it. It starts as {0}. */
#ifndef ND_BASE_LOCK_H
#define ND_BASE_LOCK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct nd_lock {
    void (*release)(intptr_t handle);
    intptr_t handle;
} nd_lock;

static inline bool nd_lock_is_held(const nd_lock *lock)
{
    return lock->release != NULL;
}

static inline void nd_lock_release(nd_lock *lock)
{
    if (nd_lock_is_held(lock)) {
        lock->release(lock->handle);
    }
    *lock = (nd_lock){0};
}

#endif
