"""Trains and braking calculations as plain dictionaries, for `--json`."""

from typing import Any

from designer.model.brakes import BrakeTable, train_key, train_names
from designer.railway.design import Design
from designer.rules.train_order.braking_list import Stopping


def calculations(places: list[Stopping]) -> list[dict[str, Any]]:
    """For each place, each train's worst approach."""
    return [
        {
            "item": place.item.id,
            "train": each.train.name,
            "speed": each.speed,
            "distance": each.distance,
            "length": each.train.length,
            "mean_grade": round(each.result.grade, 3) + 0.0 if each.distance else None,
            "via": list(each.via),
            "governs": place.governs(each),
            "reason": each.reason,
        }
        for place in places
        for each in place.by_train
    ]


def not_checked(places: list[Stopping]) -> list[dict[str, Any]]:
    return [{"item": place.item.id, "reason": place.braking.reason} for place in places if place.braking.reason]


def train(design: Design, table: BrakeTable) -> dict[str, Any]:
    rows = design.all("settings", "location")
    return {
        "name": table.name,
        "length": table.length,
        "top_speed": table.top_speed,
        "highest_speed": table.speeds[-1],
        "source": table.source,
        "nominated_by": [row.id for row in rows if train_key(table.name) in map(train_key, train_names(row.trains))],
    }
