/* All that gnulib's getopt needs from a configure script. */
#define _GL_UNUSED __attribute__((unused))
