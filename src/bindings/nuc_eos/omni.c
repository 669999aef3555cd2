/* The C calls of EOS_Omni's driver, over driver.h. */
#include "driver.h"
#include "inveos_nuc_eos.h"

#include <math.h>
#include <stdbool.h>

enum { KEYERR_YE_HIGH = 101, KEYERR_T_HIGH = 103, KEYERR_RHO_HIGH = 105 }; /* and 1 more for low */

static struct driver_table table;

void nuc_eos_C_ReadTable(const char *path)
{
    inveos_driver_read(INVEOS_UNITS_GEOMETRIC, path, &table);
}

void nuc_eos_c_get_energy_shift_(double *energy_shift, double *tempmin, double *tempmax,
                                 double *yemin, double *yemax)
{
    *energy_shift = table.energy_shift;
    *tempmin = table.low[1];
    *tempmax = table.high[1];
    *yemin = table.low[2];
    *yemax = table.high[2];
}

struct call {
    enum driver_mode mode;
    enum driver_extent extent;
    const double *rho, *temp, *ye;
    const double *target; /* eps, ent or prs, if temp is to be found */
    double *results[DRIVER_VALUES];
};

/* The code for a value beyond the table by more than rounding, or else 0. */
static int check_bound(const double *values, enum driver_value axis, int too_high)
{
    const double margin = 1e-12;
    return isgreater(values[axis], table.high[axis - DRIVER_RHO] * (1 + margin)) ? too_high
           : isless(values[axis], table.low[axis - DRIVER_RHO] * (1 - margin))   ? too_high + 1
                                                                                 : 0;
}

static int judge(const struct call *call, const double *values, int keyerr)
{
    const int of_rho = check_bound(values, DRIVER_RHO, KEYERR_RHO_HIGH),
              of_ye = check_bound(values, DRIVER_YE, KEYERR_YE_HIGH),
              of_T = check_bound(values, DRIVER_T, KEYERR_T_HIGH);
    if (of_rho || of_ye || call->mode == FROM_TEMPERATURE)
        return of_rho ? of_rho : of_ye ? of_ye : of_T ? of_T : keyerr;
    const bool continues_below = !call->results[DRIVER_DEDT]; /* the calls with few results do */
    if (continues_below && isless(values[DRIVER_T], table.low[1] * (1 + 1e-12)) &&
        (of_T || keyerr) && isfinite(values[DRIVER_E]))
        return KEYERR_TOO_COLD;
    return of_T ? KEYERR_NO_ROOT : keyerr;
}

static void run(const struct call *call, int count, int *keyerr, int *anyerr)
{
    const enum driver_value given = call->mode == FROM_ENERGY    ? DRIVER_E
                                    : call->mode == FROM_ENTROPY ? DRIVER_S
                                                                 : DRIVER_P;
    *anyerr = 0;
    for (int k = 0; k < count; k++) {
        double values[DRIVER_VALUES];
        values[DRIVER_RHO] = call->rho[k];
        values[DRIVER_T] = call->temp[k];
        values[DRIVER_YE] = call->ye[k];
        values[given] = call->target ? call->target[k] : 0;
        keyerr[k] =
            judge(call, values,
                  inveos_driver_point(INVEOS_UNITS_GEOMETRIC, call->mode, call->extent, values));
        *anyerr |= keyerr[k] != 0;
        for (int value = 0; value < DRIVER_VALUES; value++)
            if (call->results[value])
                call->results[value][k] = values[value];
    }
}

/* The results that every short and every full call has. */
#define SLOPES                                                                                     \
    [DRIVER_CS2] = cs2, [DRIVER_DEDT] = dedt, [DRIVER_DPDERHO] = dpderho, [DRIVER_DPDRHOE] = dpdrhoe
#define SHORT SLOPES, [DRIVER_MUNU] = munu
#define FULL                                                                                       \
    SLOPES, [DRIVER_P] = prs, [DRIVER_S] = ent, [DRIVER_XA] = xa, [DRIVER_XH] = xh,                \
            [DRIVER_XN] = xn, [DRIVER_XP] = xp, [DRIVER_ABAR] = abar, [DRIVER_ZBAR] = zbar,        \
            [DRIVER_MU_E] = mue, [DRIVER_MU_N] = mun, [DRIVER_MU_P] = mup, [DRIVER_MUHAT] = muhat

void nuc_eos_m_kt1_press_eps_(const int *n, const double *rho, const double *temp, const double *ye,
                              double *eps, double *prs, int *keyerr, int *anyerr)
{
    const struct call call = {FROM_TEMPERATURE,
                              EXTENT_PRESSURE,
                              rho,
                              temp,
                              ye,
                              NULL,
                              {[DRIVER_E] = eps, [DRIVER_P] = prs}};
    run(&call, *n, keyerr, anyerr);
}

void nuc_eos_m_kt0_press_(const int *n, const double *rho, double *temp, const double *ye,
                          const double *eps, double *prs, const double *prec, int *keyerr,
                          int *anyerr)
{
    (void)prec;
    const struct call call = {
        FROM_ENERGY, EXTENT_PRESSURE, rho, temp, ye, eps, {[DRIVER_T] = temp, [DRIVER_P] = prs}};
    run(&call, *n, keyerr, anyerr);
}

void nuc_eos_m_kt1_press_eps_cs2_(const int *n, const double *rho, const double *temp,
                                  const double *ye, double *eps, double *prs, double *cs2,
                                  int *keyerr, int *anyerr)
{
    const struct call call = {FROM_TEMPERATURE,
                              EXTENT_PRESSURE,
                              rho,
                              temp,
                              ye,
                              NULL,
                              {[DRIVER_E] = eps, [DRIVER_P] = prs, [DRIVER_CS2] = cs2}};
    run(&call, *n, keyerr, anyerr);
}

void nuc_eos_m_kt0_press_cs2_(const int *n, const double *rho, double *temp, const double *ye,
                              const double *eps, double *prs, double *cs2, const double *prec,
                              int *keyerr, int *anyerr)
{
    (void)prec;
    const struct call call = {FROM_ENERGY,
                              EXTENT_PRESSURE,
                              rho,
                              temp,
                              ye,
                              eps,
                              {[DRIVER_T] = temp, [DRIVER_P] = prs, [DRIVER_CS2] = cs2}};
    run(&call, *n, keyerr, anyerr);
}

void nuc_eos_m_kt0_dpdrhoe_dpderho_(const int *n, const double *rho, double *temp, const double *ye,
                                    const double *eps, double *dpdrhoe, double *dpderho,
                                    const double *prec, int *keyerr, int *anyerr)
{
    (void)prec;
    const struct call call = {
        FROM_ENERGY,
        EXTENT_SHORT,
        rho,
        temp,
        ye,
        eps,
        {[DRIVER_T] = temp, [DRIVER_DPDRHOE] = dpdrhoe, [DRIVER_DPDERHO] = dpderho}};
    run(&call, *n, keyerr, anyerr);
}

void nuc_eos_m_kt0_short_(const int *n, const double *rho, double *temp, const double *ye,
                          const double *eps, double *prs, double *ent, double *cs2, double *dedt,
                          double *dpderho, double *dpdrhoe, double *munu, const double *prec,
                          int *keyerr, int *anyerr)
{
    (void)prec;
    const struct call call = {FROM_ENERGY,
                              EXTENT_SHORT,
                              rho,
                              temp,
                              ye,
                              eps,
                              {[DRIVER_T] = temp, [DRIVER_P] = prs, [DRIVER_S] = ent, SHORT}};
    run(&call, *n, keyerr, anyerr);
}

void nuc_eos_m_kt1_short_(const int *n, const double *rho, const double *temp, const double *ye,
                          double *eps, double *prs, double *ent, double *cs2, double *dedt,
                          double *dpderho, double *dpdrhoe, double *munu, int *keyerr, int *anyerr)
{
    const struct call call = {FROM_TEMPERATURE,
                              EXTENT_SHORT,
                              rho,
                              temp,
                              ye,
                              NULL,
                              {[DRIVER_E] = eps, [DRIVER_P] = prs, [DRIVER_S] = ent, SHORT}};
    run(&call, *n, keyerr, anyerr);
}

void nuc_eos_m_kt2_short_(const int *n, const double *rho, double *temp, const double *ye,
                          double *eps, double *prs, const double *ent, double *cs2, double *dedt,
                          double *dpderho, double *dpdrhoe, double *munu, const double *prec,
                          int *keyerr, int *anyerr)
{
    (void)prec;
    const struct call call = {FROM_ENTROPY,
                              EXTENT_SHORT,
                              rho,
                              temp,
                              ye,
                              ent,
                              {[DRIVER_T] = temp, [DRIVER_E] = eps, [DRIVER_P] = prs, SHORT}};
    run(&call, *n, keyerr, anyerr);
}

void nuc_eos_m_kt3_short_(const int *n, const double *rho, double *temp, const double *ye,
                          double *eps, const double *prs, double *ent, double *cs2, double *dedt,
                          double *dpderho, double *dpdrhoe, double *munu, const double *prec,
                          int *keyerr, int *anyerr)
{
    (void)prec;
    const struct call call = {FROM_PRESSURE,
                              EXTENT_SHORT,
                              rho,
                              temp,
                              ye,
                              prs,
                              {[DRIVER_T] = temp, [DRIVER_E] = eps, [DRIVER_S] = ent, SHORT}};
    run(&call, *n, keyerr, anyerr);
}

void nuc_eos_m_kt0_full_(const int *n, const double *rho, double *temp, const double *ye,
                         const double *eps, double *prs, double *ent, double *cs2, double *dedt,
                         double *dpderho, double *dpdrhoe, double *xa, double *xh, double *xn,
                         double *xp, double *abar, double *zbar, double *mue, double *mun,
                         double *mup, double *muhat, const double *prec, int *keyerr, int *anyerr)
{
    (void)prec;
    const struct call call = {
        FROM_ENERGY, EXTENT_FULL, rho, temp, ye, eps, {[DRIVER_T] = temp, FULL}};
    run(&call, *n, keyerr, anyerr);
}

void nuc_eos_m_kt1_full_(const int *n, const double *rho, const double *temp, const double *ye,
                         double *eps, double *prs, double *ent, double *cs2, double *dedt,
                         double *dpderho, double *dpdrhoe, double *xa, double *xh, double *xn,
                         double *xp, double *abar, double *zbar, double *mue, double *mun,
                         double *mup, double *muhat, int *keyerr, int *anyerr)
{
    const struct call call = {FROM_TEMPERATURE,        EXTENT_FULL, rho, temp, ye, NULL,
                              {[DRIVER_E] = eps, FULL}};
    run(&call, *n, keyerr, anyerr);
}
