"""Other people's solvers, as independent readers of the files that we write."""

import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest


class Refused(Exception):
    """The solver would not read the file."""


def scip(path):
    model = pytest.importorskip("pyscipopt").Model()
    model.hideOutput()
    try:
        model.readProblem(str(path))
    except OSError as error:
        raise Refused(str(error)) from None
    model.optimize()
    return model.getObjVal() if model.getStatus() == "optimal" else model.getStatus()


def highs(path):
    highspy = pytest.importorskip("highspy")
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0.0)
    if solver.readModel(str(path)) == highspy.HighsStatus.kError:
        raise Refused
    solver.run()
    status = solver.modelStatusToString(solver.getModelStatus()).lower()
    return solver.getObjectiveValue() if status == "optimal" else status


def gurobi(path):
    gurobipy = pytest.importorskip("gurobipy", reason="gurobipy is not installed")
    with gurobipy.Env(params={"OutputFlag": 0}) as environment:
        try:
            model = gurobipy.read(str(path), environment)
        except gurobipy.GurobiError as error:
            raise Refused(str(error)) from None
        model.optimize()
        return model.ObjVal if model.Status == 2 else {3: "infeasible"}.get(model.Status, "other")


def cplex(path):
    module = pytest.importorskip("cplex", reason="cplex is not installed")
    solver = module.Cplex()
    for stream in ("log", "results", "warning", "error"):
        getattr(solver, f"set_{stream}_stream")(None)
    try:
        solver.read(str(path))
    except module.exceptions.CplexError as error:
        raise Refused(str(error)) from None
    solver.solve()
    status = solver.solution.get_status_string()
    return solver.solution.get_objective_value() if "optimal" in status else status


def _run(program, *arguments):
    if not shutil.which(program):
        pytest.skip(f"{program} is not on PATH")
    command = [program, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, errors="replace").stdout


def glpk(path):
    layout = "--lp" if str(path).endswith(".lp") else "--freemps"
    output = _run("glpsol", layout, path, "-o", "/dev/stdout")
    if "processing error" in output:
        raise Refused(output)
    if not re.search(r"Status: +(INTEGER )?OPTIMAL", output):
        return "other"
    return float(re.search(r"Objective: .*?(\S+) \(M", output)[1])


def cbc(path):
    solution = Path(f"{path}.solution")
    solution.unlink(missing_ok=True)
    output = _run("cbc", path, "-solve", "-solu", solution, "-quit")
    if not solution.exists():
        raise Refused(output)
    found = re.match(r"Optimal - objective value (\S+)", solution.read_text())
    return float(found[1]) if found else "other"


def scip_exact(path):
    script = f"set exact enable TRUE set heuristics trivial freq -1 read {path} optimize quit"
    output = _run("scip", "-c", script)
    if "error reading" in output:
        raise Refused(output)
    found = re.search(r"Exact Primal Bound *: *(\S+)", output)
    return Fraction(found[1]) if found and "optimal solution found" in output else "other"


SOLVERS = {
    "gurobi": gurobi,
    "cplex": cplex,
    "scip": scip,
    "highs": highs,
    "glpk": glpk,
    "cbc": cbc,
    "scip-exact": scip_exact,
}
