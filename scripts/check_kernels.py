"""check_kernels.py cuda|hip LIBRARY: guards the speed of the team kernels without a GPU.

It reads the device code in the built library, which nvcc must have left uncompressed.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

MOST_KERNELS = 76  # Each takes about a second to compile.
MOST_REGISTERS = 128  # The walks along cycles hold sixteen words and their addresses.
MOST_TILE_REGISTERS = 56  # Four teams of 256 lanes must fit a multiprocessor.
MOST_AMD_REGISTERS = 168  # Kokkos 3.4 passes the closure in memory, whose fields then take some.
MOST_GENERIC_ACCESSES = 2  # Kokkos has its own, for the lock on level-1 scratch.
MOST_INSTRUCTIONS_A_WORD = 6  # In the loop that loads a tile: a load, a store and two additions.
MOST_MAPPED_INSTRUCTIONS = 20  # The same, where the slide route computes each address.

TEAM_KERNEL = "LeagueKernel"
TILE_KERNELS = ("TileCopy", "DirectCopy", "SlabTranspose", "SquareTranspose")


def short_name(mangled: str) -> str:
    return mangled.partition(TEAM_KERNEL)[2][:90] or mangled


def count(pattern: str, code: str) -> int:
    return len(re.findall(pattern, code))


def instructions_a_word(code: str, target: str) -> float:
    """The least, over the stretches without a branch that load a batch of words and store it.

    `target` is the memory that the words must go to: "shared" or "global".
    """
    ratios = [
        block.count(";") / loads
        for block in re.split(r"\n\$\w+:|\bbra\b", code)
        if (loads := count(r"ld\.global", block)) >= 4 and count(rf"\bst\.{target}", block) == loads
    ]
    return min(ratios, default=float("inf"))


def registers_of(ptx: str) -> dict[str, int]:
    target = re.findall(r"\.target (\w+)", ptx)[0]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "kernels.ptx").write_text(ptx)
        command = ["ptxas", "-v", f"-arch={target}", "kernels.ptx"]
        report = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    found = re.findall(r"entry function '(\w+)'.*?Used (\d+) reg", report.stderr, re.DOTALL)
    return {name: int(registers) for name, registers in found}


def cuda_kernels(library: bytes) -> Iterator[tuple[str, list[str]]]:
    """Each team kernel, and any other of ours that has a fault, with its faults."""
    for module in re.findall(rb"\.version \d[^\0]*", library):
        ptx = module.decode()
        registers = registers_of(ptx) if TEAM_KERNEL in ptx else {}
        for name, code in re.findall(r"\.entry (\w+)(.*?)\n}\n", ptx, re.DOTALL):
            checks = {
                "makes the host wait for constant memory": "6layout" in name
                and "launch_constant_memory" in name
            }
            if TEAM_KERNEL in name:
                generic = count(r"\b(?:ld|st)\.(?:v\d\.)?[usbf]\d", code)
                is_tiled = any(kernel in name for kernel in TILE_KERNELS)
                most_registers = MOST_TILE_REGISTERS if is_tiled else MOST_REGISTERS
                most_a_word = (
                    MOST_MAPPED_INSTRUCTIONS if "Mapped" in name else MOST_INSTRUCTIONS_A_WORD
                )
                target = "global" if "DirectCopy" in name else "shared"
                checks |= {
                    f"has {generic} generic accesses": generic > MOST_GENERIC_ACCESSES,
                    "uses local memory": ".local" in code,
                    f"takes {registers[name]} registers": registers[name] > most_registers,
                    "has no tight loop of loads": is_tiled
                    and instructions_a_word(code, target) > most_a_word,
                }
            if TEAM_KERNEL in name or any(checks.values()):
                yield name, [fault for fault, found in checks.items() if found]


def metadata_number(record: bytes, key: bytes) -> int:
    """The MessagePack integer that follows `key`."""
    at = record.index(key) + len(key)
    size = {0xCC: 1, 0xCD: 2, 0xCE: 4}.get(record[at], 0)
    return int.from_bytes(record[at + 1 : at + 1 + size], "big") if size else record[at]


def hip_kernels(library: bytes) -> Iterator[tuple[str, list[str]]]:
    # The keys of a kernel's metadata are sorted, and those that matter follow its name.
    pattern = rb"\xa5\.name.{1,3}?(_Z\w+)(\xbb\.private_segment.*?\.wavefront_size)"
    for name, record in re.findall(pattern, library, re.DOTALL):
        if TEAM_KERNEL.encode() not in name:
            continue
        registers = metadata_number(record, b".vgpr_count")
        checks = {
            "spills registers": metadata_number(record, b".vgpr_spill_count") > 0,
            "uses private memory": metadata_number(record, b".private_segment_fixed_size") > 0,
            f"takes {registers} registers": registers > MOST_AMD_REGISTERS,
        }
        yield name.decode(), [fault for fault, found in checks.items() if found]


def main(backend: str, library: str) -> int:
    read = {"cuda": cuda_kernels, "hip": hip_kernels}[backend]
    kernels = dict(read(Path(library).read_bytes()))
    faults = [f"{short_name(name)} {fault}" for name, own in kernels.items() for fault in own]
    if not 0 < len(kernels) <= MOST_KERNELS:
        faults.append(f"{library} has {len(kernels)} team kernels, not 1 to {MOST_KERNELS}")
    print("\n".join(faults) or f"{len(kernels)} team kernels pass the checks of their device code")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
