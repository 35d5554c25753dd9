"""Have real solvers write their answers. Each takes the model and the path to write to."""

import shutil
import subprocess
from functools import partial

import pytest

from peers import PATIENCE


def program(*words, printed=False):
    def write(model, out):
        if not shutil.which(words[0]):
            pytest.skip(f"{words[0]} is not on PATH")
        layout = "--lp" if model.suffix == ".lp" else "--freemps"
        command = [word.format(model=model, out=out, layout=layout) for word in words]
        done = subprocess.run(command, input=b"", capture_output=True, timeout=PATIENCE)
        if printed:
            out.write_bytes(done.stdout)

    return write


def highs(style, model, out):
    solver = pytest.importorskip("highspy", reason="highspy is not installed").Highs()
    solver.silent()
    solver.readModel(str(model))
    solver.run()
    solver.writeSolution(str(out), style)


def gurobi(suffix, model, out):
    gurobipy = pytest.importorskip("gurobipy", reason="gurobipy is not installed")
    with gurobipy.Env(params={"OutputFlag": 0, "JSONSolDetail": 1}) as environment:
        solver = gurobipy.read(str(model), environment)
        solver.optimize()
        solver.write(f"{out}{suffix}")
    shutil.move(f"{out}{suffix}", out)


def cplex(model, out):
    solver = pytest.importorskip("cplex", reason="cplex is not installed").Cplex()
    for stream in ("log", "results", "warning", "error"):
        getattr(solver, f"set_{stream}_stream")(None)
    solver.read(str(model))
    solver.parameters.mip.tolerances.mipgap.set(0)
    solver.solve()
    solver.solution.write(str(out))


def scip(model, out):
    solver = pytest.importorskip("pyscipopt", reason="pyscipopt is not installed").Model()
    solver.hideOutput()
    solver.readProblem(str(model))
    solver.optimize()
    solver.writeBestSol(str(out))


WRITERS = {
    "cbc": program("cbc", "{model}", "-solve", "-solu", "{out}"),
    "cbc-all": program("cbc", "{model}", "-solve", "-printi", "all", "-solu", "{out}"),
    "glpk": program("glpsol", "{layout}", "{model}", "-w", "{out}"),
    "glpk-interior": program("glpsol", "{layout}", "{model}", "--interior", "-w", "{out}"),
    "glpk-report": program("glpsol", "{layout}", "{model}", "-o", "{out}"),
    "lp_solve": program("lp_solve", "-S4", "-fmps", "{model}", printed=True),
    "soplex": program("soplex", "{model}", "-x", "-y", printed=True),
    "qsopt_ex": program("esolver", "-O", "{out}", "{model}"),
    "cplex": cplex,
    "scip": scip,
    "gurobi": partial(gurobi, ".sol"),
    "gurobi-json": partial(gurobi, ".json"),
    **{f"highs{style}": partial(highs, style) for style in range(-1, 5)},
}
