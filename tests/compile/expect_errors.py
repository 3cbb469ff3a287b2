"""expect_errors.py SOURCE COMMAND...: COMMAND must complain of exactly the marked lines.

A line is marked by ending in `// error: TEXT`, where TEXT is part of what the compiler must say.
"""

import re
import subprocess
import sys
from pathlib import Path

source = Path(sys.argv[1])
expected = {
    number: line.split("// error: ")[1]
    for number, line in enumerate(source.read_text().splitlines(), start=1)
    if "// error: " in line
}
result = subprocess.run(sys.argv[2:], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)

# Compilers echo the source, and with it the marks.
output = re.sub(r"// error: .*", "", result.stdout)
blamed = {int(number) for number in re.findall(rf"{source.name}:(\d+):\d+:", output)}
problems = [f"line {number} should compile" for number in blamed - expected.keys()]
for number, text in expected.items():
    if number not in blamed or text not in output:
        problems.append(f"line {number} should be refused with: {text}")
if problems or result.returncode == 0:
    sys.exit(output + "\n".join(problems))
print(f"{len(expected)} misuses were refused")
