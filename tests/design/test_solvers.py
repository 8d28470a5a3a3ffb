"""Exported materials, pulled apart on one element by the real programs."""

import importlib.util
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from fibrelab.design.solvers import SOLVERS, export
from fibrelab.model.finding import FibrelabError
from fibrelab.model.tension import BeamLaw, TensionLaw, TensionLaws

LAW = TensionLaw(E_MPa=33_000, w_mm=(0, 0.02, 0.06, 0.5, 1.5, 3.3), stress_MPa=(4, 2.5, 0.9, 1.6, 1.3, 0.5))
LAWS = TensionLaws(
    subject="Material SF40@2",
    status="approved",
    concrete_class="C40/50",
    beams=(BeamLaw(id="B1", status="fitted", law=LAW),),
    **dict(LAW),
)
PULLS = np.concatenate([np.linspace(0, 0.08, 401)[1:], np.linspace(0.08, 3.6, 353)[1:]])

OOFEM = """pull.out
One element
StaticStructural nsteps {steps} deltaT 1 rtolf 1e-6 MaxIter 100 stiffMode 2 nmodules 0
domain 2dPlaneStress
OutputManager tstep_all dofman_all element_all
ndofman 4 nelem 1 ncrosssect 1 nmat 1 nbc 3 nic 0 nltf 2 nset 4
node 1 coords 2 0 0
node 2 coords 2 {size} 0
node 3 coords 2 {size} {size}
node 4 coords 2 0 {size}
PlaneStress2d 1 nodes 4 1 2 3 4
SimpleCS 1 thick 1 material 1 set 1
{material}BoundaryCondition 1 loadTimeFunction 1 dofs 1 1 values 1 0 set 2
BoundaryCondition 2 loadTimeFunction 2 dofs 1 1 values 1 1 set 3
BoundaryCondition 3 loadTimeFunction 1 dofs 1 2 values 1 0 set 4
ConstantFunction 1 f(t) 1
PiecewiseLinFunction 2 nPoints 3 t 3 0 400 {steps} f(t) 3 0 0.08 3.6
Set 1 elements 1 1
Set 2 nodes 2 1 4
Set 3 nodes 2 2 3
Set 4 nodes 2 1 2
"""
RUN_OOFEM = """
import oofem
problem = oofem.InstanciateProblem(oofem.OOFEMTXTDataReader("pull.in"), oofem.problemMode.processor, False, None, False)
problem.checkProblemConsistency()
problem.init()
problem.solveYourself()
problem.terminateAnalysis()
"""
RUN_OPENSEES = """
import openseespy.opensees as ops
ops.model("basic", "-ndm", 3, "-ndf", 3)
{material}
corners = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for node, corner in enumerate(corners, 1):
    ops.node(node, *(float({size} * each) for each in corner))
    ops.fix(node, *(1 - each for each in corner))
    if corner[0]:
        ops.sp(node, 1, 1.0)
ops.element("stdBrick", 1, *range(1, 9), 1)
ops.constraints("Transformation")
ops.numberer("Plain")
ops.system("FullGeneral")
ops.test("NormDispIncr", 1e-9, 200)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.0)
ops.analysis("Static")
for step in {steps}:
    ops.integrator("LoadControl", step)
    assert ops.analyze(1) == 0
    print("stress", ops.eleResponse(1, "stresses")[0])
"""


def solved(module, script):
    """In a process of its own, since a solver may end the one that it runs in."""
    if importlib.util.find_spec(module) is None:
        pytest.skip(f"{module} is not installed; .ci/run shows how")
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert ended.returncode == 0, ended.stdout[-1000:] + ended.stderr[-1000:]
    return ended.stdout


def by_oofem(text, size):
    Path("pull.in").write_text(OOFEM.format(steps=len(PULLS), size=size, material=text))
    solved("oofem", RUN_OOFEM)
    return re.findall(r"GP  1\.1 .*?stresses\s+(\S+)", Path("pull.out").read_text(), re.DOTALL)


def by_openseespy(text, size):
    script = RUN_OPENSEES.format(material=text, size=size, steps=np.diff(PULLS, prepend=0).tolist())
    return re.findall(r"^stress (\S+)", solved("openseespy", script), re.MULTILINE)


def by_opensees(text, size):
    """The words of the Tcl command go to the same program."""
    command, kind, tag, *words = re.sub(r"(?m)^#.*|\\$", "", text).split()
    arguments = [kind, int(tag), *(word if word[1:].isalpha() else float(word) for word in words)]
    return by_openseespy(f"ops.{command}(*{arguments})", size)


def assert_gives_back(law, stresses, size):
    stress = np.array(stresses, float)
    opening = PULLS - stress * size / law.E_MPa
    cracked = (opening > 1e-5) & (opening <= law.w_mm[-1])
    assert cracked.sum() > 600
    assert stress[0] == approx(law.E_MPa * PULLS[0] / size, rel=0.01)
    assert stress.max() == approx(max(law.stress_MPa), rel=0.01)
    assert stress[cracked] == approx(
        np.interp(opening[cracked], law.w_mm, law.stress_MPa), rel=0.01, abs=1e-3
    )
    assert abs(stress[-1]) < 0.01


RUNS = {"oofem": by_oofem, "opensees": by_opensees, "openseespy": by_openseespy}


@pytest.mark.parametrize("size", [20, 100])
@pytest.mark.parametrize("solver", RUNS)
def test_the_solver_gives_the_law_back(solver, size):
    assert_gives_back(LAW, RUNS[solver](export(LAWS, solver, element_mm=size), size), size)


@pytest.mark.parametrize("solver", ["oofem", "openseespy"])
def test_the_solver_gives_back_the_characteristic_law_of_a_batch(root, cli, solver):
    options = (
        "--json",
        "--export",
        solver,
        "--element-size",
        50,
        "--compressive-strength",
        30,
        "--out",
        "material",
    )
    law = TensionLaw(**cli("law", root / "raw_data/example-3-2", *options).json["characteristic"])
    assert_gives_back(law, RUNS[solver](Path("material").read_text(), 50), 50)


def test_abaqus_gets_rows_of_stress_and_opening_that_end_at_zero():
    head, rows = export(LAWS, "abaqus").split("*CONCRETE TENSION STIFFENING, TYPE=DISPLACEMENT\n")
    stress, w = np.loadtxt(rows.splitlines(), delimiter=",").T
    assert (w, stress) == (approx([*LAW.w_mm, 3.4]), approx([*LAW.stress_MPa, 0], abs=1e-3))
    assert "*ELASTIC\n33000, 0.2\n" in head
    assert "*CONCRETE COMPRESSION HARDENING\n48, 0\n" in head
    assert "not been run" in head


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_head_names_the_material_and_its_text_stays_a_comment(solver):
    """The steepest fall is 1.5 MPa over 0.02 mm, so elements may be 33,000 / 75 mm."""
    named = LAWS.model_copy(update={"subject": "Material Å\n*STEP\rexit {\\"})
    text, plain = (export(each, solver, element_mm=50) for each in (named, LAWS))
    assert all(each in plain for each in ("SF40@2 (approved)", "Units: N, mm, MPa", "smaller than 440 mm"))
    assert text.isascii()
    assert text.splitlines()[1:] == plain.splitlines()[1:]


@pytest.mark.parametrize(
    ("laws", "arguments", "said"),
    [
        (LAWS, ("opensees",), "--element-size"),
        (LAWS, ("opensees", None, 500), "from 1 to 440 mm"),
        (LAWS, ("opensees", None, float("nan")), "from 1 to 440 mm"),
        (LAWS, ("abaqus", None, None, -30), "positive"),
        (LAWS, ("abaqus", None, None, 5.8), "in MPa"),
        (LAWS, ("oofem", "characteristic"), "no characteristic law"),
        (LAWS.model_copy(update={"concrete_class": None}), ("abaqus",), "--compressive-strength"),
    ],
)
def test_what_a_solver_lacks_is_asked_for(laws, arguments, said):
    with pytest.raises(FibrelabError, match=said):
        export(laws, *arguments)
