"""Times the proof of a made-up line of crossing loops: python -m benchmarks.proving [LOOPS]."""

import sys
import time

from benchmarks.traffic import signalled_loops
from designer.proving.proof import Prover
from designer.railway.design import Design

TARGET = 60.0


def main(loops: int = 13) -> int:
    began, processor = time.perf_counter(), time.process_time()
    prover = Prover(Design(signalled_loops(loops)))
    proof = prover.prove(seconds=3 * TARGET)
    took, used = time.perf_counter() - began, time.process_time() - processor
    print(f"Routes: {len(prover.goals.routes)}. {proof.summary} {took:.1f} s, and {used:.1f} s of processor time.")
    return int(not proof.proved or took > TARGET)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
