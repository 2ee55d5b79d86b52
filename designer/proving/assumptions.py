"""All that a proof takes on trust, apart from the project's own figures and unconfirmed guesses."""

ASSUMPTIONS = (
    "It starts as the simulation does, with every section clear, all points normal and every signal at stop. After "
    "that, sections, detection, keys and doors may change in any order and any number at once. No machine is detected "
    "normal and reverse together.",
    "One request is made at a time, and the logic settles before its inputs change again. Outputs are read only once "
    "it has settled.",
    "A timer never runs out early, and otherwise may do so at any moment. A period is proved by a timer of at least "
    "that length running wholly within it, so only least times are proved, never that something happens in time.",
    "Points detection tells the truth. A section that holds an axle shows occupied, and a train occupies each section "
    "before it clears the last. A section may also show occupied for no reason, but not so as to copy a train that "
    "leaves a signal's berth by way of the next two sections.",
    "Trains obey signals, and are detected before they come within braking distance of one. One that has had a "
    "proceed aspect taken away has stopped, or has passed the signal, within the approach locking time. One that has "
    "been wholly in the last section of its route for the release time has stopped. One that another signal has sent "
    "to a shunt signal comes to it slowly. A driver who is called on stops short of any train.",
    "A train overruns a signal by no more than its overlap, along the lie that facing points were last driven to, and "
    "not while they are still swinging. It does not overrun a shunt signal, or the end of a shunt route.",
    "No vehicle moves among the signals without one, runs away or reverses. Outside them, on open line and under "
    "train orders, people keep trains apart and the model has no train. It proves there only what each property says "
    "of points, indicators and crossings, and not that no train is wrecked. Nor is a train modelled before it reaches "
    "its first stop signal, and none follows another on the way there.",
    "A train that has come to a stand in a road stays there while another is called on into it. One that is slower "
    "than the creep speed stops on sight.",
    "No vehicle stands on a crossover while both its ends are detected normal.",
    "Whoever moves points with a crank handle, with a key that no interlocking releases, from a button at the points "
    "or by an ATMS command, first makes sure that no train is coming which could not stop. Trailing points in an "
    "overlap need no detection (ESS-06-02 §5.2.2), so those are left as they were found.",
    "While a frame's key is out, nothing holds its levers. Whoever has reversed hand points leaves them so until every "
    "train that was signalled over them has passed.",
    "The drawing is right. This does not apply the rules that lineside check does. Paths, sections and fouling come "
    "from the same geometry as the control tables do. Each part of the track between joints has train detection, and "
    "power points have an emergency key.",
    "Where no line speed is given, whatever a note says is not checked at the assumed speed is taken to be in order.",
    "This checks a model of the design. It does not certify an interlocking, or show it fit to control trains.",
)
