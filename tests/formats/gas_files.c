#include "tests/formats/gas_files.h"

#include "formats/table.h"
#include "support/hdf.h"

#include <string.h>

enum { TS = 8, DENSITIES = 9, FRACTIONS = 3, NODES = TS * DENSITIES * FRACTIONS };

static const double amu = GAS_MASS, gas_constant = GAS_CONSTANT, kelvin = GAS_KELVIN,
                    grams = GAS_GRAMS;

static double T_at(int i)
{
    return pow(1.1, i);
}

static double n_at(int j)
{
    return 1e-6 * pow(1.2, j);
}

/* Q1 to Q7 of (1 + Yq) particles for each atomic mass unit. */
static double gas(int q, int i, int j, int k)
{
    const double T = T_at(i), particles = 1.2 + 0.1 * k,
                 s = particles * (1.5 * log(T) - log(n_at(j))), e = 1.5 * particles * T;
    const double mu_l = (e - T * s) / particles,
                 values[] = {particles * T,     s,      (mu_l + particles * T) / amu, 0, mu_l / amu,
                             (e - T * s) / amu, e / amu};
    return values[q];
}

static void put_axis(struct hdf *hdf, const char *name, int axis, bool logarithmic)
{
    const size_t counts[] = {TS, DENSITIES, FRACTIONS};
    double values[DENSITIES];
    for (int k = 0; k < DENSITIES; k++) {
        values[k] = axis == AXIS_T   ? T_at(k)
                    : axis == AXIS_N ? n_at(k) * (logarithmic ? grams : 1)
                                     : 0.2 + 0.1 * k;
        values[k] = logarithmic ? log10(values[k]) : values[k];
    }
    hdf_write(hdf, name, H5T_NATIVE_DOUBLE, 1, &counts[axis], values);
}

static void write_stellarcollapse(FILE *file)
{
    static const char *const names[] = {"logpress", "logenergy", "entropy"};
    const double shift = 2e18;
    struct hdf hdf;
    hdf_create(&hdf, "table", NULL);
    put_axis(&hdf, "logtemp", AXIS_T, true);
    put_axis(&hdf, "logrho", AXIS_N, true);
    put_axis(&hdf, "ye", AXIS_Y, false);
    hdf_write(&hdf, "energy_shift", H5T_NATIVE_DOUBLE, 0, NULL, &shift);
    for (int field = 0; field < 3; field++) {
        double values[NODES];
        for (int node = 0; node < NODES; node++) {
            const int j = node % DENSITIES, i = node / DENSITIES % TS, k = node / DENSITIES / TS;
            const double work = gas(0, i, j, k) * kelvin * gas_constant;
            values[node] = field == 0   ? log10(work * n_at(j) * grams)
                           : field == 1 ? log10(1.5 * work + shift)
                                        : gas(1, i, j, k);
        }
        hdf_write(&hdf, names[field], H5T_NATIVE_DOUBLE, 3, (size_t[]){FRACTIONS, TS, DENSITIES},
                  values);
    }
    hdf_end(&hdf, file);
}

static double pycompose_value(int q, int node)
{
    return gas(q, node % TS, node / TS / FRACTIONS, node / TS % FRACTIONS);
}

static void write_pycompose(FILE *file)
{
    struct hdf hdf;
    hdf_create(&hdf, "table", NULL);
    put_axis(&hdf, "t", AXIS_T, false);
    put_axis(&hdf, "nb", AXIS_N, false);
    put_axis(&hdf, "yq", AXIS_Y, false);
    hdf_write(&hdf, "mn", H5T_NATIVE_DOUBLE, 0, NULL, &amu);
    hdf_write(&hdf, "mp", H5T_NATIVE_DOUBLE, 0, NULL, &amu);
    for (int q = 0; q < 7; q++) {
        double values[NODES];
        for (int node = 0; node < NODES; node++)
            values[node] = pycompose_value(q, node);
        hdf_write(&hdf, (char[]){'Q', (char)('1' + q), 0}, H5T_NATIVE_DOUBLE, 3,
                  (size_t[]){DENSITIES, FRACTIONS, TS}, values);
    }
    hdf_end(&hdf, file);
}

static void put_big_single(FILE *file, double value)
{
    uint32_t bits;
    memcpy(&bits, &(float){(float)value}, sizeof bits);
    for (int shift = 24; shift >= 0; shift -= 8)
        fputc((int)(bits >> shift & 255), file);
}

static void write_athtab(FILE *file)
{
    fprintf(file,
            "<metadatabegin>\nversion=1.0\nendianness=big\nprecision=single\n<metadataend>\n<"
            "scalarsbegin>\nmn=%.11g\nmp=938\n<scalarsend>\n"
            "<pointsbegin>\nnb=9\nyq=3\nt=8\n<pointsend>\n<fieldsbegin>"
            "\nQ1\nQ2\nQ3\nQ4\nQ5\nQ6\nQ7\n<fieldsend>\n",
            amu);
    for (int k = 0; k < DENSITIES + FRACTIONS + TS; k++)
        put_big_single(file, k < DENSITIES               ? n_at(k)
                             : k < DENSITIES + FRACTIONS ? 0.2 + 0.1 * (k - DENSITIES)
                                                         : T_at(k - DENSITIES - FRACTIONS));
    for (int k = 0; k < 7 * NODES; k++)
        put_big_single(file, pycompose_value(k / NODES, k % NODES));
}

/* The total is the gas at Yq = 0.3, and the electrons have 0.3 / 1.3 of it. */
static void put_sub_table(FILE *file, bool sandia, int id)
{
    enum { RHOS = DENSITIES + 1, HEAD = 2 + RHOS + TS, WORDS = HEAD + 3 * RHOS * TS };
    double words[WORDS] = {RHOS, TS};
    for (int k = 0; k < DENSITIES * TS; k++) {
        const int i = k / DENSITIES, j = k % DENSITIES;
        const double unit = 1e-10 * kelvin * gas_constant * (id == 304 ? 0.3 / 1.3 : 1);
        words[3 + j] = n_at(j) * grams;
        words[2 + RHOS + i] = T_at(i) * kelvin;
        words[HEAD + i * RHOS + j + 1] = unit * gas(0, i, j, 1) * words[3 + j];
        words[HEAD + (TS + i) * RHOS + j + 1] = unit * amu * gas(6, i, j, 1);
        words[HEAD + (2 * TS + i) * RHOS + j + 1] = unit * amu * gas(5, i, j, 1);
    }
    fprintf(file,
            sandia ? " RECORD     TYPE =%5d     NWDS =%8d\n"
                   : " 1  1234%6d%6d   r        0        0   1\n",
            id, WORDS);
    for (int k = 0; k < WORDS; k++)
        fprintf(file, "%*.8E%s", 15 + sandia, words[k],
                k % 5 < 4 && k + 1 < WORDS ? ""
                : sandia                   ? "\n"
                                           : "11111\n");
}

static void write_sesame(FILE *file, bool sandia)
{
    fputs(sandia ? " INDEX      MATID =   1234    NWDS =       0\n"
                 : " 0  1234   101     5   r        0        0   1\na gas\n",
          file);
    put_sub_table(file, sandia, 304);
    put_sub_table(file, sandia, 301);
}

static void write_lanl(FILE *file)
{
    write_sesame(file, false);
}

static void write_sandia(FILE *file)
{
    write_sesame(file, true);
}

/* With the energy both scaled and whole, from which the mass follows. */
static void write_eoscompose(FILE *file, bool grouped)
{
    static const int indices[] = {21, 1, 2, 7, 5};
    double values[COUNT_OF(indices) * NODES];
    struct hdf hdf;
    for (int node = 0; node < NODES; node++) {
        const int j = node % DENSITIES, i = node / DENSITIES % TS, k = node / DENSITIES / TS;
        const double row[] = {amu * (1 + gas(6, i, j, k)), n_at(j) * gas(0, i, j, k),
                              gas(1, i, j, k), gas(6, i, j, k), amu * gas(4, i, j, k)};
        for (size_t q = 0; q < COUNT_OF(indices); q++)
            values[q * NODES + (size_t)node] = row[q];
    }
    hdf_create(&hdf, "table", NULL);
    put_axis(&hdf, grouped ? "Parameters/t" : "t", AXIS_T, false);
    put_axis(&hdf, grouped ? "Parameters/nb" : "nb", AXIS_N, false);
    put_axis(&hdf, grouped ? "Parameters/yq" : "yq", AXIS_Y, false);
    hdf_write(&hdf, grouped ? "Thermo_qty/index_thermo" : "index_thermo", H5T_NATIVE_INT, 1,
              (size_t[]){COUNT_OF(indices)}, indices);
    hdf_write(&hdf, grouped ? "Composition_pairs/index_yi" : "index_yi", H5T_NATIVE_INT, 1,
              (size_t[]){1}, (int[]){0});
    hdf_write(&hdf, grouped ? "Composition_pairs/yi" : "yi", H5T_NATIVE_DOUBLE, 1,
              (size_t[]){NODES}, values + NODES);
    if (grouped) {
        hdf_write_attribute(&hdf, "Parameters", "tabulation_scheme", H5T_NATIVE_INT, 1, (int[]){1});
        hdf_write(&hdf, "Thermo_qty/thermo", H5T_NATIVE_DOUBLE, 4,
                  (size_t[]){COUNT_OF(indices), FRACTIONS, TS, DENSITIES}, values);
    } else {
        hdf_write(&hdf, "itab", H5T_NATIVE_INT, 1, (size_t[]){1}, (int[]){1});
        hdf_write(&hdf, "thermo", H5T_NATIVE_DOUBLE, 1, (size_t[]){COUNT_OF(values)}, values);
    }
    hdf_end(&hdf, file);
}

static void write_current_eoscompose(FILE *file)
{
    write_eoscompose(file, true);
}

static void write_first_eoscompose(FILE *file)
{
    write_eoscompose(file, false);
}

/* Hempel's and Shen's files miss their nodes a little, and have no solution at the last density. */
static double jitter(int node)
{
    return 1 + 9e-9 * sin(node);
}

static void write_hempel(FILE *file)
{
    enum { POINTS = TS * FRACTIONS * (DENSITIES + 1) };
    const uint32_t marker = sizeof(double) * 18 * POINTS;
    fwrite(&marker, sizeof marker, 1, file);
    for (int at = 0; at < 18 * POINTS; at++) {
        const int i = at % TS, k = at / TS % FRACTIONS, j = at % POINTS / TS / FRACTIONS;
        const double mu = amu * (1 + gas(2, i, j, k));
        const double entries[] = {n_at(j) * jitter(at),
                                  (0.2 + 0.1 * k) * jitter(at),
                                  amu * (1 + gas(6, i, j, k)),
                                  n_at(j) * gas(0, i, j, k),
                                  gas(1, i, j, k),
                                  mu - 939.565346,
                                  mu - 938.272013,
                                  amu * gas(4, i, j, k) - 0.51099891,
                                  amu * (1 + gas(5, i, j, k)),
                                  0.3,
                                  0.1,
                                  0.02,
                                  0.03,
                                  0.06,
                                  0.21,
                                  0.28,
                                  56,
                                  26};
        fwrite(&(double){j < DENSITIES ? entries[at / POINTS] : 0}, sizeof(double), 1, file);
    }
    fwrite(&marker, sizeof marker, 1, file);
}

static void put_shen_row(FILE *file, int width, int i, int j, int k)
{
    const bool is_98 = width == 19;
    const double mu = amu * (1 + gas(2, i, j, k)), Y = 0.2 + 0.1 * k;
    const double row[] = {log10(n_at(j) * grams),
                          n_at(j) * jitter(i + k),
                          log10(Y),
                          Y,
                          amu * (1 + gas(5, i, j, k)) - 938,
                          amu * (1 + gas(6, i, j, k)) - (is_98 ? 931.49432 : 931.494),
                          gas(1, i, j, k),
                          56,
                          26,
                          900,
                          0.3,
                          0.1,
                          0.32,
                          0.28,
                          n_at(j) * gas(0, i, j, k),
                          mu - (is_98 ? 939.565346 : 938),
                          mu + amu * gas(4, i, j, k) - (is_98 ? 938.272013 : 938),
                          is_98 ? 4 : 1100,
                          is_98 ? 2 : 0};
    for (int c = 0; c < width + !is_98; c++)
        if (is_98 || c != 2)
            fprintf(file, " %14.7E", j < DENSITIES ? row[c] : 0);
    fputc('\n', file);
}

static void write_shen(FILE *file, int width)
{
    for (int i = 0; i < TS; i++) {
        fputs(" cccccccccccccccccccccccc\n", file);
        if (width == 19)
            fprintf(file, " T= %.7E\n\n", T_at(i));
        else
            fprintf(file, " Log10(Temp)   Temp\n %.6E %.6E\n\n", log10(T_at(i)), T_at(i));
        for (int k = 0; k < FRACTIONS; k++) {
            for (int j = 0; j <= DENSITIES; j++)
                put_shen_row(file, width, i, j, k);
            fputc('\n', file);
        }
    }
}

static void write_shen98(FILE *file)
{
    write_shen(file, 19);
}

static void write_eos2(FILE *file)
{
    write_shen(file, 16);
}

static void write_eos3(FILE *file)
{
    write_shen(file, 18);
}

static void write_columns(FILE *file)
{
    fputs("T[K];rho[kg/m^3];P[Pa];U[J/kg];S[J/kg/K]\n", file);
    for (int i = 0; i < TS; i++)
        for (int j = 0; j < DENSITIES; j++) {
            const double work = 1e-4 * gas_constant * kelvin * gas(0, i, j, 1),
                         rho = 1e3 * n_at(j) * grams;
            fprintf(file, "%.9g;%.9g;%.9g;%.9g;%.9g\n", T_at(i) * kelvin, rho, rho * work,
                    1.5 * work, 1e-4 * gas_constant * gas(1, i, j, 1));
        }
}

static void write_opal(FILE *file)
{
    fputs(" X=0.2000 Z=0.0000     moles= 1.0000000  mass/mole(ion)= 1.4460897\n Number fractions: "
          "H= 1\n \n",
          file);
    for (int j = 0; j < DENSITIES; j++) {
        fprintf(file,
                "%5d%5d   0.0002000   0.0010000  density(g/cc)=   %.7E  U=MB*cc/gm\n   T6   "
                "P(MB)\n  \n",
                j + 1, TS, n_at(j) * grams);
        for (int i = TS - 1; i >= 0; i--) {
            const double work = 1e-12 * gas_constant * kelvin * gas(0, i, j, 1);
            fprintf(file,
                    " %.4f  0.6726  9.6802E+00 %.7E %.7E %.7E 0.0  1.5000  1.0000  1.0000  1.6667  "
                    "2.5000\n",
                    1e-6 * kelvin * T_at(i), work * n_at(j) * grams, 1.5 * work,
                    1e-6 * gas_constant * gas(1, i, j, 1));
        }
        fputs("\n\n\n", file);
    }
    fputs("    0    0\n", file);
}

/* The six files, in the order of gas_compose_endings, with a form feed between them. */
static void write_compose(FILE *file)
{
    fprintf(file, "1\n%d\n", TS);
    for (int i = 0; i < TS; i++)
        fprintf(file, "%.9E\n", T_at(i));
    fprintf(file, "\f0\n%d\n", DENSITIES - 1);
    for (int j = 0; j < DENSITIES; j++)
        fprintf(file, "%.9E\n", n_at(j));
    fprintf(file, "\f1\n3\n0.2\n0.3\n0.4\n\f%.11g 938 1\n", amu);
    for (int at = 0; at < 3 * NODES; at++) {
        const int i = at % TS, k = at / TS % FRACTIONS, j = at % NODES / TS / FRACTIONS;
        fprintf(file, "%s%d %d %d", at > 0 && at % NODES == 0 ? "\f" : "", i + 1, j, k + 1);
        for (int q = 0; q < 7 && at < NODES; q++)
            fprintf(file, " %.8E", gas(q, i, j, k));
        fputs(at < NODES       ? " 1 2.5\n"
              : at < 2 * NODES ? " 1 1 10 0.72 1 999 56 26 0.005\n"
                               : " 1 10041 0.9\n",
              file);
    }
}

const char *const gas_compose_endings[GAS_COMPOSE_FILES] = {"t",      "nb",    "yq",
                                                            "thermo", "compo", "micro"};

const struct gas_file gas_files[GAS_FILES] = {{"stellarcollapse", write_stellarcollapse, true},
                                              {"pycompose", write_pycompose, true},
                                              {"eoscompose", write_current_eoscompose, true},
                                              {"eoscompose", write_first_eoscompose, true},
                                              {"athtab", write_athtab, true},
                                              {"hempel", write_hempel, true},
                                              {"shen", write_shen98, true},
                                              {"shen", write_eos2, true},
                                              {"shen", write_eos3, true},
                                              {"sesame", write_lanl},
                                              {"sesame", write_sandia},
                                              {"columns", write_columns},
                                              {"opal", write_opal},
                                              {"compose", write_compose, true}};
