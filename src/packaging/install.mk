# make install, uninstall and dist.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man

# Programs find the library without LD_LIBRARY_PATH, unless it is where the system looks anyway.
RPATH_FLAG = -Wl,-rpath,$${libdir}
FILL_IN = sed -e 's|@VERSION@|$(VERSION)|g' -e 's|@SONAME@|$(SONAME)|g' -e 's|@LIBDIR@|$(LIBDIR)|g' \
              -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|g' -e 's|@RPATH@|$(if $(filter /usr,$(PREFIX)),,$(RPATH_FLAG))|' \
              -e 's|@LIBS@|$(strip -pthread $(OPENMP) $(LIBS))|'
PACKAGE_FILES = inveos inveos-nuc-eos $(if $(HAS_FORTRAN),inveos-fortran) $(if $(HAS_MPI),inveos-mpi)
HEADERS = src/inveos.h $(BUILD)/inveos_device.h $(if $(HAS_MPI),src/bindings/mpi/inveos_mpi.h) \
          $(if $(HAS_FORTRAN),$(FORTRAN_SOURCES:%=$(BUILD)/%.mod))
# In a folder of their own, since a host may have another eosmodule.
NUC_EOS_HEADERS = src/bindings/nuc_eos/inveos_nuc_eos.h $(if $(HAS_FORTRAN),$(BUILD)/eosmodule.mod)

.PHONY: install uninstall dist test-install test-interface

$(BUILD)/inveos.1: src/packaging/manual.sh $(BUILD)/inveos
	$(SAY) GEN $@
	sh $^ > $@

all: $(BUILD)/inveos.1

install: all
	@for folder in "$(BINDIR)" "$(LIBDIR)" "$(INCLUDEDIR)" "$(MANDIR)"; do \
	    case $$folder in /*) ;; *) echo "$$folder: PREFIX must be an absolute path" >&2; exit 1;; esac; done
	mkdir -p "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(INCLUDEDIR)/inveos-nuc-eos" "$(DESTDIR)$(MANDIR)/man1" \
	    "$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(LIBDIR)/cmake/inveos"
	install -m 755 $(BUILD)/inveos "$(DESTDIR)$(BINDIR)"
	install -m 644 $(HEADERS) "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 $(NUC_EOS_HEADERS) "$(DESTDIR)$(INCLUDEDIR)/inveos-nuc-eos"
	install -m 644 $(BUILD)/inveos.1 "$(DESTDIR)$(MANDIR)/man1"
	install -m 644 $(BUILD)/libinveos.a $(BINDING_LIBRARIES) "$(DESTDIR)$(LIBDIR)"
	install -m 755 $(BUILD)/$(SHARED) "$(DESTDIR)$(LIBDIR)/$(SHARED_FILE)"
	ln -sf $(SHARED_FILE) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/$(SHARED)"
	umask 022; for name in $(PACKAGE_FILES); do \
	    $(FILL_IN) src/packaging/$$name.pc.in > "$(DESTDIR)$(LIBDIR)/pkgconfig/$$name.pc" || exit 1; done
	umask 022; for name in inveosConfig inveosConfigVersion; do \
	    $(FILL_IN) src/packaging/$$name.cmake.in > "$(DESTDIR)$(LIBDIR)/cmake/inveos/$$name.cmake" || exit 1; done
	$(SAY) INTO "$(DESTDIR)$(PREFIX)"

uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/inveos" "$(DESTDIR)$(MANDIR)/man1/inveos.1"
	for name in inveos.h inveos_device.h inveos_mpi.h inveos.mod inveos_cesam.mod inveos_mesa.mod inveos_mpi.mod; do \
	    rm -f "$(DESTDIR)$(INCLUDEDIR)/$$name"; done
	rm -rf "$(DESTDIR)$(INCLUDEDIR)/inveos-nuc-eos"
	for name in libinveos.a libinveos_nuc_eos.a libinveos_fortran.a libinveos_mpi.a $(SHARED) $(SONAME) \
	    $(SHARED_FILE) pkgconfig/inveos.pc pkgconfig/inveos-fortran.pc pkgconfig/inveos-mpi.pc \
	    pkgconfig/inveos-nuc-eos.pc cmake/inveos/inveosConfig.cmake cmake/inveos/inveosConfigVersion.cmake; do \
	    rm -f "$(DESTDIR)$(LIBDIR)/$$name"; done
	if [ -d "$(DESTDIR)$(LIBDIR)/cmake/inveos" ]; then rmdir "$(DESTDIR)$(LIBDIR)/cmake/inveos"; fi

DISTRIBUTED = .ci .clang-format .clang-tidy LICENSE MANIFEST.in Makefile README.md data docs examples \
              pyproject.toml setup.py solvers spline src tests
dist:
	tar --exclude=__pycache__ --exclude='*.egg-info' --sort=name --owner=0 --group=0 --numeric-owner \
	    --transform='s|^|inveos-$(VERSION)/|' -czf inveos-$(VERSION).tar.gz $(DISTRIBUTED)

# FROM is tarball or clone.
FROM ?= tarball
test-install:
	PYTHON=$(PYTHON) sh tests/install/install.sh $(FROM)

test-interface: all
	PYTHONDONTWRITEBYTECODE=1 $(WITH_PACKAGE) $(PYTHON) tests/interface/record.py $(BUILD) $(if $(ADD),--add)
