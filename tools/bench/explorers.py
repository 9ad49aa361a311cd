"""How long an explorer takes to redraw after a slider moves."""

import time
from itertools import product

import numpy as np
import pandas as pd

import hieranalysis as ha
from tools.bench.common import save

DATA = {
    "higarrote": "router_bit",
    "lars": "router_bit",
    "plsvs": "epoxy_ssd",
    "two_stage": "reactor_eci",
    "prior": "blood_glucose",
}


def two_responses():
    """A central composite design in four factors, with made-up responses."""
    rng = np.random.default_rng(0)
    corners = list(product([-1, 1], repeat=4))
    x = np.vstack([corners, 2 * np.eye(4), -2 * np.eye(4), np.zeros((4, 4))])
    a, b, c, d = x.T
    table = pd.DataFrame(x, columns=list("ABCD")).assign(
        y=3 * a + 2 * b - 2 * a**2 + a * b + rng.normal(0, 0.5, len(x)),
        z=2 * c - d + c * d + rng.normal(0, 0.5, len(x)),
    )
    return ha.analyze_each(table, ["y", "z"])


def cases():
    """Each explorer, with the name of its experiment and of the slider to move."""
    for kind, name in DATA.items():
        slider = "rho1" if kind == "prior" else "slider"
        yield kind, name, ha.explore(ha.load_dataset(name), kind), slider
    yield "profiler", "2 responses, 4 factors", ha.explore(two_responses()), "A"
    router = ha.explore(ha.load_dataset("router_bit"), "profiler")
    yield "profiler", "router_bit (9 factors)", router, "J"


def milliseconds(slider, value):
    """The time on the clock, and of the processor, for one move."""
    began = np.array([time.perf_counter(), time.process_time()])
    slider.value = value
    return 1000 * ([time.perf_counter(), time.process_time()] - began)


def main():
    rows = []
    for kind, name, explorer, control in cases():
        slider = explorer.controls[control]
        values = np.linspace(
            slider.min,
            slider.max,
            min(30, round((slider.max - slider.min) / slider.step) + 1),
        )
        clock, processor = np.transpose([milliseconds(slider, x) for x in values])
        rows.append(
            {
                "explorer": kind,
                "experiment": name,
                "median, ms": np.median(clock),
                "slowest, ms": clock.max(),
                "median CPU, ms": np.median(processor),
                "slowest CPU, ms": processor.max(),
            }
        )
    save("explorers", rows)
