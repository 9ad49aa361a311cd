"""How long an explorer takes to redraw after a slider moves."""

import numpy as np

import hieranalysis as ha
from tools.bench.common import median_seconds, save

DATA = {
    "higarrote": "router_bit",
    "lars": "router_bit",
    "plsvs": "epoxy_ssd",
    "two_stage": "reactor_eci",
    "prior": "blood_glucose",
}


def main():
    rows = []
    for kind, name in DATA.items():
        explorer = ha.explore(ha.load_dataset(name), kind)
        slider = explorer.controls["rho1" if kind == "prior" else "slider"]
        values = np.linspace(
            slider.min,
            slider.max,
            min(30, round((slider.max - slider.min) / slider.step) + 1),
        )
        times = [
            1000
            * median_seconds(lambda _, s=slider, v=value: setattr(s, "value", v), 1)
            for value in values
        ]
        rows.append(
            {
                "explorer": kind,
                "experiment": name,
                "median, ms": np.median(times),
                "slowest, ms": max(times),
            }
        )
    save("explorers", rows)
