"""The pages of the errors that stop a file being read. The readers find them."""

from optform.diagnostics import Code, Severity
from optform.linter.registry import described

described(
    Code.SYNTAX_ERROR,
    Severity.ERROR,
    """The text does not follow the format's grammar.

    Some solvers refuse such a file, and others read something else without a word. The linter goes
    on at the next row or entry, and leaves out the rules that need the whole model.

    ```lp bad
    Minimize
     cost: x + y
    Subject To
     need: x >= y
    End
    ```
    ```lp good
    Minimize
     cost: x + y
    Subject To
     need: x - y >= 0
    End
    ```
    """,
)
described(
    Code.BAD_NUMBER,
    Severity.ERROR,
    """A number has no value, or none that makes sense in its place.

    That is `nan`, a fraction over zero, or an infinite side that no value can meet. In LP, MPS and
    PIP, a bound or a side of 1e20 or more is infinite.

    ```lp bad
    Minimize
     cost: x
    Subject To
     need: x >= 1e30
    End
    ```
    ```lp good
    Minimize
     cost: x
    Subject To
     need: x >= 1e3
    End
    ```
    """,
)
described(
    Code.UNSUPPORTED,
    Severity.ERROR,
    """The file has a section or a construct that optform does not represent.

    Skipping it would give another model, so it is refused by name.

    ```lp bad
    Minimize
     cost: y
    Subject To
     need: x >= 1
    General Constraints
     size: y = ABS ( x )
    End
    ```
    ```lp good
    Minimize
     cost: y
    Subject To
     need: x >= 1
     size: y - x >= 0
    End
    ```
    """,
)
described(
    Code.AMBIGUOUS_KEYWORD,
    Severity.ERROR,
    """A word that starts a line could be a keyword or a variable.

    The file parses either way, as two different models.

    ```lp bad
    Minimize
     cost: bin + x
    Subject To
     need: bin + x >= 1
    General
     bin
     x
    End
    ```
    ```lp good
    Minimize
     cost: box + x
    Subject To
     need: box + x >= 1
    General
     box
     x
    End
    ```
    """,
)
described(
    Code.UNKNOWN_NAME,
    Severity.ERROR,
    """An entry names a row or a column that the file does not declare.

    It is usually a typo, and the entry would be lost.

    ```mps bad
    ROWS
     N cost
    COLUMNS
     heat cost 1
    QUADOBJ
     heat haet 2
    ENDATA
    ```
    ```mps good
    ROWS
     N cost
    COLUMNS
     heat cost 1
    QUADOBJ
     heat heat 2
    ENDATA
    ```
    """,
)
described(
    Code.WRONG_COUNT,
    Severity.ERROR,
    """A count in SIQP or VIPR disagrees with what follows it.

    A reader that trusts the count takes every later number for something else. `--fix` leaves this
    alone, because the list may be what is wrong.

    ```siqp bad
    2 2 0 0
    u
    5 5
    Q
    0
    c
    3
    0 -1
    1 2
    ```
    ```siqp good
    2 2 0 0
    u
    5 5
    Q
    0
    c
    2
    0 -1
    1 2
    ```
    """,
)
described(
    Code.BAD_INDEX,
    Severity.ERROR,
    """An index in SIQP or VIPR is out of range, or repeated where it must not be.

    Indices start at 0. A VIPR derivation may only cite rows that come before it.

    ```vipr bad
    VER 1.0
    VAR 1 x
    INT 0
    OBJ min 1 0 1
    CON 1 1
    low G 2 1 0 1
    RTP range 2 inf
    SOL 0
    DER 1
    end G 2 OBJ { lin 1 1 1 } -1
    ```
    ```vipr good
    VER 1.0
    VAR 1 x
    INT 0
    OBJ min 1 0 1
    CON 1 1
    low G 2 1 0 1
    RTP range 2 inf
    SOL 0
    DER 1
    end G 2 OBJ { lin 1 0 1 } -1
    ```
    """,
)
described(
    Code.AMBIGUOUS_INPUT,
    Severity.ERROR,
    """The file has no one meaning: solvers disagree on it, and none is plainly right.

    Examples are a repeated entry or bound in MPS, and an LP objective's `[ … ]` without `/ 2`. The
    message shows each solver's reading, and `--dialect` picks one.

    ```mps bad
    ROWS
     N cost
     G need
    COLUMNS
     hay cost 1 need 2
     hay need 4
    ENDATA
    ```
    ```mps good
    ROWS
     N cost
     G need
    COLUMNS
     hay cost 1 need 6
    ENDATA
    ```
    """,
)
described(
    Code.UNKNOWN_FORMAT,
    Severity.ERROR,
    """The file is empty, damaged, or in none of optform's formats.

    Other tools use the suffixes `.lp`, `.dat` and `.txt` too. Such files are passed over in a
    folder and by the pre-commit hooks, and reported only when they are named.

    ```lp bad
    max: 3 x + 2 y;
    room: x + y <= 4;
    ```
    ```lp good
    Maximize
     3 x + 2 y
    Subject To
     room: x + y <= 4
    End
    ```
    """,
)
