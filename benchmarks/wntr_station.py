"""Solves an exported station with EPANET through WNTR: the script that `check` is timed against."""

import sys
from pathlib import Path

import wntr

if __name__ == "__main__":
    source = Path(sys.argv[1])
    solved = wntr.sim.EpanetSimulator(wntr.network.WaterNetworkModel(str(source))).run_sim(str(source.with_name("run")))
    print(solved.link["flowrate"]["OUTLET"].iloc[0])
