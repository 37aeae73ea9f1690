"""Copies the edges that some items depend on out of their tables, into the arrays of a `FlatForest`."""

from deduction.agenda.compiled.codegen.hashing import spend
from deduction.agenda.compiled.records import GatheringRecord, MachineRecord, TableRecord
from deduction.llvm.builder import INT
from deduction.llvm.words import Array, Code, Word


def write_gather(code: Code, machine_at: Word, gathering_at: Word) -> None:
    """A breadth-first search from the nodes that are there, which numbers each row as it is reached.

    A row remembers its number. That counts only if the node of that number is the row, so what an earlier
    search left behind need not be cleared (Briggs and Torczon 1993).
    """
    machine, flat = code.fields(machine_at, MachineRecord), code.fields(gathering_at, GatheringRecord)
    tables, rows = code.array(flat.tables, INT), code.array(flat.rows)
    edge_starts, origins = code.array(flat.edge_starts), code.array(flat.origins)
    premise_starts, premises = code.array(flat.premise_starts), code.array(flat.premises)
    nodes, edges, used = code.variable(flat.nodes), code.variable(0), code.variable(0)

    def links(address: Word, row: Word) -> Array:
        """The latest edge of a row, and its node."""
        table = code.fields(address, TableRecord)
        return code.array(table.rows) + (row * table.width + table.latest)

    def node_of(address: Word, row: Word) -> Word:
        cells = links(address, row)
        with code.section() as known:
            with code.provided(cells[1] < nodes.value):
                code.jump_if((tables[cells[1]] == address) & (rows[cells[1]] == row), known)
            tables[nodes.value], rows[nodes.value], cells[1] = address, row, nodes.value
            nodes.value += 1
        return cells[1]

    with code.each(0, nodes.value) as root:
        links(tables[root], rows[root])[1] = root
    node = code.variable(0)
    with code.forever() as end:
        edge_starts[node.value] = edges.value
        code.jump_if(node.value == nodes.value, end)
        table = code.fields(tables[node.value], TableRecord)
        link = code.variable(links(table.address, rows[node.value])[0])
        with code.forever() as last:
            code.jump_if(link.value == 0, last)
            edge = code.array(table.pool) + (link.value - 1)
            origins[edges.value], premise_starts[edges.value] = edge[1], used.value
            edges.value += 1
            callees, at = code.array(table.callees, INT) + edge[2] * table.edge_width, code.variable(0)
            with code.forever() as complete:
                code.jump_if(callees[at.value] == 0, complete)
                premises[used.value] = node_of(callees[at.value], edge[at.value + 3])
                used.value += 1
                at.value += 1
            link.value = edge[0]
        spend(code, machine, edges.value - edge_starts[node.value], lambda: flat.owner)
        node.value += 1
    premise_starts[edges.value] = used.value
    flat.nodes, flat.edges = nodes.value, edges.value
