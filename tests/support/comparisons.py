"""Pairs of small drawings with known differences."""

import random

import ezdxf
from PIL import Image, ImageDraw

from drawings.examples import example
from tests.support.storing import save


def circuits(folder, label="3ATPR"):
    """The contact label 3ATR, at 40, 52, becomes `label`, and a circle appears at 150, 20."""
    for name, text in (("old.dxf", "3ATR"), ("new.dxf", label)):
        drawing = ezdxf.new()
        space = drawing.modelspace()
        space.add_lwpolyline([(0, 0), (200, 0), (200, 120), (0, 120)], close=True)
        for row, y in enumerate((50, 72, 101)):
            space.add_line((10, y), (120 + 17 * row, y))
            space.add_circle((124 + 17 * row, y), 4)
            space.add_text(f"{row}NWR" if row else text, height=3).set_placement((40 + 9 * row, y + 2))
        if name == "new.dxf":
            space.add_circle((150, 20), 5)
        drawing.saveas(folder / name)
    return folder / "old.dxf", folder / "new.dxf"


def sheet(seed, extra=False):
    """With `extra`, it has a ring at 1050, 750."""
    image, chance = Image.new("L", (1200, 850), 255), random.Random(seed)
    pen = ImageDraw.Draw(image)
    for number in range(45):
        x, y = chance.randrange(40, 950), chance.randrange(40, 600)
        pen.rectangle((x, y, x + chance.randrange(20, 120), y + chance.randrange(15, 70)), outline=0, width=3)
        pen.text((x + 6, y + 4), f"R{number}", fill=0, font_size=18)
    if extra:
        pen.ellipse((1025, 725, 1075, 775), outline=0, width=4)
    return image


def scans(folder):
    """Two pages each. The second gains the ring."""
    for name in ("old.tif", "new.tif"):
        sheet(1).save(folder / name, save_all=True, append_images=[sheet(2, name == "new.tif")])
    return folder / "old.tif", folder / "new.tif"


def projects(folder):
    """R1 moves 1.2 m."""
    old = example("foul-joints")
    joint = old.item("R1")
    save(old, folder / "old.lineside")
    save(old.with_items([joint.at(joint.position._replace(distance=joint.distance - 1.2))]), folder / "new.lineside")
    return folder / "old.lineside", folder / "new.lineside"
