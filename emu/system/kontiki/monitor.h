/*
 * The Kontiki-100's built-in monitor. It lays out the jump table and the variables that systems
 * and programs rely on; each routine is a trapped RET, and the work is done here. As with a ROM,
 * a program may put another screen driver at E000.
 *
 * Left out: the hard disk, serial input, the key tables, the cursor's blinking and printing the
 * screen. Text is kept by the console and never reaches the video memory.
 */
#ifndef EMU_SYSTEM_KONTIKI_MONITOR_H
#define EMU_SYSTEM_KONTIKI_MONITOR_H

#include "system/kontiki/console.h"
#include "system/kontiki/disk.h"
#include "system/kontiki/kontiki_video.h"

/* The machine fills in the pointers and zeroes the rest. */
typedef struct kontiki_monitor {
    z80 *cpu;
    kontiki_video *video;
    const kontiki_console *console;
    kontiki_disks disks;
    uint8_t key; /* one that has gone down since the timer last looked, or 0 */
} kontiki_monitor;

/* What a ROM does at reset. The boot follows when the processor runs. */
void kontiki_monitor_start(kontiki_monitor *monitor);

/* As z80_bus's `trap`; lets the instruction run at an address that is not the monitor's. */
bool kontiki_monitor_trap(kontiki_monitor *monitor, uint16_t address);

/* False once a program has loaded a screen driver of its own, which draws in the video memory. */
bool kontiki_monitor_drives_screen(const kontiki_monitor *monitor);

#endif
