package dev.silt.engine.plan;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.engine.type.TypeKind;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The aggregate functions, and the types that they take and give. All but GROUPING skip NULLs. */
public enum AggregateFunction {
    /** Without arguments, all rows; otherwise those in which no argument is NULL. */
    COUNT,
    /** Exact, except for REAL and DOUBLE. */
    SUM,
    AVG,
    MIN,
    MAX,
    ANY_VALUE,
    BOOL_AND("every"),
    BOOL_OR,
    BIT_AND,
    BIT_OR,
    BIT_XOR,
    VAR_SAMP("variance"),
    VAR_POP,
    STDDEV_SAMP("stddev"),
    STDDEV_POP,
    COVAR_SAMP,
    COVAR_POP,
    CORR,
    REGR_SLOPE,
    REGR_INTERCEPT,
    REGR_R2,
    /** (value, DOUBLE fraction). For WITHIN GROUP (ORDER BY value DESC), the call is ordered by the value. */
    PERCENTILE_CONT("quantile_cont"),
    /** As {@link #PERCENTILE_CONT}. */
    PERCENTILE_DISC("quantile_disc"),
    MEDIAN,
    /** The most frequent value; of several, the first in the call's order, or else the least. */
    MODE,
    /** (value, delimiter), where the delimiter is a comma if left out. */
    STRING_AGG("listagg"),
    /** (value, key): the value of the row with the least key. The value may be NULL. */
    ARG_MIN("min_by"),
    ARG_MAX("max_by"),
    APPROX_COUNT_DISTINCT("approx_distinct"),
    /** A bit for each argument, the last one lowest, set where that key is outside the row's grouping set. */
    GROUPING;

    private final @Nullable String alias;

    AggregateFunction() {
        this(null);
    }

    AggregateFunction(@Nullable String alias) {
        this.alias = alias;
    }

    public static @Nullable AggregateFunction find(String name) {
        String folded = name.toLowerCase(Locale.ROOT);
        for (AggregateFunction function : values()) {
            if (function.names().contains(folded)) {
                return function;
            }
        }
        return null;
    }

    public String sqlName() {
        return name().toLowerCase(Locale.ROOT);
    }

    public List<String> names() {
        return alias == null ? List.of(sqlName()) : List.of(sqlName(), alias);
    }

    /** The type of the result. Fails with TYPE_MISMATCH if the function does not take these arguments. */
    public DataType resultType(List<DataType> arguments) {
        DataType type = switch (arguments.size()) {
            case 1 -> unaryType(arguments.getFirst());
            case 2 -> binaryType(arguments.getFirst(), arguments.getLast());
            default -> null;
        };
        if (this == COUNT) {
            return DataType.BIGINT;
        }
        if (this == GROUPING) {
            return DataType.INTEGER;
        }
        if (type == null) {
            throw mismatch(sqlName(), arguments);
        }
        return type;
    }

    static SiltException mismatch(String name, List<DataType> arguments) {
        String types = arguments.stream().map(DataType::toString).collect(Collectors.joining(", "));
        return new SiltException(ErrorCode.TYPE_MISMATCH, "function %s does not take (%s)".formatted(name, types));
    }

    private @Nullable DataType unaryType(DataType value) {
        return switch (this) {
            case SUM -> sumType(value);
            case AVG, MEDIAN -> averageType(value);
            case MIN, MAX, ANY_VALUE, MODE -> value;
            case BOOL_AND, BOOL_OR -> value.kind() == TypeKind.BOOLEAN ? value : null;
            case BIT_AND, BIT_OR, BIT_XOR -> value.isInteger() ? value : null;
            case VAR_SAMP, VAR_POP, STDDEV_SAMP, STDDEV_POP -> value.isNumeric() ? DataType.DOUBLE : null;
            case STRING_AGG -> value.kind() == TypeKind.VARCHAR ? DataType.VARCHAR : null;
            case APPROX_COUNT_DISTINCT -> DataType.BIGINT;
            default -> null;
        };
    }

    private @Nullable DataType binaryType(DataType first, DataType second) {
        return switch (this) {
            case COVAR_SAMP, COVAR_POP, CORR, REGR_SLOPE, REGR_INTERCEPT, REGR_R2 ->
                first.isNumeric() && second.isNumeric() ? DataType.DOUBLE : null;
            case PERCENTILE_CONT -> second.isNumeric() ? averageType(first) : null;
            case PERCENTILE_DISC -> second.isNumeric() ? first : null;
            case STRING_AGG ->
                first.layout() == Layout.BYTES && first.kind() != TypeKind.JSON && second.kind() == first.kind()
                        ? DataType.of(first.kind())
                        : null;
            case ARG_MIN, ARG_MAX -> first;
            default -> null;
        };
    }

    private static @Nullable DataType averageType(DataType value) {
        if (value.kind() == TypeKind.INTERVAL) {
            return value;
        }
        return value.isNumeric() ? DataType.DOUBLE : null;
    }

    private static @Nullable DataType sumType(DataType value) {
        return switch (value.kind()) {
            case SMALLINT, INTEGER -> DataType.BIGINT;
            case BIGINT, DECIMAL -> DataType.decimal(DataType.MAX_DECIMAL_DIGITS, value.scale());
            case REAL, DOUBLE, INTERVAL -> value;
            default -> null;
        };
    }
}
