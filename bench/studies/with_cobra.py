"""cobra on the genome-scale model of E. coli that it ships, against GLPK."""

from functools import cache, partial
from importlib.resources import files

import cobra
from cobra.flux_analysis import (
    double_gene_deletion,
    flux_variability_analysis,
    single_gene_deletion,
)
from optlang import glpk_interface

import minorant
from minorant._adapters.optlang_mirror import Mirror
from studies.clock import Entrant


@cache
def stored(name):
    return cobra.io.read_sbml_model(str(files("cobra.data") / f"{name}.xml.gz"))


def on(solver, name="iJO1366"):
    model = stored(name).copy()
    model.solver = solver
    return model


def deletions(analysis, solver, genes=None):
    model = on(solver)

    def call():
        found = analysis(model, model.genes[:genes], processes=1)
        return found.set_index(found.ids.map(sorted).map(tuple)).growth.sort_index().fillna(0)

    return call


def variability(fraction, solver):
    return partial(flux_variability_analysis, on(solver), fraction_of_optimum=fraction, processes=1)


def entrants(study):
    return {
        "minorant": Entrant(partial(study, minorant.optlang), (Mirror, "solve")),
        "GLPK": Entrant(partial(study, "glpk"), (glpk_interface.Model, "_optimize")),
    }


STUDIES = {
    "single gene deletions": entrants(partial(deletions, single_gene_deletion)),
    "double deletions of 40 genes": entrants(partial(deletions, double_gene_deletion, genes=40)),
    "flux variability at the optimum": entrants(partial(variability, 1.0)),
    "flux variability at 90%": entrants(partial(variability, 0.9)),
}
