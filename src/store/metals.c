#include "store/metals.h"

#include "spline/interpolate.h"
#include "store/schemes.h"
#include "support/size_limits.h"

#include <stdlib.h>
#include <string.h>

enum { GREATEST_DEGREE = 3 };

struct piece {
    int first, count; /* of its planes */
    struct spline_knots knots;
    double at[LIMIT_PLANES + GREATEST_DEGREE + 1];
};

/* Sets the piece that starts at this plane. Returns whether there is one. */
static bool piece_from(const struct store *store, int first, struct piece *piece)
{
    const int parted = store->header->break_in_Z,
              end = first < parted ? parted + 1 : store->plane_count,
              most = store->header->is_smooth_in_Z ? GREATEST_DEGREE : 1;
    piece->first = first;
    piece->count = end - first;
    piece->knots = (struct spline_knots){piece->count > most ? most : piece->count - 1,
                                         piece->count, piece->at};
    if (piece->count > 1)
        spline_knots_not_a_knot(&piece->knots, store->nodes[AXIS_Z] + first);
    return piece->count > 1;
}

bool metal_cells_fill(const struct store *store, struct metal_cell *cells)
{
    struct piece piece;
    for (int first = 0; piece_from(store, first, &piece); first += piece.count - 1) {
        struct spline_cell *own =
            spline_cells_create(&piece.knots, store->nodes[AXIS_Z] + first, piece.count);
        if (!own)
            return false;
        for (int k = 0; k + 1 < piece.count; k++, cells += 2) {
            own[k].first += first;
            cells[0] = cells[1] = (struct metal_cell){own[k], piece.knots.degree + 1};
            spline_cell_apply((struct spline_operator){.slope = 1}, &cells[1].basis);
        }
        free(own);
    }
    return true;
}

static enum spline_result interpolate_planes(const struct store *store, const struct piece *piece)
{
    const struct store first = store_plane(store, piece->first),
                       second = store_plane(store, piece->first + 1);
    double *arrays[2][FIELD_COUNT + 3] = {{first.hot, first.cold, first.thermal},
                                          {second.hot, second.cold, second.thermal}};
    enum spline_result result = SPLINE_OK;
    memcpy(arrays[0] + 3, first.field, sizeof first.field);
    memcpy(arrays[1] + 3, second.field, sizeof second.field);
    for (size_t k = 0; k < COUNT_OF(arrays[0]) && result == SPLINE_OK; k++)
        if (arrays[0][k])
            result = spline_interpolate(
                &piece->knots, first.nodes[AXIS_Z],
                (int[]){(int)(arrays[1][k] - arrays[0][k]), 1, piece->count}, AXIS_Y, arrays[0][k]);
    return result;
}

/* A plane of coefficients must be stable wherever an inner plane of its piece has values. */
static void widen_cover(const struct store *store, const struct store *before,
                        const struct piece *piece, size_t cells)
{
    for (int plane = piece->first; plane < piece->first + piece->count; plane++)
        for (int inner = piece->first + 1; inner < piece->first + piece->count - 1; inner++)
            for (size_t cell = 0; cell < cells; cell++)
                store->flags[(size_t)plane * cells + cell] &=
                    before->flags[(size_t)inner * cells + cell] | ~CELL_HOLE;
}

/* Returns whether every cell is proved that was before. The holes are then those of the table. */
static bool keeps_proof(const struct store *store, const struct store *before, size_t cells)
{
    const size_t all = cells * (size_t)store->plane_count;
    bool keeps = true;
    for (size_t cell = 0; cell < all; cell++) {
        keeps &= (store->flags[cell] & CELL_HOLE) || !(store->flags[cell] & CELL_UNPROVED);
        store->flags[cell] |= before->flags[cell] & CELL_HOLE;
    }
    return keeps;
}

inveos_status metals_smooth(const struct fit *fit, struct store *store)
{
    struct store smooth;
    struct piece piece;
    int count[AXIS_COUNT];
    if (store->plane_count < 3 || !store_is_certified(store))
        return INVEOS_OK;
    TRY(store_create(&smooth, store->header, NULL, fit->error));
    memcpy(smooth.header, store->header, store->header->size);
    smooth.header->is_smooth_in_Z = true;
    store_cell_count(store, count);
    const size_t cells = spline_tensor_size(count);
    inveos_status status = INVEOS_OK;
    for (int first = 0; status >= 0 && piece_from(&smooth, first, &piece);
         first += piece.count - 1) {
        status = fit_status(fit, interpolate_planes(&smooth, &piece));
        widen_cover(&smooth, store, &piece, cells);
    }
    for (size_t cell = 0; cell < cells * (size_t)store->plane_count; cell++)
        smooth.flags[cell] &= (uint8_t)~CELL_UNPROVED;
    if (status >= 0)
        status = stabilise_store(fit, &smooth);
    if (status >= 0 && keeps_proof(&smooth, store, cells))
        memcpy(store->header, smooth.header, store->header->size);
    else if (status != INVEOS_NO_MEMORY)
        listener_note(fit->listener,
                      "the store is linear in Z, since a smooth spline could not be proved stable");
    store_free(&smooth);
    return status == INVEOS_NO_MEMORY ? status : INVEOS_OK;
}
