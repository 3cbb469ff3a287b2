"""manual.py ROOT: the reference has every public name, and every link leads somewhere."""

import re
import sys
from pathlib import Path

NO_NAME = re.compile(r"\boperator\b|^\s*(static_assert|LAYOUT_DETAIL_\w+|friend|using [\w:]+$)|~")
TYPE = re.compile(r"\b(?:class|struct|using)\s+(\w+)")


def without_angles(text):
    """Drops template parameters and arguments, innermost first."""
    while (shorter := re.sub(r"<[^<>]*>", "", text)) != text:
        text = shorter
    return text


def declared(statement):
    """The names that one declaration introduces."""
    statement = without_angles(re.sub(r"\[\[.*?\]\]", "", statement)).strip()
    if NO_NAME.search(statement):
        return []
    if kind := TYPE.search(statement.split("(")[0]):
        return [kind[1]]
    return re.findall(r"(\w+)\s*$", re.split(r"[(=\[]", statement)[0])


def cpp_names(header):
    """What a header declares outside detail namespaces, function bodies and private sections."""
    text = re.sub(r'//.*|/\*[\s\S]*?\*/|"(?:\\.|[^"\\])*"|^#.*', "", header, flags=re.MULTILINE)
    text = re.sub(r"= *\{\}", "", text)
    names, scopes = set(), ["public"]
    for statement, end in re.findall(r"([\s\S]*?)([{};]|\b(?:public|private|protected):)", text):
        if scopes[-1] == "enum":
            names.update(re.findall(r"(?:^|,)\s*(\w+)", statement))
        is_seen = scopes[-1] == "public"
        head = without_angles(statement).split("(")[0]
        if is_seen and "namespace" not in head and end in "{;":
            names.update(declared(statement))
        if end == "{":
            opens = is_seen and re.search(r"\b(namespace|enum|struct|class)\b", head)
            kinds = {"namespace": "public", "enum": "enum", "struct": "public", "class": "private"}
            is_detail = re.search(r"namespace.*\bdetail\b", head)
            scopes.append(kinds[opens[1]] if opens and not is_detail else "hidden")
        elif end == "}":
            scopes.pop()
        elif end != ";" and scopes[-1] != "hidden":
            scopes[-1] = end[:-1]
    return names


assert cpp_names(
    "namespace a { namespace detail { int no(); } enum class E { x, y = 2 }; "
    "template <class T = int> class C { int no; public: void f(O o = {}) { int no; } "
    "int m = 1; }; }"
) == {"E", "x", "y", "C", "f", "m"}

root = Path(sys.argv[1])


def read(*patterns):
    files = [file for pattern in patterns for file in sorted(root.glob(pattern))]
    assert files, patterns
    return "\n".join(file.read_text() for file in files)


def found(pattern, text):
    names = {name for hit in re.findall(pattern, text) for name in re.findall(r"\w+", hit)}
    assert names, pattern
    return names


PUBLIC = {
    "cpp.md": cpp_names(read("src/layout/*.hpp", "src/transpose/algorithm.hpp"))
    | found(r"#define (LAYOUT_\w+) \S", read("cmake/version.h.in")),
    "mpi.md": cpp_names(read("src/layout/mpi/*.hpp")),
    "bindings.md": found(r"\b(?:layout_|LAYOUT_(?!LAYOUT_H))\w+", read("bindings/c/include/*/*.h"))
    | found(r"public :: ((?:.*&\n)*.*)", read("bindings/fortran/templates/layout.f90.in"))
    | found(r"__all__ = \[([^\]]*)", read("bindings/python/inplace_layout/__init__.py")),
}

problems = []
for page, names in PUBLIC.items():
    code = " ".join(re.findall(r"```[\s\S]*?```|`[^`]*`", read(f"docs/reference/{page}")))
    missing = sorted(names - set(re.findall(r"\w+", code)))
    problems += [f"docs/reference/{page} lacks {name}" for name in missing]
    if "detail::" in code:
        problems.append(f"docs/reference/{page} shows an internal name")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


for page in [*root.glob("*.md"), *root.glob("docs/**/*.md")]:
    prose = re.sub(r"<!--.*?-->|```[\s\S]*?```|`[^`]*`", "", page.read_text())
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            problems.append(f"{page.relative_to(root)} links to {file}#{anchor}, which is missing")

if problems:
    sys.exit("\n".join(problems))
print(f"The reference has all {sum(map(len, PUBLIC.values()))} public names")
