import random
import re
from itertools import product

import pytest

from designer.errors import InputError
from designer.interlocking.logic.evaluator import Evaluator
from designer.interlocking.logic.microlok_reader import read_logic
from designer.substitution.equivalence import compare_logic

PROGRAM = """Microlok_II Program Creek_Junction;
% A made-up program,
  with every form of comment \\
INTERFACE
LOCAL
BOARD: Rack1
ADJUSTABLE ENABLE: 1
TYPE: IN8.OUT8
OUTPUT: 3HR, SPARE, 3HR_LAMP, SPARE;
INPUT: 3AT, 3BT, SPARE;
COMM
LINK: Office
ADJUSTABLE BAUD: 9600;
NV.INPUT: 3_Request;
NV.OUTPUT: 3K;
BOOLEAN BITS 3UR, 3JR, Unused;
TIMER BITS
FIXED 3JR: SET = 2:MIN CLEAR = 750:MSEC;
LOG BITS 3UR, 3HR;
CONFIGURATION
SYSTEM
ADJUSTABLE LOGIC_TIMEOUT: 500:MSEC;
USER BIT
Quiet: "100% dark // at night", 0;
LOGIC BEGIN
assign (3_Request or 3UR) and 3AT to 3UR; // a stick
ASSIGN 3UR * NOT Unused /* ; */ * Rack1.Enabled TO 3JR;
ASSIGN 3JR AND 3BT TO 3HR, 3HR_LAMP;
NV.ASSIGN 3HR XOR Quiet TO 3K, LED.1;
END LOGIC
END PROGRAM
"""
BLOCK = """NUMERIC BEGIN
BLOCK 1 TRIGGERS ON Tick AND STALE AFTER 0:SEC;
ASSIGN (Site_Number <> This_Site) OR
  CONFIGURE.ERROR TO KILL;
END BLOCK
END NUMERIC
"""
# Made up, in the manner of programs from Queensland.
HUT = f"""/**** Hut 7 // a comment ends here */
GENISYS_II PROGRAM Hut_7;
INTERFACE
% Switched off for the simulator
LOCAL BOARD: Slot1 OUTPUT: 7HR;
% and this closes both \\
COMM LINK: Ring FIXED ENABLE: 1 PROTOCOL: MII.PEER
//*** a line comment, though it ends with \\
MII.ADDRESS: 70
STATION.NAME: Hut7_Hut8;
NV.OUTPUT : 7HR.7.8, SPARE;
NV.INPUT : 7.1M.TPR, 12VOK;
NV.BOOLEAN BITS Tick, 7TJR, 7TZR;
TIMER BITS
FIXED
  Tick: SET=250:MSEC CLEAR=9:SEC;
  7TJR,
  7TZR: SET=4:SEC CLEAR=0:SEC;
LOG
BITS COMM_IO;
CONSTANTS
  BOOLEAN On = 1; Off = 0;
  NUMERIC This_Site = 7;
CONFIGURATION
  USER NUMERIC Site_Number: "Which hut";
LOGIC BEGIN
NV.ASSIGN ~Tick TO Tick; %flashes\\
NV.ASSIGN 7.1M.TPR * On + Off TO 7TJR, 7TZR;
NV.ASSIGN 7TJR * 12VOK
  * Ring.Hut7_Hut8.STATUS TO 7HR.7.8;
END LOGIC
{BLOCK}END PROGRAM
"""


def test_a_whole_program_is_read_and_what_is_not_modelled_is_named():
    notes = []
    logic = read_logic(PROGRAM, notes=notes)
    assert logic.inputs == ["3AT", "3BT", "3_REQUEST", "QUIET", "RACK1.ENABLED"]
    assert logic.outputs == ["3HR", "3HR_LAMP", "3K", "LED.1"]
    assert logic.timers == {"3JR": (120, 0.75)}
    places = ["lines 4 to 8", "lines 11 to 13", "line 19", "lines 20 to 22", "line 24", "line 27", "line 27", "line 29"]
    assert [note.split(":")[0] for note in notes] == places


def test_constants_and_the_block_that_checks_the_site_are_read():
    notes = []
    logic = read_logic(HUT, notes=notes)
    assert logic.inputs == ["7.1M.TPR", "12VOK", "KILL.BLOCK", "RING.HUT7_HUT8.STATUS"]
    assert logic.outputs == ["7HR.7.8", "KILL"]
    assert logic.timers == {"TICK": (0.25, 9), "7TJR": (4, 0), "7TZR": (4, 0)}
    assert (logic.equations["ON"], logic.equations["OFF"]) == (True, False)
    assert "line 23: numeric constants are not modelled." in notes
    assert any(note.startswith("lines 32 to 37: the numeric block") for note in notes)


def test_a_substitute_that_lost_the_block_is_different():
    found = compare_logic(read_logic(HUT), read_logic(HUT.replace(BLOCK, "")))
    assert (found.result, found.parting.outputs) == ("different", {"KILL": (True, False)})


def test_an_output_in_an_unknown_kind_of_list_is_still_compared():
    old = PROGRAM.replace("NV.OUTPUT: 3K", "OTHER.OUT: 3K")
    found = compare_logic(read_logic(old), read_logic(old.replace("TO 3K, LED.1", "TO LED.1; ASSIGN 0 TO 3K")))
    assert list(found.parting.outputs) == ["3K"]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("NOT A AND B OR C", lambda a, b, c: (not a and b) or c),
        ("A xor (B and C)", lambda a, b, c: a != (b and c)),
        ("A XOR B @ C", lambda a, b, c: (a + b + c) % 2),
        ("(A OR B) XOR ~C", lambda a, b, c: (a or b) == c),
    ],
)
def test_word_operators(formula, expected):
    bits = Evaluator(read_logic(f"INPUT: A, B, C; ASSIGN {formula} TO X;"))
    for values in product((False, True), repeat=3):
        for name, value in zip("ABC", values, strict=True):
            bits.put(name, value)
        bits.settle()
        assert bits["X"] == expected(*values)


def test_every_target_takes_the_same_value():
    bits = Evaluator(read_logic("ASSIGN ~X * ~DONE TO X, Y; ASSIGN Y + SEEN TO SEEN; ASSIGN 1 TO DONE;"))
    bits.settle()
    assert bits["SEEN"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("END LOGIC\nEND PROGRAM\n", "", "line 29: END LOGIC is missing"),
        ("END PROGRAM", "NUMERIC BEGIN", "line 31: END NUMERIC is missing"),
        ("END PROGRAM", f"{BLOCK.replace('KILL', 'KILL, Unused')} END PROGRAM", "line 34: .* drives UNUSED"),
        ("END PROGRAM", "TABLES BEGIN", "line 31: TABLES BEGIN is not modelled"),
        ("3HR XOR", "3AT * 3HR XOR", "line 29: AND and XOR are mixed"),
        ("XOR Quiet", "@ Quiet AND 3AT", "line 29: AND and XOR are mixed"),
        ("2:MIN", "1E3:MIN", "line 18: '1E3:MIN' is not a delay"),
        ("2:MIN", "2:HOUR", "line 18: '2:HOUR' is not a delay"),
        ("LOG BITS", "CODED OUTPUTS", "line 19: CODED OUTPUTS is not modelled"),
        ("3HR XOR", "3AT + 3HR XOR", "line 29: OR and XOR are mixed"),
        ("NV.ASSIGN", "NV.ASIGN", "line 29: 'NV.ASIGN' is not understood"),
        ("LOGIC BEGIN\nassign", "asign", "line 25"),
        ("comment \\", "comment", "line 2: this comment is never closed"),
        ("TIMER BITS", "TIMER BITS 3JR: SET=1:SEC CLEAR=0:SEC;", "line 18: 3JR already has delays on line 17"),
        ("NV.OUTPUT: 3K", "NV.OUTPUT: 3AT", "line 15: 3AT is both"),
        ("3HR XOR Quiet", "(3AT XOR " * 40 + "3BT" + ")" * 40, "line 29: this equation is too large"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_logic(PROGRAM.replace(old, new))


def test_a_comment_that_swallows_a_statement_is_noted():
    notes = []
    read_logic("% one\nASSIGN 1 TO X;\n% two \\\nASSIGN 1 TO Y;", notes=notes)
    assert notes == ["line 1: this % comment runs over an ASSIGN, so its backslash may be missing."]


def fuzz(seed):
    chance, pieces = random.Random(seed), re.findall(r"[\w.]+|\s+|.", (PROGRAM, HUT)[seed % 2])
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(pieces))
        extra = chance.choice([*pieces, "\x00", "ß", "²", "(" * 99, "NAN", "1E999", '"', "/*", "0", ""])
        pieces[at : at + chance.choice((0, 1, 1, 9))] = [extra]
    try:
        logic = read_logic("".join(pieces))
    except InputError as error:
        assert re.fullmatch(r"line \d+", error.place or "") or "no ASSIGN" in error.cause, seed
        return False
    Evaluator(logic)
    assert read_logic(logic.text()).equations.keys() == logic.equations.keys(), seed
    return True


def test_damaged_source_gives_logic_or_a_clear_error():
    assert 50 < sum(map(fuzz, range(600))) < 550
