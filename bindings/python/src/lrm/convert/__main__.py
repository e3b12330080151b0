"""The command `python -m lrm.convert`."""

import argparse
import sys
import warnings

from .._library import LrmError
from . import convert


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m lrm.convert",
        description="Converts a windIO resource wind.nc to wind.nc.yaml, which lrm then reads in its place, "
        "and a HAWC2 time series run.hdf5 to the table run.csv.",
    )
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("-o", "--output", metavar="FILE", help="where to write the result of a single file")
    parser.add_argument("--force", action="store_true", help="replace a file that has another content")
    parser.add_argument("--window", nargs=4, type=float, metavar=("WEST", "EAST", "SOUTH", "NORTH"),
                        help="keep only this part of a gridded resource")
    arguments = parser.parse_args()
    if arguments.output and len(arguments.files) > 1:
        parser.error("--output takes a single file")
    status = 0
    for path in arguments.files:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                print(convert(path, arguments.output, force=arguments.force, window=arguments.window))
            except LrmError as error:
                print(f"error: {error}", file=sys.stderr)
                status = 1
        for warning in caught:
            print(f"warning: {path}: {warning.message}", file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main())
