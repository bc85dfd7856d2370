"""Seeded random trees, with pumps that suit them."""

import json
from itertools import count

from pytest import approx


def _pipe(rng, flow, **keys):
    twins = keys.setdefault("count", rng.choice([1, 1, 1, 1, 2, 3]))
    fittings = ["elbow_90", "gate_valve", "check_valve", "tee_branch", {"name": "a", "kv": round(flow * 4, 2)}]
    return {
        "inner_diameter": f"{max(18.8 * (flow / twins / rng.uniform(0.5, 2.2)) ** 0.5, 8):.2f} mm",
        "material": rng.choice(["pvc", "steel"]),
        "length": f"{rng.choice([0, *[rng.uniform(5, 200)] * 7]):.1f} m",
        "fittings": rng.sample(fittings, rng.randint(1, 2)),
    } | keys


def _end(rng, flow):
    """With no need stated, an end may be dry, or feed back."""
    needs = rng.random() < 0.65
    z = rng.uniform(0, 30 if needs else 110)
    elevation, need = f"{z:.2f} m", {"flow": f"{flow:.4f} m3/h"} if needs else {}
    pipes = [_pipe(rng, flow) for _ in range(rng.randint(1, 2))]
    kind = rng.choice(["tank", "tank", "air", "outlet", "nozzle", "lateral", "draw", "returns"])
    if kind in ("tank", "air"):
        pipes[-1] |= {"end_elevation": f"{z + 2:.2f} m"} if kind == "air" else {}
        return {"pipes": pipes, "level": elevation, **need}
    if kind == "returns":
        return {"pipes": pipes, "returns": True, **need}
    if kind == "nozzle":
        nozzle = {"elevation": elevation, "diameter": f"{4.2 * flow**0.5:.2f} mm", "discharge_coefficient": 0.97}
        return {"pipes": pipes[rng.randint(0, 1) :], "outlet": nozzle | need}
    outlets = rng.randint(2, 12) if kind == "lateral" else 1
    rated = {
        "elevation": f"{z % 30:.2f} m",
        "flow": f"{flow / outlets:.4f} m3/h",
        "pressure": f"{rng.randint(5, 35)} mca",
    }
    if kind == "draw":
        return {"pipes": pipes[rng.randint(0, 1) :], "draw": rated}
    rated |= {"count": outlets, "height": f"{rng.choice([0, 1.5])} m", "exponent": rng.choice([0.5, 0.5, 0.46, 0.2, 1])}
    return {"pipes": [*pipes[1:], _pipe(rng, flow, count=1, length=f"{rng.randint(20, 150)} m")], "outlet": rated}


def _branches(rng, flow, depth, names):
    branches, many = {}, rng.randint(2, 3)
    for position in range(many):
        copies = rng.choice([1, 1, 1, 2, 3])
        own = flow / many / copies * rng.uniform(0.5, 1.5)
        if depth and rng.random() < 0.4:
            line = {"pipes": [_pipe(rng, own)], "branches": _branches(rng, own, depth - 1, names)}
        else:
            line = _end(rng, own)
        branches[f"b{next(names)}"] = line | {"count": copies, "closed": position > 0 and rng.random() < 0.12}
    return branches


def random_tree(rng, solve, losses, depth=3, **sections):
    flow, counts = 10 ** rng.uniform(1.3, 2.7), rng.choice([[1], [1], [2], [1, 1], [2, 1]])
    in_series = rng.random() < 0.25
    branches = _branches(rng, flow, depth, count(1))
    # One end that only the pumps can serve, so that there is a design point.
    tank = {"level": f"{rng.uniform(20, 70):.1f} m", "flow": f"{flow:.2f} m3/h"}
    branches["main"] = {"pipes": [_pipe(rng, flow, length="100 m")], **tank}
    own = [] if in_series else [_pipe(rng, 3 * flow / sum(counts), length="4 m", per_pump=True)]
    spec = {
        "pumpspec": 1,
        "losses": losses,
        "station": {"arrangement": "series" if in_series else "parallel"},
        "suction": {"level": f"{rng.uniform(-3, 3):.1f} m", "pipes": [_pipe(rng, 5 * flow, length="6 m")]},
        "discharge": {"pipes": [*own, _pipe(rng, 3 * flow)], "branches": branches},
        **sections,
    }
    design = solve(
        json.dumps(spec | {"pumps": [{"efficiency": "70 %", "viscosity_correction": {"method": "none"}}]})
    ).design
    flow, head = (design.flow, design.head / sum(counts)) if in_series else (design.flow / sum(counts), design.head)

    def pump(count):
        top = head * rng.uniform(0.85, 1.1)
        rows = [f"{flow * 3600 * x:.4f}; {top * (1.3 - 0.1 * x - 0.2 * x * x):.4f}" for x in (0, 0.5, 1, 1.5, 2, 2.2)]
        return {
            "count": count,
            "viscosity_correction": {"method": "none"},
            "curve": {"table": "\n".join(["Q (m3/h); H (m)", *rows])},
        }

    return solve(json.dumps(spec | {"pumps": [pump(each) for each in counts]}))


def assert_same_flows(results, solved, share):
    """Of the station, of each branch and of each outlet."""
    point = results.operating_point
    near = {"abs": share * point.flow}
    assert solved.flow() == approx(point.flow, **near)
    assert point.branches
    for name, branch in point.branches.items():
        runs = branch.line.runs
        if branch.line.branches and not runs:
            continue
        flow = solved.flow(f"{name}.1") * runs[0].pipe.count if runs else solved.flow(f"{name}.end")
        assert flow == approx(branch.flow, **near), name
        for number, outlet in enumerate(branch.outlets if branch.line.stated.spreads else (), 1):
            assert solved.flow(f"{name}.r{number}") == approx(outlet.flow, **near), name
