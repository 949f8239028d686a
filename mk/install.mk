# Installing and packaging.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
DOCDIR ?= $(DATADIR)/doc/nordisk

DOCUMENTS := README.md CONTRIBUTING.md LICENSE $(sort $(shell find docs examples -type f))
INSTALLED := $(addprefix $(BINDIR)/,$(PROGRAM_NAMES)) $(INCLUDEDIR)/nordisk.h \
             $(addprefix $(LIBDIR)/,$(LINK_NAME) $(SONAME) pkgconfig/nordisk.pc) \
             $(patsubst %,$(DATADIR)/man/man1/%.1,$(PROGRAM_NAMES)) \
             $(addprefix $(DATADIR)/bash-completion/completions/,$(PROGRAM_NAMES)) \
             $(addprefix $(DOCDIR)/,$(DOCUMENTS))
# Outside /usr the loader may not know where to look for the library.
RUN_PATH = $(if $(filter /usr,$(PREFIX)),,-Wl$(COMMA)-rpath$(COMMA)$${libdir})
COMMA := ,

# $(call install_in,FOLDER,MODE,FILES)
install_in = install -d '$(DESTDIR)$(1)' && install -m $(2) $(3) '$(DESTDIR)$(1)'

.PHONY: install uninstall dist deb
install: all
	sed -e 's|@VERSION@|$(VERSION)|; s|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|' \
	    -e 's|@RUN_PATH@|$(RUN_PATH)|' mk/nordisk.pc.in >$(BUILD)/nordisk.pc
	$(call install_in,$(BINDIR),755,$(BINARIES))
	$(call install_in,$(INCLUDEDIR),644,lib/nordisk.h)
	$(call install_in,$(LIBDIR),644,$(SHARED_LIBRARY))
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/$(LINK_NAME)'
	$(call install_in,$(LIBDIR)/pkgconfig,644,$(BUILD)/nordisk.pc)
	$(call install_in,$(DATADIR)/man/man1,644,$(MANUAL_PAGES))
	$(call install_in,$(DATADIR)/bash-completion/completions,644,$(COMPLETIONS))
	for file in $(DOCUMENTS); do \
	    $(call install_in,$(DOCDIR)/'$$(dirname $$file)',644,$$file) || exit; done
	chmod 755 '$(DESTDIR)$(DOCDIR)/examples/demo'
	rm $(BUILD)/nordisk.pc

uninstall:
	rm -f $(patsubst %,'$(DESTDIR)%',$(INSTALLED))
	test ! -d '$(DESTDIR)$(DOCDIR)' || find '$(DESTDIR)$(DOCDIR)' -depth -type d -empty -delete

# With the files of gnulib that the build takes, as few systems have a package of it.
dist: | $(SETUP)
	@mkdir -p $(BUILD)
	git archive -o $(BUILD)/nordisk-$(VERSION).tar.gz \
	    --prefix=nordisk-$(VERSION)/gnulib/lib/ $(GNULIB_FILES:%=--add-file=$(GNULIB)/lib/%) \
	    --prefix=nordisk-$(VERSION)/gnulib/doc/ --add-file=$(GNULIB)/doc/COPYING.LESSERv2 \
	    --prefix=nordisk-$(VERSION)/ HEAD

deb: all
	rm -rf $(BUILD)/deb
	$(MAKE) install DESTDIR=$(abspath $(BUILD))/deb/debian/nordisk PREFIX=/usr \
	    LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH)
	mk/deb $(BUILD)/deb $(VERSION) $(ABI)
