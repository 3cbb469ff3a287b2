"""layers.py ROOT: includes run one way, from a layer to those that it is built on.

Nothing is declared in Kokkos's namespace, and only one folder uses its private names.
"""

import re
import sys
from pathlib import Path

INCLUDE = re.compile(r'^#\s*include [<"]((?:layout/|Kokkos|hwy/|\.\./)[^>"]*)', re.MULTILINE)

PRIVATE_NAME = re.compile(r"\bImpl::|\bimpl_\w+|KOKKOS\w*_IMPL_\w+")
PRIVATE_FOLDER = "src/transpose/kokkos/private/"
KOKKOS_NAMESPACE = re.compile(r"^\s*namespace Kokkos\b", re.MULTILINE)

SHARED = ["transpose/algorithm.hpp", "transpose/base/", "transpose/geometry/"]
HOST = [*SHARED, "transpose/host/"]
SIMD = [*SHARED, "transpose/host/simd/", "transpose/host/tuning.hpp", "hwy/"]
TEAMS = [*SHARED, "transpose/teams/"]
ENGINES = [*HOST, "transpose/teams/", "transpose/warp/"]
CORE = [*ENGINES, "transpose/kokkos/", "Kokkos", "layout/"]
PUBLIC = ["Kokkos", "layout/"]

# A folder's first entry here gives what its files may include, and what of that they may not.
LAYERS = {
    "src/transpose/algorithm.hpp": ([], []),
    "src/transpose/base/": (["transpose/base/"], []),
    "src/transpose/geometry/": (SHARED, []),
    "src/transpose/host/simd/": (SIMD, []),
    "src/transpose/host/passes/": (HOST, ["transpose/host/planner/", "transpose/host/relay"]),
    "src/transpose/host/": (HOST, []),
    "src/transpose/teams/planner/": (TEAMS, ["transpose/teams/kernels/", "transpose/teams/solo"]),
    "src/transpose/teams/kernels/": (TEAMS, ["transpose/teams/planner/"]),
    "src/transpose/teams/solo_team.cpp": (TEAMS, ["transpose/teams/planner/"]),
    "src/transpose/teams/": (TEAMS, ["transpose/teams/planner/", "transpose/teams/kernels/"]),
    "src/transpose/warp/": ([*SHARED, "transpose/warp/"], []),
    "src/transpose/kokkos/": (CORE, ["layout/"]),
    "src/layout/mpi": (CORE, []),
    "src/layout/": (CORE, ["layout/mpi"]),
    "bindings/": ([*HOST, "layout/layout.h", "layout/version.h"], ["layout/layout.hpp"]),
    "apps/": (PUBLIC, ["layout/detail/", "layout/mpi/detail/"]),
    "examples/": (PUBLIC, ["layout/detail/", "layout/mpi/detail/"]),
}


def faults(name, text):
    layer = next((folder for folder in LAYERS if name.startswith(folder)), None)
    if layer is None:
        return [f"{name} lies in no layer"]
    if KOKKOS_NAMESPACE.search(text):
        return [f"{name} declares something in namespace Kokkos"]
    if PRIVATE_NAME.search(text) and not name.startswith(PRIVATE_FOLDER):
        return [f"{name} uses a private name of Kokkos, which belongs in {PRIVATE_FOLDER}"]
    allowed, barred = LAYERS[layer]
    found = INCLUDE.findall(text)
    headers = [header.replace("layout/transpose/", "transpose/") for header in found]
    return [
        f"{name} may not include {header}"
        for header in headers
        if not header.startswith(tuple(allowed)) or header.startswith(tuple(barred))
    ]


assert faults("src/transpose/host/a.hpp", "#include <layout/transpose/teams/pass.hpp>")
assert faults("src/transpose/geometry/a.hpp", "#include <Kokkos_Core.hpp>")
assert faults("src/transpose/loose.hpp", "")
assert faults("src/layout/a.hpp", "view.impl_track()")
assert faults(PRIVATE_FOLDER + "a.hpp", "namespace Kokkos {")

root = Path(sys.argv[1])
files = [
    file
    for top in ("src", "bindings", "apps", "examples")
    for file in sorted((root / top).rglob("*"))
    if file.suffix in {".hpp", ".cpp", ".inl", ".h", ".cu"}
]
problems = [p for f in files for p in faults(f.relative_to(root).as_posix(), f.read_text())]
if problems or not files:
    sys.exit("\n".join(problems))
print(f"The includes of {len(files)} files run one way")
