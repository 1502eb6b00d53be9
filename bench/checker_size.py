"""Counts the lines of drlqr-check: in all, and on the path of each certificate's stability proof.

That path is every function that runs when the certificate claims nothing else, as gcov sees it.
"""

import json
import re
import subprocess
from pathlib import Path

from program import ROOT, verdict

AIM_IN_ALL, AIM_FOR_STABILITY = 12_000, 5_000


def checker_files() -> set[Path]:
    """The listed sources, and the project's headers that they include."""
    listed = re.findall(r"\S+/\S+\.c\b", (ROOT / "cmake/Checker.cmake").read_text())
    waiting, found = [ROOT / name for name in listed], set()
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            for name in re.findall(r'(?m)^#include "(.*)"', path.read_text()):
                waiting.append(ROOT / ("include" if name.startswith("drlqr/") else "") / name)
    return found


def code_lines(source: str) -> int:
    uncommented = re.sub(r"(?s)/\*.*?\*/", lambda comment: "\n" * comment[0].count("\n"), source)
    return sum(bool(line.strip()) for line in uncommented.splitlines())


def claiming_only_stability(path: Path) -> str:
    certificate = json.loads(path.read_text())
    anything = {"lower": "-inf", "upper": "inf"}
    stabilizes = certificate["claims"]["stabilizes"]
    certificate["claims"] = {"stabilizes": stabilizes, "cost": anything, "J_star": anything}
    certificate["witnesses"] = {"gain": certificate["witnesses"]["gain"]}
    certificate["global"] = anything | {"confined": False}
    return json.dumps(certificate)


def lines_run(build: Path, certificate: Path) -> set[tuple[str, int]]:
    """Each line of each function that was entered."""
    for counts in build.rglob("*.gcda"):
        counts.unlink()
    bare = build / "stability.json"
    bare.write_text(claiming_only_stability(certificate))
    subprocess.run([build / "drlqr-check", "--strict", bare], check=True, capture_output=True)
    command = ["gcov", "--json-format", "--stdout", *map(str, build.rglob("*.gcda"))]
    reports = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return {
        (file["file"], line)
        for report in reports.splitlines()
        for file in json.loads(report)["files"]
        if not file["file"].startswith("/usr/")
        for function in file["functions"]
        if function["execution_count"] > 0
        for line in range(function["start_line"], function["end_line"] + 1)
    }


def against(count: int, aim: int) -> str:
    return f"{count:,} lines (aim {aim:,}: {verdict(count <= aim)})"


def build_with_coverage(build: Path) -> None:
    flags = ["-DCMAKE_BUILD_TYPE=None", "-DCMAKE_C_FLAGS=-Og --coverage"]
    for words in (
        ["-S", ROOT, "-B", build, *flags],
        ["--build", build, "-j2", "-t", "drlqr-check"],
    ):
        subprocess.run(["cmake", *map(str, words)], check=True, capture_output=True)


def report_size(main_build: Path, certificates: list[Path]) -> None:
    build = main_build / "coverage"
    build_with_coverage(build)
    sources = [path.read_text() for path in checker_files()]
    total, code = sum(s.count("\n") for s in sources), sum(map(code_lines, sources))
    print(f"In all: {len(sources)} files, {against(total, AIM_IN_ALL)}")
    print(f"Without comments and blank lines: {code:,}")
    for certificate in certificates:
        lines = lines_run(build, certificate)
        files = {Path(build, file) for file, _ in lines}
        whole = sum(path.read_text().count("\n") for path in files)
        print(
            f"Stability of {certificate.stem}: {against(len(lines), AIM_FOR_STABILITY)}, "
            f"in {len(files)} files of {whole:,} lines"
        )
