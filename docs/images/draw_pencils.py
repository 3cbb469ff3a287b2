"""Draws six ranks' pencils along each axis: python3 docs/images/draw_pencils.py."""

from itertools import product
from pathlib import Path

Point = tuple[float, float, float]

# One colour for each rank, and the share of it that the front, the top and the side keep.
COLOURS = [0xA6CEE3, 0xB2DF8A, 0xFDBF6F, 0xCAB2D6, 0xFB9A99, 0xFFFF99]
SHADES = {2: 0.92, 1: 1.0, 0: 0.78}
GRIDS = [
    ("whole along z", (3, 2, 1), "{0, 0, 1}"),
    ("whole along y", (3, 1, 2), "{0, 1, 0}"),
    ("whole along x", (1, 3, 2), "{1, 0, 0}"),
]
EDGE, DEPTH, PITCH, LEFT, BOTTOM = 108, 48, 250, 26, 186
WIDTH, HEIGHT = 2 * PITCH + EDGE + DEPTH + 2 * LEFT, 262


def projected(point: Point, left: float) -> str:
    x, y, z = point
    return f"{left + x * EDGE + z * DEPTH:.0f},{BOTTOM - y * EDGE - z * DEPTH:.0f}"


def face(low: list[float], high: list[float], axis: int) -> list[Point]:
    """The corners of the face that looks at the reader along an axis."""
    first, second = (k for k in range(3) if k != axis)
    corners: list[Point] = []
    for a, b in ((low, low), (high, low), (high, high), (low, high)):
        corner = list(low if axis == 2 else high)
        corner[first], corner[second] = a[first], b[second]
        corners.append((corner[0], corner[1], corner[2]))
    return corners


def shaded(colour: int, share: float) -> str:
    return "#" + "".join(f"{round(share * part):02x}" for part in colour.to_bytes(3, "big"))


def cube(counts: tuple[int, int, int], left: float) -> list[str]:
    parts = []
    for colour, cell in zip(COLOURS, product(*map(range, counts)), strict=True):
        low = [k / n for k, n in zip(cell, counts, strict=True)]
        high = [(k + 1) / n for k, n in zip(cell, counts, strict=True)]
        for axis, share in SHADES.items():
            if cell[axis] == (0 if axis == 2 else counts[axis] - 1):
                points = " ".join(projected(p, left) for p in face(low, high, axis))
                fill = shaded(colour, share)
                parts.append(f'<polygon points="{points}" fill="{fill}" stroke="#444"/>')
    return parts


def text(x: float, y: float, words: str) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}">{words}</text>'


def picture() -> str:
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" '
        'font-family="sans-serif" font-size="13" text-anchor="middle">',
        f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
        text(LEFT + EDGE / 2, BOTTOM + 14, "x"),
        text(LEFT - 10, BOTTOM - EDGE / 2, "y"),
        text(LEFT + EDGE + DEPTH / 2 + 10, BOTTOM - DEPTH / 2 + 12, "z"),
    ]
    for index, (title, counts, argument) in enumerate(GRIDS):
        left = LEFT + index * PITCH
        middle = left + (EDGE + DEPTH) / 2
        parts += cube(counts, left)
        parts += [text(middle, 18, title), text(middle, BOTTOM + 34, f"grid {argument}")]
        if index > 0:
            between = middle - PITCH / 2
            parts += [text(between, 100, "in place"), text(between, 118, "&#8594;")]
    for rank, colour in enumerate(COLOURS):
        x = WIDTH // 2 + (rank - 3) * 64
        parts.append(f'<rect x="{x}" y="234" width="60" height="20" fill="#{colour:06x}"/>')
        parts.append(text(x + 30, 249, f"rank {rank}"))
    return "\n".join([*parts, "</svg>\n"])


if __name__ == "__main__":
    Path(__file__).with_name("pencils.svg").write_text(picture())
