"""Read a line's costs a tile at a time, skipping pairs that cannot matter.

A scan is given a credit for each member of the other side and, with each tile, a threshold. It yields at
least all allowed pairs with `credit_j - C_ij > threshold`, each once. Their costs are exact, but a
scan by products gives lower bounds until `make_exact` is called.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from scotm._costs.kd_tree import Cells, KDTree, best_in_cell, leaf_range
from scotm._costs.lines import LISTED, Lines, point_cost, read_costs
from scotm._costs.products import ProductBlock, Products, least_costs
from scotm._kernels.jit import kernel, leaf, unsigned
from scotm._kernels.threads import in_blocks
from scotm._kernels.types import Floats, Indices, Ints
from scotm._model.problem import Problem

ALL_PAIRS, LISTED_PAIRS, BY_TREE, BY_PRODUCTS = range(4)
TILE = 512
PRODUCT_TILE = 64  # short, so that a rising threshold spares exact costs
SCATTERED = -1  # in place of a tile's first position, if its pairs are no run
STACK = 64
LISTED_WORK, TREE_WORK = 20, 10_000  # nanoseconds for a listed pair, and for a line


class Scan(NamedTuple):
    strategy: int
    lines: Lines
    credit: Floats
    cells: Cells = Cells()
    block: ProductBlock = ProductBlock()


class Cursor(NamedTuple):
    """One thread's place in a line, and its present tile."""

    cost: Floats
    item: Indices  # the positions of a `SCATTERED` tile
    position: Ints  # one number: how far the line has been read, or the height of the stack
    stack: Ints  # the cells of the tree that are still to visit
    reach: Floats  # their bounds


def is_pruned(problem: Problem) -> bool:
    """Whether scans make use of credits and thresholds."""
    return problem.indexes[0] is not None


def scan_lines(
    function: Callable[..., Any], problem: Problem, by_row: bool, credit: Floats, *args: Any
) -> None:
    """Call the kernel `function(first, last, scan, *args)` on blocks that cover the rows, or the columns."""
    lines, count = (problem.by_row, problem.m) if by_row else (problem.by_col, problem.n)
    index = problem.indexes[not by_row]
    if isinstance(index, KDTree):
        scan = Scan(BY_TREE, lines, credit, cells=index.bounding(credit))
        in_blocks(function, 0, count, TREE_WORK * count, scan, *args)
    elif isinstance(index, Products):
        for block in index.blocks():
            scan, last = Scan(BY_PRODUCTS, lines, credit, block=block), block.first + len(block.products)
            in_blocks(function, block.first, last, block.products.size, scan, *args)
    elif lines.kind == LISTED and lines.default == np.inf:
        in_blocks(
            function, 0, count, LISTED_WORK * len(lines.index), Scan(LISTED_PAIRS, lines, credit), *args
        )
    else:
        in_blocks(function, 0, count, problem.m * problem.n, Scan(ALL_PAIRS, lines, credit), *args)


@kernel
def new_cursor() -> Cursor:
    items, position, stack = np.empty(TILE, np.int32), np.empty(1, np.int64), np.empty(STACK, np.int64)
    return Cursor(np.empty(TILE), items, position, stack, np.empty(STACK))


@leaf
def rewind(scan: Scan, cursor: Cursor) -> None:
    cursor.position[0] = scan.strategy == BY_TREE
    cursor.stack[0], cursor.reach[0] = 1, np.inf


@leaf
def next_tile(scan: Scan, line: int, threshold: float, cursor: Cursor) -> tuple[int, int]:
    """Fill `cursor.cost`. Returns the tile's first position and its size, which is 0 at the line's end."""
    if scan.strategy == LISTED_PAIRS:
        return SCATTERED, _next_listed(scan.lines, line, cursor)
    if scan.strategy == BY_PRODUCTS:
        return SCATTERED, _next_survivors(scan, line, threshold, cursor)
    if scan.strategy == BY_TREE:
        first, size = _next_leaf(scan, line, threshold, cursor)
    else:
        first = cursor.position[0]
        size = min(TILE, len(scan.credit) - first)
        cursor.position[0] += size
    read_costs(scan.lines, line, first, cursor.cost[:size])
    return first, size


@leaf
def position_of(cursor: Cursor, first: int, k: int) -> int:
    """Of the tile's k-th pair."""
    return cursor.item[k] if first == SCATTERED else first + np.int64(k)  # type: ignore[return-value]


@leaf
def gather(values: Floats, cursor: Cursor, size: int, out: Floats) -> None:
    """The values at the positions of a `SCATTERED` tile."""
    for k in range(size):
        out[k] = values[unsigned(cursor.item[k])]


@leaf
def _next_listed(lines: Lines, line: int, cursor: Cursor) -> int:
    entry = lines.start[line] + cursor.position[0]
    size = min(TILE, lines.start[line + 1] - entry)
    for k in range(size):
        cursor.item[k], cursor.cost[k] = lines.index[entry + k], lines.value[entry + k]
    cursor.position[0] += size
    return size


@leaf
def _next_survivors(scan: Scan, line: int, threshold: float, cursor: Cursor) -> int:
    """The pairs of the next run whose lower bounds pass the threshold."""
    lines, cost, count = scan.lines, cursor.cost, 0
    while count == 0 and cursor.position[0] < len(scan.credit):
        first = cursor.position[0]
        size = min(PRODUCT_TILE, len(scan.credit) - first)
        cursor.position[0] += size
        least_costs(scan.block, lines.metric, line, first, cost[:size])
        for k in range(size):
            least = cost[k]
            cursor.item[np.uint64(count)], cost[np.uint64(count)] = first + k, least
            count += scan.credit[np.uint64(first + k)] - least >= threshold
    return count


@leaf
def make_exact(scan: Scan, line: int, cursor: Cursor, size: int) -> None:
    lines = scan.lines
    for k in range(size if scan.strategy == BY_PRODUCTS else 0):
        cursor.cost[k] = point_cost(lines.metric, lines.matrix[line], lines.others[cursor.item[k]])


@leaf
def _next_leaf(scan: Scan, line: int, threshold: float, cursor: Cursor) -> tuple[int, int]:
    """Depth first, and into the more promising half first, so that a threshold can rise early."""
    cells, stack, reach = scan.cells, cursor.stack, cursor.reach
    point, height = scan.lines.matrix[line], cursor.position[0]
    while height:
        height -= 1
        cell = stack[height]
        if reach[height] < threshold or reach[height] == -np.inf:
            continue
        if 2 * cell >= len(cells.top):
            cursor.position[0] = height
            return leaf_range(cells, cell, len(scan.credit))
        for half in range(2):
            stack[height + half] = 2 * cell + half
            reach[height + half] = best_in_cell(cells, 2 * cell + half, scan.lines.metric, point)
        if reach[height] > reach[height + 1]:
            stack[height], stack[height + 1] = stack[height + 1], stack[height]
            reach[height], reach[height + 1] = reach[height + 1], reach[height]
        height += 2
    cursor.position[0] = 0
    return 0, 0
