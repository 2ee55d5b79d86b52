"""All that is claimed of one logic on one layout."""

from designer.interlocking.compiler.wiring import Wiring
from designer.interlocking.logic.evaluator import Evaluator
from designer.interlocking.tables.control_tables import ControlTables
from designer.proving.properties.claims import Claims
from designer.proving.properties.harm_claims import HarmClaims
from designer.proving.properties.indicator_claims import IndicatorClaims
from designer.proving.properties.locking_claims import LockingClaims
from designer.proving.properties.output_claims import output_claims
from designer.proving.properties.points_claims import points_claims
from designer.proving.properties.signal_claims import SignalClaims
from designer.proving.properties.trains import Trains


class EveryClaim:
    """The harm comes first in `claims.all`. The rest say which principle was broken."""

    def __init__(self, tables: ControlTables, wiring: Wiring, evaluator: Evaluator) -> None:
        self.claims = claims = Claims(tables, wiring, evaluator)
        self.signals = SignalClaims(claims, tables.routes)
        self.trains = Trains(self.signals)
        principles, claims.all = claims.all, {}
        HarmClaims(self.signals, self.trains)
        claims.all |= principles
        self.locking = LockingClaims(self.signals, self.trains, tables.routes)
        self.indicators = IndicatorClaims(claims)
        points_claims(claims, self.indicators.showing)
        output_claims(self.signals, self.trains)
