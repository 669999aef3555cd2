#!/bin/sh
# Runs libFuzzer on each target in turn, and stops at the first finding, which is left in BUILD.
# FUZZ_TARGETS chooses targets, and FUZZ_LIMIT replaces the ten minutes that each gets.
set -eu
project=$PWD
cd "$1"
export LSAN_OPTIONS="suppressions=$project/.ci/leak-suppressions:print_suppressions=0"
export FUZZ_STORES="$project/data" OPENBLAS_NUM_THREADS=1
for target in ${FUZZ_TARGETS:-$(./fuzzer)}; do
    mkdir -p "$target/corpus"
    # shellcheck disable=SC2086 # the limit is a list of options
    if ! (cd "$target" && FUZZ_TARGET=$target ../fuzzer ${FUZZ_LIMIT:--max_total_time=600} \
        -timeout=60 -max_len=60000 -rss_limit_mb=3000 corpus >log 2>&1); then
        tail -n 60 "$target/log"
        exit 1
    fi
    echo "$target: $(grep '^Done' "$target/log")"
done
