"""Read LP, PIP and MPS text in the tests, and put the outcome in a form that is easy to compare."""

from typing import NamedTuple

from optform.diagnostics import OptformError, Severity
from optform.formats.algebraic.reader import LpReader, PipReader
from optform.formats.mps.reader import Reader as MpsReader
from optform.formats.reading import Reading
from optform.ir.model import Model
from support import FIXTURES

READERS = {"lp": LpReader, "pip": PipReader, "mps": MpsReader}


class Outcome(NamedTuple):
    """The model, or `None` after an error; and all that was said."""

    model: Model | None
    diagnostics: list

    @property
    def places(self):
        return [(found.line, found.code.title) for found in self.diagnostics]


def attempt(format, text, **options):
    """Read a text one way."""
    said = []
    try:
        model = READERS[format](text, Reading(report=said.append, **options)).read()
    except OptformError as error:
        said.append(error.diagnostic)
    failed = any(found.severity is Severity.ERROR for found in said)
    return Outcome(None if failed else model, said)


def both_ways(format, text, **options):
    """Read a text by the grammar alone and with the scanner, which must not differ in anything."""
    plain, scanned = (attempt(format, text, scan=scan, **options) for scan in (False, True))
    assert scanned == plain
    if plain.model:
        assert _unseen(scanned.model) == _unseen(plain.model)
    return plain


def _unseen(model):
    """What the comparison of two models leaves out."""
    return (
        model.name,
        model.objective_name,
        list(model.objective.terms()),
        [(row.line, list(row.body.terms())) for row in model.constraints],
        [(variable.lower_line, variable.upper_line) for variable in model.variables],
    )


def sum_text(model, body):
    """A polynomial as `2 x, -1 x y^2`."""
    names = model.names
    return ", ".join(
        " ".join([str(value), *(names[j] + f"^{power}" * (power > 1) for j, power in monomial)])
        for monomial, value in body.terms()
    )


def row_text(model, index=0):
    """A row as `2 x, 1 y in [-inf, 4]`."""
    row = model.constraints[index]
    return f"{sum_text(model, row.body)} in {_interval(row)}"


def domain(model, name="x"):
    """A variable's values, as `integer [0, inf]`."""
    variable = model.variables[model.names.index(name)]
    return "semi " * variable.semicontinuous + "integer " * variable.integer + _interval(variable)


def _interval(part):
    lower, upper = part.lower, part.upper
    return f"[{'-inf' if lower is None else lower}, {'inf' if upper is None else upper}]"


def algebraic(row="x + y >= 1", objective="x + y", tail=""):
    """A small LP or PIP file. A `;` is a new line; the row is on line 4."""
    return f"Minimize\n {objective}\nSubject To\n {row}\n{tail}\nEnd\n".replace(";", "\n")


def fixtures(folder, *formats):
    """Parameters for a test: the files in a folder of fixtures."""
    paths = sorted(path for format in formats for path in (FIXTURES / folder).glob(f"*.{format}"))
    return [f"{folder}/{path.name}" for path in paths]


def fixture(name):
    """The format and the text of a fixture."""
    return name.rpartition(".")[2], (FIXTURES / name).read_text(encoding="utf-8")


GOOD = [name for format in READERS for name in fixtures(format, format)]
