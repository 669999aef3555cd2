/* The header for GPUs, run on the host: it must give the bits of the library's portable kernels. */
#include "tests/api/device_calls.h"
#include "tests/flow.h"
#include "tests/test.h"
#include "tests/trial.h"

enum { POINTS = 1500, ALIGNMENT = 64 };

static inveos_store *store_of_kind(int kind)
{
    struct table table = table_of(kind % 2 ? glued_gas : supernova_gas, small_mesh, 0);
    for (size_t node = 300; kind >= 2 && node < table_size(&table); node += 777)
        table.present[node] = 0;
    return store_from(&table, &(inveos_build_options){.scheme = schemes[kind % 2]},
                      &(inveos_open_options){.units = INVEOS_UNITS_GEOMETRIC, .outside = kind % 3});
}

/* Some points are outside the table, or have values that no state has. */
static struct device_point point_of(const inveos_store *store, uint64_t *seed, int k)
{
    struct device_point point = {.guess = k % 3 * random_scale(seed, 1e-2, 1e2)};
    inveos_state state;
    trial_point(store, seed, point.x);
    inveos_state_at(store, point.x[0], point.x[1], point.x[2], &state);
    const double factor = k % 5 == 0 ? random_scale(seed, 1e-3, 1e3) : 1;
    const inveos_primitives flow = {
        state.density, {0.5, -0.3}, .e = state.e * factor, .p = state.p, .Yq = state.Yq};
    point.B[2] = sqrt(fabs(state.p));
    inveos_conserved_from(&flow, point.B, NULL, &point.conserved);
    point.p = state.p * factor;
    point.e = state.e * factor;
    point.s = state.s * factor;
    point.x[k % 3] *= k % 7 == 0 ? random_scale(seed, 1e-2, 1e2) : 1;
    return point;
}

static void call_library(const inveos_store *store, struct device_point *at)
{
    const double T = at->x[0], rho = at->x[1], Yq = at->x[2];
    int *status = at->statuses;
    status[0] = inveos_state_at(store, T, rho, Yq, &at->state);
    status[1] = ask(store, "T,rho,Yq", at->x, NULL, "mu_b,mu_q,mu_l,mu_n,mu_p,mu_e", at->mu);
    status[2] = inveos_temperature_from_energy(store, at->e, rho, Yq, at->guess, &at->found[0]);
    status[3] = inveos_temperature_from_entropy(store, at->s, rho, Yq, at->guess, &at->found[1]);
    status[4] = ask(store, "p,rho,Yq", (double[]){at->p, rho, Yq}, &at->guess, "T", &at->found[2]);
    status[5] = inveos_density_from_pressure(store, at->p, T, Yq, 0, &at->found[3]);
    status[6] =
        inveos_recover(store, NULL, &at->conserved, at->B, NULL, at->guess, &at->primitives);
}

static bool are_same(const void *a, const void *b, size_t count)
{
    bool are = true;
    for (size_t k = 0; k < count; k++) {
        double x, y;
        memcpy(&x, (const char *)a + k * sizeof x, sizeof x);
        memcpy(&y, (const char *)b + k * sizeof y, sizeof y);
        are &= x == y || (isnan(x) && isnan(y));
    }
    return are;
}

/* The store is closed before its copy is used, and the copy is packed away from its place. */
START_TEST(a_device_gives_the_librarys_bits_and_statuses)
{
    static struct device_point got[POINTS], want[POINTS];
    setenv("INVEOS_KERNELS", "portable", 1);
    inveos_store *store = store_of_kind(_i);
    const size_t size = inveos_device_size(store);
    void *device = aligned_alloc(ALIGNMENT, size), *bytes = malloc(size);
    uint64_t seed = 1;
    int plain = 0;
    for (int k = 0; k < POINTS; k++) {
        got[k] = want[k] = point_of(store, &seed, k);
        call_library(store, &want[k]);
    }
    ck_assert_int_eq(inveos_device_pack(store, device, bytes, size - 1, NULL), INVEOS_BAD_ARGUMENT);
    ck_assert_int_eq(inveos_device_pack(store, device, bytes, size, NULL), INVEOS_OK);
    memcpy(device, bytes, size);
    memset(bytes, UINT8_MAX, size);
    free(bytes);
    inveos_close(store);
    device_calls_run(device, got, POINTS);
    for (int k = 0; k < POINTS; k++) {
        if (memcmp(got[k].statuses, want[k].statuses, sizeof got->statuses) != 0 ||
            !are_same(&got[k].state, &want[k].state, 10) || !are_same(got[k].mu, want[k].mu, 6) ||
            !are_same(got[k].found, want[k].found, 4) ||
            !are_same(&got[k].primitives, &want[k].primitives, 9))
            ck_abort_msg("point %d differs", k);
        plain += got[k].statuses[2] == INVEOS_OK && got[k].statuses[6] == INVEOS_OK;
    }
    ck_assert(plain > POINTS / 4 && plain < POINTS);
    ++*(char *)device; /* as if from another version */
    device_calls_run(device, got, 1);
    ck_assert(got->statuses[0] == INVEOS_BAD_ARGUMENT && isnan(got->state.p));
    free(device);
}
END_TEST

void add_device_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_device_gives_the_librarys_bits_and_statuses, 0, 6);
}
