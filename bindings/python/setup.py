"""Builds the Go library into the package. It needs Go and a C compiler."""

import os
import shutil
import subprocess
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SOURCE = Path(__file__).resolve().parent.parent / "c"


class BuildWithGo(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        if shutil.which("go") is None:
            raise SystemExit("lrm needs Go to build: install it from https://go.dev/dl and put it on PATH")
        if not SOURCE.is_dir():
            raise SystemExit("lrm builds inside its repository: run `pip install ./bindings/python` in a clone")
        super().run()
        library = Path(self.get_ext_fullpath("lrm._fast")).resolve().with_name("liblrm.bin")
        command = ["go", "build", "-buildmode=c-shared", "-buildvcs=false", "-trimpath", "-ldflags=-s -w"]
        environment = {**os.environ, "CGO_ENABLED": "1"}
        subprocess.run([*command, "-o", str(library), "."], cwd=SOURCE, env=environment, check=True)
        library.with_suffix(".h").unlink(missing_ok=True)


setup(
    # Without Python's headers the package still works, through ctypes alone.
    ext_modules=[Extension("lrm._fast", ["src/lrm/_fast.c"], optional=True)],
    cmdclass={"build_ext": BuildWithGo},
)
