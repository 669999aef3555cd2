# make          the command and the libraries, in build/
# make deps     install what is missing (Debian and Ubuntu), or name it (elsewhere)
# make demo     build a store from a built-in model, evaluate it and invert it
# make test     the Check suites
# make bench    time inveos beside trilinear interpolation
# make lint     formatting and static analysis
#
# LAPACK_LIBS chooses another LAPACK, and OPENMP= builds without threads.

BUILD ?= build
CFLAGS ?= -O2 -g
OPENMP ?= -fopenmp
PKG_CONFIG ?= pkg-config

# These are expanded when they are used, so that `make deps demo` sees what deps installed.
HDF5_PACKAGE = $(shell $(PKG_CONFIG) --exists hdf5-serial && echo hdf5-serial || echo hdf5)
HDF5_CFLAGS ?= $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(HDF5_PACKAGE) 2>/dev/null))
HDF5_LIBS ?= $(shell $(PKG_CONFIG) --libs $(HDF5_PACKAGE) 2>/dev/null || echo -lhdf5)
LAPACK_CFLAGS ?=
LAPACK_LIBS ?= -llapacke -lopenblas
CHECK_LIBS ?= $(shell $(PKG_CONFIG) --libs check)

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
           -Wno-missing-field-initializers -Wno-unknown-pragmas $(if $(WERROR),-Werror)
INCLUDES = -I. -Isrc -D_POSIX_C_SOURCE=200809L $(HDF5_CFLAGS) $(LAPACK_CFLAGS)
COMPILE = $(CC) -std=c11 -fPIC -fvisibility=hidden -fno-math-errno -pthread $(OPENMP) $(WARNINGS) \
          $(INCLUDES) $(CPPFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) -pthread $(OPENMP) $(CFLAGS) $(LDFLAGS)
LIBS = $(HDF5_LIBS) $(LAPACK_LIBS) -lz -lm $(LDLIBS)

# The kernels are compiled once for each instruction set, and chosen at run time.
KERNEL_SETS = portable $(if $(filter x86_64%,$(shell $(CC) -dumpmachine 2>/dev/null)),avx2)
KERNEL_FLAGS_portable = -DSPLINE_PORTABLE
KERNEL_FLAGS_avx2 = -mavx2 -mfma

objects = $(patsubst %.c,$(BUILD)/objects/%.o,$(1))
COMMAND_SOURCES = $(wildcard src/cli/*.c)
LIBRARY_SOURCES = $(filter-out $(COMMAND_SOURCES) src/thermo/kernels.c, \
                    $(wildcard spline/*.c solvers/*.c src/*/*.c))
KERNEL_OBJECTS = $(KERNEL_SETS:%=$(BUILD)/objects/src/thermo/kernels_%.o)
LIBRARY_OBJECTS = $(call objects,$(LIBRARY_SOURCES)) $(KERNEL_OBJECTS)
BENCH_SOURCES = $(wildcard tests/bench/*.c)
TEST_SOURCES = $(filter-out tests/bench/% tests/fuzz/% tests/stress/%,$(wildcard tests/*.c tests/*/*.c))
C_FILES = $(shell find spline solvers src tests examples -name '*.[ch]')

.PHONY: all deps demo test bench stress lint clean
.DELETE_ON_ERROR:

all: $(BUILD)/inveos $(BUILD)/libinveos.a $(BUILD)/libinveos.so

deps:
	@sh tests/deps.sh $(DEPS)

# With `deps` among the goals, nothing is compiled before it ends, even under -j.
AFTER_DEPS = $(filter deps,$(MAKECMDGOALS))

$(BUILD)/objects/%.o: %.c Makefile | $(AFTER_DEPS)
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

$(KERNEL_OBJECTS): $(BUILD)/objects/src/thermo/kernels_%.o: src/thermo/kernels.c Makefile | $(AFTER_DEPS)
	@mkdir -p $(@D)
	$(COMPILE) -ffp-contract=fast $(KERNEL_FLAGS_$*) -DKERNEL_SET=$* -c $< -o $@

$(BUILD)/libinveos.a: $(LIBRARY_OBJECTS)
	rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/libinveos.so: $(LIBRARY_OBJECTS)
	$(LINK) -shared $^ $(LIBS) -o $@

$(BUILD)/inveos: $(call objects,$(COMMAND_SOURCES)) $(LIBRARY_OBJECTS)
	$(LINK) $^ $(LIBS) -o $@

$(BUILD)/tests: $(call objects,$(TEST_SOURCES)) $(LIBRARY_OBJECTS)
	$(LINK) $^ $(LIBS) $(CHECK_LIBS) -o $@

demo: all
	@sh examples/demo.sh $(BUILD)

test: all $(BUILD)/tests
	INVEOS_COMMAND=$(abspath $(BUILD)/inveos) $(BUILD)/tests

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/objects -name '*.d' 2>/dev/null)
