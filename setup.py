"""Builds the shared library with make, and puts it in the Python package."""

import os
import re
import subprocess
import sys
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        library = "build/python/libinveos." + ("dylib" if sys.platform == "darwin" else "so")
        command = ["make", f"-j{os.cpu_count() or 1}", "BUILD=build/python", library]
        if subprocess.run(command).returncode != 0:
            raise SystemExit("inveos: the library did not build; 'make deps' names what it needs")
        package = "src/bindings/python" if getattr(self, "editable_mode", False) else self.build_lib
        self.copy_file(library, os.path.join(package, "inveos", "libinveos.so"))


class NativeDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


setup(
    version=re.findall(r'INVEOS_VERSION "(.*)"', Path("src/inveos.h").read_text())[0],
    cmdclass={"build_py": BuildWithLibrary},
    distclass=NativeDistribution,
)
