/*
 * The cores are written as small functions that melt into one loop. Without optimisation, or under
 * a sanitizer, the copies are not simplified, and forcing them makes the build take many minutes.
 */
#ifndef EMU_CPU_INLINE_H
#define EMU_CPU_INLINE_H

#if defined(__OPTIMIZE__) && !defined(ND_SANITIZED)
#define CPU_INLINE static inline __attribute__((always_inline, unused))
#else
#define CPU_INLINE static __attribute__((unused))
#endif

#define CPU_COLD __attribute__((cold))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)

#endif
