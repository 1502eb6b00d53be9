"""Builds the Python package for pip (PEP 517). It needs only CMake, so it works without a network.

The wheel holds python/drlqr and the C library, which uses the system's FLINT, LAPACK and so on.
With `--config-settings build-dir=DIR`, the library is built in DIR, and what is there is reused.
"""

import base64
import hashlib
import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from collections.abc import Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
VERSION = re.findall(r"project\(\S+ VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text("utf-8"))[0]
STEM = f"{PROJECT['name']}-{VERSION}"
TAG = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
LIBRARY = "libdrlqr.0.dylib" if sys.platform == "darwin" else "libdrlqr.so.0"


def build_wheel(
    wheel_directory: str,
    config_settings: Mapping[str, str] | None = None,
    metadata_directory: str | None = None,
) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        library = _compile(ROOT / (config_settings or {}).get("build-dir", scratch))
    sources = sorted(path for path in (ROOT / "python/drlqr").iterdir() if path.is_file())
    files = {f"drlqr/{path.name}": path.read_bytes() for path in sources}
    files[f"drlqr/{LIBRARY}"] = library
    files[f"{STEM}.dist-info/METADATA"] = _metadata()
    files[f"{STEM}.dist-info/WHEEL"] = _headers(
        "Wheel-Version: 1.0", f"Generator: {STEM}", "Root-Is-Purelib: false", f"Tag: {TAG}"
    )
    files[f"{STEM}.dist-info/RECORD"] = _record(files)
    name = f"{STEM}-{TAG}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def build_sdist(sdist_directory: str, config_settings: Mapping[str, str] | None = None) -> str:
    tracked = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, check=True, capture_output=True)
    name = f"{STEM}.tar.gz"
    with (
        tarfile.open(Path(sdist_directory, name), "w:gz") as archive,
        tempfile.TemporaryDirectory() as scratch,
    ):
        for path in os.fsdecode(tracked.stdout).split("\0")[:-1]:
            archive.add(ROOT / path, f"{STEM}/{path}")
        Path(scratch, "PKG-INFO").write_bytes(_metadata())
        archive.add(Path(scratch, "PKG-INFO"), f"{STEM}/PKG-INFO")
    return name


def _compile(build: Path) -> bytes:
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(os.cpu_count() or 1))
    try:
        subprocess.run(["cmake", "-S", ROOT, "-B", build], check=True)
    except (OSError, subprocess.CalledProcessError) as cause:
        sys.exit(f"{cause}\nOn Debian, 'scripts/packages.sh build' installs what the build needs.")
    subprocess.run(["cmake", "--build", build, "--target", "drlqr", "--parallel", jobs], check=True)
    return (build / LIBRARY).read_bytes()


def _headers(*lines: str) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def _metadata() -> bytes:
    return _headers(
        "Metadata-Version: 2.2",
        f"Name: {PROJECT['name']}",
        f"Version: {VERSION}",
        f"Summary: {PROJECT['description']}",
        f"Requires-Python: {PROJECT['requires-python']}",
        *(f"Requires-Dist: {dependency}" for dependency in PROJECT["dependencies"]),
    )


def _record(files: Mapping[str, bytes]) -> bytes:
    def line(path: str, content: bytes) -> str:
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
        return f"{path},sha256={digest},{len(content)}"

    return _headers(*(line(*file) for file in files.items()), f"{STEM}.dist-info/RECORD,,")
