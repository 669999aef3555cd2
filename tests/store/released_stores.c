/* Files of every released format open whole, and give what they gave when they were written. */
#include "tests/test.h"

static const struct {
    const char *path, *given, *wanted;
    double at[COORDINATES], values[6];
} stores[] = {
    {"data/format-1/potential.h5",
     "T,nb,Yq",
     "p,cs2,mu_l,Y_p,Aav_1,micro_10041",
     {3, 4e-5, 0.27},
     {0.0001696315394007, 0.00680950872914, 7.026387842687, 0.26999998488, 56, 0.75}},
    {"data/format-1/direct.h5",
     "T,nb,Yq",
     "p,cs2,mu_l,Y_p,Aav_1,micro_10041",
     {3, 4e-5, 0.27},
     {0.0001696332703856, 0.006810185562125, 7.026406462019, 0.26999998488, 56, 0.75}},
    {"data/format-1/stellar.h5",
     "T,rho,X,Z",
     "p,grad_ad,s,dcp_dp,e,rho",
     {2e6, 0.2, 0.63, 0.02},
     {5.034419111669e+13, 0.396831420796, 1615963373.296, 2.64333637544e-08, 3.941570430533e+14,
      0.2}},
    {"data/format-2/seam.h5",
     "T,nb,Yq",
     "p,e,s,cs2,mu_b,mu_l",
     {20, 1.5e-3, 0.305},
     {0.04649986713423, 64.51279969363, 8.512706055360, 0.04974059123830, 863.4237088815,
      4.579012638829}},
    {"data/format-2/stellar.h5",
     "T,rho,X,Z",
     "p,grad_ad,s,dcp_dp,e,rho",
     {2e6, 0.2, 0.63, 0.02},
     {5.034128754520e+13, 0.3968103311694, 1615733237.266, 2.570632205310e-08, 3.941543322743e+14,
      0.2}},
    {"data/format-2/direct.h5",
     "T,nb,Yq",
     "p,cs2,mu_l,e,s,cv",
     {3, 4e-5, 0.27},
     {1.696333455755e-04, 6.810180396346e-03, 7.026410762892, 7.889317741269, 7.848271686833,
      2.250725937116}},
    {"data/format-3/direct.h5",
     "T,rho",
     "p,e,dp_drho,cv,cs2,h",
     {2000, 1.1},
     {4.705147234989e+10, 3.110000564146e+10, 5.327304921759e+11, 1.499998810843e+07,
      5.327304921321e+11, 7.387407141409e+10}},
    {"data/format-3/ionised.h5",
     "T,rho,Abar,Zbar",
     "p,e,s,eta,dp_dAbar,gamma1",
     {1e+08, 1e+06, 12, 6},
     {2.675669802127e+22, 4.295907695398e+16, 1.109263956171e+08, 1.659690381989e+01,
      -3.448783367589e+21, 1.578638154485e+00}},
    {"data/format-3/stellar.h5",
     "T,rho,X,Z",
     "p,e,grad_ad,mu,lnfree_e,dp_dZ",
     {30000, 1e-06, 0.7, 0.013},
     {3.766655430707e+06, 1.606844968309e+13, 3.266954601825e-01, 6.668758420839e-01,
      -2.949968264987e-01, -8.064056551555e+05}},
};

START_TEST(a_released_store_opens_whole)
{
    inveos_open_options options = INVEOS_INIT(inveos_open_options);
    inveos_store *store;
    inveos_error error;
    double found[COUNT_OF(stores->values)];
    options.columns = "all";
    ck_assert_msg(inveos_open(project_path(stores[_i].path), &options, &store, &error) == INVEOS_OK,
                  "%s", error.message);
    if (_i % 2) { /* it also survives being saved in today's format */
        ck_assert_int_eq(inveos_save(store, "again.h5", NULL), INVEOS_OK);
        inveos_close(store);
        ck_assert_int_eq(inveos_open("again.h5", &options, &store, NULL), INVEOS_OK);
    }
    /* The Coulomb term has an unstable corner. */
    ck_assert(store_is_certified(&store->store) == !store->store.header->ions);
    ck_assert_int_eq(ask(store, stores[_i].given, stores[_i].at, NULL, stores[_i].wanted, found),
                     INVEOS_OK);
    for (size_t k = 0; k < COUNT_OF(found); k++)
        assert_close(found[k], stores[_i].values[k], 1e-9);
    inveos_close(store);
}
END_TEST

void add_released_stores_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_released_store_opens_whole, 0, COUNT_OF(stores));
}
