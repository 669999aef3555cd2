# Writes the installed inveos_device.h: the source, with the engine's files in place of their
# includes. Each function that they define becomes static and gets INVEOS_DEVICE, and a host gets its
# own macros back at the end. Only those that ask for it are inlined: a GPU's compiler would
# otherwise copy the whole engine into every step of a search, and run for hours.
#
#   awk -f src/device/assemble.awk src/device/inveos_device.h

function name_of(line) {
    sub(/__attribute__\(\([a-z_]*\)\)/, "", line)
    if (line !~ /^[a-zA-Z][a-zA-Z0-9_ *]*[ *][a-z_0-9]+\(/ || line ~ /^(typedef|extern|using)/)
        return ""
    sub(/\(.*/, "", line)
    sub(/.*[ *]/, "", line)
    return line
}

function take(line, is_source,    words) {
    split(line, words, /[ "(]+/)
    if (line ~ /^#include "/) {
        if (words[2] != "inveos.h" && words[2] !~ /simd_(avx|neon|portable)/)
            take_file(words[2] ~ /^(spline|solvers)\// ? words[2] : "src/" words[2])
        return
    }
    if (line ~ /^#include </ && depth > 0)
        return
    if (words[1] == "#define" && words[2] !~ /^INVEOS_/ && !(words[2] in is_macro)) {
        is_macro[words[2]] = 1
        macros[++macro_count] = words[2]
    }
    if ((is_source || line ~ /^static /) && name_of(line) != "")
        is_defined[name_of(line)] = 1
    lines[++count] = line
}

function take_file(path,    line, status) {
    if (path in is_taken)
        return
    is_taken[path] = 1
    depth++
    while ((status = (getline line < path)) > 0)
        take(line, path ~ /\.c$/)
    if (status < 0) {
        print "cannot read " path > "/dev/stderr"
        failed = 1
    }
    depth--
}

{ take($0, 0) }

END {
    for (k = 1; k <= count; k++) {
        line = lines[k]
        for (m = 1; line ~ /^#define SPLINE_ON_DEVICE 1/ && m <= macro_count; m++)
            printf "#pragma push_macro(\"%s\")\n#undef %s\n", macros[m], macros[m]
        for (m = 1; k == count && m <= macro_count; m++)
            printf "#undef %s\n#pragma pop_macro(\"%s\")\n", macros[m], macros[m]
        if (line ~ /^(static inline|SPLINE_INLINE|SPLINE_OUTLINE) /)
            line = "INVEOS_DEVICE " line
        else if (name_of(line) in is_defined) {
            sub(/^static /, "", line)
            line = "INVEOS_DEVICE static __attribute__((noinline, unused)) " line
        }
        print line
    }
    exit failed
}
