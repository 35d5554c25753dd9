from collections.abc import Iterable, Iterator, Sequence

class SpillError(OSError):
    """The file that takes what does not fit in memory has failed."""

class Proof:
    """The state of one verification. Rows are given as `sense rhs vector`.

    Derivations are read from the descriptor `file`, from byte `start` on. `integers` has a byte
    for each variable. About `memory` bytes are used for rows and assumptions, and what does not
    fit is read again or goes to `spill_file`. An `OverflowError` means that the kernel cannot hold
    the problem, or a bound that is derived.
    """

    def __init__(
        self,
        *,
        file: int,
        spill_file: int,
        start: int,
        integers: bytes,
        maximize: bool,
        objective: bytes,
        cutoff: bytes,
        constraints: Iterable[tuple[bytes, bytes]],
        derivation_count: int,
        max_digits: int,
        max_exponent: int,
        memory: int,
        jobs: int,
        strict: bool,
        newer_rules: bool,
        completing: bool,
        tracing: bool,
        reducing: bool,
    ) -> None: ...
    @property
    def admitted(self) -> int:
        """How many rows hold, constraints included."""
    @property
    def departs(self) -> bool:
        """Whether a derivation may have something that `--strict` refuses."""
    def offset(self, index: int) -> int:
        """Where a derivation starts; one past the last, where scanning ended."""
    def head_length(self, index: int) -> int:
        """How many bytes a derivation's name and row take."""
    def assumptions(self, index: int) -> frozenset[int]: ...
    def facts(self) -> list[int]:
        """The derivations without assumptions that give the tightest bounds, or an absurdity."""

class Block:
    """One thread's means to take block after block through the stages of `block.h`."""

    def __init__(self, proof: Proof) -> None: ...
    def scan(self, start: int, limit: int) -> None: ...
    def number(self, limit: int) -> bool:
        """Whether more blocks may follow."""
    def check(self) -> None: ...
    def admit(self, vouched: bool) -> tuple[int, bytes]:
        """An `Admission`, and when completing, the text of the steps that were admitted."""

class Rewriter:
    """Chooses the derivations that the roots need, or all, from a proof that was traced."""

    def __init__(self, proof: Proof, roots: Iterable[int], keep_all: bool) -> None: ...
    @property
    def kept(self) -> int: ...
    @property
    def has_cutoff(self) -> bool: ...
    def text(self, places: Sequence[int], taken_names: Iterable[bytes] | None) -> Iterator[bytes]:
        """The chosen steps, given the constraints' new indices; renamed, if names are taken."""
