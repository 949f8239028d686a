# Installing and packaging.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
DOCDIR ?= $(DATADIR)/doc/nordisk

DOCUMENTS := README.md CONTRIBUTING.md LICENSE $(sort $(shell find docs examples -type f))
INSTALLED := $(addprefix $(BINDIR)/,$(PROGRAM_NAMES)) $(INCLUDEDIR)/nordisk.h \
             $(addprefix $(LIBDIR)/,libnordisk.so $(SONAME) pkgconfig/nordisk.pc) \
             $(patsubst %,$(DATADIR)/man/man1/%.1,$(PROGRAM_NAMES)) \
             $(addprefix $(DATADIR)/bash-completion/completions/,$(PROGRAM_NAMES)) \
             $(addprefix $(DOCDIR)/,$(DOCUMENTS))
# Outside /usr the loader may not know where to look for the library.
RUN_PATH = $(if $(filter /usr,$(PREFIX)),,-Wl$(COMMA)-rpath$(COMMA)$${libdir})
COMMA := ,

.PHONY: install uninstall dist deb
install: all
	install -D -m 755 -t '$(DESTDIR)$(BINDIR)' $(BINARIES)
	install -D -m 644 -t '$(DESTDIR)$(INCLUDEDIR)' lib/nordisk.h
	install -D -m 644 -t '$(DESTDIR)$(LIBDIR)' $(SHARED_LIBRARY)
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libnordisk.so'
	sed -e 's|@VERSION@|$(VERSION)|; s|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|' \
	    -e 's|@RUN_PATH@|$(RUN_PATH)|' mk/nordisk.pc.in | \
	    install -D -m 644 /dev/stdin '$(DESTDIR)$(LIBDIR)/pkgconfig/nordisk.pc'
	install -D -m 644 -t '$(DESTDIR)$(DATADIR)/man/man1' $(MANUAL_PAGES)
	install -D -m 644 -t '$(DESTDIR)$(DATADIR)/bash-completion/completions' $(COMPLETIONS)
	for file in $(DOCUMENTS); do install -D -m 644 $$file '$(DESTDIR)$(DOCDIR)'/$$file || exit; done
	chmod 755 '$(DESTDIR)$(DOCDIR)/examples/demo'

uninstall:
	rm -f $(patsubst %,'$(DESTDIR)%',$(INSTALLED))
	test ! -d '$(DESTDIR)$(DOCDIR)' || find '$(DESTDIR)$(DOCDIR)' -depth -type d -empty -delete

dist: | $(SETUP)
	@mkdir -p $(BUILD)
	git archive --prefix=nordisk-$(VERSION)/ -o $(BUILD)/nordisk-$(VERSION).tar.gz HEAD

deb: all
	rm -rf $(BUILD)/deb
	$(MAKE) install DESTDIR=$(abspath $(BUILD))/deb/debian/nordisk PREFIX=/usr \
	    LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH)
	mk/deb $(BUILD)/deb $(VERSION)
