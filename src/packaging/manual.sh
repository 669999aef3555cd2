#!/bin/sh
# Writes the man page from the help of the command whose path is given.
set -eu
inveos=$1

verbatim() {
    echo .nf
    sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/^[.']/\\\\\\&&/"
    echo .fi
}

cat <<END
.TH INVEOS 1 "" "$("$inveos" --version)"
.SH NAME
inveos \\- smooth, consistent and stable equations of state from tables
.SH DESCRIPTION
END
"$inveos" --help | verbatim
for command in $("$inveos" --help | sed -n 's/^  \([a-z]*\) .*/\1/p'); do
    echo ".SH \"INVEOS $(echo "$command" | tr '[:lower:]' '[:upper:]')\""
    "$inveos" "$command" --help | verbatim
done
cat <<END
.SH ENVIRONMENT
.TP
.B OMP_NUM_THREADS
The number of threads, unless \\-\\-threads gives it.
.TP
.B INVEOS_KERNELS
portable, avx2 or avx512, in place of the fastest that the processor runs.
END
