"""cobra on the genome-scale model of E. coli that it ships, against GLPK."""

from functools import cache, partial
from importlib.resources import files

import cobra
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


def deletions(solver):
    model = on(solver)

    def call():
        found = cobra.flux_analysis.single_gene_deletion(model, processes=1)
        return found.set_index(found.ids.map(min)).growth.sort_index().fillna(0)

    return call


def variability(fraction, solver):
    analysis = cobra.flux_analysis.flux_variability_analysis
    return partial(analysis, on(solver), fraction_of_optimum=fraction, processes=1)


def entrants(study):
    return {
        "minorant": Entrant(partial(study, minorant.optlang), (Mirror, "solve")),
        "GLPK": Entrant(partial(study, "glpk"), (glpk_interface.Model, "_optimize")),
    }


STUDIES = {
    "single gene deletions": entrants(deletions),
    "flux variability at the optimum": entrants(partial(variability, 1.0)),
    "flux variability at 90%": entrants(partial(variability, 0.9)),
}
