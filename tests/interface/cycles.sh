#!/bin/sh
# Fails if the includes run in a circle. A header and the source of the same name count as one file.
set -eu
grep -rE --include='*.[ch]' '^#include "' spline solvers src |
    sed -E 's/^(src\/)?([^.]*)\.[ch]:#include "([^.]*)\.h".*/\2 \3/' | tsort >/dev/null
