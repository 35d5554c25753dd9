"""Make large certificates with exact SCIP, for the benchmarks.

    python tools/make_certificates.py FOLDER

SCIP 10 must be on PATH. Files that are there already are kept.
"""

import shutil
import subprocess
import sys
from pathlib import Path

MODELS = Path(__file__).resolve().parents[2] / "shared" / "corpus" / "mps"
PLAIN = ("lseu", "bell5", "p0548")
WITH_CUTS = ("lseu", "bell5", "misc03")
SETTINGS = {
    "exact/enable": "TRUE",
    "presolving/maxrounds": 0,
    "presolving/maxrestarts": 0,
    "heuristics/trivial/freq": -1,
    "limits/time": 25,
    "timing/clocktype": 1,  # processor time, so that a busy machine gets as far
}
NO_CUTS = {"separating/maxrounds": 0, "separating/maxroundsroot": 0}


def certificates(folder: Path) -> dict[str, Path]:
    """Each certificate by its name, such as `lseu-plain`, made if it is not there yet."""
    folder.mkdir(parents=True, exist_ok=True)
    kinds = [(m, "plain", NO_CUTS) for m in PLAIN] + [(m, "cuts", {}) for m in WITH_CUTS]
    paths = {}
    for model, kind, more in kinds:
        path = paths[f"{model}-{kind}"] = folder / f"{model}-{kind}.vipr"
        if not path.exists():
            _solve(MODELS / f"{model}.mps", path, SETTINGS | more)
    return paths


def _solve(model: Path, certificate: Path, settings: dict[str, object]) -> None:
    if not shutil.which("scip"):
        sys.exit("scip is not on PATH")
    draft, options = certificate.with_suffix(".draft"), certificate.with_suffix(".set")
    settings = settings | {"certificate/filename": f'"{draft}"'}
    options.write_text("".join(f"{key} = {value}\n" for key, value in settings.items()))
    subprocess.run(["scip", "-s", options, "-f", model], check=True, stdout=subprocess.DEVNULL)
    draft.rename(certificate)


if __name__ == "__main__":
    for name, path in certificates(Path(sys.argv[1])).items():
        print(f"{name}: {path.stat().st_size / 1e6:.0f} MB")
