"""The legend: within the user's axes, or else where it covers no curve."""

import math
from typing import Any

from sweepcore.plotting import style
from sweepcore.plotting.contents import Entry, contents_of, twins_of
from sweepcore.plotting.tex import typeset
from sweepcore.plotting.text import as_plain, wrapped

_CAPTION_WIDTH = 30  # characters
_HANDLE = 2.8  # font sizes: long enough to show a pattern of dashes
_LINE_SPACING = 1.6  # font sizes
_ROOM_BESIDE = {"rectilinear": 1.6, "3d": 0.5}  # inches that a figure of our own size has for a legend


def add_to_legend(panel: Any, entries: list[Entry]) -> None:
    """The legend of the user's panel names these entries, those of earlier calls, and the user's own curves."""
    if not entries:
        return
    contents = contents_of(panel)
    contents.entries += entries
    everything = []
    for axes in [*twins_of(panel), panel]:
        everything += _entries_of(axes)
        if axes is not panel and axes.get_legend() is not None and axes.get_legend() is contents_of(axes).legend:
            axes.get_legend().remove()
    if contents.legend in panel.figure.legends:
        contents.legend.remove()
        contents.legend = _outside(panel.figure, everything, may_widen=False)
    else:
        contents.legend = panel.legend(*_unzipped(everything), fontsize=_font_size())


def figure_legend(panel: Any, entries: list[Entry], may_widen: bool) -> float:
    """One legend for all of our own panels, of which this is the first. Returns the inches of height that it takes."""
    contents = contents_of(panel)
    contents.entries += entries
    contents.legend = _outside(panel.figure, entries, may_widen)
    if may_widen or not _is_below(panel.figure, entries):
        return 0
    return _rows(entries, _columns_below(panel.figure, entries)) * _line_height() + _line_height()


def row_legend(panel: Any, entries: list[Entry]) -> None:
    """For one variable whose curves are not those of the others."""
    contents = contents_of(panel)
    contents.entries += entries
    columns = math.ceil(len(entries) / 6)
    contents.legend = panel.legend(*_unzipped(entries), fontsize=_font_size(), ncols=columns)


def _entries_of(panel: Any) -> list[Entry]:
    ours = contents_of(panel).entries
    captions = {typeset(caption) for _, caption in ours}
    labelled = zip(*panel.get_legend_handles_labels(), strict=True)
    return [*ours, *(entry for entry in labelled if entry[1] not in captions)]


def _outside(figure: Any, entries: list[Entry], may_widen: bool) -> Any:
    look = {"frameon": style.styled("legend.frameon", False), "fontsize": _font_size(), "handlelength": _handle()}
    if not may_widen and _is_below(figure, entries):
        columns = _columns_below(figure, entries)
        return figure.legend(*_unzipped(entries), loc="outside lower center", ncols=columns, columnspacing=1, **look)
    columns = _columns_beside(figure, entries)
    if may_widen:
        lacking = columns * _column_width(entries) - _ROOM_BESIDE[figure.axes[0].name]
        figure.set_figwidth(figure.get_figwidth() + max(lacking, 0))
    return figure.legend(*_unzipped(entries), loc="outside right center", ncols=columns, borderpad=0.8, **look)


def _is_below(figure: Any, entries: list[Entry]) -> bool:
    width = figure.get_figwidth()
    return width < style.NARROW or _columns_beside(figure, entries) * _column_width(entries) > 0.35 * width


def _columns_beside(figure: Any, entries: list[Entry]) -> int:
    return math.ceil(_rows(entries, 1) * _line_height() / (0.82 * figure.get_figheight()))


def _columns_below(figure: Any, entries: list[Entry]) -> int:
    most = max(int(figure.get_figwidth() / _column_width(entries)), 1)
    return math.ceil(len(entries) / math.ceil(len(entries) / most))  # as evenly filled as may be


def _rows(entries: list[Entry], columns: int) -> int:
    return math.ceil(sum(caption.count("\n") + 1 for caption in _unzipped(entries)[1]) / columns)


def _column_width(entries: list[Entry]) -> float:
    longest = max(len(as_plain(line)) for caption in _unzipped(entries)[1] for line in caption.split("\n"))
    return (_handle() + 2) * style.font_height(_font_size()) + 1.07 * longest * style.character_width(_font_size())


def _unzipped(entries: list[Entry]) -> tuple[list[Any], list[str]]:
    return [handle for handle, _ in entries], [wrapped(caption, _CAPTION_WIDTH) for _, caption in entries]


def _font_size() -> Any:
    return style.styled("legend.fontsize", "small")


def _handle() -> float:
    return style.styled("legend.handlelength", _HANDLE)


def _line_height() -> float:
    return _LINE_SPACING * style.font_height(_font_size())
