"""A large model is shown by its families, with the places of its extreme coefficients."""

import pytest

import optform
from optform.render.families import families_of

TOWNS = ["Bern", "Oslo", "Rome", "Riga", "Lyon", "Graz", "Cork"]


@pytest.mark.parametrize(
    ("names", "families"),
    [
        (["link(a,1)", "link(b,2)", "total"], [("link(*)", 2), ("total", 1)]),
        (
            ["c_u_cap2(f0)_", "c_u_cap2(f1)_", "x[1][2]", "x[3][4]"],
            [("c_u_cap2(*)_", 2), ("x[*]", 2)],
        ),
        (["ship_f0_c1", "ship_f12_c3", "x7"], [("ship_f*_c*", 2), ("x7", 1)]),
        ([f"ship_{town}" for town in TOWNS], [("ship_*", 7)]),
    ],
)
def test_names_fall_into_families(names, families):
    assert [(family.pattern, family.size) for family in families_of(names)] == families


def test_a_large_model(scratch, snapshot):
    rows = "".join(f" link({i}): ship({i}) - {i + 2} open <= 0\n" for i in range(40))
    text = f"min\n 5 open + 0.5 ship(3)\nst\n{rows} tiny: 1e-7 ship(9) >= 0\nbinary\n open\nend\n"
    summary = optform.show(scratch("a.lp", text))
    assert str(summary).partition("minimize")[0] == snapshot
    data = summary.to_json()
    assert data["row_families"][0] == {"name": "link(*)", "count": 40, "example": "link(0)"}
    assert data["row_extremes"]["max"] == {"value": "-41", "term": "open", "row": "link(39)"}
