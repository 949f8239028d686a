/* What a failed boot was doing when it failed. */
#ifndef TESTBOOT_EXPLAIN_H
#define TESTBOOT_EXPLAIN_H

#include "testboot/trial.h"

/* Each holds lines, oldest first. Starts as {0}. */
typedef struct explanation {
    nd_buffer sectors;
    nd_buffer instructions;
} explanation;

/* Leaves it empty for a verdict that speaks for itself. */
void explain(const trial *trial, explanation *explanation);
void explanation_free(explanation *explanation);

/* The machine's likely cure, or else one that the disks suggest; or NULL. */
const char *advise(const trial *trial);

#endif
