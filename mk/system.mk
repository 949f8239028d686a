# What depends on the system that the compiler builds for.

TARGET := $(shell $(CC) -dumpmachine)

# The number of the C interface, which is only ever added to. It does not follow VERSION.
ABI := 1

# Of the folders named posix and windows, those that are left out.
OTHER_HOST := windows
SONAME := libnordisk.so.$(ABI)
LINK_NAME := libnordisk.so
SHARED_FLAGS = -shared -Wl,-soname,$(SONAME)
SYSTEM_LIBRARIES := -Wl,--as-needed -ldl
# lib/host loads libarchive by this name when it meets an archive.
LIBARCHIVE := libarchive.so.13

# Their newer clang takes an enum's constant among floating-point numbers for a conversion.
ifneq ($(findstring freebsd,$(TARGET))$(findstring darwin,$(TARGET))$(findstring macos,$(TARGET)),)
SYSTEM_WARNINGS := -Wno-enum-float-conversion
endif

ifneq ($(findstring freebsd,$(TARGET)),)
SYSTEM_FLAGS := -isystem /usr/local/include
SYSTEM_LIBRARIES += -L/usr/local/lib
LIBARCHIVE := libarchive.so.7
endif

ifneq ($(findstring darwin,$(TARGET))$(findstring macos,$(TARGET)),)
HOMEBREW_PREFIX ?= $(firstword $(wildcard /opt/homebrew) /usr/local)
SYSTEM_FLAGS := $(addprefix -isystem $(HOMEBREW_PREFIX)/,include opt/libarchive/include)
SYSTEM_LIBRARIES := -Wl,-dead_strip_dylibs -L$(HOMEBREW_PREFIX)/lib
SONAME := libnordisk.$(ABI).dylib
LINK_NAME := libnordisk.dylib
SHARED_FLAGS = -dynamiclib -Wl,-install_name,$(LIBDIR)/$(SONAME) -Wl,-headerpad_max_install_names
LIBARCHIVE := $(HOMEBREW_PREFIX)/opt/libarchive/lib/libarchive.13.dylib
endif

WINDOWS_HOST := x86_64-w64-mingw32
# Windows' own printf knows no %zu.
WINDOWS_FLAGS := -D_WIN32_WINNT=0x0A00 -DWIN32_LEAN_AND_MEAN -D_FILE_OFFSET_BITS=64 \
                 -D__USE_MINGW_ANSI_STDIO=1

ifneq ($(findstring mingw,$(TARGET)),)
OTHER_HOST := posix
EXE := .exe
SYSTEM_FLAGS := $(WINDOWS_FLAGS)
SYSTEM_LIBRARIES := -static -lregex -Wl,--stack,8388608
LIBARCHIVE := libarchive.dll
endif
