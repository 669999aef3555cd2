# The examples, built against the public header and the static library alone.

HAS_CXX ?= $(shell command -v $(CXX))
EXAMPLE_LINK = $(filter %.c %.cpp,$^) $(filter %.a,$^) $(LDFLAGS) $(LIBS) -o $@
C_EXAMPLES = $(BUILD)/first_c $(BUILD)/sod $(BUILD)/blast $(BUILD)/adiabat $(BUILD)/white_dwarf
FORTRAN_EXAMPLES = $(BUILD)/first_fortran $(BUILD)/adiabatic_star

.PHONY: examples
examples: $(C_EXAMPLES) $(if $(HAS_CXX),$(BUILD)/first_cpp $(if $(OPENMP),$(BUILD)/gpu)) $(if $(HAS_FORTRAN),$(FORTRAN_EXAMPLES))

$(BUILD)/first_c: examples/first.c
$(BUILD)/sod: $(wildcard examples/hydro/*)
$(BUILD)/blast: examples/blast.c
$(BUILD)/adiabat: examples/adiabat.c
$(BUILD)/white_dwarf: examples/white_dwarf.c
$(C_EXAMPLES): $(BUILD)/libinveos.a
	$(SAY) CC $@
	$(CC) -std=c11 -pthread $(OPENMP) $(WARNINGS) -Isrc $(CFLAGS) $(EXAMPLE_LINK)

$(BUILD)/first_cpp: examples/first.cpp
$(BUILD)/gpu: examples/gpu.cpp $(BUILD)/inveos_device.h
$(BUILD)/first_cpp $(BUILD)/gpu: $(BUILD)/libinveos.a
	$(SAY) CXX $@
	$(CXX) -std=c++$(if $(filter %gpu,$@),17,11) -pthread $(OPENMP) -Wall -Wextra -Wpedantic \
	    $(if $(WERROR),-Werror) -Isrc -I$(BUILD) $(CFLAGS) $(EXAMPLE_LINK)

$(BUILD)/first_fortran: examples/first.f90
$(BUILD)/adiabatic_star: examples/adiabatic_star.f90
$(FORTRAN_EXAMPLES): $(BUILD)/libinveos_fortran.a $(BUILD)/libinveos.a
	$(SAY) FC $@
	$(FC) $(FORTRAN_FLAGS) $(FORTRAN_LINK)
