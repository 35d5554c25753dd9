"""A text as other systems save it, and as a hand may slip in it."""

import bz2
import codecs
import gzip
import lzma
import re
from importlib import import_module

from hypothesis import strategies as st

from optform.formats.streams import COMPRESSORS

zstd = import_module(COMPRESSORS[".zst"])

PACKERS = {".gz": gzip.compress, ".bz2": bz2.compress, ".xz": lzma.compress, ".zst": zstd.compress}

SAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break-spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "blank-lines": lambda text: ("\n" + text.replace("\n", " \n\n  ")).encode(),
    "no-last-newline": lambda text: text.rstrip().encode(),
    **{name[1:]: lambda text, pack=pack: pack(text.encode()) for name, pack in PACKERS.items()},
}

# Words that one of two number readers might take and the other refuse.
ODD_NUMBERS = [
    *["0", "1", "2", "3", "7", "-1", "+1", "-0", "007", "0" * 30 + "1", "9" * 30],
    *["0.5", ".5", "5.", "-0.5", "+00.50", "1e2", "1E-2", "1e", "1d2", "1e99999", "."],
    *["1/2", "-2/4", "+1/02", "1/0", "1/00", "1/-2", "1.5/2", "1,5", "3-4", "--1", "+-1"],
    *["0x1", "0b1", "1_0", "٣", "²", "−1", "inf", "-inf", "nan"],
]


@st.composite
def slipped(draw, texts, words):
    """One of the texts, with up to three words or gaps changed, added or dropped."""
    parts = re.split(r"(\s+)", draw(st.sampled_from(texts)))
    rng = draw(st.randoms(use_true_random=True))
    for _ in range(rng.choice([1, 1, 2, 3])):
        place, word = rng.randrange(len(parts)), rng.choice(words)
        if place % 2:
            parts[place] = rng.choice([" ", "\n", "\n\n", "\t", "", f" {word} "])
        else:
            parts[place] = rng.choice([word, word, word, ""])
    return "".join(parts)


def single_slips(text):
    """The text with each word in turn replaced by junk, and with the text cut off after it."""
    for word in re.finditer(r"\S+", text):
        yield text[: word.start()] + "zz" + text[word.end() :]
        yield text[: word.end()]
