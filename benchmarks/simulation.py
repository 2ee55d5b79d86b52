"""Times the interlocking of a large station under random traffic: python -m benchmarks.simulation"""

import time

from benchmarks.traffic import Traffic, signalled_loops
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.tables.control_tables import control_tables
from designer.railway.design import Design

HOURS = 8


def main() -> None:
    start = time.perf_counter()
    simulation = Simulation(control_tables(Design(signalled_loops(7))))
    built, traffic = time.perf_counter(), Traffic(simulation, seed=1)
    while simulation.seconds < HOURS * 3600:
        traffic.step()
    taken = time.perf_counter() - built
    print(
        f"{len(simulation.tables.routes)} routes and {len(simulation.bits.logic.equations)} equations, "
        f"built in {built - start:.2f} s"
    )
    print(f"{HOURS} hours in {taken:.2f} s: {simulation.seconds / taken:.0f} times real time")
    print(f"{dict(traffic.tally)}; incidents: {len(simulation.incidents)}")


if __name__ == "__main__":
    main()
