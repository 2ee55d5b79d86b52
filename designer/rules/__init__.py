"""The rules, by subject. Importing a module registers those that it holds."""

# ruff: noqa: F401
from designer.rules.checking import project_facts
from designer.rules.clearance import clearance_points, connections, joints, standing_clear
from designer.rules.points import (
    emergency_keys,
    frames,
    mechanical_points,
    motor_points,
    point_machines,
    rodding,
    self_restoring,
    split_detection,
    traps,
)
from designer.rules.signals import indicators, special_locking
from designer.rules.train_order import atms, boundaries, level_crossings, limit_signs, locations
