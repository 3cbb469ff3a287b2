"""extract_docs.py OUTPUT PAGES...: gathers the C++ of Markdown pages into one source file.

The convention for README.md and docs/*.md:

- Every block fenced as `cpp` is compiled. One fenced as `cuda` is not, nor are the signatures
  of the reference, which are fenced as `c++`.
- A block holds statements. It sees the variables of the page's earlier blocks, and may hide them.
- <layout/layout.hpp> is included, and the extents m, n, N, C, H and W exist. A block's own
  #include lines are moved to the top.
- A block that defines main(), or that follows a line `<!-- file scope -->`, holds declarations.
- A block that specialises a template of layout stands outside every namespace.
- A line `<!-- given: CODE -->` declares what the next blocks take for granted.
- A page whose code mentions layout::mpi is compiled only when MPI is enabled.
"""

import re
import sys
from pathlib import Path

ITEM = re.compile(
    r"^ *<!-- given:(?P<given>.*?)-->"
    r"|(?P<file_scope>^ *<!-- file scope -->\s*)?^ *```cpp\n(?P<code>.*?)^ *```",
    re.DOTALL | re.MULTILINE,
)
INCLUDE = re.compile(r"^ *#include.*", re.MULTILINE)


def translate(page: Path, namespace: str) -> str:
    text = page.read_text()
    includes: list[str] = []
    declarations: list[str] = []
    statements: list[str] = []
    for item in ITEM.finditer(text):
        kind = "given" if item["given"] else "code"
        line = text.count("\n", 0, item.start(kind)) + 1
        includes += INCLUDE.findall(item[kind])
        code = f'#line {line} "{page}"\n{INCLUDE.sub("", item[kind])}\n'
        if "int main(" in code:
            declarations.append(f"namespace line{line} {{\n{code}}}")
        elif "struct layout::" in code:
            includes.append(code)
        elif item["file_scope"]:
            declarations.append(code)
        else:
            statements.append("{\n" + code)
    body = "".join(statements) + "}" * len(statements)
    source = "\n".join(
        [*includes, f"namespace {namespace} {{", *declarations, f"void page() {{\n{body}}}", "}\n"]
    )
    if "layout::mpi" in source:
        return f"#ifdef DOCS_WITH_MPI\n#include <layout/mpi.hpp>\n{source}#endif\n"
    return source


def main() -> None:
    prelude = "#include <layout/layout.hpp>\n#include <cstdio>\n#include <iostream>\n"
    prelude += "constexpr int m = 6, n = 4, N = 2, C = 3, H = 4, W = 5;\n"
    pages = [translate(Path(page), f"page{k}") for k, page in enumerate(sys.argv[2:])]
    if "#line" not in "".join(pages):
        sys.exit("The pages hold no C++ block.")
    Path(sys.argv[1]).write_text(prelude + "".join(pages))


if __name__ == "__main__":
    main()
