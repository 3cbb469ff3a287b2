"""Builds and runs today's and the released C and Fortran examples against an installation."""

import argparse
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from manual import examples, pages

# Strict C, and the caller's own complex type, which must be passed as the structure is.
COMPLEX = """
#include <complex.h>
#define LAYOUT_COMPLEX8 float _Complex
#define LAYOUT_COMPLEX16 double _Complex
#include <layout/layout.h>
#include <stdio.h>
int main(void) {
  float _Complex c[2] = {1 + 2 * I, 3};
  double _Complex z[2] = {1 + 2 * I, 3};
  printf("%s %d.%d.%d", LAYOUT_VERSION_STRING, LAYOUT_VERSION_MAJOR, LAYOUT_VERSION_MINOR,
         LAYOUT_VERSION_PATCH);
  return layout_cimatcopy('r', 'c', 1, 2, 2 + I, c, 2, 1) || c[0] != 4 - 3 * I ||
         layout_zimatcopy('r', 'c', 1, 2, 2 + I, z, 2, 1) || z[0] != 4 - 3 * I;
}
"""
# In place, anything that would arrive as a temporary must not compile.
IN_PLACE = """
use layout
real, target :: a(4, 4)
real :: plain(4, 4)
real, pointer :: b(:, :)
integer :: picked(2) = [1, 3], stat
a = 0
call transpose_inplace({}, b, stat)
call permute_inplace({}, [2, 1], b)
end
"""
STRICT_C = ["cc", "-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]


def run(*command, **environment):
    result = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert result.returncode == 0, f"{command} failed:\n{result.stdout}{result.stderr}"
    return result.stdout


def check_library(library):
    names = [line.split()[-1] for line in run("nm", "-D", "--defined-only", library).splitlines()]
    assert "layout_dimatcopy" in names and all(name.startswith("layout_") for name in names), names
    needs = run("readelf", "-d", library).lower()
    assert "libc.so" in needs
    assert not any(f"[lib{name}" in needs for name in ("hwy", "kokkos", "gomp")), needs


def with_cmake(source, project, prefix, *options):
    folder = source.parent
    (folder / "CMakeLists.txt").write_text(project)
    run("cmake", "-S", folder, "-B", folder / "build", f"-DCMAKE_PREFIX_PATH={prefix}", *options)
    run("cmake", "--build", folder / "build")
    run(folder / "build" / "example")


def pkg_config(libraries, *arguments):
    return shlex.split(run("pkg-config", *arguments, PKG_CONFIG_PATH=str(libraries / "pkgconfig")))


def with_pkg_config(source, compiler, package, libraries):
    flags = pkg_config(libraries, "--cflags", "--libs", package)
    run(*compiler, source, *flags, "-o", source.with_suffix(""))
    return run(source.with_suffix(""), LD_LIBRARY_PATH=str(libraries))


def write(work, name, text):
    path = Path(tempfile.mkdtemp(dir=work)) / name
    path.write_text(text)
    return path


def check_examples(language, name, compiler, package, prefix, libraries, work):
    # An example that is still as it was released is built once.
    index = ["C", "Fortran"].index(language)
    projects = {
        (example, examples(page, "cmake")[index])
        for page in pages()
        for example in examples(page, language.lower())
    }
    for example, project in projects:
        source = write(work, name, example)
        with_cmake(source, project, prefix, f"-DCMAKE_{language}_COMPILER={compiler[0]}")
        with_pkg_config(source, compiler, package, libraries)


def check_temporaries(fortran, libraries, work):
    command = [fortran, "-fsyntax-only", *pkg_config(libraries, "--cflags", "layout-fortran")]
    for first, second, compiles in [
        ("a(:, 1:2)", "a", True), ("a(:, picked)", "a", False), ("a", "a(picked, :)", False),
        ("plain", "a", False), ("2 * a", "a", False),
    ]:
        source = write(work, "call.f90", IN_PLACE.format(first, second))
        result = subprocess.run([*command, source], capture_output=True, text=True)
        assert (result.returncode == 0) == compiles, (first, second, result.stderr)


def check(prefix, fortran, version, work):
    linux = sys.platform == "linux"
    (library,) = prefix.rglob("liblayout_c.so" if linux else "liblayout_c.dylib")
    libraries = library.parent
    if linux:
        check_library(library)
    check_examples("C", "example.c", STRICT_C, "layout", prefix, libraries, work)
    printed = with_pkg_config(write(work, "complex.c", COMPLEX), STRICT_C, "layout", libraries)
    versions = printed.split() + pkg_config(libraries, "--modversion", "layout")
    if fortran:
        check_examples("Fortran", "example.f90", [fortran], "layout-fortran", prefix, libraries,
                       work)
        check_temporaries(fortran, libraries, work)
        versions += pkg_config(libraries, "--modversion", "layout-fortran")
    assert set(versions) == {version}, versions


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    origin = parser.add_mutually_exclusive_group(required=True)
    origin.add_argument("--build", help="a build tree, to install and then move")
    origin.add_argument("--prefix", type=Path, help="an installation")
    parser.add_argument("--fortran", help="the compiler of the Fortran module, if there is one")
    parser.add_argument("--version", required=True, help="what every part must call itself")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        prefix = arguments.prefix
        if arguments.build:
            for part in ("library", "bindings"):
                run("cmake", "--install", arguments.build, "--prefix", work / "first",
                    "--component", part)
            prefix = (work / "first").rename(work / "moved prefix")
        check(prefix, arguments.fortran, arguments.version, work)


if __name__ == "__main__":
    main()
