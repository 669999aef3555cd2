/* Runs routes, at one point or along a batch. Like kernels.c, this is compiled once for each
 * instruction set. */
#include "thermo/route_root.h"
#include "thermo/solve.h"

/* Asks the cache for the same place of a caller's array two blocks on, which may be past its end.
 */
SPLINE_INLINE void fetch_later(const double *values)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    __builtin_prefetch((const void *)((uintptr_t)values + 2 * sizeof(double) * BLOCK_POINTS));
}

/* Converts the inputs, and finds the cells of those that are coordinates. */
SPLINE_INLINE void approach(const struct route *route, struct kind kind, struct block *block)
{
    const struct evaluator *evaluator = route->evaluator;
    const struct store_header *header = evaluator->store->header;
    const int unknown = unknown_axis(kind.task);
    block->strays = 0;
    SPLINE_UNROLL
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        for (int k = 0; k < block_count(kind, block); k += PACK_POINTS) {
            const pack input = block_get(kind, block->input[axis] + k);
            const pack x = axis == unknown
                               ? (input - route->axis[axis].offset) * route->axis[axis].factor
                               : pack_clamp(input * route->axis[axis].factor, evaluator->low[axis],
                                            evaluator->high[axis]);
            block_require(block, k,
                          pack_within(input, route->axis[axis].low, route->axis[axis].high));
            block_put(kind, block->x[axis] + k, x);
            if (!kind.potential)
                block_put(kind, block->mapped[axis] + k,
                          map_pack(axis == unknown ? &header->field_map[level_field(kind.task)]
                                                   : &header->axis_map[axis],
                                   x, block, k));
        }
    SPLINE_UNROLL
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        for (int k = 0; axis != unknown && k < block_count(kind, block); k += PACK_POINTS)
            block_locate(evaluator, kind, block, axis, k);
}

SPLINE_INLINE void solve(const struct route *route, struct kind kind, struct block *block)
{
    const struct evaluator *evaluator = route->evaluator;
    const int axis = unknown_axis(kind.task);
    const struct map *map = &evaluator->store->header->axis_map[axis];
    find_roots(route, kind, block);
    for (int k = 0; k < block_count(kind, block); k += PACK_POINTS) {
        pack x = block_get(kind, block_places(kind, block, axis) + k);
        if (!kind.potential && map->logarithmic) {
            block_require(block, k, pack_within(x, -700, 700));
            x = pack_exp(x) - map->shift;
        }
        block_put(kind, block->x[axis] + k,
                  pack_clamp(x, evaluator->low[axis], evaluator->high[axis]));
    }
    for (int k = 0; route->fields && k < block_count(kind, block); k += PACK_POINTS)
        block_locate(evaluator, kind, block, axis, k);
}

/* A flagged cell needs a status, and an unproved line a search for every root. */
SPLINE_INLINE void heed_flags(const struct evaluator *evaluator, struct kind kind,
                              struct block *block)
{
    const int axis = unknown_axis(kind.task);
    for (int k = 0; k < block_count(kind, block); k++) {
        const int cell[] = {block->cell[0][k], block->cell[1][k], block->cell[2][k]};
        unsigned flags =
            evaluator->store->flags[spline_offset(evaluator->cell_count, cell)] & evaluator->flags;
        if (axis == AXIS_N && cell[AXIS_N] > 0) /* the root may be at a plateau's end */
            flags |= evaluator->store->flags[spline_offset(
                         evaluator->cell_count, (int[]){cell[0], cell[1] - 1, cell[2]})] &
                     CELL_PLATEAU;
        if (axis >= 0)
            flags |= evaluator_line(evaluator, axis, cell)->flags &
                     (axis == AXIS_T ? CELL_UNPROVED_T : CELL_UNPROVED_N);
        block->strays |= (uint64_t)(flags != 0) << k;
    }
}

SPLINE_INLINE void contract_states(const struct route *route, struct kind kind, struct block *block)
{
    struct visits visits;
    visits.count = block_count(kind, block);
    visits.points = NULL;
    kind.task = ROUTE_FORWARD;
    plan_visits(route->evaluator, kind, route->fields, block, &visits);
    block_set_bases(route->evaluator, kind, block, -1);
    contract(route->evaluator, kind, route->fields, block, &visits);
}

/* Points stray where a wanted value is not finite or needs a caveat. */
SPLINE_INLINE void fill_slots(const struct route *route, struct kind kind, struct block *block,
                              int first, pack slots[ROUTE_SLOTS])
{
    const pack T = block_get(kind, block->x[AXIS_T] + first),
               n = block_get(kind, block->x[AXIS_N] + first), volume = 1 / n;
    const struct states s =
        kind.potential ? potential_states(kind, block, first, T, n)
                       : direct_states(route->evaluator, route->fields, kind, block, first, T, n);
    pack_test sound = s.sound;
    slots[SLOT_P] = s.p;
    slots[SLOT_E] = s.e;
    slots[SLOT_S] = s.s;
    slots[SLOT_H] = pack_fma(s.p, volume, s.e);
    slots[SLOT_CV] = s.cv;
    if (route->slots & (1U << SLOT_CS2 | 1U << SLOT_STIFFNESS | 1U << SLOT_GAMMA1)) {
        const pack heat = pack_choose(pack_at_most(T, pack_splat(0)), pack_splat(1), s.cv),
                   tension = s.p_T * volume;
        slots[SLOT_STIFFNESS] = pack_fma(T * tension, tension / heat, s.p_n);
        slots[SLOT_CS2] =
            slots[SLOT_STIFFNESS] * (1 / (route->evaluator->rest_energy + slots[SLOT_H]));
        sound &= pack_at_most(pack_abs(slots[SLOT_CS2]),
                              pack_splat(route->slots >> SLOT_CS2 & 1 ? 1 : DBL_MAX));
        if (route->slots >> SLOT_GAMMA1 & 1) {
            slots[SLOT_GAMMA1] = n * slots[SLOT_STIFFNESS] / s.p;
            sound &= pack_at_most(pack_abs(slots[SLOT_GAMMA1]), pack_splat(DBL_MAX));
        }
    }
    if (route->slots & (1U << SLOT_DP_DE | 1U << SLOT_DP_DN_E)) {
        slots[SLOT_DP_DE] = s.p_T / s.e_T;
        slots[SLOT_DP_DN_E] = pack_fma(-slots[SLOT_DP_DE], s.e_n, s.p_n);
        sound &= pack_at_most(pack_abs(slots[SLOT_DP_DN_E]), pack_splat(DBL_MAX));
    }
    block_require(block, first,
                  sound & pack_at_most(pack_abs(slots[SLOT_H] + s.s + s.cv), pack_splat(DBL_MAX)));
}

/* Writes every point's results, the strays' too: to `results` for a lone one, else to the arrays.
 */
SPLINE_INLINE void deliver(const struct route *route, struct kind kind, struct block *block,
                           double *results, const inveos_output *arrays, ptrdiff_t start)
{
    for (int first = 0; first < block_count(kind, block); first += PACK_POINTS) {
        pack slots[ROUTE_SLOTS];
        SPLINE_UNROLL
        for (int axis = 0; axis < AXIS_COUNT; axis++) {
            slots[SLOT_INPUT + axis] = block_get(kind, block->input[axis] + first);
            slots[SLOT_COORDINATE + axis] = block_get(kind, block->x[axis] + first);
        }
        if (route->fields)
            fill_slots(route, kind, block, first, slots);
        for (int r = 0; r < route->result_count; r++) {
            const pack value =
                slots[route->results[r].slot] * route->results[r].factor + route->results[r].offset;
            if (kind.lone)
                results[r] = value[0];
            else if (arrays[r].stride == 1 && first + PACK_POINTS <= block->count) {
                pack_store(arrays[r].values + start + first, value);
                fetch_later(arrays[r].values + start + first);
            } else
                for (int k = 0; k < PACK_POINTS && first + k < block->count; k++)
                    arrays[r].values[(start + first + k) * arrays[r].stride] = value[k];
        }
    }
}

SPLINE_INLINE void travel(const struct route *route, struct kind kind, struct block *block)
{
    approach(route, kind, block);
    if (kind.task != ROUTE_FORWARD)
        solve(route, kind, block);
    if (route->evaluator->flags)
        heed_flags(route->evaluator, kind, block);
}

/* The block has a copy of the inputs, which the results may have overwritten. */
static inveos_status detour(const struct route *route, const double input[AXIS_COUNT], double guess,
                            double *results)
{
    double given[AXIS_COUNT] = {0};
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        given[route->axis[axis].input] = input[axis];
    return route->detour(route->query, given, &guess, results);
}

SPLINE_INLINE inveos_status run_point(const struct route *route, struct kind kind,
                                      const double *given, const double *guess, double *results)
{
    struct block block;
    SPLINE_UNROLL
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        block.input[axis][0] = given[route->axis[axis].input];
    block.guess[0] = kind.task != ROUTE_FORWARD && guess ? *guess : 0;
    travel(route, kind, &block);
    if (route->fields)
        contract_states(route, kind, &block);
    deliver(route, kind, &block, results, NULL, 0);
    return block.strays & 1
               ? detour(route, (double[]){block.input[0][0], block.input[1][0], block.input[2][0]},
                        block.guess[0], results)
               : INVEOS_OK;
}

static inline void take_input(const inveos_input *input, ptrdiff_t start, int count, double *to)
{
    const double *from = input->values + start * input->stride;
    int k = 0;
    for (; input->stride == 1 && k + PACK_POINTS <= count; k += PACK_POINTS) {
        pack_store(to + k, pack_load(from + k));
        fetch_later(from + k);
    }
    for (; k < count || k % PACK_POINTS != 0; k++)
        to[k] = from[(k < count ? k : count - 1) * input->stride];
}

static inveos_status take_detours(const struct route *route, const struct block *block,
                                  const struct batch *batch, ptrdiff_t start)
{
    inveos_status overall = INVEOS_OK;
    if (batch->statuses)
        memset(batch->statuses + start, INVEOS_OK, (size_t)block->count * sizeof *batch->statuses);
    for (uint64_t left = block->strays & UINT64_MAX >> (64 - block->count); left;
         left &= left - 1) {
        const int k = __builtin_ctzll(left);
        double results[ROUTE_RESULTS];
        const inveos_status status =
            detour(route, (double[]){block->input[0][k], block->input[1][k], block->input[2][k]},
                   block->guess[k], results);
        for (int r = 0; r < route->result_count; r++)
            batch->results[r].values[(start + k) * batch->results[r].stride] = results[r];
        if (batch->statuses)
            batch->statuses[start + k] = status;
        overall = status_join(overall, status);
    }
    return overall;
}

/* The end of a batch's route is the same for every task. */
#define DEFINE_ARRIVAL(name, potential)                                                            \
    static __attribute__((noinline)) void name(const struct route *route, struct block *block,     \
                                               const struct batch *batch, ptrdiff_t start)         \
    {                                                                                              \
        const struct kind kind = {potential, ROUTE_FORWARD, false};                                \
        if (route->fields)                                                                         \
            contract_states(route, kind, block);                                                   \
        deliver(route, kind, block, NULL, batch->results, start);                                  \
    }
DEFINE_ARRIVAL(direct_arrival, false)
DEFINE_ARRIVAL(potential_arrival, true)

SPLINE_INLINE inveos_status run_batch(const struct route *route, struct kind kind,
                                      const struct batch *batch, ptrdiff_t begin, ptrdiff_t end)
{
    const inveos_input no_guess = {&(double){0}, 0};
    struct block block;
    inveos_status overall = INVEOS_OK;
    for (ptrdiff_t start = begin; start < end; start += BLOCK_POINTS) {
        block.count = end - start < BLOCK_POINTS ? (int)(end - start) : BLOCK_POINTS;
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            take_input(&batch->given[route->axis[axis].input], start, block.count,
                       block.input[axis]);
        if (kind.task != ROUTE_FORWARD && batch->guess)
            take_input(batch->guess, start, block.count, block.guess);
        else if (start == begin)
            take_input(&no_guess, 0, block.count, block.guess);
        travel(route, kind, &block);
        (kind.potential ? potential_arrival : direct_arrival)(route, &block, batch, start);
        overall = status_join(overall, take_detours(route, &block, batch, start));
    }
    return overall;
}

static void measure_guide(const struct evaluator *evaluator, const double x[AXIS_COUNT],
                          int32_t *keys)
{
    const struct kind kind = {evaluator->potential, ROUTE_FROM_ENERGY, true};
    struct block block;
    struct visits visits = {1};
    const double *sums = block.sums[0];
    for (int axis = AXIS_N; axis < AXIS_COUNT; axis++) {
        block.x[axis][0] = x[axis];
        block.mapped[axis][0] = map_forward(&evaluator->store->header->axis_map[axis], x[axis]);
        block_locate(evaluator, kind, &block, axis, 0);
    }
    block_set_bases(evaluator, kind, &block, AXIS_T);
    for (int k = 0; k < evaluator->guide.length; k++) {
        block.cell[AXIS_T][0] = k;
        const struct spline_cell *piece = block_cell(evaluator, kind, &block, AXIS_T, 0);
        block.first[AXIS_T][0] = piece->first;
        plan_visits(evaluator, kind, 0, &block, &visits);
        contract(evaluator, kind, 0, &block, &visits);
        keys[k] = block_key(
            evaluator, kind, &block, 0,
            kind.potential ? (sums[0] - piece->origin * piece->inverse_width * sums[1]) / x[AXIS_N]
                           : sums[0]);
    }
}

#define DEFINE_RUNNER(name, potential, task)                                                       \
    static inveos_status name##_point(const struct route *route, const double *given,              \
                                      const double *guess, double *results)                        \
    {                                                                                              \
        return run_point(route, (struct kind){potential, task, true}, given, guess, results);      \
    }                                                                                              \
    static inveos_status name##_batch(const struct route *route, const struct batch *batch,        \
                                      ptrdiff_t begin, ptrdiff_t end)                              \
    {                                                                                              \
        return run_batch(route, (struct kind){potential, task, false}, batch, begin, end);         \
    }
#define LIST_RUNNER(name, potential, task) [potential][task] = {name##_point, name##_batch},
#define RUNNERS(X)                                                                                 \
    X(direct_forward, false, ROUTE_FORWARD)                                                        \
    X(direct_from_energy, false, ROUTE_FROM_ENERGY)                                                \
    X(direct_from_entropy, false, ROUTE_FROM_ENTROPY)                                              \
    X(direct_from_pressure, false, ROUTE_FROM_PRESSURE)                                            \
    X(potential_forward, true, ROUTE_FORWARD)                                                      \
    X(potential_from_energy, true, ROUTE_FROM_ENERGY)                                              \
    X(potential_from_entropy, true, ROUTE_FROM_ENTROPY)                                            \
    X(potential_from_pressure, true, ROUTE_FROM_PRESSURE)

RUNNERS(DEFINE_RUNNER)

const struct routes OF_THIS_SET(routes_) = {{RUNNERS(LIST_RUNNER)}, measure_guide};
