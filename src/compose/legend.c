/* Names the columns, in eos.info.json and for the terminal. Readers match the titles exactly, so
 * they are the format's own, to the last blank. */
#include "compose/job.h"
#include "support/report.h"

#include <string.h>

static const struct {
    const char *title, *unit;
} regular[REGULAR_COUNT] = {{"pressure p", "MeV fm^-3"},
                            {"entropy per baryon S", ""},
                            {"shifted baryon chemical potential mu_b-m_n", "MeV"},
                            {"charge chemical potential mu_q", "MeV"},
                            {"lepton chemical potential mu_l", "MeV"},
                            {"scaled free energy per baryon F/m_n-1", ""},
                            {"scaled internal energy per baryon E/m_n-1", ""},
                            {"scaled enthalpy energy per baryon H/m_n-1", ""},
                            {"scaled free enthalpy per baryon G/m_n-1", ""},
                            {"derivative dp/dn_b|E", "MeV"},
                            {"derivative p/dE|n_b", "fm^-3"},
                            {"square of speed of sound (c_s)^2 ", ""},
                            {"specific heat capacity at constant volume c_V", ""},
                            {"specific heat capacity at constant pressure c_p", ""},
                            {"adiabatic index Gamma", ""},
                            {"expansion coefficient at constant pressure alpha_p ", "MeV^-1"},
                            {"tension coefficient at constant volume beta_V", "fm^-3"},
                            {"isothermal compressibility kappa_T", "MeV^-1 fm^3"},
                            {"isentropic compressibility kappa_S", "MeV^-1 fm^3"},
                            {"free energy per baryon F", "MeV"},
                            {"internal energy per baryon E", "MeV"},
                            {"enthalpy per baryon H", "MeV"},
                            {"free enthalpy per baryon G", "MeV"},
                            {"epsilon (energy density)", "MeV fm^-3"}},
  axes[AXIS_COUNT] = {{"temperature T", "MeV"},
                      {"baryon number density n_b", "fm^-3"},
                      {"hadronic charge fraction Y_q", ""}};

static const struct {
    const char *type, *title;
} blocks[BLOCKS] = {{"thermodynamic"},
                    {"additional", "additional thermodynamic quantity"},
                    {"derivative", "derivative quantity"},
                    {"particle", "number fraction Y of particle with index"},
                    {"global"},
                    {"microscopic", "microscopic quantity with index"},
                    {"error", "error quantity with index"}};

static const char *const set_titles[] = {"total number fraction Y of  particle set with index",
                                         "average mass number A_av of particle set with index",
                                         "average proton number Z_av of particle set with index",
                                         "average neutron number N_av of particle set with index"};

const char *regular_title(int index)
{
    return regular[index - 1].title;
}

struct legend_column {
    enum block block;
    int index;
    const char *title;
};

/* Column `number` of those after T, nb and Yq. */
static struct legend_column column_at(const struct quantities *quantities, int number)
{
    int block = 0;
    for (;
         block + 1 < BLOCKS && number >= quantities->count[block] * block_width(quantities, block);
         block++)
        number -= quantities->count[block] * block_width(quantities, block);
    const int width = block_width(quantities, block),
              index = quantities->index[block][number / width];
    return (struct legend_column){block, index,
                                  block == BLOCK_REGULAR ? regular_title(index)
                                  : block == BLOCK_SET
                                      ? set_titles[(number + quantities->first_layout) % width]
                                      : blocks[block].title};
}

/* As text, with no zero before the point. */
static void put_numeral(struct report *report, const char *key, double value, int decimals)
{
    char text[400];
    snprintf(text, sizeof text, "%.*f", decimals, value);
    report_text(report, key, text + (strncmp(text, "0.", 2) == 0));
}

static void open_column(struct report *report, int number, const char *title)
{
    char key[16];
    snprintf(key, sizeof key, "%d", number);
    report_open(report, key, REPORT_RECORD);
    report_text(report, "title", title);
}

void job_write_json(const struct compose_job *job, FILE *file)
{
    struct report report = report_begin(file, true);
    report_text(&report, "info",
                "The columns of the file eos.table contains the following quantities");
    report_text(&report, "beta_equi", job->parameters.beta ? "true" : "false");
    report_open(&report, "columns", REPORT_SECTION);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        open_column(&report, axis + 1, axes[axis].title);
        report_text(&report, "unit", axes[axis].unit);
        report_text(&report, "symbol", nuclear_axis_names[axis]);
        put_numeral(&report, "index", axis, 0);
        report_text(&report, "type", "parameter");
        put_numeral(&report, "npt", job->parameters.grid[axis].count, 0);
        put_numeral(&report, "min", job->parameters.grid[axis].min, 7);
        put_numeral(&report, "max", job->parameters.grid[axis].max, 7);
        report_close(&report);
    }
    for (int number = AXIS_COUNT; number < job->plan.width; number++) {
        const struct legend_column column = column_at(&job->quantities, number - AXIS_COUNT);
        open_column(&report, number + 1, column.title);
        report_text(&report, "type", blocks[column.block].type);
        if (column.block == BLOCK_REGULAR) {
            report_text(&report, "unit", regular[column.index - 1].unit);
            put_numeral(&report, "index", column.index, 0);
        } else {
            report_number(&report, "index", column.index, 10);
        }
        report_close(&report);
    }
    open_column(&report, -1, "closing element");
    report_number(&report, "index", -1, 10);
    for (int level = 0; level < 3; level++)
        report_close(&report);
}

void job_write_legend(const struct compose_job *job, FILE *file)
{
    fprintf(file, " Columns of %s:\n", job->quantities.format == 1 ? "eos.table" : "eoscompose.h5");
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        fprintf(file, "%5d  %s [%s]\n", axis + 1, axes[axis].title,
                *axes[axis].unit ? axes[axis].unit : "1");
    for (int number = AXIS_COUNT; number < job->plan.width; number++) {
        const struct legend_column column = column_at(&job->quantities, number - AXIS_COUNT);
        fprintf(file, "%5d  %s ", number + 1, column.title);
        if (column.block == BLOCK_REGULAR)
            fprintf(file, "[%s]\n",
                    *regular[column.index - 1].unit ? regular[column.index - 1].unit : "1");
        else
            fprintf(file, "%d\n", column.index);
    }
    if (!job->quantities.first_layout)
        fprintf(file,
                " In eos.info.json, beta_equi is %s; the official program writes the opposite.\n",
                job->parameters.beta ? "true" : "false");
}
