package dev.silt.api.postgres;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.type.DataType;
import dev.silt.sql.Parsed;
import dev.silt.sql.spi.ResultColumn;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement with the types of its parameters. */
final class Prepared {
    /** Bind counts them in 16 bits. */
    private static final int MAX_PARAMETERS = 65_535;

    /** What the client sent, in which errors are placed. */
    final String script;

    final Parsed statement;
    final List<ParameterType> parameters;
    private final boolean scalesVary;

    /** Once the client has been told the columns, every result must have them. */
    private @Nullable ResultShape described;

    Prepared(String script, Parsed statement, List<ParameterType> parameters) {
        this.script = script;
        this.statement = statement;
        this.parameters = parameters;
        scalesVary = statement.selectsParameters();
    }

    /** Infers the types that the client left out. With {@code check}, it finds mistakes even if there are none. */
    static Prepared of(String script, List<@Nullable ParameterType> declared, boolean check, Statements statements) {
        List<Parsed> parsed = statements.parse(script);
        if (parsed.size() > 1) {
            throw new SiltException(ErrorCode.SYNTAX_ERROR, "a prepared statement can hold only one statement");
        }
        Parsed statement = parsed.isEmpty() ? Parsed.EMPTY : parsed.getFirst();
        if (statement.parameterCount() > MAX_PARAMETERS) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED, "a statement takes at most %d parameters".formatted(MAX_PARAMETERS));
        }
        List<@Nullable DataType> known = new ArrayList<>();
        declared.forEach(type -> known.add(type == null ? null : type.type()));
        while (known.size() < statement.parameterCount()) {
            known.add(null);
        }
        List<DataType> inferred =
                check || known.contains(null) ? statements.parameterTypes(statement, known) : List.of();
        List<ParameterType> types = new ArrayList<>();
        for (int index = 0; index < known.size(); index++) {
            ParameterType type = index < declared.size() ? declared.get(index) : null;
            types.add(type == null ? ParameterType.inferred(inferred.get(index)) : type);
        }
        return new Prepared(script, statement, types);
    }

    void describe(Statements statements, Replies replies) {
        List<Expression.Literal> nulls = parameters.stream()
                .map(parameter -> new Expression.Literal(parameter.type(), null))
                .toList();
        ResultShape shape = shape(statements.columns(statement, nulls));
        described = shape;
        replies.begin('t').int16(parameters.size());
        parameters.forEach(parameter -> replies.int32(parameter.oid()));
        replies.end();
        shape.describe(Formats.TEXT, replies);
    }

    /** Fails if the client was told otherwise. */
    ResultShape shape(List<ResultColumn> columns) {
        ResultShape shape = ResultShape.of(columns, scalesVary);
        if (described != null) {
            described.requireSame(shape);
        }
        return shape;
    }

    /** Drivers describe a statement's first portal, and read the rows of later ones by that. */
    void noteDescribed(ResultShape shape) {
        described = shape;
    }
}
