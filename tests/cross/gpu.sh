#!/bin/sh
# Compiles inveos_device.h to device code with each GPU compiler that is installed, and runs the
# example on the host through OpenMP and Kokkos. Debian has hipcc and libtrilinos-kokkos-dev.
set -eu
build=$(cd "$1" && pwd)
work=$build/gpu-check
flags="-std=c++17 -O2 -I. -Isrc -I$build"
library="-L$build -linveos -Xlinker -rpath -Xlinker $build"
mkdir -p "$work"
"$build/inveos" model gas -o "$work/table" --T 1,40,12 --nb 1e-3,0.1,12 --Yq 0.2,0.4,3
"$build/inveos" build -q "$work/table" -o "$work/eos.h5"

# shellcheck disable=SC2086 # lists of flags
{
    if command -v nvcc >/dev/null; then
        for source in tests/api/device_calls.c examples/gpu.cpp; do
            nvcc $flags -Werror all-warnings -x cu -arch=sm_80 -c $source -o "$work/cuda.o"
        done
        echo "CUDA: compiled for sm_80"
    else
        echo "Skipped: CUDA, since nvcc was not found."
    fi
    if command -v hipcc >/dev/null; then
        for source in tests/api/device_calls.c examples/gpu.cpp; do
            HIP_PLATFORM=amd hipcc $flags -x hip --offload-arch=gfx90a -c $source -o "$work/hip.o"
        done
        echo "HIP: compiled for gfx90a"
    else
        echo "Skipped: HIP, since hipcc was not found."
    fi
    c++ $flags -fopenmp examples/gpu.cpp $library -o "$work/openmp"
    printf 'OpenMP target: '
    "$work/openmp" "$work/eos.h5"
    if [ -e /usr/include/trilinos/Kokkos_Core.hpp ]; then
        c++ $flags -DWITH_KOKKOS -fopenmp -isystem /usr/include/trilinos examples/gpu.cpp $library \
            -ltrilinos_kokkoscore -o "$work/kokkos"
        printf 'Kokkos: '
        "$work/kokkos" "$work/eos.h5"
    else
        echo "Skipped: Kokkos, which was not found."
    fi
}
