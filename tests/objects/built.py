"""One model, as each library's users would build it.

max 0.1 x + 2.5 n + b/3 + 7.25  with  1.5 ≤ x + 0.3 n ≤ 4.1,  x - 1e-5 n - 2 b ≤ 0.7
"""

import pytest

THIRD = 1 / 3
TEXT = f"""max
 0.1 x + 2.5 n + {THIRD} b + 7.25
st
 band: 1.5 <= x + 0.3 n <= 4.1
 link: x - 1e-5 n - 2 b <= 0.7
bounds
 -2 <= x <= 10
 n <= 9
general
 n
binary
 b
end
"""


def library(name):
    return pytest.importorskip(name, reason=f"{name} is not installed")


def gain(x, n, b, constant=7.25):
    return 0.1 * x + 2.5 * n + THIRD * b + constant


def link(x, n, b):
    return x - 1e-5 * n - 2 * b <= 0.7


def highspy():
    module = library("highspy")
    (m := module.Highs()).silent()
    x, n, b = m.addVariable(-2, 10, name="x"), m.addIntegral(0, 9, name="n"), m.addBinary(name="b")
    m.addConstr((x + 0.3 * n) == [1.5, 4.1], name="band")
    m.addConstr(link(x, n, b), name="link")
    m.maximize(gain(x, n, b))
    return m


def pyscipopt():
    (m := library("pyscipopt").Model()).hideOutput()
    x, n, b = m.addVar("x", lb=-2, ub=10), m.addVar("n", "I", ub=9), m.addVar("b", "B")
    m.addCons((x + 0.3 * n <= 4.1) >= 1.5, name="band")
    m.addCons(link(x, n, b), name="link")
    m.setObjective(gain(x, n, b), "maximize")
    return m


def gurobipy():
    module = library("gurobipy")
    m = module.Model(env=module.Env(params={"OutputFlag": 0}))
    x, n, b = (
        m.addVar(-2, 10, name="x"),
        m.addVar(0, 9, vtype="I", name="n"),
        m.addVar(vtype="B", name="b"),
    )
    m.addConstr(x + 0.3 * n >= 1.5, "low")
    m.addConstr(x + 0.3 * n <= 4.1, "high")
    m.addConstr(link(x, n, b), "link")
    m.setObjective(gain(x, n, b), -1)
    return m


def docplex():
    m = library("docplex.mp.model").Model()
    x, n, b = m.continuous_var(-2, 10, "x"), m.integer_var(0, 9, "n"), m.binary_var("b")
    m.add_range(1.5, x + 0.3 * n, 4.1, "band")
    m.add_constraint(link(x, n, b), "link")
    m.maximize(gain(x, n, b))
    return m


def pulp():
    module = library("pulp")
    m = module.LpProblem("plan", module.LpMaximize)
    new = getattr(m, "add_variable", module.LpVariable)
    x, n, b = new("x", -2, 10), new("n", 0, 9, "Integer"), new("b", cat="Binary")
    m += gain(x, n, b)
    m += x + 0.3 * n >= 1.5, "low"
    m += x + 0.3 * n <= 4.1, "high"
    m += link(x, n, b), "link"
    return m


def pyomo():
    pe = library("pyomo.environ")
    m = pe.ConcreteModel()
    m.x, m.n, m.b = (
        pe.Var(bounds=(-2, 10)),
        pe.Var(within=pe.Integers, bounds=(0, 9)),
        pe.Var(within=pe.Binary),
    )
    m.band = pe.Constraint(expr=(1.5, m.x + 0.3 * m.n, 4.1))
    m.link = pe.Constraint(expr=link(m.x, m.n, m.b))
    m.gain = pe.Objective(expr=gain(m.x, m.n, m.b), sense=pe.maximize)
    return m


def linopy():
    """It has no place for a constant, so a fixed variable carries that."""
    m = library("linopy").Model()
    x, n = m.add_variables(-2, 10, name="x"), m.add_variables(0, 9, name="n", integer=True)
    b, one = m.add_variables(binary=True, name="b"), m.add_variables(1, 1, name="one")
    m.add_constraints(x + 0.3 * n >= 1.5, name="low")
    m.add_constraints(x + 0.3 * n <= 4.1, name="high")
    m.add_constraints(link(x, n, b), name="link")
    m.add_objective(gain(x, n, b, 7.25 * one), sense="max")
    return m


def ortools():
    m = library("ortools.linear_solver.pywraplp").Solver.CreateSolver("SAT")
    x, n, b = m.NumVar(-2, 10, "x"), m.IntVar(0, 9, "n"), m.BoolVar("b")
    band = m.RowConstraint(1.5, 4.1, "band")
    band.SetCoefficient(x, 1)
    band.SetCoefficient(n, 0.3)
    m.Add(link(x, n, b), "link")
    m.Maximize(gain(x, n, b))
    return m


def math_opt():
    m = library("ortools.math_opt.python.mathopt").Model()
    x, n = m.add_variable(lb=-2, ub=10, name="x"), m.add_integer_variable(lb=0, ub=9, name="n")
    b = m.add_binary_variable(name="b")
    m.add_linear_constraint(lb=1.5, ub=4.1, expr=x + 0.3 * n, name="band")
    m.add_linear_constraint(link(x, n, b), name="link")
    m.maximize(gain(x, n, b))
    return m
