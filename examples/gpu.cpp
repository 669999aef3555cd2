// Finds the temperatures of many cells on a GPU, and compares them with the library's.
//
//   gpu eos.h5
//
// The same file compiles as CUDA, as HIP, with Kokkos if WITH_KOKKOS is defined, and otherwise as
// OpenMP target code. Without a GPU the last two run on the host.
#include <inveos_device.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>

struct Cell {
    double e, nb, Yq, T;
    int status;
};

INVEOS_DEVICE static inline void find_temperature(const inveos_device *eos, Cell &cell)
{
    cell.status =
        inveos_device_temperature_from_energy(eos, cell.e, cell.nb, cell.Yq, cell.T, &cell.T);
}

// Each model of programming allocates memory on the device, copies to it, and runs a loop there.
#if defined(WITH_KOKKOS)
#include <Kokkos_Core.hpp>

static void *allocate(size_t size)
{
    return Kokkos::kokkos_malloc(size);
}

static void release(void *memory)
{
    Kokkos::kokkos_free(memory);
}

static void copy(void *device, void *host, size_t size, bool to_device)
{
    const Kokkos::View<char *> there(static_cast<char *>(device), size);
    const Kokkos::View<char *, Kokkos::HostSpace> here(static_cast<char *>(host), size);
    to_device ? Kokkos::deep_copy(there, here) : Kokkos::deep_copy(here, there);
}

static void run(const inveos_device *eos, Cell *cells, int count)
{
    Kokkos::parallel_for(
        count, KOKKOS_LAMBDA(int k) { find_temperature(eos, cells[k]); });
}

#elif defined(__CUDACC__) || defined(__HIP__)
#ifdef __HIP__
#define GPU(name) hip##name
#else
#define GPU(name) cuda##name
#endif

static void require(GPU(Error_t) error)
{
    if (error != GPU(Success)) {
        std::fprintf(stderr, "%s\n", GPU(GetErrorString)(error));
        std::exit(EXIT_FAILURE);
    }
}

static void *allocate(size_t size)
{
    void *memory = nullptr;
    require(GPU(Malloc)(&memory, size));
    return memory;
}

static void release(void *memory)
{
    require(GPU(Free)(memory));
}

static void copy(void *device, void *host, size_t size, bool to_device)
{
    require(GPU(Memcpy)(to_device ? device : host, to_device ? host : device, size,
                        GPU(MemcpyDefault)));
}

__global__ void find_temperatures(const inveos_device *eos, Cell *cells, int count)
{
    const int k = blockIdx.x * blockDim.x + threadIdx.x;
    if (k < count)
        find_temperature(eos, cells[k]);
}

static void run(const inveos_device *eos, Cell *cells, int count)
{
#ifndef __HIP__
    require(cudaDeviceSetLimit(cudaLimitStackSize, 16384));
#endif
    /* clang-format off */
    find_temperatures<<<(count + 127) / 128, 128>>>(eos, cells, count);
    /* clang-format on */
    require(GPU(DeviceSynchronize)());
}

#else
#include <omp.h>

static void *allocate(size_t size)
{
    return omp_target_alloc(size, omp_get_default_device());
}

static void release(void *memory)
{
    omp_target_free(memory, omp_get_default_device());
}

static void copy(void *device, void *host, size_t size, bool to_device)
{
    const int there = omp_get_default_device(), here = omp_get_initial_device();
    to_device ? omp_target_memcpy(device, host, size, 0, 0, there, here)
              : omp_target_memcpy(host, device, size, 0, 0, here, there);
}

static void run(const inveos_device *eos, Cell *cells, int count)
{
#pragma omp target teams distribute parallel for is_device_ptr(eos, cells)
    for (int k = 0; k < count; k++)
        find_temperature(eos, cells[k]);
}
#endif

int main(int argc, char **argv)
{
#ifdef WITH_KOKKOS
    const Kokkos::ScopeGuard kokkos(argc, argv);
#endif
    inveos_store *store = nullptr;
    inveos_error error = {INVEOS_OK, "usage: gpu STORE"};
    if (argc != 2 || inveos_open(argv[1], nullptr, &store, &error) < 0)
        return std::fprintf(stderr, "%s\n", error.message), EXIT_FAILURE;

    // The copy is packed for the address that it will have, which is a multiple of 64.
    std::vector<char> bytes(inveos_device_size(store));
    char *const memory = static_cast<char *>(allocate(bytes.size() + 63)),
                *const start = memory + -reinterpret_cast<uintptr_t>(memory) % 64;
    const auto *eos = reinterpret_cast<const inveos_device *>(start);
    if (inveos_device_pack(store, eos, bytes.data(), bytes.size(), &error) < 0)
        return std::fprintf(stderr, "%s\n", error.message), EXIT_FAILURE;
    copy(start, bytes.data(), bytes.size(), true);

    const int count = 10000;
    std::vector<Cell> cells(count);
    double least = 0, most = 0;
    inveos_energy_range(store, 0.01, 0.3, &least, &most);
    for (int k = 0; k < count; k++)
        cells[k] = {least + (most - least) * (k + 0.5) / count, 0.01, 0.3, 0, 0};
    auto *on_device = static_cast<Cell *>(allocate(count * sizeof(Cell)));
    copy(on_device, cells.data(), count * sizeof(Cell), true);
    run(eos, on_device, count);
    copy(on_device, cells.data(), count * sizeof(Cell), false);

    int agreeing = 0;
    for (const Cell &cell : cells) {
        double T;
        const int status = inveos_temperature_from_energy(store, cell.e, cell.nb, cell.Yq, 0, &T);
        agreeing += status == cell.status && std::fabs(cell.T - T) < 1e-12 * T;
    }
    std::printf("%d of %d cells agree with the library\n", agreeing, count);
    release(on_device);
    release(memory);
    inveos_close(store);
    return agreeing == count ? EXIT_SUCCESS : EXIT_FAILURE;
}
