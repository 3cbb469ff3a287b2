"""Draws a 4 x 6 matrix passing through each engine: python3 docs/images/draw_engines.py."""

from math import gcd
from pathlib import Path

ROWS, COLS = 4, 6
CELL, GAP, TOP = 26, 34, 26
# One colour for each row of the result.
COLOURS = ["#a6cee3", "#b2df8a", "#fdbf6f", "#cab2d6", "#fb9a99", "#ffff99"]

Memory = list[int]
Stage = tuple[str, Memory]

START: Memory = list(range(ROWS * COLS))
RESULT: Memory = [i * COLS + j for j in range(COLS) for i in range(ROWS)]
CELLS = [divmod(k, COLS) for k in START]


def c2r() -> list[Stage]:
    m, n, c = ROWS, COLS, gcd(ROWS, COLS)
    rotated = [START[(i + j // (n // c)) % m * n + j] for i, j in CELLS]
    shuffled = START.copy()
    for i, j in CELLS:
        shuffled[i * n + ((i + j // (n // c)) % m + j * m) % n] = rotated[i * n + j]
    done = [shuffled[(j + i * n - i // (m // c)) % m * n + j] for i, j in CELLS]
    return [("rotate columns", rotated), ("shuffle rows", shuffled), ("shuffle columns", done)]


def tiles() -> list[Stage]:
    turned = [START[(i - i % 2 + j % 2) * COLS + j - j % 2 + i % 2] for i, j in CELLS]
    vectors = [turned[k : k + 2] for k in range(0, len(turned), 2)]
    vectors.sort(key=lambda vector: RESULT.index(vector[0]))
    return [("transpose 2 x 2 tiles", turned), ("move vectors of 2", sum(vectors, []))]


def cycles() -> list[Stage]:
    memory, stages = START.copy(), []
    for leader in START:
        if memory[leader] == RESULT[leader]:
            continue
        place = leader
        while RESULT[place] != leader:
            memory[place], memory[RESULT[place]] = memory[RESULT[place]], memory[place]
            place = RESULT[place]
        stages.append((f"rotate the cycle of {leader}", memory.copy()))
    return stages


def draw(stages: list[Stage], path: Path) -> None:
    assert stages[-1][1] == RESULT, path
    stages = [("start", START), *stages]
    pitch = COLS * CELL + GAP
    width, height = len(stages) * pitch - GAP + 8, TOP + ROWS * CELL + 4
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="sans-serif" font-size="13" text-anchor="middle">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
    ]
    for index, (title, memory) in enumerate(stages):
        left = 4 + index * pitch
        parts.append(f'<text x="{left + COLS * CELL // 2}" y="17">{title}</text>')
        if index > 0:
            parts.append(f'<text x="{left - GAP // 2}" y="{TOP + 2 * CELL + 4}">&#8594;</text>')
        for (i, j), value in zip(CELLS, memory):
            x, y = left + j * CELL, TOP + i * CELL
            parts.append(
                f'<rect x="{x}" y="{y}" width="{CELL - 1}" height="{CELL - 1}" '
                f'fill="{COLOURS[value % COLS]}"/><text x="{x + 12}" y="{y + 17}">{value}</text>'
            )
    path.write_text("\n".join([*parts, "</svg>\n"]))


if __name__ == "__main__":
    for engine in (c2r, tiles, cycles):
        draw(engine(), Path(__file__).with_name(f"{engine.__name__}.svg"))
