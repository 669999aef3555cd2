# make          the command and the libraries, in build/
# make deps     install what is missing (Debian and Ubuntu), or name it (elsewhere)
# make install  to PREFIX (/usr/local), under DESTDIR; also uninstall, and dist for a tarball
# make demo     build a store from a built-in model, evaluate it and invert it
# make test     the Check suites
# make bench    time inveos beside trilinear interpolation; PART=queries or scaling picks a part
# make bench-bindings  STORE=file: the cost of Python, and the memory under MPI
# make stress   STORE=file POINTS=n: random inversions of every kind and primitive recoveries, checked
# make fuzz     libFuzzer on each parser and loader (needs clang); see tests/fuzz/run.sh
# make coverage  the lines that the suites miss (needs gcovr)
# make lint     formatting and static analysis
#
# make test-gpu, test-arm64  cross-checks, which docs/architecture.md describes
#
# V=1 shows the commands. LAPACK_LIBS chooses another LAPACK, and OPENMP= builds without threads.

BUILD ?= build
CFLAGS ?= -O2 -g
MACHINE := $(shell $(CC) -dumpmachine 2>/dev/null || uname -m)
ON_MACOS = $(findstring -apple-,$(MACHINE))
# Apple's compiler has no OpenMP of its own.
OPENMP ?= $(if $(ON_MACOS),,-fopenmp)
PKG_CONFIG ?= pkg-config
OBJCOPY ?= objcopy
VERSION := $(shell sed -n 's/^.define INVEOS_VERSION "\(.*\)"/\1/p' src/inveos.h)
MAJOR = $(firstword $(subst ., ,$(VERSION)))

$(V).SILENT:
SAY = $(if $(V)$(findstring s,$(filter-out --%,$(firstword -$(MAKEFLAGS)))),@:,@printf '  %-4s %s\n')

# Both libraries export only the public names. The static one is a single object for that reason,
# in which Apple's linker makes the hidden names local by itself.
ifneq ($(ON_MACOS),)
SHARED = libinveos.dylib
SONAME = libinveos.$(MAJOR).dylib
SHARED_FILE = libinveos.$(VERSION).dylib
SHARED_FLAGS = -dynamiclib -Wl,-install_name,@rpath/$(SONAME),-exported_symbol,'_inveos_*' \
               -Wl,-compatibility_version,$(MAJOR),-current_version,$(VERSION)
MERGE_OBJECTS = $(LD) -r $(1) -o $(2)
SYSTEM_FLAGS = -D_DARWIN_C_SOURCE
else
SHARED = libinveos.so
SONAME = libinveos.so.$(MAJOR)
SHARED_FILE = libinveos.so.$(VERSION)
SHARED_FLAGS = -shared -Wl,-soname,$(SONAME),--version-script=src/packaging/exports.map
MERGE_OBJECTS = $(LD) -r -d $(1) -o $(2) && $(OBJCOPY) -w --keep-global-symbol='inveos_*' $(2)
endif

# A host's flags are taken, but for two kinds. Fast mathematics would give wrong numbers, and on a
# link it changes the arithmetic of the whole process. Link-time optimisation would export every name.
FAST_MATH = -ffast-math -funsafe-math-optimizations -ffinite-math-only -fassociative-math \
            -freciprocal-math -fno-honor-nans -fno-honor-infinities -ffp-model=fast
exact = $(patsubst -Ofast,-O3,$(filter-out $(FAST_MATH) -flto -flto=%,$(1)))
override CFLAGS := $(call exact,$(CFLAGS)) $(if $(filter -fsanitize=%,$(CFLAGS)),-DSPLINE_COMPACT)
override CPPFLAGS := $(call exact,$(CPPFLAGS))
override LDFLAGS := $(call exact,$(LDFLAGS))

# These are expanded when they are used, so that `make deps demo` sees what deps installed.
HDF5_PACKAGE = $(shell $(PKG_CONFIG) --exists hdf5-serial && echo hdf5-serial || echo hdf5)
HDF5_CFLAGS ?= $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(HDF5_PACKAGE) 2>/dev/null))
HDF5_LIBS ?= $(shell $(PKG_CONFIG) --libs $(HDF5_PACKAGE) 2>/dev/null || echo -lhdf5)
LAPACK_CFLAGS ?=
LAPACK_LIBS ?= -llapacke -lopenblas
CHECK_LIBS ?= $(shell $(PKG_CONFIG) --libs check)

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
           -Wno-missing-field-initializers -Wno-unknown-pragmas $(if $(WERROR),-Werror)
INCLUDES = -I. -Isrc -D_POSIX_C_SOURCE=200809L $(SYSTEM_FLAGS) $(KERNEL_SETS:%=-DKERNELS_%) $(HDF5_CFLAGS) $(LAPACK_CFLAGS)
COMPILE_FLAGS = -std=c11 -fPIC -fvisibility=hidden -pthread $(OPENMP) $(WARNINGS) $(INCLUDES) \
                $(CPPFLAGS) $(CFLAGS) -fno-fast-math -fno-math-errno -ffp-contract=off -fno-lto
COMPILE = $(CC) $(COMPILE_FLAGS) -MMD -MP
LINK = $(CC) -pthread $(OPENMP) $(CFLAGS) $(LDFLAGS)
LIBS = $(HDF5_LIBS) $(LAPACK_LIBS) -larchive -lz -lm $(LDLIBS)

# The kernels are compiled once for each instruction set, and chosen at run time.
KERNEL_SETS ?= portable $(if $(filter x86_64% amd64%,$(MACHINE)),avx2 avx512) \
               $(if $(filter aarch64% arm64%,$(MACHINE)),neon)
KERNEL_SOURCES = src/thermo/point.c src/thermo/batch.c
# GCC would move each chain of multiply-adds to its last use, and so run out of registers.
KERNEL_ORDER := $(shell $(CC) -Werror -fno-tree-ter -E -x c /dev/null >/dev/null 2>&1 && echo -fno-tree-ter)
KERNEL_FLAGS_portable = -DSPLINE_PORTABLE
KERNEL_FLAGS_avx2 = -mavx2 -mfma
KERNEL_FLAGS_avx512 = -mavx512dq -mavx512vl -mfma

objects = $(patsubst %.c,$(BUILD)/objects/%.o,$(1))
COMMAND_SOURCES = $(wildcard src/cli/*.c)
LIBRARY_SOURCES = $(filter-out $(COMMAND_SOURCES) $(KERNEL_SOURCES), \
                    $(wildcard spline/*.c solvers/*.c src/*/*.c))
KERNEL_OBJECTS = $(foreach set,$(KERNEL_SETS),$(KERNEL_SOURCES:%.c=$(BUILD)/objects/%_$(set).o))
LIBRARY_OBJECTS = $(KERNEL_OBJECTS) $(call objects,$(LIBRARY_SOURCES))
BENCH_SOURCES = $(wildcard tests/bench/*.c) tests/flow.c tests/matter.c tests/solar.c
TEST_SOURCES = $(filter-out tests/bench/% tests/faults/starved.c tests/fuzz/% tests/mpi/% tests/stress/%,$(wildcard tests/*.c tests/*/*.c))
C_FILES = $(shell find spline solvers src tests examples -name '*.[ch]' 2>/dev/null)

.PHONY: all deps demo test test-gpu test-arm64 bench bench-bindings stress fuzz coverage lint clean
.DELETE_ON_ERROR:

all: $(BUILD)/inveos $(BUILD)/libinveos.a $(BUILD)/$(SHARED) $(BUILD)/inveos_device.h

# Debian and Ubuntu packages, with what CI adds in MORE_PACKAGES.
PACKAGES = gcc libc6-dev pkg-config libhdf5-dev liblapacke-dev libopenblas-dev zlib1g-dev libarchive-dev \
           check gfortran
deps:
	@if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then \
	    echo "inveos needs a C11 compiler, pkg-config, and the development packages of HDF5,"; \
	    echo "LAPACKE with OpenBLAS (or any LAPACK), zlib, libarchive and Check. On Debian: $(PACKAGES)"; \
	    exit 0; \
	fi; \
	missing=; \
	for package in $(PACKAGES) $(MORE_PACKAGES); do \
	    dpkg-query -W -f '$${Status}\n' $$package 2>/dev/null | grep -q 'ok installed' || \
	        missing="$$missing $$package"; \
	done; \
	if [ -z "$$missing" ]; then echo "Nothing to install."; exit 0; fi; \
	echo "Installing$$missing"; \
	root=; [ "$$(id -u)" = 0 ] || root=sudo; \
	$$root apt-get update -qq && \
	    $$root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $$missing

# With `deps` among the goals, nothing is compiled before it ends, even under -j.
AFTER_DEPS = $(filter deps,$(MAKECMDGOALS))

include src/bindings/bindings.mk src/packaging/install.mk examples/examples.mk

$(BUILD)/objects/%.o: %.c Makefile | $(AFTER_DEPS)
	@mkdir -p $(@D)
	$(SAY) CC $<
	$(COMPILE) -c $< -o $@

define kernel_rule
$$(BUILD)/objects/%_$(1).o: %.c Makefile | $$(AFTER_DEPS)
	@mkdir -p $$(@D)
	$$(SAY) CC '$$< ($(1))'
	$$(COMPILE) $$(KERNEL_ORDER) $$(KERNEL_FLAGS_$(1)) -DKERNEL_SET=$(1) -c $$< -o $$@
endef
$(foreach set,$(KERNEL_SETS),$(eval $(call kernel_rule,$(set))))

$(BUILD)/libinveos.a: $(LIBRARY_OBJECTS)
	$(SAY) AR $@
	$(call MERGE_OBJECTS,$^,$(BUILD)/objects/libinveos.o)
	rm -f $@
	$(AR) rcs $@ $(BUILD)/objects/libinveos.o

$(BUILD)/$(SHARED): $(LIBRARY_OBJECTS) src/packaging/exports.map
	$(SAY) LINK $@
	$(LINK) $(SHARED_FLAGS) $(LIBRARY_OBJECTS) $(LIBS) -o $@
	ln -sf $(SHARED) $(BUILD)/$(SONAME)

$(BUILD)/inveos_device.h: $(wildcard src/device/* src/thermo/* src/store/*.h spline/*.h solvers/*) \
                          src/formats/table.h src/support/constants.h src/support/error.h
	$(SAY) GEN $@
	mkdir -p $(@D)
	awk -f src/device/assemble.awk src/device/inveos_device.h > $@

$(BUILD)/objects/tests/api/device_calls.o tidy/tests/api/device_calls.c: $(BUILD)/inveos_device.h
$(BUILD)/objects/tests/api/device_calls.o tidy/tests/api/device_calls.c: INCLUDES += -isystem $(BUILD)

$(BUILD)/inveos: $(call objects,$(COMMAND_SOURCES)) $(LIBRARY_OBJECTS)
	$(SAY) LINK $@
	$(LINK) $^ $(LIBS) -o $@

$(BUILD)/tests: $(call objects,$(TEST_SOURCES)) $(NUC_EOS_OBJECTS) $(LIBRARY_OBJECTS)
	$(SAY) LINK $@
	$(LINK) $^ $(LIBS) $(CHECK_LIBS) -o $@

WRAPPED = main malloc calloc realloc aligned_alloc posix_memalign strdup strndup open_memstream free
$(BUILD)/starved: $(call objects,tests/faults/starved.c $(COMMAND_SOURCES)) $(LIBRARY_OBJECTS)
	$(SAY) LINK $@
	$(LINK) $(WRAPPED:%=-Wl,--wrap=%) $^ $(LIBS) -o $@

$(BUILD)/stress: $(call objects,tests/stress/stress.c tests/flow.c tests/trial.c) $(LIBRARY_OBJECTS)
	$(SAY) LINK $@
	$(LINK) $^ $(LIBS) -o $@

$(BUILD)/bench: $(call objects,$(BENCH_SOURCES)) $(LIBRARY_OBJECTS)
	$(SAY) LINK $@
	$(LINK) $^ $(LIBS) -o $@

$(BUILD)/fuzzer: $(call objects,$(wildcard tests/fuzz/*.c) tests/formats/gas_files.c tests/formats/layouts.c) $(LIBRARY_OBJECTS)
	$(SAY) LINK $@
	$(LINK) -fsanitize=fuzzer $^ $(LIBS) -o $@

FUZZ_CC ?= clang
FUZZ_FLAGS = -O1 -g -fsanitize=fuzzer-no-link,address,undefined,float-cast-overflow -fno-sanitize-recover=all
fuzz:
	$(MAKE) BUILD=$(BUILD)/fuzz CC=$(FUZZ_CC) OPENMP= KERNEL_SETS=portable CFLAGS="$(FUZZ_FLAGS)" $(BUILD)/fuzz/fuzzer
	sh tests/fuzz/run.sh $(BUILD)/fuzz

test-gpu: all
	sh tests/cross/gpu.sh $(BUILD)

test-arm64:
	sh tests/cross/arm64.sh $(BUILD)/arm64

coverage:
	$(MAKE) BUILD=$(BUILD)/coverage CFLAGS="-O1 --coverage" LDFLAGS=--coverage OPENMP= test
	gcovr --gcov-ignore-parse-errors --filter '(spline|solvers|src)/' $(BUILD)/coverage

demo: all
	@sh examples/demo.sh $(BUILD)

# Published tables that the project may not ship. Their tests are skipped without this folder.
REAL_TABLES ?= ../shared/data

test: all examples $(BUILD)/tests $(if $(ON_MACOS),,$(BUILD)/starved) $(BINDING_TESTS)
	INVEOS_BUILD=$(abspath $(BUILD)) INVEOS_FORTRAN=$(HAS_FORTRAN) INVEOS_CXX=$(HAS_CXX) \
	    INVEOS_MPIRUN="$(if $(HAS_MPI),$(MPIRUN))" INVEOS_PYTHON=$(PYTHON) \
	    INVEOS_CC="$(CC) $(CFLAGS)" REAL_TABLES=$(abspath $(REAL_TABLES)) $(BUILD)/tests

POINTS ?= 1e6
stress: $(BUILD)/stress
	$(BUILD)/stress $(STORE) $(POINTS)

$(BUILD)/supernova.h5: $(BUILD)/inveos
	$< model hempel -o $(BUILD)/supernova
	$< build $(BUILD)/supernova -o $@

bench: $(BUILD)/bench $(if $(STORE)$(filter-out queries,$(PART)),,$(BUILD)/supernova.h5)
	@INVEOS_BENCH_STORE=$(or $(STORE),$(BUILD)/supernova.h5) $(BUILD)/bench $(PART)

bench-bindings: all $(BINDING_TESTS)
	$(if $(PYTHON),$(WITH_PACKAGE) $(PYTHON) tests/bench/python_call.py $(STORE))
	$(if $(HAS_MPI),$(MPIRUN) -np 4 $(BUILD)/mpi_memory $(STORE))

# The kernels are analysed in their widest form, and their portable form through the tests.
TIDY_FLAGS = -std=c11 $(INCLUDES) $(MPI_INCLUDES) $(WARNINGS)
lint: $(addprefix tidy/,$(filter %.c,$(C_FILES)))
	sh tests/interface/layers.sh
	sh tests/interface/cycles.sh
	flake8 --max-line-length=100 setup.py src/bindings/python examples tests
	mypy --cache-dir=$(BUILD)/mypy
	clang-format --dry-run -Werror $(C_FILES) examples/*.cpp
	cppcheck --quiet --error-exitcode=1 --enable=warning,style,performance,portability --std=c11 \
	    --inline-suppr --suppressions-list=.ci/cppcheck-suppressions -I. -Isrc \
	    $(KERNEL_SETS:%=-DKERNELS_%) -D__x86_64__ -D'START_TEST(name)=static void name(int _i)' -DEND_TEST= $(filter %.c,$(C_FILES))

$(addprefix tidy/,$(KERNEL_SOURCES)): TIDY_FLAGS += $(KERNEL_FLAGS_$(lastword $(KERNEL_SETS)))
tidy/%:
	@clang-tidy --quiet $* -- $(TIDY_FLAGS) 2>/dev/null

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/objects -name '*.d' 2>/dev/null)
