/* Copies an open store into one block for a device. */
#include "api/handle.h"
#include "device/copy.h"

#include <string.h>

enum { ALIGNMENT = 64, BLOCKS = EVALUATOR_ARRAYS + 1 };

/* The image and the evaluator's arrays, and where each goes in the copy. */
struct blocks {
    int count;
    struct array from[BLOCKS];
    size_t to[BLOCKS + 1];
    uintptr_t device;
};

static size_t aligned(size_t size)
{
    return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

static struct blocks blocks_of(const inveos_store *store)
{
    struct blocks blocks = {store->evaluator.array_count + 1,
                            {{store->store.header, store->store.header->size}},
                            {aligned(sizeof(struct device_copy))}};
    for (int k = 0; k < blocks.count; k++) {
        blocks.from[k] = k > 0 ? store->evaluator.arrays[k - 1] : blocks.from[0];
        blocks.to[k + 1] = blocks.to[k] + aligned(blocks.from[k].size);
    }
    return blocks;
}

static void point_at(void *pointer, uintptr_t address)
{
    memcpy(pointer, &address, sizeof address);
}

/* Moves `count` pointers. One that leads to none of the blocks becomes NULL. */
static void move(const struct blocks *blocks, void *pointers, size_t count)
{
    for (char *at = pointers; count-- > 0; at += sizeof(uintptr_t)) {
        uintptr_t address, moved = 0;
        memcpy(&address, at, sizeof address);
        for (int k = 0; k < blocks->count; k++)
            if (address - (uintptr_t)blocks->from[k].start < blocks->from[k].size)
                moved =
                    blocks->device + blocks->to[k] + (address - (uintptr_t)blocks->from[k].start);
        point_at(at, moved);
    }
}

/* A member that is a pointer, or an array of them. */
#define MOVE(member) move(blocks, (void *)&(member), sizeof(member) / sizeof(uintptr_t))

/* NOLINTBEGIN(bugprone-sizeof-expression): it is the pointers' size that is meant */
static void move_store(const struct blocks *blocks, const struct store *from, struct store *store)
{
    *store = (struct store){from->header, .plane_count = from->plane_count, .flags = from->flags,
                            .misfit = from->misfit};
    memcpy((void *)store->nodes, (const void *)from->nodes, sizeof store->nodes);
    MOVE(store->header);
    MOVE(store->nodes);
    MOVE(store->flags);
    MOVE(store->misfit);
}

/* A device has no columns, and no searches in several unknowns. */
static void move_evaluator(const struct blocks *blocks, struct evaluator *evaluator)
{
    point_at((void *)&evaluator->store, blocks->device + offsetof(struct device_copy, store));
    evaluator->kernels = NULL;
    evaluator->columns = NULL;
    evaluator->mass_fractions = NULL;
    evaluator->fold_cells = NULL;
    evaluator->start.values = NULL;
    memset(evaluator->arrays, 0, sizeof evaluator->arrays);
    MOVE(evaluator->cells);
    MOVE(evaluator->thermal.coefficients);
    MOVE(evaluator->cold.coefficients);
    MOVE(evaluator->hot);
    MOVE(evaluator->metal_cells);
    MOVE(evaluator->in_seam);
    MOVE(evaluator->is_steep);
    MOVE(evaluator->blended);
    MOVE(evaluator->variable_basis);
    MOVE(evaluator->field_basis);
    for (int field = 0; field < FIELD_COUNT; field++)
        MOVE(evaluator->field[field].coefficients);
    for (int task = 0; task < TASKS; task++) {
        MOVE(evaluator->inversion[task].lines);
        MOVE(evaluator->inversion[task].guide.keys);
    }
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        MOVE(evaluator->locator[axis].nodes);
}
/* NOLINTEND(bugprone-sizeof-expression) */

static void copy_calls(const struct calls *calls, uintptr_t device, struct device_copy *copy)
{
    copy->calls = *calls;
    for (size_t call = 0; call < PLAIN_CALLS; call++) {
        struct plan *plan = &copy->plans[call];
        if (!calls->plan[call])
            continue;
        *plan = *calls->plan[call];
        memcpy(copy->results[call], plan->results,
               (size_t)plan->result_count * sizeof *plan->results);
        point_at((void *)&copy->calls.plan[call],
                 device + (uintptr_t)((char *)plan - (char *)copy));
        point_at((void *)&plan->results,
                 device + (uintptr_t)((char *)copy->results[call] - (char *)copy));
        point_at((void *)&plan->evaluator, device + offsetof(struct device_copy, evaluator));
    }
}

size_t inveos_device_size(const inveos_store *store)
{
    if (!store)
        return 0;
    const struct blocks blocks = blocks_of(store);
    return blocks.to[blocks.count];
}

inveos_status inveos_device_pack(const inveos_store *store, const inveos_device *device,
                                 void *bytes, size_t size, inveos_error *error)
{
    if (!store || !device || !bytes)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "an argument of inveos_device_pack is NULL");
    struct blocks blocks = blocks_of(store);
    struct device_copy *copy = bytes;
    blocks.device = (uintptr_t)device;
    if (!store->calls.plan[PLAIN_STATE])
        return FAIL(error, INVEOS_BAD_ARGUMENT, "a device takes no store that needs Z or Zbar");
    if (size < blocks.to[blocks.count] || blocks.device % ALIGNMENT != 0 ||
        (uintptr_t)bytes % alignof(struct device_copy) != 0)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "the copy needs %zu bytes, aligned to %zu on the host and to %d on the device",
                    blocks.to[blocks.count], alignof(struct device_copy), ALIGNMENT);
    memset(bytes, 0, blocks.to[blocks.count]);
    for (int k = 0; k < blocks.count; k++)
        memcpy((char *)bytes + blocks.to[k], blocks.from[k].start, blocks.from[k].size);
    copy->layout = DEVICE_LAYOUT;
    copy->evaluator = store->evaluator;
    move_store(&blocks, &store->store, &copy->store);
    move_evaluator(&blocks, &copy->evaluator);
    copy_calls(&store->calls, blocks.device, copy);
    return INVEOS_OK;
}
