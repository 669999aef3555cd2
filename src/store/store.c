/* Lays out, allocates and attaches the image. */
#include "store/store.h"

#include "support/memory.h"

#include "support/constants.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINE = 64 };

/* Columns that would take more than this are held in single precision. */
static const size_t most_bytes_in_doubles = 100000000;

static const char magic[sizeof((struct store_header *)0)->magic] = "inveos " INVEOS_VERSION;

/* Walks the image. With no block it only measures. */
struct layout {
    char *block;
    size_t size;
    struct store_array *arrays;
    int array_count;
};

static size_t round_up(size_t size, size_t unit)
{
    return (size + unit - 1) / unit * unit;
}

static void *reserve(struct layout *layout, size_t bytes)
{
    char *at = layout->block ? layout->block + layout->size : NULL;
    layout->size += round_up(bytes, LINE);
    return at;
}

static size_t padded_size(const int count[AXIS_COUNT])
{
    return round_up(spline_tensor_size(count) + spline_tensor_slack(count), LINE / sizeof(double));
}

/* An array of the first `rank` counts, the first of which varies fastest. A fourth stacks planes.
 */
static void *add_array(struct layout *layout, const char *group, const char *name, bool bytes,
                       int rank, const int *count)
{
    struct store_array *array = &layout->arrays[layout->array_count++];
    int padded[AXIS_COUNT] = {1, 1, 1};
    *array = (struct store_array){.bytes = bytes, .rank = rank};
    snprintf(array->name, sizeof array->name, "%s%s", group, name);
    for (int axis = 0; axis < rank; axis++) {
        padded[axis < AXIS_COUNT ? axis : AXIS_Y] *= count[axis];
        array->shape[rank - 1 - axis] = (size_t)count[axis];
    }
    array->data = reserve(layout, padded_size(padded) * (bytes ? 1 : sizeof(double)));
    return array->data;
}

static void lay_out_axes(struct layout *layout, const struct store_header *header,
                         struct store *store)
{
    static const char *const axes[AXIS_COUNT] = {"T", "density", "composition"};
    static const char *const bases[BASIS_COUNT] = {"knots/potential/", "knots/field/",
                                                   "knots/column/"};
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        store->nodes[axis] =
            add_array(layout, "nodes/", axes[axis], false, 1, &header->node_count[axis]);
        for (int basis = 0; basis < BASIS_COUNT; basis++) {
            if (basis == BASIS_POTENTIAL && header->scheme != INVEOS_SCHEME_POTENTIAL)
                continue;
            struct spline_knots *knots = &store->knots[basis][axis];
            knots->degree = header->degree[basis][axis];
            knots->count = store_coefficient_count(header, basis)[axis];
            knots->at = add_array(layout, bases[basis], axes[axis], false, 1,
                                  (int[]){knots->count + knots->degree + 1});
        }
    }
}

/* Everything that comes before the columns. */
static void lay_out(struct layout *layout, const struct store_header *header, struct store *store)
{
    const int *potential = header->potential_count, *fields = header->field_count,
              *count = header->node_count;
    const int nodes[COORDINATES] = {count[AXIS_T], count[AXIS_N], count[AXIS_Y],
                                    header->plane_count};
    int cells[COORDINATES] = {[AXIS_Z] = header->plane_count};
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        cells[axis] = nodes[axis] > 1 ? nodes[axis] - 1 : 1;
    *store = (struct store){.header = reserve(layout, sizeof *header),
                            .plane_count = header->plane_count};
    lay_out_axes(layout, header, store);
    store->nodes[AXIS_Z] = add_array(layout, "nodes/", "Z", false, 1, &nodes[AXIS_Z]);
    if (header->scheme == INVEOS_SCHEME_POTENTIAL) {
        const int T = potential[AXIS_T], n = potential[AXIS_N], Y = potential[AXIS_Y],
                  Z = nodes[AXIS_Z];
        store->hot = add_array(layout, "potential/", "hot", false, 2, (int[]){T, Z});
        store->cold = add_array(layout, "potential/", "cold", false, 3, (int[]){n, Y, Z});
        store->thermal = add_array(layout, "potential/", "thermal", false, 4, (int[]){T, n, Y, Z});
    }
    for (int field = 0; field < FIELD_COUNT; field++)
        if (header->field_map[field].used)
            store->field[field] =
                add_array(layout, "fields/", field_names[field], false, COORDINATES,
                          (int[]){fields[AXIS_T], fields[AXIS_N], fields[AXIS_Y], nodes[AXIS_Z]});
    store->flags = add_array(layout, "", "cell_flags", true, COORDINATES, cells);
    store->misfit = add_array(layout, "", "node_misfit", true, COORDINATES, nodes);
    store->turns = add_array(layout, "roots/", "turns", false, 4,
                             (int[]){sizeof(struct turn) / sizeof(double), cells[AXIS_N],
                                     cells[AXIS_Y], TURN_VARIABLES});
    store->folds = add_array(layout, "roots/", "folds", false, 4,
                             (int[]){sizeof(struct fold) / sizeof(double), cells[AXIS_N],
                                     cells[AXIS_Y], FOLD_VARIABLES});
    for (int k = 1; k <= 2; k++)
        layout->arrays[layout->array_count - k].first_format = 3;
    store->columns = reserve(layout, (size_t)header->column_count * sizeof *store->columns);
    store->column_data = reserve(layout, 0);
}

static size_t point_into(struct store *store, const struct store_header *header, void *block)
{
    struct store_array arrays[STORE_MAX_ARRAYS];
    struct layout layout = {.block = block, .arrays = arrays};
    lay_out(&layout, header, store);
    return layout.size;
}

int store_arrays(const struct store *store, struct store_array arrays[STORE_MAX_ARRAYS])
{
    struct store view;
    struct layout layout = {.block = (char *)store->header, .arrays = arrays};
    lay_out(&layout, store->header, &view);
    return layout.array_count;
}

static size_t column_bytes(const struct store_header *header, const struct store_column *columns)
{
    const size_t overhang =
        header->column_count ? sizeof(double[2][COLUMN_GROUP]) : 0; /* of a read */
    return columns_lay_out(columns, header->column_count, padded_size(header->node_count),
                           header->column_bytes, NULL, NULL) +
           overhang;
}

void store_lay_out_columns(const struct store *store, struct column_layout *layouts)
{
    const struct store_header *header = store->header;
    columns_lay_out(store->columns, header->column_count, padded_size(header->node_count),
                    header->column_bytes, store->column_data, layouts);
}

inveos_status store_create(struct store *store, const struct store_header *header,
                           const struct store_column *columns, inveos_error *error)
{
    const size_t size = point_into(store, header, NULL) + column_bytes(header, columns);
    struct store_header *block = allocate_large(size);
    if (!block)
        return FAIL_MEMORY(error);
    *block = *header;
    memcpy(block->magic, magic, sizeof magic);
    block->size = size;
    point_into(store, block, block);
    store->owned = true;
    for (int c = 0; c < header->column_count; c++)
        store->columns[c] = columns[c];
    return INVEOS_OK;
}

inveos_status store_grow_columns(struct store *store, const struct store_column *columns, int count,
                                 bool may_round, inveos_error *error)
{
    struct store grown;
    struct store_header header = *store->header;
    header.column_count = count;
    if (may_round && column_bytes(&header, columns) > most_bytes_in_doubles)
        header.column_bytes = sizeof(float);
    TRY(store_create(&grown, &header, columns, error));
    memcpy(grown.header + 1, store->header + 1, store->header->size - sizeof header);
    store_free(store);
    *store = grown;
    return INVEOS_OK;
}

inveos_status store_attach(struct store *store, const void *image, size_t size, inveos_error *error)
{
    const struct store_header *header = image;
    if ((uintptr_t)image % sizeof(double) != 0)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "the image is not aligned to 8 bytes");
    if (size < sizeof *header || memcmp(header->magic, magic, sizeof magic) != 0)
        return FAIL(error, INVEOS_BAD_FILE, "not an image from inveos " INVEOS_VERSION);
    TRY(store_check_header(header, "image", error));
    const size_t fixed = point_into(store, header, NULL);
    if (header->size > size || fixed > header->size)
        return FAIL(error, INVEOS_BAD_FILE, "image: it is cut short, at %zu bytes", size);
    point_into(store, header, (void *)image);
    if (header->size != fixed + column_bytes(header, store->columns))
        return FAIL(error, INVEOS_BAD_FILE, "image: its size does not match its contents");
    return store_check_contents(store, "image", error);
}

struct store store_plane(const struct store *store, int plane)
{
    struct store view = *store;
    int cells[AXIS_COUNT];
    store_cell_count(store, cells);
    view.owned = false;
    view.plane_count = 1;
    view.nodes[AXIS_Z] += plane;
    for (int field = 0; field < FIELD_COUNT; field++)
        if (view.field[field])
            view.field[field] += (size_t)plane * spline_tensor_size(store->header->field_count);
    if (store_is_potential(store)) {
        const int *count = store->header->potential_count;
        view.hot += (size_t)plane * (size_t)count[AXIS_T];
        view.cold += (size_t)plane * (size_t)count[AXIS_N] * (size_t)count[AXIS_Y];
        view.thermal += (size_t)plane * spline_tensor_size(count);
    }
    view.flags += (size_t)plane * spline_tensor_size(cells);
    view.misfit += (size_t)plane * spline_tensor_size(store->header->node_count);
    return view;
}

void store_free(struct store *store)
{
    if (store->owned)
        free(store->header);
    *store = (struct store){0};
}

size_t store_count_cells(const struct store *store, unsigned any, unsigned none)
{
    int cells[AXIS_COUNT];
    store_cell_count(store, cells);
    const unsigned excluded = none | (any == CELL_HOLE ? 0 : CELL_HOLE);
    size_t count = 0;
    for (size_t cell = 0, size = spline_tensor_size(cells) * (size_t)store->plane_count;
         cell < size; cell++)
        count += (store->flags[cell] & any) && !(store->flags[cell] & excluded);
    return count;
}

double store_rest_energy(const struct store *store)
{
    return store->header->units == INVEOS_UNITS_NUCLEAR ? store->header->baryon_mass
                                                        : LIGHT_SPEED2_CGS;
}
