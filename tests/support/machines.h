/* For tests that run a machine. */
#ifndef TESTS_SUPPORT_MACHINES_H
#define TESTS_SUPPORT_MACHINES_H

#include "judge/judge.h"

/* Adds the known dumps at a path in the corpus. Skips the test if there is no corpus. */
void test_add_roms(rom_shelf *shelf, const char *name);

/* Runs until the guest waits, which it must; and does so after each key. */
void test_await_key(judge *judge);
void test_type(judge *judge, const char *keys);

#endif
