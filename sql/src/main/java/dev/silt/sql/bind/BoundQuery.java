package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.type.DataType;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.catalog.ArrayText;
import dev.silt.sql.spi.ResultColumn;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;

/**
 * A query's rows and the names of its columns.
 *
 * @param columns a reference to each column, or its constant where that has no type yet: a NULL or a quoted string
 */
public record BoundQuery(RelNode rel, List<String> names, List<Expression> columns) {
    BoundQuery(RelNode rel, List<String> names) {
        this(rel, names, Algebra.columns(rel));
    }

    public List<ResultColumn> resultColumns() {
        List<DataType> types = Algebra.types(rel).stream()
                .map(type -> ArrayText.isArray(type) ? DataType.VARCHAR : type)
                .toList();
        return IntStream.range(0, names.size())
                .mapToObj(index -> new ResultColumn(names.get(index), types.get(index)))
                .toList();
    }

    /** Gives the leading columns other names. */
    public BoundQuery renamed(List<String> leading) {
        if (leading.size() > names.size()) {
            throw new SiltException(
                    ErrorCode.INVALID_QUERY,
                    "%d names were given for %d columns".formatted(leading.size(), names.size()));
        }
        return new BoundQuery(rel, Conditions.concat(leading, names.subList(leading.size(), names.size())), columns);
    }
}
