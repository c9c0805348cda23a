"""Print pip constraints that pin each dependency of the product to its lower bound in pyproject.toml."""

import re
import tomllib
from pathlib import Path

EXTRAS = ("hypothesis", "dask")


def pins(project):
    extras = [line for extra in EXTRAS for line in project["optional-dependencies"][extra]]
    for requirement in [*project["dependencies"], *extras]:
        if not (found := re.match(r"([\w.-]+)(?:\[.*\])?>=([\d.]+)", requirement)):
            raise SystemExit(f"pyproject.toml: {requirement} has no lower bound")
        yield f"{found[1]}=={found[2]}"


if __name__ == "__main__":
    text = (Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8")
    print(*pins(tomllib.loads(text)["project"]), sep="\n")
