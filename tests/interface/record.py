"""Checks that the public interface only grows.

    record.py BUILD [--add]

released.txt has a line for each fact that programs rely on. Every line must still hold, and every
new fact must be there: --add appends those. The layouts are those of 64-bit Linux. Needs clang.
"""

import ctypes
import inspect
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import inveos
from inveos import _library, plot

RECORD = Path(__file__).with_name("released.txt")
SOURCE = Path(__file__).parents[2] / "src"
HEADER = SOURCE / "inveos.h"


def output_of(*command):
    return subprocess.run([*map(str, command)], check=True, text=True, capture_output=True).stdout


def header_facts():
    tree = json.loads(output_of("clang", "-fsyntax-only", "-Xclang", "-ast-dump=json", HEADER))
    lines = []
    for node in tree["inner"]:
        name, members = node.get("name", ""), node.get("inner", [])
        if node["kind"] == "FunctionDecl":
            yield f"function {name} {node['type']['qualType']}"
        elif node["kind"] == "EnumDecl":
            lines += [f'"constant {m["name"]} %d\\n", {m["name"]}' for m in members]
        elif node["kind"] == "RecordDecl" and name.startswith("inveos_") and members:
            lines.append(f'"size {name} %zu\\n", sizeof({name})')
            lines += [f'"field {name}.{m["name"]} %zu {m["type"]["qualType"]}\\n", '
                      f'offsetof({name}, {m["name"]})' for m in members]
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "facts.c")
        program.write_text(f'#include "{HEADER}"\n#include <stdio.h>\nint main(void) {{'
                           + "".join(f"printf({line});" for line in lines) + "}")
        output_of("clang", program, "-o", program.with_suffix(""))
        yield from output_of(program.with_suffix("")).splitlines()
    for symbol, word in re.findall(r'X\((INVEOS_\w+), +-?\d+, "(\w+)"', HEADER.read_text()):
        yield f"word {symbol} {word}"


def symbol_facts(build):
    for options in (("-D", build / "libinveos.so"), ("-g", build / "libinveos_mpi.a"),
                    ("-g", build / "libinveos_nuc_eos.a")):
        for name in re.findall(r" [A-Z] (\w+)", output_of("nm", "--defined-only", *options)):
            if "inveos_driver" not in name:  # what the two drivers share is not public
                yield f"symbol {name}"
    declarations = (SOURCE / "bindings/mpi/inveos_mpi.h").read_text()
    for declaration in re.findall(r"INVEOS_API ([^;]*);", declarations):
        yield "mpi " + " ".join(declaration.split())
    declarations = (SOURCE / "device/inveos_device.h").read_text()
    for declaration in re.findall(r"inveos_status inveos_device_[^)]*\)", declarations):
        yield "device " + " ".join(declaration.split())


def command_facts(build):
    for command in re.findall(r"^  (\w+)  ", output_of(build / "inveos", "--help"), re.M):
        usage = output_of(build / "inveos", command, "--help")
        for short, long, value in re.findall(r"^  (-\w|  ). (--[\w-]+) ?(\S*)", usage, re.M):
            yield from (f"flag {command} {flag}" for flag in (short.strip(), long) if flag)
            yield from (f"choice {command} {long} {word}" for word in value.split("|")
                        if "|" in value)


def fortran_facts():
    for path in sorted(SOURCE.glob("bindings/*.f90")):
        text = re.sub(r"&\s*", "", path.read_text())
        for name, arguments in re.findall(
                r"(?:function|subroutine) ((?:inveos_(?!c_)|etat)\w*)\((.*?)\)", text):
            yield from (f"fortran {name} {k} {argument.strip()}"
                        for k, argument in enumerate(arguments.split(",")))


def python_facts(prefix, members):
    for name, member in members:
        if name.startswith("_") and name != "__init__" or not (
                inspect.isfunction(member) or inspect.isclass(member)):
            continue
        if not member.__module__.startswith("inveos"):
            continue
        yield f"python {prefix}{name}"
        if inspect.isclass(member):
            yield from python_facts(f"{prefix}{name}.", vars(member).items())
            continue
        for k, argument in enumerate(inspect.signature(member).parameters.values()):
            place = k if argument.kind == argument.POSITIONAL_OR_KEYWORD else "keyword"
            default = "" if argument.default is argument.empty else f"={argument.default!r}"
            yield f"python {prefix}{name} {place} {argument.name}{default}"


def python_mismatches(facts):
    """The package repeats the header's structs and statuses."""
    for name in ("BuildOptions", "OpenOptions", "CheckOptions", "TovOptions", "Info", "Range",
                 "Function", "RecoveryOptions", "JoinOptions"):
        own, struct = getattr(_library, name), "inveos" + re.sub("([A-Z])", r"_\1", name).lower()
        wanted = [f"size {struct} {ctypes.sizeof(own)} "]
        wanted += [f"field {struct}.{field.rstrip('_')} {getattr(own, field).offset} "
                   for field, _ in own._fields_]
        yield from (f"only Python has: {start}" for start in wanted
                    if not any((fact + " ").startswith(start) for fact in facts))
    yield from (f"only Python has: {status!r}" for status in inveos.Status
                if f"constant INVEOS_{status.name} {status.value}" not in facts)


def breaks(released, facts):
    """A struct with a size may grow past its old end, and any struct into its reserved room."""
    sizes, rooms = {}, {}
    for words in map(str.split, released):
        if words[0] == "size":
            sizes[words[1]] = max(int(words[2]), sizes.get(words[1], 0))
        elif words[0] == "field" and words[1].endswith(".reserved"):
            rooms[words[1].split(".")[0]] = int(words[2])
    for line in released:
        kind, name = line.split()[:2]
        may_grow = kind == "size" and any(f.startswith(f"field {name}.size 0 ") for f in released)
        if line not in facts and not may_grow and not name.endswith(".reserved"):
            yield f"no longer holds: {line}"
    for line in facts:
        kind, name, *rest = line.split()
        struct = name.split(".")[0]
        if kind == "field" and line not in released and int(rest[0]) < rooms.get(
                struct, sizes.get(struct, 0)):
            yield f"lies inside the released struct: {line}"


def main(build, *options):
    facts = list(dict.fromkeys([
        *header_facts(), *symbol_facts(Path(build)), *command_facts(Path(build)), *fortran_facts(),
        *python_facts("", ((name, getattr(inveos, name)) for name in inveos.__all__)),
        *python_facts("plot.", ((name, member) for name, member in vars(plot).items()
                                if inspect.isfunction(member)))]))
    released = RECORD.read_text().splitlines()
    faults = [*breaks(released, facts), *python_mismatches(facts)]
    new = [fact for fact in facts if fact not in released]
    if "--add" in options and not faults:
        RECORD.write_text("".join(line + "\n" for line in released + new))
    else:
        faults += [f"not yet recorded (make test-interface ADD=1): {fact}" for fact in new]
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main(*sys.argv[1:])
