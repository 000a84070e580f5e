# SPDX-License-Identifier: GPL-3.0-or-later
"""Write the built package's public names and docstrings as one Python file, for Doxygen.

Much of the package is compiled, so its docstrings can only be read from the running module.
Doxygen does not check Python parameters; this fails if a docstring leaves one out.
"""
import dataclasses
import inspect
import re
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gnuradio import reedmuller

#: The line with which pybind11 starts the docstring of a function, or of each overload.
SIGNATURE = re.compile(r"^(?:\d+\. )?\w+\((.*)\)(?: -> .*)?$|^Overloaded function\.$", re.M)
gaps: list[str] = []


def parameters_of(function: Any) -> list[str]:
    try:
        names = list(inspect.signature(function).parameters)
    except (TypeError, ValueError):
        names = [name for listed in SIGNATURE.findall(function.__doc__ or "")
                 for name in re.findall(r"(?:^|, )(\w+): ", listed)]
    return [name for name in dict.fromkeys(names) if name not in ("self", "cls")]


def prose_of(thing: Any) -> str:
    return SIGNATURE.sub("", inspect.cleandoc(thing.__doc__ or "")).strip()


def docstring(prose: str) -> list[str]:
    return ['"""' + prose.replace('"""', "'''") + '\n"""'] if prose else []


def indented(lines: list[str]) -> list[str]:
    return [textwrap.indent(line, "    ") for line in lines or ["pass"]]


def check(name: str, parameters: list[str], prose: str) -> None:
    if missing := [each for each in parameters if not re.search(rf"\b{each}\b", prose)]:
        gaps.append(f"{name}: the docstring does not describe {', '.join(missing)}")


def describe_function(name: str, function: Any, owner: type | None = None) -> list[str]:
    parameters, prose = parameters_of(function), prose_of(function)
    if owner and name == "__init__":
        check(owner.__name__, parameters, prose + "\n" + prose_of(owner))
        prose = prose or "See the class."
    else:
        check(f"{owner.__name__}.{name}" if owner else name, parameters, prose)
    listed = ", ".join(["self"] * bool(owner) + parameters)
    return [f"def {name}({listed}):", *indented(docstring(prose))]


def describe_members(kind: type) -> Iterator[str]:
    if dataclasses.is_dataclass(kind):
        # The fields are described in the class's docstring, or by comments in its source.
        source = inspect.getsource(kind)
        for field in dataclasses.fields(kind):
            comment = re.search(rf"((?:^ *#: .*\n)+) *{field.name}:", source, re.M)
            if comment:
                yield re.sub(r"(?m)^ *#: ", "## ", comment[1]) + f"{field.name} = None"
            elif not field.name.startswith("_"):
                check(kind.__name__, [field.name], prose_of(kind))
    for name, member in vars(kind).items():
        if name.startswith("_") and (name != "__init__" or dataclasses.is_dataclass(kind)):
            continue
        if inspect.isclass(member):
            yield from describe_class(name, member)
        elif isinstance(member, property):
            yield f"def {name}(self):"
            yield from indented(docstring(prose := prose_of(member)) and docstring(
                f"Attribute. {prose}"))
        elif inspect.isroutine(member) and not inspect.ismethoddescriptor(getattr(kind, name)):
            yield from describe_function(name, getattr(kind, name), kind)


def describe_class(name: str, kind: type) -> list[str]:
    bases = [base.__name__ for base in kind.__bases__ if hasattr(reedmuller, base.__name__)]
    return [f"class {name}({', '.join(bases)}):" if bases else f"class {name}:",
            *indented([*docstring(prose_of(kind)), *describe_members(kind)])]


def describe_package() -> Iterator[str]:
    yield '"""!\n@package gnuradio.reedmuller\n@brief Reed-Muller codes for GNU Radio.\n"""'
    for name, member in sorted(vars(reedmuller).items()):
        if name.startswith("_"):
            continue
        if inspect.isclass(member):
            yield from describe_class(name, member)
        elif callable(member):
            yield from describe_function(name, member)


def main(folder: Path) -> int:
    (folder / "gnuradio").mkdir(parents=True, exist_ok=True)
    (folder / "gnuradio/__init__.py").write_text("## @package gnuradio\n# GNU Radio.\n")
    (folder / "gnuradio/reedmuller.py").write_text("\n".join(describe_package()) + "\n")
    for gap in gaps:
        print(gap, file=sys.stderr)
    return 1 if gaps else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
