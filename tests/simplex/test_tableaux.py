"""The fast tableaux do what the reference does, and the method ends as it should on each."""

import pytest
from gmpy2 import mpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import optform
from optform.formats.vipr.problems import problem_of
from optform.simplex import dual
from optform.simplex.dense import ReferenceTableau
from optform.simplex.factored import FactoredTableau
from optform.simplex.program import OBJECTIVE, Program
from optform.simplex.sparse import SparseTableau
from optform.simplex.tableau import Outcome, Termination, maximize, restrict
from support import FIXTURES

KINDS = {
    "reference": ReferenceTableau,
    "sparse": lambda definitions, columns: SparseTableau(definitions),
    "factored": lambda definitions, columns: FactoredTableau(definitions, columns, columns),
}
NUMBERS = st.sampled_from([mpq(n) for n in ["0", "0", "1", "-1", "2", "-3", "1/2", "-2/3"]])

each_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)


@st.composite
def layouts(draw):
    """Definitions and columns, with the variables' numbers shuffled, since Bland's rule reads them."""
    height, width = draw(st.integers(1, 5)), draw(st.integers(1, 4))
    variables = draw(st.permutations(range(-2, height + width - 2)))
    columns = variables[height:]
    return {
        row: ({c: value for c in columns if (value := draw(NUMBERS))}, draw(NUMBERS))
        for row in variables[:height]
    }, columns


def subsets(items):
    return st.sets(st.sampled_from(items))


def contents(tableau, rows, columns):
    return (
        {v: (dict(tableau.row(v)), tableau.value(v)) for v in [*rows, *columns]},
        {c: dict(tableau.column(c)) for c in columns},
    )


def choices(tableau, rows):
    return (
        {r: tableau.pivot_col(r) for r in rows},
        {(r, c): tableau.pivot_row(r, c) for r in rows for c in tableau.row(r)},
    )


def entries_of(reference):
    return [(r, c) for r in reference.rows for c in reference.row(r)]


def build(kind, rows, restricted):
    """Over the columns 0 and 1. Each row is its two entries and its constant."""
    definitions = {
        variable: ({c: mpq(e) for c, e in enumerate(entries) if e}, mpq(constant))
        for variable, (*entries, constant) in rows.items()
    }
    tableau = kind(definitions, [0, 1])
    tableau.restricted |= restricted
    return tableau


@settings(max_examples=300)
@given(layouts(), st.data())
def test_all_agree_on_pivot_and_pivot_row_and_pivot_col(layout, data):
    reference, *others = tableaux = [kind(*layout) for kind in KINDS.values()]
    restricted = data.draw(subsets([*layout[0], *layout[1]]))
    dead = data.draw(subsets(layout[1]))
    for tableau in tableaux:
        tableau.restricted, tableau.dead = set(restricted), set(dead)
    for _ in range(4):
        rows, columns = reference.rows, reference.columns
        for other in others:
            assert contents(other, rows, columns) == contents(reference, rows, columns)
            assert choices(other, rows) == choices(reference, rows)
        if entries := entries_of(reference):
            entry = data.draw(st.sampled_from(entries))
            for tableau in tableaux:
                tableau.pivot(*entry)


@given(layouts(), st.data())
def test_a_pivot_keeps_the_same_points(layout, data):
    definitions, columns = layout
    tableau = ReferenceTableau(*layout)
    assume(entries_of(tableau))
    point = {c: data.draw(NUMBERS) for c in columns}
    for row, (entries, constant) in definitions.items():
        point[row] = constant + sum(entry * point[c] for c, entry in entries.items())
    tableau.pivot(*data.draw(st.sampled_from(entries_of(tableau))))
    for row in tableau.rows:
        terms = (entry * point[c] for c, entry in tableau.row(row).items())
        assert tableau.value(row) + sum(terms) == point[row]


@given(layouts(), st.data())
def test_any_wanted_columns_give_a_true_tableau(layout, data):
    definitions, first_columns = layout
    variables = [*definitions, *first_columns]
    factored = FactoredTableau(*layout, data.draw(subsets(variables)))
    columns = {c for v in variables for c in factored.row(v)}
    reference = ReferenceTableau(*layout)
    for row in columns - set(first_columns):
        reference.pivot(row, next(c for c in reference.row(row) if c not in columns))
    assert set(reference.columns) == columns
    assert contents(factored, reference.rows, columns) == contents(
        reference, reference.rows, columns
    )


@given(layouts(), st.data())
def test_a_copy_is_not_changed_by_pivots(layout, data):
    reference, original = ReferenceTableau(*layout), SparseTableau(layout[0])
    assume(entries_of(reference))
    original.copy().pivot(*data.draw(st.sampled_from(entries_of(reference))))
    assert contents(original, *layout) == contents(reference, *layout)


@each_kind
def test_optimal(kind):
    tableau = build(kind, {9: (3, 5, 0), 2: (-2, -3, 12), 3: (-1, -3, 10)}, {0, 1, 2, 3})
    assert maximize(tableau, 9).outcome is Outcome.OPTIMAL
    assert [tableau.value(v) for v in (9, 0, 1)] == [mpq(58, 3), 2, mpq(8, 3)]


@each_kind
def test_unbounded(kind):
    tableau = build(kind, {9: (1, 0, 0), 2: (-1, 1, 1)}, {0, 1, 2})
    assert maximize(tableau, 9) == Termination(Outcome.UNBOUNDED, 1)
    assert tableau.column(1) == {9: 1, 0: 1}


@each_kind
def test_stopped_once_the_predicate_fails(kind):
    tableau = build(kind, {9: (3, 5, 0), 2: (-2, -3, 12), 3: (-1, -3, 10)}, {0, 1, 2, 3})
    assert maximize(tableau, 9, lambda: tableau.value(9) < 1).outcome is Outcome.STOPPED
    assert tableau.value(9) == mpq(50, 3)


@each_kind
def test_a_free_column_may_fall_and_a_dead_one_stays(kind):
    tableau = build(kind, {9: (-1, 1, 0), 2: (1, 0, 4)}, {1, 2})
    tableau.dead.add(1)
    assert maximize(tableau, 9).outcome is Outcome.OPTIMAL
    assert [tableau.value(v) for v in (9, 0, 1)] == [4, -4, 0]


@each_kind
def test_restrict_raises_each_row_or_names_one_that_cannot_rise(kind):
    tableau = build(kind, {2: (1, 1, -3), 3: (-1, 0, 1), 4: (0, -1, 1)}, {0, 1})
    assert restrict(tableau, [2, 3], lambda: False) == Termination(Outcome.STOPPED)
    assert restrict(tableau, [2, 3]) == Termination(Outcome.OPTIMAL)
    assert min(map(tableau.value, range(4))) >= 0
    assert restrict(tableau, [4]) == 4
    assert (tableau.value(4), tableau.row(4)) == (-1, {2: -1, 3: -1})


@pytest.mark.parametrize("patience", [0, 50], ids=["bland", "largest"])
@given(layouts(), st.data())
def test_the_dual_method_ends_where_the_primal_does(patience, layout, data):
    definitions, columns = layout
    costs = {c: -abs(value) for c in columns if (value := data.draw(NUMBERS))}
    primal, other = (SparseTableau({**definitions, 99: (costs, mpq(0))}) for _ in range(2))
    other.restricted |= {*definitions, *columns}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dual, "_PATIENCE", patience)
        end = dual.reoptimize(other, 99, lambda: True)
    if isinstance(restrict(primal, [*columns, *definitions]), int):
        assert other.value(end) < 0 and other.pivot_col(end) is None
    else:
        assert end == maximize(primal, 99) == Termination(Outcome.OPTIMAL)
        assert other.value(99) == primal.value(99)


def degenerate_start(kind, name):
    problem = problem_of(optform.read(FIXTURES / "solve" / name))
    costs = {j: -value if problem.maximize else value for j, value in problem.objective.items()}
    # The rows' order numbers the slacks, which break ties. Kuhn's cycles if `first` precedes x2.
    order = [0, 2, 3, 4, 1, 5, 6] if name == "kuhn.lp" else range(7)
    program = Program(range(4), [problem.constraints[index].row for index in order], costs)
    tableau = kind(program.definitions, program.columns)
    tableau.restricted |= {*program.columns, *program.definitions} - {OBJECTIVE}
    return tableau


@each_kind
@pytest.mark.parametrize("patience", [0, 1, 20])
@pytest.mark.parametrize(("name", "optimum"), [("beale.lp", "1/20"), ("kuhn.lp", "2")])
def test_the_cycling_examples_end(kind, patience, name, optimum):
    tableau, turns = degenerate_start(kind, name), iter(range(100, -1, -1))
    assert maximize(tableau, OBJECTIVE, turns.__next__, patience).outcome is Outcome.OPTIMAL
    assert tableau.value(OBJECTIVE) == mpq(optimum)


@pytest.mark.parametrize("name", ["beale.lp", "kuhn.lp"])
def test_they_cycle_without_blands_rule(name):
    tableau, bases = degenerate_start(ReferenceTableau, name), []

    def keep_going():
        bases.append(frozenset(tableau.columns))
        return len(bases) < 30

    assert maximize(tableau, OBJECTIVE, keep_going, patience=1000).outcome is Outcome.STOPPED
    assert len(set(bases[-7:])) == 6 and bases[-1] == bases[-7]
