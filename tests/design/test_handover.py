import csv
import io
import re
import sys

import numpy as np
import pytest
from pytest import approx

from designing import material, registry_with_example_3_1
from fibrelab.codes.parameters import design_parameters
from fibrelab.design.handover import plot_laws, to_csv, to_structuralcodes
from fibrelab.model.finding import FibrelabError


def layer_sum(f_cd, eps_c2, eps_cu, tension, exponent=2):
    """The resistance in kNm of a slab of 1000 x 150 mm with 785 mm² at 120 mm, from 3000 layers and no law."""
    depth = (np.arange(3000) + 0.5) * 0.05

    def forces(x):
        strain = min(eps_cu / x, 0.02 / (150 - x)) * (np.append(depth, 120) - x)
        squeezed = np.clip(-strain / eps_c2, 0, 1)
        force = 50 * np.where(strain > 0, tension(strain), -f_cd * (1 - (1 - squeezed) ** exponent))
        force[-1] = 785.4 * min(200_000 * strain[-1], 500 / 1.15)
        return force

    x = min(np.arange(10, 60, 0.02), key=lambda x: abs(forces(x).sum()))
    return forces(x) @ np.append(depth, 120) / 1e6


def in_structuralcodes(concrete):
    from structuralcodes.geometry import RectangularGeometry, add_reinforcement
    from structuralcodes.materials.basic import ElasticPlasticMaterial
    from structuralcodes.sections import BeamSection

    steel = ElasticPlasticMaterial(200_000, 500 / 1.15, 7850, eps_su=0.1)
    geometry = RectangularGeometry(1000, 150, concrete)
    for index in range(10):
        geometry = add_reinforcement(geometry, (100 * index - 450, -45), 10, steel)
    return -BeamSection(geometry).section_calculator.calculate_bending_strength().m_y / 1e6


@pytest.mark.parametrize(
    ("code", "by_layers"),
    [
        ("ss674", (17, 0.002, 0.0035, lambda strain: 0.9 - 0.407 * strain / 0.02)),
        ("annex-l", (17, 0.0025, 0.006, lambda _: 0.44)),
        ("mc2010", (20, 0.002, 0.0035, lambda _: 0.444)),
    ],
)
def test_slab_with_bars_in_structuralcodes_agrees_with_a_layer_sum(code, by_layers):
    """Bars on one side show a law with its signs turned, or one that the library mirrored."""
    pytest.importorskip("structuralcodes")
    concrete = to_structuralcodes(design_parameters("C30/37-R13/R32", code, orientation=1))
    assert in_structuralcodes(concrete) == approx(layer_sum(*by_layers), rel=0.003)


def test_the_manual_goes_from_an_approved_mix_to_a_resistance_in_ten_lines(root, capsys):
    """C80/95-R17/R38 has f_cd = 45.33 MPa, and 2.1 MPa in tension falling to 1.973 MPa at a strain of 0.0209."""
    pytest.importorskip("structuralcodes")
    registry_with_example_3_1("registry.db")
    manual = (root / "docs" / "parameters.md").read_text(encoding="utf-8")
    [example] = [code for code in re.findall(r"```python\n(.*?)```", manual, re.S) if "BeamSection" in code]
    assert len([line for line in example.splitlines() if line]) <= 10
    exec(example, {})
    printed = float(capsys.readouterr().out)
    by_layers = layer_sum(45.33, 0.002516, 0.002604, lambda strain: 2.1 - 0.127 * strain / 0.0209, 1.402)
    assert printed == approx(by_layers, rel=0.003)
    assert f"{printed:.1f} kNm" in manual


def test_the_material_follows_the_law_that_is_asked_for_and_keeps_its_marks():
    pytest.importorskip("structuralcodes")
    parameters = design_parameters(material(f_R1=3, f_R3=2, status="draft"), "ss674")
    concrete = to_structuralcodes(parameters, law="sls")
    assert concrete.constitutive_law.get_stress([-0.0005, 0.005]) == approx([-16.42, 0.675], abs=0.005)
    assert concrete.name == "M@1 (draft), ss674, sls"


def test_a_missing_law_is_refused_with_its_cause():
    parameters = design_parameters("C30/37-R13/R42", "rilem")
    for use in (to_structuralcodes, plot_laws):
        with pytest.raises(FibrelabError, match="depth"):
            use(parameters)


def test_without_the_library_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "structuralcodes.materials.basic", None)
    with pytest.raises(FibrelabError, match=r"\[structuralcodes\]"):
        to_structuralcodes(design_parameters("C30/37 4c", "annex-l"))


def test_csv_holds_every_number_unrounded_and_runs_no_formula():
    parameters = design_parameters(material(f_R1=3, f_R3=2, name="=1+1", status="draft"), "ss674")
    rows = list(csv.DictReader(io.StringIO(to_csv(parameters))))
    assert {row["name"]: float(row["value"]) for row in rows if row["part"] == "value"} == parameters.values
    uls = [row for row in rows if (row["part"], row["name"]) == ("law", "uls")]
    assert tuple(float(row["stress_MPa"]) for row in uls) == parameters.laws["uls"].stress_MPa
    assert any(row["name"] == "material-draft" for row in rows)
    assert not any(cell.startswith("=") for row in rows for cell in row.values())


def test_plot_draws_each_law_and_takes_a_name_as_text():
    figure = plot_laws(design_parameters(material(f_R1=3, f_R3=2, name=r"$\oops$", simulated=True), "ss674"))
    figure.savefig(io.BytesIO(), format="png")
    compression, tension = figure.axes
    assert [line.get_label() for line in tension.lines] == ["uls", "accidental", "sls", "analysis"]
    assert min(compression.lines[0].get_ydata()) == approx(-17)
    assert r"$\oops$@1 (simulated)" in figure.get_suptitle()
