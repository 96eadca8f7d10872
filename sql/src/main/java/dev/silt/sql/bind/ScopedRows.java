package dev.silt.sql.bind;

import org.apache.calcite.rel.RelNode;

/** Rows, and the names by which a query can refer to their columns. */
record ScopedRows(RelNode rel, Scope scope) {}
