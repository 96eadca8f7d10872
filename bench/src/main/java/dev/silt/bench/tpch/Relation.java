package dev.silt.bench.tpch;

import static java.util.stream.Collectors.joining;

import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchTable;
import java.util.List;
import java.util.Locale;

/** The tables of TPC-H. Each one's name is its constant's, in lower case. */
public enum Relation {
    REGION("r_regionkey"),
    NATION("n_nationkey"),
    SUPPLIER("s_suppkey"),
    CUSTOMER("c_custkey"),
    PART("p_partkey"),
    PARTSUPP("ps_partkey, ps_suppkey"),
    ORDERS("o_orderkey"),
    LINEITEM("l_orderkey, l_linenumber");

    static final List<Relation> CHANGED = List.of(ORDERS, LINEITEM);

    private final String key;

    Relation(String key) {
        this.key = key;
    }

    /** The columns of the primary key, separated by commas. */
    public String key() {
        return key;
    }

    List<String> keyColumns() {
        return List.of(key.split(", ", -1));
    }

    public TpchTable<?> generator() {
        return TpchTable.getTable(toString());
    }

    List<String> columns() {
        return generator().getColumns().stream().map(TpchColumn::getColumnName).toList();
    }

    /** The columns as CREATE TABLE lists them. */
    public String definitions() {
        return generator().getColumns().stream()
                .map(column -> column.getColumnName() + " " + typeOf(column) + " NOT NULL")
                .collect(joining(", "));
    }

    /** The key's columns as CREATE TABLE lists them. */
    String keyDefinitions() {
        return keyColumns().stream()
                .map(name -> name + " " + typeOf(generator().getColumn(name)))
                .collect(joining(", "));
    }

    /** The condition that a row of this table has the key of a row of {@code other}. */
    String sameKeyAs(String other) {
        return keyColumns().stream()
                .map(name -> other + "." + name + " = " + this + "." + name)
                .collect(joining(" AND "));
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }

    private static String typeOf(TpchColumn<?> column) {
        return switch (column.getType().getBase()) {
            case IDENTIFIER -> "BIGINT";
            case INTEGER -> "INTEGER";
            case DATE -> "DATE";
            case DOUBLE -> "DECIMAL(15,2)";
            case VARCHAR -> "VARCHAR";
        };
    }
}
