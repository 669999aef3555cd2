#!/bin/sh
# Cross-compiles for arm64, and runs the numerical suites under qemu. Needs Debian's qemu-user and
# gcc-aarch64-linux-gnu. The arm64 libraries are unpacked into the build folder, not installed.
set -eu
mkdir -p "$1"
build=$(cd "$1" && pwd)
root=$build/root
libraries=$root/usr/lib/aarch64-linux-gnu
suites="basis fitting inequalities nets roots fermi potential direct stability holes columns
        quantities inversion outside extension engine batches recovery device"

if [ ! -e "$root/unpacked" ]; then
    mkdir -p "$build/apt/lists/partial" "$build/apt/archives/partial"
    : > "$build/apt/status"
    for step in update "install -dy --no-install-recommends libhdf5-dev liblapacke-dev
            libopenblas-serial-dev libarchive-dev zlib1g-dev check libgomp1"; do
        # shellcheck disable=SC2086 # a command and its arguments
        apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Debug::NoLocking=1 \
            -o Dir::State="$build/apt" -o Dir::State::status="$build/apt/status" \
            -o Dir::Cache="$build/apt" $step
    done
    for package in "$build"/apt/archives/*.deb; do
        dpkg -x "$package" "$root"
    done
    # The packages' absolute links must lead to the unpacked files.
    find "$root" -type l -lname '/*' -exec sh -c 'ln -sfn "$1$(readlink "$2")" "$2"' sh "$root" {} \;
    touch "$root/unpacked"
fi

paths=$libraries:$libraries/hdf5/serial:$libraries/openblas-serial:$root/lib/aarch64-linux-gnu
make -j"$(nproc)" BUILD="$build" CC="aarch64-linux-gnu-gcc" LD=aarch64-linux-gnu-ld \
    OBJCOPY=aarch64-linux-gnu-objcopy AR=aarch64-linux-gnu-ar HAS_FORTRAN= HAS_MPI= WERROR=1 \
    HDF5_CFLAGS="-isystem $root/usr/include/hdf5/serial" HDF5_LIBS=-lhdf5 \
    CPPFLAGS="-idirafter $root/usr/include -idirafter $root/usr/include/aarch64-linux-gnu/openblas-serial" \
    CHECK_LIBS="-lcheck_pic -lsubunit" \
    LDFLAGS="-L$libraries/hdf5/serial -L$libraries/openblas-serial -L$libraries -Wl,--sysroot=$root,-rpath-link,$paths" \
    "$build/tests" "$build/libinveos.a"
for suite in $suites; do
    printf '%s: ' "$suite"
    CK_RUN_SUITE=$suite CK_TIMEOUT_MULTIPLIER=10 qemu-aarch64 -L "$root" -E LD_LIBRARY_PATH="$paths" \
        "$build/tests" > "$build/log" || { cat "$build/log"; exit 1; }
    tail -n 1 "$build/log"
done
