"""Find the parts of a grid: a title, the header, leading counts, and the rows of data."""

import re
from collections.abc import Callable

from netrel.errors import InputError, quoted
from netrel.formats.delimited import SAMPLE_ROWS, TITLE_ROWS
from netrel.formats.headers import find_ends, find_meaning
from netrel.formats.numbers import is_whole, plain_number
from netrel.formats.reading import Grid, Reading, counted
from netrel.tables import check_size

HeaderTest = Callable[[list[str], list[list[str]]], bool]
TOTAL = re.compile(r"(?i)(?:grand )?(?:totals?|sum|summe|gesamt|average|mean):?")


def filled(row: list[str]) -> list[str]:
    return list(filter(None, row))


def heads_pairs(row: list[str], below: list[list[str]]) -> bool:
    """Whether a row names the two ends. "Node A, Node B" may as well be the first link."""
    ends = find_ends(row)
    if ends is None or ends.certain:
        return ends is not None
    if any(find_meaning(cell, "links") for cell in row[2:] if len(cell) > 2):
        return True
    own = (row[ends.source], row[ends.target])
    others = {other[at] for other in below for at in ends[:2] if at < len(other)}
    return bool(below) and not {_stem(name) for name in own} & {_stem(name) for name in others}


def _stem(name: str) -> str:
    """A name without its last letter or its number. Numbers alone have no stem in common."""
    return name if name.isdigit() else re.sub(r"(?:\d+|[^\W\d])$", "", name[-40:]).casefold()


def _stands_out(row: list[str], below: list[list[str]]) -> bool:
    """Whether a row of unknown words is a header: text above numbers, and no node's name."""
    if len(filled(row)) < 2 or any(plain_number(cell) is not None for cell in row):
        return False
    if not below or set(filled(row)[:2]) & {cell for other in below for cell in other}:
        return False
    for at, header in enumerate(row[:50]):
        cells = [other[at] for other in below if at < len(other) and other[at]]
        if header and cells and all(plain_number(cell) is not None for cell in cells):
            return True
    first, second = filled(row)[:2]
    numbered = len(first) > 4 and first[:-1] == second[:-1] and first[-1] + second[-1] in "12 AB AZ"
    return numbered and not any(cell.startswith(first[:3]) for other in below for cell in other)


def split_header(
    grid: Grid, reading: Reading, is_header: HeaderTest = heads_pairs, *, main: bool = True
) -> tuple[list[str], Grid]:
    """The headers, or none, and the rows below them."""
    wanted = reading.options.header_row if main else None
    number = _header_number(grid, is_header) if wanted is None else wanted
    if main:
        reading.header_row = number
    line = "line" if grid.sheet is None else "row"
    if number == 0:
        start = _title_length(grid) if wanted is None else 0
        if start:
            reading.note(f"{grid.where(0)} was skipped as a title.")
        if wanted is None and any(plain_number(cell) is None for cell in grid.rows[start][:2]):
            reading.note(f"No header was found. If a {line} holds one, set header_row.")
        return [], grid.part(start)
    if number in grid.comments:
        reading.note(f"The header was found in the comment on line {number}.")
        return _with_units_joined(grid.comments[number]), grid
    if number not in grid.numbers:
        raise InputError(
            f"header_row is {number}, but that {line} is empty. Give the number of the {line} "
            "with the column names, counted from 1, or 0 if there is none."
        )
    position = grid.numbers.index(number)
    above = f", and the {counted(position, line)} above it skipped" if position else ""
    reading.note(f"{grid.where(position)} was read as the header{above}.")
    headers, body = grid.rows[position], grid.part(position + 1)
    if body.rows and len(headers) > max(map(len, body.rows[:SAMPLE_ROWS])):
        headers = _with_units_joined(headers)
    return _without_trimmings(headers, body, reading)


def _header_number(grid: Grid, is_header: HeaderTest) -> int:
    top = grid.rows[:TITLE_ROWS]
    candidates = [at for at, row in enumerate(top) if is_header(row, grid.rows[at + 1 :])]
    for at in candidates:
        # Further down, header words are the names of nodes if the rows above are links too.
        width = len(filled(top[at]))
        same = [row for row in top[:at] if len(filled(row)) == width]
        below = {cell for row in grid.rows[at:] for cell in row} if same else set()
        if not any(set(filled(row)[:2]) & below for row in same) and (
            not same or at + 1 < len(grid.rows)
        ):
            return grid.numbers[at]
    for number, cells in reversed(list(grid.comments.items())):
        if _comment_is_header(_with_units_joined(cells), grid, is_header):
            return number
    for at, row in enumerate(top):
        below_rows = grid.rows[at + 1 : at + 1 + SAMPLE_ROWS]
        if any(plain_number(cell) is not None for cell in row):
            break
        if _stands_out(row, below_rows):
            return grid.numbers[at]
        if len(filled(row)) > 1 and below_rows and len(row) == len(below_rows[0]):
            break
    return 0


def _comment_is_header(cells: list[str], grid: Grid, is_header: HeaderTest) -> bool:
    """Prose such as "links from A to B" has header words too, but not one for each column."""
    width = max(map(len, grid.rows[:SAMPLE_ROWS]))
    ends = find_ends(cells)
    if ends is None:
        return len(cells) == width and is_header(cells, grid.rows)
    known = 2 + sum(find_meaning(cell, "links") is not None for cell in cells)
    return max(ends[:2]) < width and (len(cells) == width or known == len(cells))


def _with_units_joined(words: list[str]) -> list[str]:
    """Headers that were split at spaces, with "length" and "(km)" put together again."""
    headers: list[str] = []
    for word in words:
        if (headers and word[:1] in ("(", "[") and headers[-1][:1] not in "([") or (
            headers and len(word) == 1 and headers[-1].lower() in ("node", "site", "bus", "end")
        ):
            headers[-1] += f" {word}"
        else:
            headers.append(word)
    return headers


def _title_length(grid: Grid) -> int:
    """1 if the first row is a lone text that stands apart from the rows below, else 0."""
    first = filled(grid.rows[0])
    if len(first) > 1 or len(grid.rows) < 2 or plain_number(first[0]) is not None:
        return 0
    numbered = all(plain_number(cell) is not None for cell in filled(grid.rows[1])[:2])
    return int(numbered or grid.numbers[1] > grid.numbers[0] + 1)


def _without_trimmings(headers: list[str], body: Grid, reading: Reading) -> tuple[list[str], Grid]:
    """Take out a row of units below the header, a row of totals, and repeats of the header."""
    ends = find_ends(headers)
    name_at = ends[:2] if ends else (headers.index(filled(headers)[0]),)

    def names(row: list[str]) -> list[str]:
        return [row[at] for at in name_at if at < len(row) and row[at].strip("-[]()")]

    first = body.rows[0] if body.rows else []
    if first and not names(first) and all(plain_number(cell) is None for cell in first):
        reading.note(f"{body.where(0)} was read as the units of the columns.")
        units = [cell.strip("-[]()") for cell in first] + [""] * len(headers)
        headers = [f"{h} ({unit})" if unit else h for h, unit in zip(headers, units, strict=False)]
        body = body.part(1)
    last = body.rows[-1] if body.rows else []
    if len(names(last)) < 2 and any(map(TOTAL.fullmatch, last)):
        reading.note(f"{body.where(-1)} was skipped as a row of totals.")
        body = body.part(0, -1)
    if len(filled(headers)) > 2 and headers in body.rows:
        kept = [at for at, row in enumerate(body.rows) if row != headers]
        reading.note("Rows that repeat the header were skipped.")
        body = Grid([body.rows[at] for at in kept], [body.numbers[at] for at in kept], body.sheet)
    return headers, body


def split_counts(body: Grid, reading: Reading) -> tuple[int | None, Grid]:
    """The node count that leading whole numbers give, and the rows after them."""
    wanted = reading.options.counts
    top = [filled(row) for row in body.rows[:2]]
    if wanted is False or len(top) < 2 or not all(map(is_whole, top[0])) or len(top[0]) > 3:
        if wanted:
            raise InputError("counts is set, but the file does not start with whole numbers.")
        return None, body
    length = 2 if len(top[0]) == len(top[1]) == 1 and is_whole(top[1][0]) else 1
    claimed = [int(cell) for row in top[:length] for cell in row]
    rest = body.part(length)
    if not rest.rows:
        return None, body
    like_link = length == 1 and len(top[0]) > 1 and len(top[0]) >= len(top[1])
    if not wanted and not _are_counts(claimed, like_link, body, rest):
        return None, body
    reading.note(
        f"{body.where(0)}{' and the next were' if length == 2 else ' was'} read as the counts of "
        f"nodes and links.{' If it is a link, set counts=False.' if like_link else ''}"
    )
    if claimed[0] == len(rest.rows) and (len(claimed) == 1 or claimed[1] < claimed[0]):
        return None, rest
    check_size(claimed[0], 0)
    return claimed[0], rest


def _are_counts(claimed: list[int], like_link: bool, body: Grid, rest: Grid) -> bool:
    rows = len(rest.rows)
    if like_link and not (claimed[-1] <= rows <= 2 * claimed[-1]):
        return False
    pairs = {(row[0], row[1]) for row in map(filled, rest.rows) if len(row) > 1}
    nodes = {name for pair in pairs for name in pair}
    both_ways = all((b, a) in pairs for a, b in pairs)
    link_counts = (rows, rows / 2) if both_ways else (rows,)
    node_count, link_count = claimed[0], claimed[-1]
    # Numbered nodes that no link names are part of the count all the same.
    covers = node_count == len(nodes) or (
        node_count > len(nodes) and all(is_whole(n) and int(n) <= node_count for n in nodes)
    )
    if len(claimed) == 3:
        return claimed[1] == node_count and covers and link_count == rows
    if not like_link:
        if len(claimed) == 1 and node_count in (len(nodes), *link_counts):
            return True
        if len(claimed) == 2 and covers and link_count in link_counts:
            return True
        if claimed == [rows, len(nodes)] and len(filled(body.rows[0])) == 1:
            return True
        if len(filled(body.rows[0])) == 2 and set(map(str, claimed)) & nodes and rows < 20:
            return False
        has = "only one name" if len(claimed) == 1 else "the numbers"
        raise InputError(
            f"{body.where(0)} has {has} {quoted(' '.join(map(str, claimed)))}, but the rest has "
            f"{counted(len(nodes), 'node')} and {counted(rows, 'link')}. If it is a link, complete "
            "it. If it holds counts, correct them or set counts=True."
        )
    if link_count not in link_counts or not covers:
        return False
    a, b = map(str, claimed)
    if node_count > len(nodes):
        return link_count > node_count + 1
    if {a, b} <= nodes and a != b and not {(a, b), (b, a)} & pairs:
        raise InputError(
            f"{body.where(0)}, '{a} {b}', may be the counts of nodes and links, or a link between "
            f"the nodes {a} and {b}. Set counts=True for the first, or counts=False for the second."
        )
    return True
