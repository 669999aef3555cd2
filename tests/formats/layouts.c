#include "tests/formats/layouts.h"

#include "support/hdf.h"

#include <math.h>
#include <string.h>

enum { TS = 9, DENSITIES = 10, NODES = TS * DENSITIES, COLD_ROWS = 60 };

static double temperature(int i)
{
    return 200 * pow(10, 0.06 * i);
}

static double density(int j)
{
    return 1e-4 * pow(10, 0.15 * j);
}

static double pressure(int j)
{
    return 3e6 * pow(10, 0.15 * j);
}

static double entropy(double T, double rho)
{
    return 1e8 * (1.5 * log(T) - log(rho) + 10);
}

/* The words of sub-table 301, whose first density is 0. Style 1 has s for its third array. */
static int sesame_words(int style, double *words)
{
    int count = 0;
    words[count++] = DENSITIES + 1;
    words[count++] = TS;
    for (int j = -1; j < DENSITIES; j++)
        words[count++] = j < 0 ? 0 : density(j);
    for (int i = 0; i < TS; i++)
        words[count++] = temperature(i);
    for (int at = 0; at < 3 * TS * (DENSITIES + 1); at++) {
        const double T = temperature(at / (DENSITIES + 1) % TS),
                     rho = density(at % (DENSITIES + 1) - 1),
                     values[] = {1e8 * rho * T, 1.5e8 * T,
                                 style == 1 ? entropy(T, rho) : T * (1.5e8 - entropy(T, rho))};
        words[count++] = 1e-10 * values[at / (TS * (DENSITIES + 1))];
    }
    return count;
}

static void write_ascii2(FILE *file, int style)
{
    double words[4 * NODES];
    const int count = sesame_words(style, words);
    fprintf(file, "Version 2.0\n0 77 101 100 20200101 20200101 1\n%-80s\n1 77 301 5 0 0 1 #\n",
            "# a comment");
    fprintf(file, "1 77 201 3 0 0 1\n1 1.0 301\n1 77 301 %d 0 0 1\n", count);
    for (int k = 0; k < count; k++)
        fprintf(file, "%.12g%c", words[k], k % 5 == 4 || k + 1 == count ? '\n' : ' ');
}

/* Style 2 is big-endian. */
static void write_binary(FILE *file, int style)
{
    double words[5 * NODES] = {1, 0, 0, 77, 11, 6, 77, 0, 0, 0, 2, 201, 301, 1, 0, 11, 12, 13};
    const int count = 18 + sesame_words(0, words + 18);
    words[14] = count - 18;
    for (int k = 0; k < count; k++) {
        uint64_t bits;
        memcpy(&bits, &words[k], sizeof bits);
        for (int byte = 0; byte < 8; byte++)
            fputc((int)(bits >> 8 * (style == 2 ? 7 - byte : byte) & 0xff), file);
    }
}

static void write_swift(FILE *file, int style)
{
    fprintf(file, "# Material\n20220714\n%d %d\n0", DENSITIES + 1, TS);
    for (int k = 0; k < DENSITIES + TS; k++)
        fprintf(file, "%c%.9e", k == DENSITIES ? '\n' : ' ',
                k < DENSITIES ? 1e3 * density(k) : temperature(k - DENSITIES));
    for (int at = 0; at < TS * (DENSITIES + 1); at++) {
        const double T = temperature(at / (DENSITIES + 1)), rho = density(at % (DENSITIES + 1) - 1);
        fprintf(file, "\n%.9e %.9e 0 %.9e", 1.5e4 * T, at == 1 ? INFINITY : 1e7 * rho * T,
                style ? 0 : 1e-4 * entropy(T, rho));
    }
    fputc('\n', file);
}

static void write_on_energy(FILE *file, int style)
{
    (void)style;
    fprintf(file, "# Material\n20230710\n%.12f %.12f %d %.12f %.12f %d\n", log(1e3 * density(0)),
            log(1e3 * density(DENSITIES - 1)), DENSITIES, log(1.5e4 * temperature(0)),
            log(1.5e4 * temperature(TS - 1)), TS);
    for (int at = 0; at < 2 * NODES; at++)
        fprintf(file, "%.9e%c", temperature(at % TS) * (at < NODES ? 1e7 * density(at / TS) : 1),
                at % TS == TS - 1 ? '\n' : ' ');
}

/* On a mesh in T and p: SCVH's own layout, Chabrier's, and AQUA's. */
static void write_isotherms(FILE *file, int style)
{
    if (style == 1)
        fputs(
            "#log T [K]  log P [GPa]  log rho [g/cc]  log U [MJ/kg]  log S [MJ/kg/K]  dlrho/dlT_P,"
            "  dlrho/dlP_T,  grad_ad\n",
            file);
    for (int k = 0; style == 2 && k < 19; k++)
        fputs("# AQUA, the pressure and temperature table\n", file);
    for (int at = 0; at < NODES; at++) {
        const int i = style == 2 ? at % TS : at / DENSITIES,
                  j = style == 2 ? at / TS : at % DENSITIES;
        const double T = temperature(i), p = pressure(j), rho = p / (1e8 * T), s = entropy(T, rho);
        if (j == 0 && style == 0)
            fprintf(file, "%.9f %d\n", log10(T), DENSITIES);
        if (j == 0 && style == 1)
            fprintf(file, "#iT= %d log T= %.3f\n", i + 1, log10(T));
        if (style == 0)
            fprintf(file, "%.9f 1 0 %.9f %.9f %.9f -1 1 0.1 -0.05 0.4\n", log10(p), log10(rho),
                    log10(s), log10(1.5e8 * T));
        else if (style == 1)
            fprintf(file, "%.9f %.9f %.9f %.9f %.9f -1 1 0.4\n", log10(T), log10(p) - 10,
                    log10(rho), log10(1.5e8 * T) - 10, log10(s) - 10);
        else
            fprintf(file, "%.9e %.9e %.9e 0.4 %.9e %.9e 500 18 0 0 3\n", p / 10, T, 1e3 * rho,
                    1e-4 * s, 1.5e4 * T);
    }
}

static void write_mesa(FILE *file, int style)
{
    fprintf(file, "version X Z num logTs\n%d 0.6 0.02 %d 2.3 2.78 0.06 %d 2.7 4.5 0.1\n",
            51 + style, TS, 19);
    for (int block = 0; block < 19; block++) {
        fprintf(file, "\n logQ = logRho - 2*logT + 12\n %.6f\n\nlogT logPgas logE logS\n",
                2.7 + 0.1 * block);
        for (int i = 0; i < TS; i++) {
            const double T = pow(10, 2.3 + 0.06 * i), rho = pow(10, 2.7 + 0.1 * block - 12) * T * T;
            fprintf(file, "%.2f %.9f %.9f %.9f 1 1 0 0 0 0 0 0.8 -9 1.6 1.6 0.4 -20 0\n", log10(T),
                    log10(1e8 * rho * T - 7.56573325e-15 * pow(T, 4) / 3), log10(1.5e8 * T),
                    log10(entropy(T, rho)));
        }
    }
}

/* Ions of 1.6629 atomic mass units have half of the gas's pressure. */
static void write_ionmix(FILE *file, int style)
{
    const double mass = 1.380649e-16 / 5e7;
    fprintf(file,
            "%10d%10d\n atomic #s of gases:          1\n relative fractions:   1.00E+00\n%12d\n",
            TS, DENSITIES, 1 + style);
    for (int array = -2; array < 12; array++)
        for (int at = 0, count = array == -2   ? TS
                                 : array == -1 ? DENSITIES
                                               : NODES;
             at < count; at++) {
            const double T = temperature(at % TS);
            const double value = array == -2      ? T / 11604.51812
                                 : array == -1    ? density(at) / mass
                                 : array / 2 == 1 ? 5 * density(at / TS) * T
                                 : array / 2 == 3 ? 7.5 * T
                                                  : -1;
            fprintf(file, "%12.*E%s", value < 0 ? 5 : 6, value,
                    at % 4 == 3 || at + 1 == count ? "\n" : "");
        }
}

static void write_cold(FILE *file, int style)
{
    static const char *const starts[] = {"60\n",
                                         "#\n#\n#\n#\n#\n60 <-- Number of lines\n#\n#\n#\n",
                                         "0 0\n",
                                         "# nine columns\n",
                                         "",
                                         "baryon_density,pressurec2,energy_densityc2\n",
                                         "# P [MeV/fm^3]  energy density [MeV/fm^3]\n",
                                         "A title\nid  rho  P  n_B\n-  g/cm^3  dyn/cm^2  cm^-3\n"};
    const double grams = 1.78266192e12, ergs = 1.602176634e33, metres = 1.32383331e-12;
    fputs(starts[style], file);
    for (int k = 0; k < COLD_ROWS; k++) {
        const double n = 1e-6 * pow(2e6, (style == 4 ? COLD_ROWS - 1 - k : k) / (COLD_ROWS - 1.0)),
                     p = 220 * n * n, e = 939.565 * n + p;
        const struct {
            int count;
            double values[9];
        } rows[] = {{4, {e * grams, p * ergs, 1, 1e39 * n}},
                    {4, {k, n, e * grams, p * ergs}},
                    {2, {p * metres, e * metres}},
                    {9, {k, n, e * grams, p * ergs}},
                    {3, {p, n, e}},
                    {3, {1.66e15 * n, p * grams, e * grams}},
                    {2, {p, e}},
                    {4, {k, e * grams, p * ergs, 1e39 * n}}};
        for (int column = 0; column < rows[style].count; column++)
            fprintf(file, "%.10g%c", rows[style].values[column],
                    column + 1 == rows[style].count ? '\n'
                    : style == 5                    ? ','
                                                    : ' ');
    }
}

const struct layout layouts[LAYOUTS] = {{"sesame", LAYOUT_GAS, write_ascii2},
                                        {"sesame", LAYOUT_GAS, write_ascii2, 1},
                                        {"sesame", LAYOUT_GAS, write_binary, 0, true},
                                        {"sesame", LAYOUT_GAS, write_binary, 2, true},
                                        {"swift", LAYOUT_GAS, write_swift},
                                        {"swift", LAYOUT_GAS_WITHOUT_ENTROPY, write_swift, 1},
                                        {"swift", LAYOUT_GAS_WITHOUT_ENTROPY, write_on_energy},
                                        {"scvh", LAYOUT_GAS, write_isotherms},
                                        {"columns", LAYOUT_GAS, write_isotherms, 1},
                                        {"aqua", LAYOUT_GAS, write_isotherms, 2},
                                        {"mesa", LAYOUT_GAS, write_mesa},
                                        {"ionmix", LAYOUT_GAS_WITHOUT_ENTROPY, write_ionmix},
                                        {"ionmix", LAYOUT_GAS_WITHOUT_ENTROPY, write_ionmix, 1},
                                        {"rns", LAYOUT_COLD, write_cold},
                                        {"lorene", LAYOUT_COLD, write_cold, 1},
                                        {"lal", LAYOUT_COLD, write_cold, 2},
                                        {"lal", LAYOUT_COLD, write_cold, 3},
                                        {"cold", LAYOUT_COLD, write_cold, 4},
                                        {"cold", LAYOUT_COLD, write_cold, 5},
                                        {"cold", LAYOUT_COLD, write_cold, 6},
                                        {"cold", LAYOUT_COLD, write_cold, 7}};

/* Per baryon in MeV, but for p, and with the zeros of WeakLib. */
static double weaklib_value(int variable, double T, double n, double Y)
{
    const double level = log(n) - 1.5 * log(T), amu = 931.49410242,
                 whole = (1 - Y) * WEAKLIB_NEUTRON + Y * WEAKLIB_PROTON + 1.5 * T;
    const double values[] = {n * T * 1.602176634e33,
                             (whole - WEAKLIB_NEUTRON + 8.9) / amu * 8.987551787e20,
                             2.5 - level,
                             T * level - 1.29333,
                             T * level + WEAKLIB_PROTON - WEAKLIB_NEUTRON,
                             0,
                             1 - Y,
                             Y,
                             0,
                             0,
                             1,
                             1};
    return values[variable];
}

void write_weaklib(FILE *file)
{
    enum { VARIABLES = 12, SIDE = 6, SIZE = SIDE * SIDE * SIDE, NAME = 32 };
    static const char *const keys[VARIABLES] = {"Pressure",
                                                "InternalEnergyDensity",
                                                "EntropyPerBaryon",
                                                "NeutronChemicalPotential",
                                                "ProtonChemicalPotential",
                                                "ElectronChemicalPotential",
                                                "NeutronMassFraction",
                                                "ProtonMassFraction",
                                                "AlphaMassFraction",
                                                "HeavyMassFraction",
                                                "HeavyMassNumber",
                                                "HeavyChargeNumber"};
    const double offsets[VARIABLES] = {[3] = 100, [4] = 100};
    const char *names[VARIABLES];
    double axes[3][SIDE], values[SIZE];
    struct hdf hdf;
    hdf_create(&hdf, "table", NULL);
    for (int k = 0; k < SIDE; k++) {
        axes[0][k] = 1.160451812e10 * pow(1.1, k);
        axes[1][k] = 1.6605390666e9 * pow(1.2, k);
        axes[2][k] = 0.1 + 0.1 * k;
    }
    for (int axis = 0; axis < 3; axis++)
        hdf_write(&hdf,
                  (const char *[]){"ThermoState/Temperature", "ThermoState/Density",
                                   "ThermoState/Electron Fraction"}[axis],
                  H5T_NATIVE_DOUBLE, 1, (size_t[]){SIDE}, axes[axis]);
    for (int k = 0; k < VARIABLES; k++) {
        char path[2 * NAME];
        for (int at = 0; at < SIZE; at++)
            values[at] =
                log10(fmax(1e-100, offsets[k] + weaklib_value(k, pow(1.1, at / SIDE % SIDE),
                                                              1e-6 * pow(1.2, at % SIDE),
                                                              axes[2][at / SIDE / SIDE])));
        snprintf(path, sizeof path, "DependentVariables/%s", names[k] = keys[k]);
        hdf_write(&hdf, path, H5T_NATIVE_DOUBLE, 3, (size_t[]){SIDE, SIDE, SIDE}, values);
        snprintf(path, sizeof path, "DependentVariables/i%s", keys[k]);
        hdf_write(&hdf, path, H5T_NATIVE_INT, 1, (size_t[]){1}, (int[]){k + 1});
    }
    const hid_t text = H5Tcopy(H5T_C_S1);
    H5Tset_size(text, H5T_VARIABLE);
    hdf_write(&hdf, "DependentVariables/Names", text, 1, (size_t[]){VARIABLES},
              (const void *)names);
    H5Tclose(text);
    hdf_write(&hdf, "DependentVariables/Offsets", H5T_NATIVE_DOUBLE, 1, (size_t[]){VARIABLES},
              offsets);
    hdf_end(&hdf, file);
}
