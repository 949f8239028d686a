/*
 * Declares gnulib's getopt under the prefix rpl_, so that it cannot clash with the C library's.
 * Programs include it as gnulib_getopt.h.
 */
#ifndef ND_GNULIB_GETOPT_H
#define ND_GNULIB_GETOPT_H

/* These may declare the C library's getopt, which has to happen before the renaming. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define __GETOPT_PREFIX rpl_

#include <arg-nonnull.h>
#include <getopt-cdefs.h>
#include <getopt-pfx-core.h>
#include <getopt-pfx-ext.h>

#endif
