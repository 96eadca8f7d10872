package dev.silt.sql.parse;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.SqlParserPos;

/** Places errors in the user's text. */
public final class ErrorPlaces {
    private ErrorPlaces() {}

    public static SiltException error(SqlNode node, ErrorCode code, String message) {
        return place(new SiltException(code, message), node);
    }

    /** The failure at the start of the node, unless it already has a more exact place. */
    public static SiltException place(SiltException failure, SqlNode node) {
        SqlParserPos position = node.getParserPosition();
        return failure.position() != null || position.getLineNum() == 0
                ? failure
                : failure.at(position.getLineNum(), position.getColumnNum());
    }
}
