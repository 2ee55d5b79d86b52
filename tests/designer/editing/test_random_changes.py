"""Any run of changes of mind leaves a layout whole, and a change that is refused leaves it as it was."""

import os

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from designer.editing import track_data
from designer.editing.drawn import track_edits, turnout_edits
from designer.editing.drawn.removal import removed, trimmed
from designer.editing.shapes import handles
from designer.editing.templates import Template, with_template
from designer.editing.track_columns import with_radius
from designer.editing.tracks import renamed
from designer.editing.turnouts import with_crossover, with_turnout
from designer.errors import InputError
from designer.model.intent import toes_of
from designer.model.project import Project
from designer.model.track import Course, Link, Position
from designer.model.turnout_sizes import NOMINAL
from designer.railway.design import Design
from designer.storage.project_file import decode, encode
from tests.support.soundness import faults

pick, sign, share = st.integers(0, 1000), st.sampled_from([1, -1]), st.floats(0.05, 0.95)
sizes, radii = st.sampled_from(list(NOMINAL)), st.sampled_from([0, 1200, -1500, 2500, -4000])


class Designer(RuleBasedStateMachine):
    @initialize(kind=st.sampled_from(["loop", "loop", "siding", "crossover"]), radius=radii)
    def begin(self, kind, radius):
        self.project = with_template(Project(), Template(kind, "Here", radius=radius))

    def attempt(self, change):
        before = encode(self.project)
        try:
            result = change()
        except InputError as error:
            assert error.cause
            assert encode(self.project) == before
        else:
            after = result if isinstance(result, Project) else result.project
            self.project = decode(encode(after))
            assert self.project == after

    def track(self, number):
        return self.project.tracks[number % len(self.project.tracks)]

    def points(self, number=0):
        every = [item for item in self.project.items if item.type == "points"]
        return every[number % len(every)] if every else None

    @precondition(lambda self: self.points())
    @rule(number=pick, by=st.floats(-300, 300))
    def move_a_turnout(self, number, by):
        points = self.points(number)
        to = Position(points.track, min(max(points.distance + by, 0), self.project.track(points.track).length))
        self.attempt(lambda: turnout_edits.moved_points(self.project, {points.id: to}))

    @precondition(lambda self: self.points())
    @rule(number=pick, size=sizes)
    def change_a_size(self, number, size):
        self.attempt(lambda: turnout_edits.resized(self.project, self.points(number).id, size, {}))

    @precondition(lambda self: self.points())
    @rule(number=pick)
    def delete_points(self, number):
        self.attempt(lambda: removed(self.project, [self.points(number).id]))

    @rule(number=pick)
    def change_a_hand(self, number):
        self.attempt(lambda: turnout_edits.other_hand(self.project, self.track(number).name))

    @rule(number=pick, centres=st.floats(3, 12))
    def change_centres(self, number, centres):
        self.attempt(lambda: track_edits.with_centres(self.project, self.track(number).name, centres))

    @rule(number=pick, length=st.floats(10, 1800))
    def change_a_length(self, number, length):
        self.attempt(lambda: track_edits.with_length(self.project, self.track(number).name, length))

    @rule(radius=radii)
    def curve_the_main_line(self, radius):
        self.attempt(lambda: with_radius(self.project, self.track(0).name, str(radius), 1))

    @rule(number=pick, across=st.floats(-30, 30))
    def drag_the_main_line(self, number, across):
        main = self.track(0)
        handle = number % len(handles(main))
        self.attempt(
            lambda: track_edits.with_handle_at(self.project, main.name, handle, handles(main)[handle] + across * 1j)
        )

    @rule(chainage=st.integers(0, 900_000))
    def rechain_the_main_line(self, chainage):
        self.attempt(lambda: track_data.with_start_chainage(self.project, self.track(0).name, str(chainage)))

    @rule(number=pick, share=share, direction=sign, hand=sign, size=sizes, kind=st.sampled_from([4.5, 6, None, "X"]))
    def add_a_turnout(self, number, share, direction, hand, size, kind):
        track = self.track(number)
        given = Design(self.project), Course(track.name, share * track.length, direction), hand, NOMINAL[size], size
        self.attempt(lambda: with_crossover(*given) if kind == "X" else with_turnout(*given, kind))

    @rule(number=pick, share=share, direction=sign)
    def trim(self, number, share, direction):
        track = self.track(number)
        if number % len(self.project.tracks):
            self.attempt(lambda: trimmed(self.project, Course(track.name, share * track.length, direction)))

    @rule(number=pick)
    def rename(self, number):
        self.attempt(lambda: renamed(self.project, self.track(number).name, f"Road {number}"))

    @precondition(lambda self: len(self.project.tracks) > 1)
    @rule(number=pick)
    def delete_a_track(self, number):
        name = self.project.tracks[1:][number % (len(self.project.tracks) - 1)].name
        self.attempt(lambda: removed(self.project, tracks=[name]))

    @invariant()
    def is_whole(self):
        assert list(faults(self.project)) == []
        design, intents = Design(self.project), [track.intent for track in self.project.tracks]
        assert len(design.network.turnouts) >= sum(len(toes_of(each)) + isinstance(each, Link) for each in intents)
        assert len(design.network.turnouts) == len(design.all("points")) == len(design.points_of)
        assert not design.network.near_misses


TestDesigner = Designer.TestCase
TestDesigner.settings = settings(
    max_examples=int(os.getenv("LINESIDE_EXAMPLES", "15")),
    stateful_step_count=20,
    deadline=None,
    derandomize=True,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
