#!/bin/sh
# Runs the commands of the tutorial on the file `download`, with this build for an installation.
set -eu
blocks() {
    awk -v fence="\`\`\`$1" '/^```/ { inside = $0 == fence; next } inside' "$PROJECT/docs/tutorial.md"
}
curl() {
    cp download "${2##*/}"
}
cc() {
    command $INVEOS_CC "$@"
}
mkdir packages
cat > packages/inveos.pc <<END
Name: inveos
Description: this build
Version: 0
Cflags: -I$PROJECT/src
Libs: -L$INVEOS_BUILD -Wl,-rpath,$INVEOS_BUILD -linveos
END
export PATH="$INVEOS_BUILD:$PATH" PKG_CONFIG_PATH="$PWD/packages"
blocks c > host.c
blocks sh > commands
. ./commands
