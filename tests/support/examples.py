"""The examples that a slow test can afford."""

from drawings.examples import EXAMPLES

SMALL_EXAMPLES = [name for name in EXAMPLES if name != "station"]
"""The station takes over a minute to prove equivalent, and half a minute to check after many edits."""
