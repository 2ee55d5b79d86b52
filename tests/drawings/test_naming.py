import pytest

from designer.correlation.changes import Change
from drawings.comparing.naming import in_words


@pytest.mark.parametrize(
    ("kind", "label", "old", "new", "words"),
    [
        ("changed", "text 'A6' changed to 'A8'", "A6", "A8", "A6 to A8"),
        ("changed", "Text 'up to 3' changed to 'mA'", "up to 3", "mA", "'up to 3' to 'mA'"),
        ("changed", "Text '8' may have changed to 'B'", "8", "B", "Text '8' may have changed to 'B'"),
        ("added", "2 arcs, 3 lines '68HR', 'A6' added", "", "", "'68HR', 'A6' with linework added"),
        ("removed", "2 arcs, 3 lines removed", "", "", "Linework removed"),
        ("removed", "Text '3 lines'", "3 lines", "", "'3 lines' removed"),
        ("moved", "circle moved 2 mm", "", "", "Circle moved 2 mm"),
        ("changed", "text '2' changed to '3', beside 'R1'", "2", "3", "2 to 3, beside 'R1'"),
        ("removed", "Page 2", "", "", "Page 2 removed"),
        ("added", "Ink", "", "", "Linework or lettering added"),
        ("moved", "line1 moved 1.200 m", "", "", "line1 moved 1.200 m"),
    ],
)
def test_a_change_is_named_by_its_lettering(kind, label, old, new, words):
    assert in_words(Change(kind, label, (0, 0), (0, 0, 1, 1), old, new)) == words
