# The libraries that we need, built from Debian's sources for a system that Debian has none for:
# make -f mk/libraries.mk SOURCES=... PREFIX=... CC=... HOST=x86_64-w64-mingw32 linked loaded
# Where a library is plain C, only the files that we use are compiled, with no configure script.

# Our own options are not for them.
MAKEOVERRIDES :=
override CFLAGS := -O1 -w -fPIC
INCLUDE := $(PREFIX)/include
LIB := $(PREFIX)/lib
OBJ := $(PREFIX)/obj
IS_WINDOWS := $(findstring mingw,$(HOST))
ARCHIVE := $(LIB)/$(if $(IS_WINDOWS),libarchive.dll,libarchive.so.13)

# `linked` is what the programs are built with; `loaded` they need only when they run.
.PHONY: linked loaded
.DELETE_ON_ERROR:
linked: $(addprefix $(LIB)/,libz.a libpng.a libnettle.a $(if $(IS_WINDOWS),libregex.a,libcmocka.a))
loaded: $(ARCHIVE)

objects = $(patsubst $(SOURCES)/%.c,$(OBJ)/%.o,$(wildcard $(addprefix $(SOURCES)/$(1)/,$(2))))

$(OBJ)/%.o: $(SOURCES)/%.c | $(PREFIX)/headers
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(FLAGS) -I$(INCLUDE) -c -o $@ $<

$(LIB)/lib%.a:
	rm -f $@ && $(AR) qcs $@ $(filter %.o,$^)

# $(call configure,PACKAGE,OPTIONS) leaves its log in the package's folder.
configure = mkdir -p $(OBJ)/$(1) && cd $(OBJ)/$(1) && \
    $(SOURCES)/$(1)/configure --host=$(HOST) --prefix=$(PREFIX) --disable-dependency-tracking \
        --disable-shared CC='$(CC)' CFLAGS='$(CFLAGS)' $(2) >log 2>&1 || { tail log; exit 1; }

$(PREFIX)/headers:
	mkdir -p $(LIB) $(INCLUDE)/nettle
	cd $(SOURCES) && cp zlib/zlib.h zlib/zconf.h libpng1.6/png.h libpng1.6/pngconf.h bzip2/bzlib.h \
	    libzstd/lib/zstd.h libzstd/lib/zstd_errors.h cmocka/include/cmocka.h \
	    libarchive/libarchive/archive.h libarchive/libarchive/archive_entry.h $(INCLUDE)
	cp $(SOURCES)/libpng1.6/scripts/pnglibconf.h.prebuilt $(INCLUDE)/pnglibconf.h
	cd $(SOURCES)/nettle && cp nettle-types.h sha1.h base16.h base64.h $(INCLUDE)/nettle
	touch $@

$(LIB)/libz.a: $(call objects,zlib,adler32.c compress.c crc32.c deflate.c inf*.c trees.c uncompr.c zutil.c)
$(LIB)/libpng.a: $(filter-out %test.o,$(call objects,libpng1.6,png*.c))
$(LIB)/libnettle.a: $(call objects,nettle,sha1.c sha1-compress.c write-be32.c base*-encode.c)
$(LIB)/libbz2.a: $(call objects,bzip2,b*sort.c bzlib.c *compress.c *table.c huffman.c)
$(LIB)/libzstd.a: $(call objects,libzstd/lib,common/*.c decompress/*.c)
$(OBJ)/zlib/%.o: FLAGS := -O2
$(OBJ)/libzstd/%.o: FLAGS := -DZSTD_DISABLE_ASM -DDYNAMIC_BMI2=0
$(LIB)/libcmocka.a: $(call objects,cmocka/src,cmocka.c)
$(OBJ)/cmocka/%.o: FLAGS := -I$(SOURCES)/cmocka/include -DHAVE_SIGNAL_H -DHAVE_STRINGS_H \
                            -DHAVE_INTTYPES_H -DHAVE_STRUCT_TIMESPEC

$(LIB)/liblzma.a: | $(PREFIX)/headers
	$(call configure,xz-utils,--disable-threads --disable-nls --disable-assembler)
	$(MAKE) -C $(OBJ)/xz-utils/src/liblzma install >>$(OBJ)/xz-utils/log 2>&1

# One shared library with its compressors inside, which libtool will not make for Windows.
COMPRESSORS := $(LIB)/libz.a $(LIB)/libbz2.a $(LIB)/liblzma.a $(LIB)/libzstd.a
ARCHIVE_OBJECTS := $(call objects,libarchive/libarchive,$(patsubst %,archive_%.c,\
    acl blake2* check_magic cryptor digest entry entry_sparse entry_xattr hmac options ppmd? random \
    rb string* util virtual windows read read_add_passphrase write write_set_format* \
    write_set_options write_set_passphrase \
    $(addprefix read_support_filter_,bzip2 compress xz zstd) \
    $(addprefix read_support_format_,7zip cab lha rar* raw tar zip) \
    $(addprefix write_add_filter_,bzip2 gzip none xz)))
ARCHIVE_FLAGS := -DHAVE_CONFIG_H -DLZMA_API_STATIC -I$(OBJ)/libarchive
UNWANTED := openssl nettle mbedtls cng xml2 expat lz4 libb2 iconv

$(OBJ)/libarchive/config.h: $(COMPRESSORS)
	$(call configure,libarchive,CPPFLAGS='-I$(INCLUDE) -DLZMA_API_STATIC' LDFLAGS=-L$(LIB) \
	    $(UNWANTED:%=--without-%) --disable-acl --disable-xattr --disable-posix-regex-lib)

$(OBJ)/libarchive/platform.h.gch: mk/libarchive.h $(OBJ)/libarchive/config.h
	$(CC) $(CFLAGS) $(ARCHIVE_FLAGS) -I$(SOURCES)/libarchive/libarchive -o $@ $<

$(ARCHIVE_OBJECTS): $(OBJ)/libarchive/platform.h.gch
$(ARCHIVE_OBJECTS): private FLAGS := $(ARCHIVE_FLAGS) -include $(OBJ)/libarchive/platform.h
$(ARCHIVE): $(ARCHIVE_OBJECTS) $(COMPRESSORS)
	$(CC) -s -shared -o $@ $^ -static-libgcc -Wl,--no-undefined

# glibc's regular expressions, by way of gnulib, as Windows has none.
$(LIB)/libregex.a: $(OBJ)/regex.o
$(OBJ)/regex.o: mk/gnulib/regex.c | $(PREFIX)/headers
	mkdir -p $(OBJ)/regex/malloc
	cp $(GNULIB)/lib/regex.h $(INCLUDE)
	touch $(OBJ)/regex/config.h $(OBJ)/regex/langinfo.h
	cp $(GNULIB)/lib/malloc/dynarray.h $(OBJ)/regex/malloc/dynarray.gl.h
	sed s/dynarray.h/dynarray.gl.h/ $(GNULIB)/lib/malloc/dynarray-skeleton.c \
	    >$(OBJ)/regex/malloc/dynarray-skeleton.gl.h
	$(CC) $(CFLAGS) -I$(OBJ)/regex -idirafter $(GNULIB)/lib -c -o $@ $<
