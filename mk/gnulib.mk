# gnulib's getopt_long, from a release's own copy of gnulib or else the system's. Its files are linked
# into a folder of their own because gnulib's other headers would shadow the C library's.

GNULIB ?= $(firstword $(wildcard gnulib /usr/local/share/gnulib) /usr/share/gnulib)
GNULIB_FILES := getopt.c getopt1.c getopt_int.h getopt-core.h getopt-ext.h getopt-pfx-core.h \
                getopt-pfx-ext.h gettext.h arg-nonnull.h getopt-cdefs.in.h

$(BUILD)/gnulib/getopt.h: mk/gnulib/getopt.h mk/gnulib/config.h
	@test -f $(GNULIB)/lib/getopt.c || \
	    { echo "no gnulib in $(GNULIB): run 'make setup', set GNULIB or use a release" \
	           "tarball" >&2; exit 1; }
	@mkdir -p $(@D)
	ln -sf $(addprefix $(abspath $(GNULIB))/lib/,$(GNULIB_FILES)) $(@D)
	sed 's/@HAVE_SYS_CDEFS_H@/0/' $(GNULIB)/lib/getopt-cdefs.in.h >$(@D)/getopt-cdefs.h
	cp mk/gnulib/getopt.h $(@D)/gnulib_getopt.h
	cp mk/gnulib/config.h mk/gnulib/getopt.h $(@D)

$(BUILD)/gnulib/%.o: $(BUILD)/gnulib/getopt.h
	$(CC) -std=c11 -D_XOPEN_SOURCE=700 $(CPPFLAGS) $(CFLAGS) -w -I$(@D) -c -o $@ $(@D)/$*.c
