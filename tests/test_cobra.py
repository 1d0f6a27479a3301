"""cobra's analyses give on minorant what they give on GLPK."""

from importlib.resources import files

import numpy as np
import pytest

import minorant

cobra = pytest.importorskip("cobra")
pytestmark = pytest.mark.tools
analysis = cobra.flux_analysis


def on_both(name):
    reference = cobra.io.read_sbml_model(str(files("cobra.data") / f"{name}.xml.gz"))
    reference.solver = "glpk"
    model = reference.copy()
    model.solver = minorant.optlang
    return model, reference


@pytest.fixture(scope="module")
def textbook():
    return on_both("textbook")


def knocked_out(model):
    growth = analysis.single_gene_deletion(model, processes=1)
    return growth.set_index(growth.ids.map(min)).growth.sort_index()


def with_changed_reactions(model):
    with model:
        model.remove_reactions(["PGI"])
        model.reactions.PFK.add_metabolites({"atp_c": -0.5, "adp_c": 0.5})
        model.add_boundary(model.metabolites.pyr_c, type="sink", lb=-1)
        changed = model.slim_optimize()
    return changed, model.slim_optimize()


def on_a_minimal_medium(model):
    """Several media share the least total import, so compare that, and the growth that it feeds."""
    medium = cobra.medium.minimal_medium(model, 0.5)
    with model:
        model.medium = medium.to_dict()
        return medium.sum(), model.slim_optimize()


ANALYSES = {
    "fluxes": lambda m: analysis.pfba(m).fluxes,
    "shadow price": lambda m: m.optimize().shadow_prices["glc__D_e"],
    "reduced cost": lambda m: m.optimize().reduced_costs["EX_glc__D_e"],
    "variability": lambda m: analysis.flux_variability_analysis(
        m, fraction_of_optimum=0.9, pfba_factor=1.1, processes=1
    ),
    "variability in two processes": lambda m: analysis.flux_variability_analysis(m, processes=2),
    "deletions": knocked_out,
    "changes and their undoing": with_changed_reactions,
    "medium": on_a_minimal_medium,
    "envelope": lambda m: analysis.production_envelope(m, ["EX_o2_e"], points=8).flux_maximum,
    "copy": lambda m: m.copy().slim_optimize(),
}


@pytest.mark.parametrize("name", ANALYSES)
def test_the_textbook_model(textbook, name):
    found, expected = map(ANALYSES[name], textbook)
    np.testing.assert_allclose(found, expected, atol=1e-6)


def test_an_infeasible_model_and_the_way_back_to_glpk(textbook):
    model = textbook[0].copy()
    with model:
        model.reactions.ATPM.lower_bound = 999
        with pytest.raises(cobra.exceptions.Infeasible):
            model.slim_optimize(error_value=None)
    model.solver = "glpk"
    assert model.slim_optimize() == pytest.approx(textbook[1].slim_optimize())


@pytest.mark.parametrize("fraction", [0.9, 1])
def test_flux_variability_of_a_whole_genome(fraction):
    """bench/modelling_tools.py does the same for every reaction, and times it."""
    model, reference = on_both("iJO1366")
    some = [reaction.id for reaction in model.reactions[::12]]
    found, expected = (
        analysis.flux_variability_analysis(m, some, fraction_of_optimum=fraction, processes=1)
        for m in (model, reference)
    )
    np.testing.assert_allclose(found, expected, atol=1e-5)
