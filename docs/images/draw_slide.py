"""Draws the slide route on a small matrix: python3 docs/images/draw_slide.py."""

from pathlib import Path

ROWS, COLS, GROUPS, LEAD = 9, 4, 3, 4
SIZE = ROWS * COLS
CELL, LEFT, LINE = 20, 170, 30
COLOURS = ["#a6cee3", "#b2df8a", "#fdbf6f"]

# The array, then the workspace. An element is known by its final address.
Memory = list[int | None]
Stage = tuple[str, Memory]


def group_of(element: int) -> int:
    return element % ROWS % GROUPS


def launch(memory: Memory, targets: dict[int, int]) -> Memory:
    """Moves elements to addresses that hold nothing, as a kernel must."""
    assert all(memory[address] is None for address in targets.values())
    result = [None if element in targets else element for element in memory]
    for element, address in targets.items():
        result[address] = element
    return result


def stages() -> list[Stage]:
    members = [[k for k in range(SIZE) if group_of(k) == group] for group in range(GROUPS)]
    places = [[k for k in range(SIZE) if k // COLS % GROUPS == group] for group in range(GROUPS)]
    memory: Memory = [k % COLS * ROWS + k // COLS for k in range(SIZE)]
    memory += [None] * len(members[0])
    found = [("start", memory)]

    memory = launch(memory, {element: SIZE + k for k, element in enumerate(members[0])})
    found.append(("group 0 to the workspace", memory))
    for group in [*range(1, GROUPS), 0]:
        place = places[group - 1]
        late = place[LEAD:] + place[:LEAD]
        memory = launch(memory, dict(zip(members[group], late, strict=True)))
        found.append((f"group {group} to place {(group - 1) % GROUPS}", memory))

    ends = [element for group in members for element in group[-LEAD:]]
    memory = launch(memory, {element: SIZE + k for k, element in enumerate(ends)})
    found.append(("save the wrapped ends", memory))
    done = 0
    while done < SIZE:
        end = next((k for k in range(done, SIZE) if memory[k] is not None), SIZE)
        memory = launch(memory, {k: k for k in range(done, end)})
        found.append((f"slide {done} to {end - 1}", memory))
        done = end
    return found


def draw(found: list[Stage], path: Path) -> None:
    width, height = LEFT + (len(found[0][1]) + 1) * CELL + 4, (len(found) + 1) * LINE - 6
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="sans-serif" font-size="13">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
        f'<text x="{LEFT}" y="18">array</text>',
        f'<text x="{LEFT + (SIZE + 1) * CELL}" y="18">workspace</text>',
    ]
    for line, (title, memory) in enumerate(found, start=1):
        top = line * LINE - 2
        parts.append(f'<text x="4" y="{top + 14}">{title}</text>')
        for address, element in enumerate(memory):
            left = LEFT + (address + (address >= SIZE)) * CELL
            colour = "#eeeeee" if element is None else COLOURS[group_of(element)]
            cell = f'<rect x="{left}" y="{top}" width="19" height="19" fill="{colour}"/>'
            if element is not None:
                cell += f'<text x="{left + 9}" y="{top + 14}" text-anchor="middle">{element}</text>'
            parts.append(cell)
    path.write_text("\n".join([*parts, "</svg>\n"]))


if __name__ == "__main__":
    draw(stages(), Path(__file__).with_name("slide.svg"))
