"""Long names are cut, but stay apart."""

from hypothesis import given
from hypothesis import strategies as st

from optform.abbreviations import abbreviated


def test_every_word_that_tells_names_apart_is_kept():
    names = [
        f"flow[plant_Hamburg,product_{p},customer_Rotterdam,week_{w}]" for p in "12" for w in "78"
    ]
    assert abbreviated(names, 24) == ["flow…1…7…", "flow…1…8…", "flow…2…7…", "flow…2…8…"]


@given(
    st.lists(
        st.lists(st.sampled_from(["warehouse_", "a", "1", "_", "-"]), max_size=12).map("".join),
        unique=True,
    )
)
def test_no_two_are_alike(names):
    short = abbreviated(names, 24)
    assert len(set(short)) == len(names) and all(len(text) <= 24 for text in short)
    assert all(text == name for text, name in zip(short, names, strict=True) if len(name) <= 24)
