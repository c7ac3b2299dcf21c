"""Times pyslope and xslope on the slope and circles given as JSON on standard input, and prints JSON.

The slope is of one soil, faces left, and is drawn with four points. Imports and set-up are not timed.
"""

import contextlib
import io
import json
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypedDict

import pyslope
from xslope import fileio, solve
from xslope.slice import generate_slices


class Task(TypedDict):
    ground: list[list[float]]
    base: float
    unit_weight: float
    cohesion: float
    friction_angle: float
    ru: float  # for xslope alone
    slices: int
    circles: list[list[float]]  # x, y, radius


def least_cpu_seconds(work: Callable[[], object]) -> float:
    """The quickest of five runs, which is the one least disturbed by other processes."""
    times = []
    for _ in range(5):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def pyslope_model(task: Task) -> Any:
    toe, crest = task["ground"][1:3]
    model = pyslope.Slope(height=crest[1] - toe[1], angle=None, length=crest[0] - toe[0])
    depth = crest[1] - task["base"]
    model.set_materials(pyslope.Material(task["unit_weight"], task["friction_angle"], task["cohesion"], depth))
    model.update_analysis_options(slices=task["slices"])
    return model


def pyslope_bishop(task: Task) -> dict[str, float]:
    model, toe = pyslope_model(task), task["ground"][1]
    own_toe = model.get_bottom_coordinates()
    for x, y, radius in task["circles"]:
        # Its slopes face right.
        model.add_single_circular_plane(own_toe[0] + toe[0] - x, own_toe[1] + y - toe[1], radius)
    seconds = least_cpu_seconds(model.analyse_slope)
    return {"seconds": seconds / len(task["circles"]), "factor": model.get_min_FOS()}


def pyslope_search(task: Task) -> dict[str, float]:
    model = pyslope_model(task)
    return {"seconds": least_cpu_seconds(model.analyse_slope), "factor": model.get_min_FOS()}


def xslope_spencer(task: Task) -> dict[str, float]:
    circles = [{"Xo": x, "Yo": y, "R": radius, "Depth": y - radius} for x, y, radius in task["circles"]]
    soil = {"gamma": task["unit_weight"], "c": task["cohesion"], "phi": task["friction_angle"]}
    description = dict.fromkeys(["tcrack_depth", "tcrack_water", "k_seismic"], 0.0) | {
        "unit_system": "si",
        "gamma_water": 9.81,
        "max_depth": task["base"],
        "surface_family": "circular",
        "materials": [{"name": "soil", "option": "mc", "u": "ru", "ru": task["ru"], **soil}],
        "profile_lines": [{"mat_id": 0, "coords": task["ground"]}],
        "circles": circles[:1],
    }
    # It builds a model only from a workbook.
    with tempfile.TemporaryDirectory() as folder:
        workbook = str(Path(folder, "model.xlsx"))
        fileio.save_slope_data_to_xlsx(description, workbook, template=fileio.default_template_path())
        model = fileio.load_slope_data(workbook)

    def factor(circle: dict[str, float]) -> float:
        is_sliced, sliced = generate_slices(
            model, circle=circle, num_slices=task["slices"], debug=False, check_inputs=False
        )
        is_solved, solved = solve.spencer(sliced[0]) if is_sliced else (False, sliced)
        if not is_solved:
            raise RuntimeError(f"xslope cannot solve {circle}: {solved}")
        return float(solved["FS"])

    factors: list[float] = []
    seconds = least_cpu_seconds(lambda: factors.extend(map(factor, circles)))
    return {"seconds": seconds / len(circles), "factor": min(factors)}


def main() -> None:
    task: Task = json.load(sys.stdin)
    # Both print progress as they work.
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        timings = {measure.__name__: measure(task) for measure in (pyslope_bishop, pyslope_search, xslope_spencer)}
    json.dump(timings, sys.stdout)


if __name__ == "__main__":
    main()
