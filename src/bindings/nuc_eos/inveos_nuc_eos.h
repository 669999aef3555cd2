/* The calls that the Einstein Toolkit's EOS_Omni makes of its nuclear driver, in geometric units.
 * The names have Fortran's linkage. docs/nuc-eos.md lists the values of keyerr. */
#ifndef INVEOS_NUC_EOS_H_INCLUDED
#define INVEOS_NUC_EOS_H_INCLUDED

#ifdef __cplusplus
extern "C" {
#endif

/* Takes a store or a table. If that cannot be read, it says why and ends the program. */
void nuc_eos_C_ReadTable(const char *path);

void nuc_eos_c_get_energy_shift_(double *energy_shift, double *tempmin, double *tempmax,
                                 double *yemin, double *yemax);

/* Each call takes *n points. kt0 finds temp from eps, kt2 from ent and kt3 from prs, with temp as
 * the guess. Roots are found to rounding, so prec has no effect. */
void nuc_eos_m_kt1_press_eps_(const int *n, const double *rho, const double *temp, const double *ye,
                              double *eps, double *prs, int *keyerr, int *anyerr);
void nuc_eos_m_kt0_press_(const int *n, const double *rho, double *temp, const double *ye,
                          const double *eps, double *prs, const double *prec, int *keyerr,
                          int *anyerr);
void nuc_eos_m_kt1_press_eps_cs2_(const int *n, const double *rho, const double *temp,
                                  const double *ye, double *eps, double *prs, double *cs2,
                                  int *keyerr, int *anyerr);
void nuc_eos_m_kt0_press_cs2_(const int *n, const double *rho, double *temp, const double *ye,
                              const double *eps, double *prs, double *cs2, const double *prec,
                              int *keyerr, int *anyerr);
void nuc_eos_m_kt0_dpdrhoe_dpderho_(const int *n, const double *rho, double *temp, const double *ye,
                                    const double *eps, double *dpdrhoe, double *dpderho,
                                    const double *prec, int *keyerr, int *anyerr);
void nuc_eos_m_kt0_short_(const int *n, const double *rho, double *temp, const double *ye,
                          const double *eps, double *prs, double *ent, double *cs2, double *dedt,
                          double *dpderho, double *dpdrhoe, double *munu, const double *prec,
                          int *keyerr, int *anyerr);
void nuc_eos_m_kt1_short_(const int *n, const double *rho, const double *temp, const double *ye,
                          double *eps, double *prs, double *ent, double *cs2, double *dedt,
                          double *dpderho, double *dpdrhoe, double *munu, int *keyerr, int *anyerr);
void nuc_eos_m_kt2_short_(const int *n, const double *rho, double *temp, const double *ye,
                          double *eps, double *prs, const double *ent, double *cs2, double *dedt,
                          double *dpderho, double *dpdrhoe, double *munu, const double *prec,
                          int *keyerr, int *anyerr);
void nuc_eos_m_kt3_short_(const int *n, const double *rho, double *temp, const double *ye,
                          double *eps, const double *prs, double *ent, double *cs2, double *dedt,
                          double *dpderho, double *dpdrhoe, double *munu, const double *prec,
                          int *keyerr, int *anyerr);
void nuc_eos_m_kt0_full_(const int *n, const double *rho, double *temp, const double *ye,
                         const double *eps, double *prs, double *ent, double *cs2, double *dedt,
                         double *dpderho, double *dpdrhoe, double *xa, double *xh, double *xn,
                         double *xp, double *abar, double *zbar, double *mue, double *mun,
                         double *mup, double *muhat, const double *prec, int *keyerr, int *anyerr);
void nuc_eos_m_kt1_full_(const int *n, const double *rho, const double *temp, const double *ye,
                         double *eps, double *prs, double *ent, double *cs2, double *dedt,
                         double *dpderho, double *dpdrhoe, double *xa, double *xh, double *xn,
                         double *xp, double *abar, double *zbar, double *mue, double *mun,
                         double *mup, double *muhat, int *keyerr, int *anyerr);

#ifdef __cplusplus
}
#endif

#endif
