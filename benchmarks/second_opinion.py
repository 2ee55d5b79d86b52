"""Asks berkeley-abc, a model checker that shares no code with Lineside, about the model that a proof exports."""

import re
import subprocess
import tempfile
from collections.abc import Collection
from pathlib import Path

from designer.proving.proof import Prover


class Abc:
    """Outputs are numbered as in the model: 0 is settling, then come the claims, and the last is the lemmas."""

    def __init__(self, prover: Prover) -> None:
        self.model, self.names = prover.aiger(), list(prover.claims.all)
        self.outputs = range(len(self.names) + 2)

    def _run(self, outputs: Collection[int], commands: str, seconds: float) -> str:
        """On only those outputs. It says nothing if time runs out."""
        script = ["read model.aig", *(f"zeropo -N {n}" for n in self.outputs if n not in outputs), "scleanup", commands]
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "model.aig").write_bytes(self.model)
            Path(folder, "script").write_text("\n".join([*script, ""]))
            try:
                run = subprocess.run(["berkeley-abc", "-f", "script"], cwd=folder, capture_output=True, timeout=seconds)
            except subprocess.TimeoutExpired:
                return ""
        return run.stdout.decode()

    def holds_by_induction(self, outputs: Collection[int], seconds: float) -> bool:
        """Whether none is true in the first steps, and none can be after three steps in which none was."""
        said = self._run(outputs, "orpos; bmc3 -F 3; ind -F 3", seconds)
        return "No output asserted in 3 frames" in said and "Networks are equivalent" in said

    def failing(self, outputs: Collection[int], seconds: float) -> set[int] | None:
        """Those that can be true, by its own search for invariants. None if it does not decide them all."""
        said = self._run(outputs, "pdr -a", seconds)
        failed = {int(number) for number in re.findall(r"Output +(\d+) was (?:trivially )?asserted", said)}
        return failed if "Undecided = 0." in said else None
