#!/bin/sh
# Installs from the tarball or a git clone, removes the source, and uses what was installed.
# Needs cmake, gfortran, a C++ compiler, MPI, and a $PYTHON with venv, setuptools, wheel and NumPy.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
source=$work/source prefix=$work/prefix
unset MAKEFLAGS MFLAGS

if [ "$1" = clone ]; then
    git clone -q . "$source"
    package=git+file://$source
else
    make -s dist
    mkdir "$source"
    tar -xzf inveos-*.tar.gz -C "$source" --strip-components=1
    rm inveos-*.tar.gz
    package=$source
fi
cp examples/first.* tests/install/CMakeLists.txt tests/install/driver_host.f90 tests/mpi/mpi_memory.c "$work"
cd "$work"

make -s -C "$source" -j"$(nproc)" install PREFIX=/opt/inveos DESTDIR="$work/staged"
test -x staged/opt/inveos/bin/inveos
make -s -C "$source" uninstall PREFIX=/opt/inveos DESTDIR="$work/staged"
test -z "$(find staged ! -type d)"
make -s -C "$source" install PREFIX="$prefix"
"$PYTHON" -m venv --system-site-packages venv
venv/bin/pip install -q --no-build-isolation --no-index "$package"
rm -rf "$source"

for library in "-D $prefix/lib/libinveos.so" "-g $prefix/lib/libinveos.a"; do
    # shellcheck disable=SC2086 # an option and a path
    test -z "$(nm --defined-only $library | awk 'NF == 3 && $3 !~ /^inveos_/')"
done
grep -q 'add\\-leptons' "$prefix/share/man/man1/inveos.1"

export PATH="$prefix/bin:$PATH" PKG_CONFIG_PATH="$prefix/lib/pkgconfig"
inveos model gas -o table --T 1,40,12 --nb 1e-3,0.1,12 --Yq 0.2,0.4,3
inveos build -q table -o eos.h5
expected=$(echo 30 0.01 0.3 | inveos eval eos.h5 --given e,nb,Yq --print T |
    awk 'END { printf "T = %.6f MeV, ok", $1 }')

# shellcheck disable=SC2046 # pkg-config gives lists of flags
{
    cc first.c $(pkg-config --cflags --libs inveos) -o first_c
    c++ first.cpp $(pkg-config --cflags --libs inveos) -o first_cpp
    gfortran first.f90 $(pkg-config --cflags --libs inveos-fortran) -o first_fortran
    gfortran driver_host.f90 $(pkg-config --cflags --libs inveos-nuc-eos) -o driver_host
    mpicc mpi_memory.c $(pkg-config --cflags --libs inveos-mpi) -o mpi_memory
}
cmake -S . -B cmake -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
cmake --build cmake >/dev/null
for program in ./first_c ./first_cpp ./first_fortran cmake/first_inveos cmake/first_static \
    ./driver_host cmake/driver_host "venv/bin/python first.py"; do
    test "$($program)" = "$expected"
done
echo "Installed from the $1: $expected"
