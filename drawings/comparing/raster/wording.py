"""The differences in ink, joined with what the lettering says."""

from collections.abc import Iterator

import numpy as np
import shapely

from drawings.comparing.raster.canvas import Canvas
from drawings.comparing.raster.findings import Finding, Kind, Unread
from drawings.comparing.raster.ink import Floats, inside, mapped, scale_of
from drawings.comparing.raster.lettering import SMALLEST, Lettering, Verdict
from drawings.comparing.raster.ocr import NoReaderError, reader
from drawings.comparing.raster.page import Page
from drawings.comparing.raster.words import Word, words_in

MOST_READ = 600
"""Words on one page."""
TOO_COARSE = f"it is too small or blurred to read. Scan it finely enough to make it {2 * SMALLEST} pixels high"
_MOST_NAMED = 6
_SLIGHT = 60
"""Pixels. Less ink than this, on a word that still reads the same, may be a blot."""


def worded(findings: list[Finding], lettering: Lettering, exact: bool) -> tuple[list[Finding], list[Unread]]:
    """On `exact` renderings, a word that no finding touches is known to be the same."""
    touching = _touching(findings, lettering.words)
    coarse = [] if exact else [word for word in lettering.words if lettering.too_coarse(word)]
    asked = [
        word
        for word in lettering.words
        if word.size >= (0.7 * SMALLEST if exact else SMALLEST)
        and word not in coarse
        and (touching[word] or not (exact or lettering.plainly_same(word)))
    ]
    asked.sort(key=lambda word: (not touching[word], not lettering.stands_out(word)))
    unread = [(TOO_COARSE, coarse)]
    verdicts: dict[Word, Verdict] = {}
    try:
        if lettering.words and (asked or not exact):
            model = reader()
            marked = {word for word in asked if any(exact or not findings[at].doubtful for at in touching[word])}
            verdicts = {word: lettering.judged(word, model, word in marked) for word in asked[:MOST_READ]}
        unread.append((f"more than {MOST_READ} words needed reading. Compare a cleaner scan", asked[MOST_READ:]))
    except NoReaderError as error:
        unread.append((f"it was not read, since {error}", asked if exact else lettering.words))
    illegible = [word for word, verdict in verdicts.items() if verdict.outcome == "unread"]
    unread.append(("it could not be read. Scan it again more finely, in grey and not black and white", illegible))
    for word in [] if exact else [*coarse, *asked]:
        if word not in verdicts and word not in coarse and not touching[word] and lettering.stands_out(word):
            verdicts[word] = Verdict("doubtful")
    gaps = [Unread("Lettering", why, np.vstack([word.corners() for word in words])) for why, words in unread if words]
    return list(_joined(findings, verdicts, touching, exact)), gaps


def not_made_out(pages: tuple[Page, Page], canvas: Canvas, lettering: Lettering) -> list[Unread]:
    """Lettering can be so coarse that it is not known for lettering. The finer page, if there is one, shows where."""
    lost = []
    for page, onto in zip(pages, canvas.onto, strict=True):
        if (scale := scale_of(onto, page.edge.mean(axis=0))) < 0.5:
            tiny = [word for word in words_in(page.ink) if word.marks > 2 and word.height * scale < SMALLEST / 2]
            lost += [mapped(onto, word.corners()) for word in tiny if word.in_a_row and word.height >= SMALLEST]
    if lost:
        return [Unread("Lettering", TOO_COARSE, np.vstack(lost))]
    if any(map(lettering.is_text, lettering.words)):
        return []
    return [Unread("Lettering", "none could be made out. If there is any, scan it more finely", canvas.edges[1], True)]


def _touching(findings: list[Finding], words: list[Word]) -> dict[Word, list[int]]:
    touching: dict[Word, list[int]] = {word: [] for word in words}
    tree = shapely.STRtree([shapely.Polygon(word.corners(4)) for word in words])
    for index, finding in enumerate(findings):
        for near in tree.query(shapely.box(*finding.points.min(axis=0), *finding.points.max(axis=0) + 1)):
            within = inside(words[near].corners(4), finding.points)
            # A whole word that moved is not a change of wording, but a letter that moved within one may be.
            if within.all() if finding.kind == "moved" else within.any():
                touching[words[near]].append(index)
    return touching


def _joined(
    findings: list[Finding], verdicts: dict[Word, Verdict], touching: dict[Word, list[int]], exact: bool
) -> Iterator[Finding]:
    """Findings that share a word are one change."""
    groups: list[tuple[set[int], list[Word]]] = [({index}, []) for index in range(len(findings))]
    for word, verdict in verdicts.items():
        if touching[word] or verdict.outcome in ("changed", "doubtful"):
            joining = [group for group in groups if not group[0].isdisjoint(touching[word])]
            groups = [group for group in groups if group[0].isdisjoint(touching[word])]
            indices = {index for group in joining for index in group[0]}
            groups.append((indices, [*(each for group in joining for each in group[1]), word]))
    for indices, words in groups:
        parts = [findings[index] for index in sorted(indices)]
        if not words:
            yield from parts
        elif found := _reworded(parts, {word: verdicts[word] for word in words}, exact):
            yield found


def _reworded(parts: list[Finding], verdicts: dict[Word, Verdict], exact: bool) -> Finding | None:
    order = sorted(verdicts, key=lambda word: (round(word.centre.imag / word.height), word.centre.real))
    differing = [
        word for word in order if verdicts[word].outcome != "same" and verdicts[word].old != verdicts[word].new
    ]
    if [part.kind for part in parts] == ["moved"] and not any(verdicts[w].old and verdicts[w].new for w in differing):
        return parts[0]
    points: Floats = np.vstack([part.points for part in parts] or [word.corners(0) for word in verdicts])
    kinds = {part.kind for part in parts} - {"moved"}
    kind: Kind = kinds.pop() if len(kinds) == 1 else "changed"
    plain = any(not part.doubtful for part in parts)
    on_words = np.any([inside(word.corners(4), points) for word in verdicts], axis=0).mean() > 0.9
    if differing:
        old, new = (_listed([getattr(verdicts[word], side) for word in differing]) for side in ("old", "new"))
        read = all(verdicts[word].outcome == "changed" for word in differing)
        how = "changed" if read else "may have changed"
        label = f"'{old}' {how} to '{new}'" if old and new else f"'{old or new}'"
        label = f"Text {label}" if on_words else f"Lines, and text {label}"
        certain = any(verdicts[word].outcome == "changed" for word in differing)
        certain = certain or (plain and (exact or len(points) >= _SLIGHT))
        return Finding("changed" if old and new else kind, points, label, old, new, not certain)
    text = _listed([verdicts[word].old for word in order])
    if not parts:
        label = f"Text '{text}' reads the same, but its ink differs" if text else "Ink differs faintly"
        return Finding(kind, points, label, text, text, True)
    same = on_words and all(verdict.outcome == "same" and verdict.old for verdict in verdicts.values())
    if same and not exact and all(part.faint for part in parts):
        return None
    slight = on_words and bool(text) and not exact and len(points) < _SLIGHT
    first = min(parts, key=lambda part: part.doubtful)
    return Finding(kind, points, first.label, doubtful=slight or not plain)


def _listed(texts: list[str]) -> str:
    texts = [text for text in texts if text]
    return "; ".join(texts[:_MOST_NAMED]) + (
        f" and {len(texts) - _MOST_NAMED} more" if len(texts) > _MOST_NAMED else ""
    )
