/* Small files in the published layouts of cold, planetary, plasma and stellar tables. The hot ones
 * hold a gas with p = 1e8 rho T, e = 1.5e8 T and s = 1e8 (1.5 ln T - ln rho + 10), in cgs. The cold
 * ones hold p = 220 nb^2 MeV/fm^3, with 939.565 MeV of rest mass. */
#ifndef TESTS_FORMATS_LAYOUTS_H
#define TESTS_FORMATS_LAYOUTS_H

#include <stdbool.h>
#include <stdio.h>

enum layout_kind { LAYOUT_GAS, LAYOUT_GAS_WITHOUT_ENTROPY, LAYOUT_COLD };
enum { LAYOUTS = 21 };

extern const struct layout {
    const char *format;
    enum layout_kind kind;
    void (*write)(FILE *file, int style);
    int style;
    bool is_binary;
} layouts[LAYOUTS];

/* A gas of neutrons and protons with these masses in MeV, and no other particle's energy. */
#define WEAKLIB_NEUTRON 939.56542052
#define WEAKLIB_PROTON 938.27208816
void write_weaklib(FILE *file);

#endif
