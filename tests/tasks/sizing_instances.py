"""The sizing instances of the reference file as problem files."""

import numpy as np

from tests.support import example, reference

EXAMPLES = {"psp": "3-psp", "ppr": "3-ppr", "hybrid": "hybrid", "stewart": "stewart"}


def instances():
    """Each as (title, problem file, best known value or None if it is infeasible)."""
    for key, instance in reference("manipulators")["sizing"]["instances"].items():
        record, results = example(f"{EXAMPLES[key]}-sizing"), instance["results"]
        record["constraints"].pop("min_conditioning", None)
        yield f"{key} mean", record | {"objective": "mean-conditioning"}, results["max_gci"]["best"]
        yield (
            f"{key} worst",
            record | {"objective": "worst-conditioning"},
            results["max_worst_eta"]["best"],
        )
        for point in results["min_cost_front"]:
            goal = "footprint" if instance["cost"] == "R" else "stroke"
            limits = record["constraints"] | {"min_conditioning": point["eta_required"]}
            changes = {"objective": goal, "constraints": limits}
            yield f"{key} {goal} at {point['eta_required']}", record | changes, point.get("best")


def least_margin(problem, variables, random, count):
    """The least scaled margin on random poses of the workspace, half of them on its boundary."""
    places = random.random((count, len(problem.region.varies)))
    snapped = random.random(places.shape) < 0.8
    snapped[::2], snapped[:, 1] = False, snapped[:, 1] & (not problem.region.radius)
    places[snapped], places[:, -1] = places[snapped].round(), 0
    design = np.array([[variables[variable.name] for variable in problem.variables]])
    margins = problem.survey(design, problem.region.poses(places)).margins.values()
    return min(values.min() / scale for values, scale in zip(margins, problem.scales, strict=True))
