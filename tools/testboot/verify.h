/* --verify-files: the guest's own DOS as the judge of what the library reads. */
#ifndef TESTBOOT_VERIFY_H
#define TESTBOOT_VERIFY_H

#include "testboot/trial.h"

/*
 * Compares every file of every drive, and every promdisk command, on a machine that is up. Fills
 * the trial's report and gives the verdict if any differ. Fails if there is no DOS to ask.
 */
bool verify_files(trial *trial, nd_error *error);

#endif
