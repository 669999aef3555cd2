#!/bin/sh
# Fails if a folder includes one that comes after it in the table of docs/architecture.md.
set -eu
# shellcheck disable=SC2016 # the backquotes are the table's
folders=$(sed -n 's/^| `\([a-z/]*\)\/` |.*/\1/p' docs/architecture.md)
earlier=inveos.h
for folder in $folders; do
    earlier="$earlier|${folder#src/}/"
    if grep -rnE --include='*.[ch]' '^#include "[a-z]+/' "$folder" | grep -vE "#include \"($earlier)"; then
        echo "These includes run against the order of the folders." >&2
        exit 1
    fi
done
for folder in src/*/; do
    echo "$folders" | grep -qx "${folder%/}" || { echo "$folder is not in the table." >&2; exit 1; }
done
