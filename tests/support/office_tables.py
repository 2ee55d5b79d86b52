"""Control tables for the junction example, written from its layout as an office would write them.

Signal 3 leads over 101 to 5 on the main line and to 7 on the branch, and 4 and 6 lead back to 2. The branch's joint is
foul, so 6T must be clear for the main line. Signals 2, 5 and 7 lead onto open line.
"""

import csv
import io

HEADING = ["Route", "Entry", "Exit", "Points", "Tracks clear", "Foul tracks", "Conflicting routes", "Remarks"]
ROUTES = {
    "3(M)A": ["3", "5", "101N", "3AT 4T", "6T", "3(M)B, 4(M), 6(M)", ""],
    "3(M)B": ["3", "7", "101R", "3AT 6T", "", "3(M)A, 4(M), 6(M)", ""],
    "4(M)": ["4", "2", "101N", "3AT 1T", "6T", "3(M)A, 3(M)B, 6(M)", ""],
    "6(M)": ["6", "2", "101R", "3AT 1T", "", "3(M)A, 3(M)B, 4(M)", ""],
    "2(M)": ["2", "Open line", "", "2T", "", "", ""],
    "5(M)": ["5", "Open line", "", "5T", "", "", ""],
    "7(M)": ["7", "Branch", "", "7T", "", "", ""],
}


def office_rows(*changes):
    """With the heading first. Each change is a route, a heading and the cell's new text."""
    rows = {name: [name, *cells] for name, cells in ROUTES.items()}
    for name, heading, text in changes:
        rows[name][HEADING.index(heading)] = text
    return [list(HEADING), *rows.values()]


def as_csv(rows, separator=","):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator).writerows(rows)
    return stream.getvalue().encode()
