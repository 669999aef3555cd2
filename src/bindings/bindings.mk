# Fortran, MPI and Python. Each is left out unless it is found; HAS_FORTRAN=, HAS_MPI= and PYTHON=
# leave them out regardless.

ifeq ($(origin FC),default)
FC = gfortran
endif
FFLAGS ?= -O2 -g
override FFLAGS := $(call exact,$(FFLAGS))
FORTRAN_WARNINGS ?= -std=f2008 -Wall -Wextra $(if $(WERROR),-Werror)
FORTRAN_MODULES ?= -J$(BUILD)
# `make deps` may be about to install the compiler.
HAS_FORTRAN ?= $(shell command -v $(FC) || $(if $(AFTER_DEPS),command -v apt-get,true))
FORTRAN_FLAGS = -fPIC $(OPENMP) $(FORTRAN_WARNINGS) $(FORTRAN_MODULES) -I$(BUILD) $(FFLAGS)
FORTRAN_LINK = $(filter %.f90,$^) $(filter %.a,$^) $(filter -fsanitize%,$(CFLAGS)) $(LDFLAGS) $(LIBS) -o $@

MPICC ?= mpicc
MPIFC ?= mpifort
MPIRUN ?= mpirun --oversubscribe --allow-run-as-root
HAS_MPI ?= $(shell command -v $(MPICC))
MPI_INCLUDES = -Isrc/bindings/mpi $(patsubst -I%,-isystem %,$(filter -I%,$(shell $(MPICC) -show 2>/dev/null)))

PYTHON ?= $(shell for python in python3 /usr/bin/python3; do \
                      $$python -c 'import numpy' 2>/dev/null && { echo $$python; break; }; done)
WITH_PACKAGE = PYTHONPATH=src/bindings/python INVEOS_LIBRARY=$(abspath $(BUILD))/$(SHARED)

FORTRAN_SOURCES = inveos inveos_cesam inveos_mesa $(if $(HAS_MPI),inveos_mpi)
BINDING_LIBRARIES = $(BUILD)/libinveos_nuc_eos.a $(if $(HAS_FORTRAN),$(BUILD)/libinveos_fortran.a) $(if $(HAS_MPI),$(BUILD)/libinveos_mpi.a)
BINDING_TESTS = $(if $(HAS_FORTRAN),$(BUILD)/fortran_test $(BUILD)/nuc_eos_test) \
                $(if $(HAS_MPI),$(BUILD)/mpi_test $(BUILD)/mpi_memory $(if $(HAS_FORTRAN),$(BUILD)/mpi_fortran_test))

all: $(BINDING_LIBRARIES)

$(BUILD)/inveos_constants.inc: src/bindings/constants.in src/inveos.h | $(AFTER_DEPS)
	@mkdir -p $(BUILD)/objects
	$(SAY) GEN $@
	$(CC) -E -P -Isrc -x c $< | tr '@' '\n' | grep '^integer(c_int)' > $@

$(BUILD)/objects/inveos.o: $(BUILD)/inveos_constants.inc
$(BUILD)/objects/inveos_cesam.o $(BUILD)/objects/inveos_mesa.o $(BUILD)/objects/inveos_mpi.o: $(BUILD)/objects/inveos.o
# A host's calls have arguments that are not needed here.
HOST_ARGUMENTS = $(if $(FORTRAN_WARNINGS),-Wno-unused-dummy-argument)
$(BUILD)/objects/%.o: src/bindings/%.f90
	$(SAY) FC $<
	$(FC) $(FORTRAN_FLAGS) $(HOST_ARGUMENTS) -c $< -o $@

NUC_EOS_OBJECTS = $(call objects,$(wildcard src/bindings/nuc_eos/*.c))
$(BUILD)/objects/nuc_eos.o: $(BUILD)/objects/eosmodule.o
$(BUILD)/objects/%.o: src/bindings/nuc_eos/%.f90 | $(AFTER_DEPS)
	@mkdir -p $(@D)
	$(SAY) FC $<
	$(FC) $(FORTRAN_FLAGS) $(HOST_ARGUMENTS) -c $< -o $@

$(BUILD)/objects/mpi_open.o: src/bindings/mpi/mpi_open.c | $(AFTER_DEPS)
	@mkdir -p $(@D)
	$(SAY) CC $<
	$(MPICC) $(COMPILE_FLAGS) -c $< -o $@

$(BUILD)/libinveos_fortran.a: $(FORTRAN_SOURCES:%=$(BUILD)/objects/%.o)
$(BUILD)/libinveos_mpi.a: $(BUILD)/objects/mpi_open.o
$(BUILD)/libinveos_nuc_eos.a: $(NUC_EOS_OBJECTS) $(if $(HAS_FORTRAN),$(BUILD)/objects/nuc_eos.o $(BUILD)/objects/eosmodule.o)
$(BUILD)/libinveos_fortran.a $(BUILD)/libinveos_mpi.a $(BUILD)/libinveos_nuc_eos.a:
	$(SAY) AR $@
	rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/fortran_test: tests/bindings/fortran_test.f90 $(BUILD)/libinveos_fortran.a $(BUILD)/libinveos.a
	$(SAY) FC $@
	$(FC) $(FORTRAN_FLAGS) $(FORTRAN_LINK)

$(BUILD)/nuc_eos_test: tests/bindings/nuc_eos_test.f90 $(BUILD)/libinveos_nuc_eos.a $(BUILD)/libinveos.a
	$(SAY) FC $@
	$(FC) $(FORTRAN_FLAGS) $(FORTRAN_LINK)

$(BUILD)/mpi_fortran_test: tests/mpi/mpi_fortran_test.f90 $(BINDING_LIBRARIES) $(BUILD)/libinveos.a
	$(SAY) FC $@
	$(MPIFC) $(FORTRAN_FLAGS) $(FORTRAN_LINK)

$(BUILD)/mpi_test $(BUILD)/mpi_memory: $(BUILD)/%: tests/mpi/%.c $(BUILD)/libinveos_mpi.a $(BUILD)/libinveos.a
	$(SAY) CC $@
	$(MPICC) $(COMPILE_FLAGS) -Isrc/bindings/mpi $^ $(LDFLAGS) $(LIBS) -o $@
