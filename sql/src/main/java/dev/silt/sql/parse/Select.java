package dev.silt.sql.parse;

import java.util.List;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** Calcite's SELECT, with DISTINCT ON. */
public final class Select extends SqlSelect {
    private final boolean distinct;
    private final List<SqlNode> distinctOn;

    Select(
            SqlParserPos position,
            boolean distinct,
            @Nullable SqlNodeList distinctOn,
            SqlNodeList items,
            @Nullable SqlNode from,
            @Nullable SqlNode where,
            @Nullable SqlNodeList groupBy,
            @Nullable SqlNode having,
            @Nullable SqlNodeList windows) {
        super(position, null, items, from, where, groupBy, having, windows, null, null, null, null, null);
        this.distinct = distinct && distinctOn == null;
        this.distinctOn = distinctOn == null ? List.of() : distinctOn;
    }

    /** Whether whole rows are made distinct. */
    public boolean distinctRows() {
        return distinct;
    }

    public List<SqlNode> distinctOn() {
        return distinctOn;
    }
}
