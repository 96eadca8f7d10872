package dev.silt.engine.expression;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A typed scalar expression. Constructors check no types: build through the function catalog, which inserts the casts.
 */
public sealed interface Expression {
    Literal TRUE = new Literal(DataType.BOOLEAN, true);
    Literal FALSE = new Literal(DataType.BOOLEAN, false);

    DataType type();

    /** An expression that is always a BOOLEAN. */
    sealed interface Logical extends Expression {
        @Override
        default DataType type() {
            return DataType.BOOLEAN;
        }
    }

    record Input(int index, DataType type) implements Expression {}

    /** A constant, as one of the objects of {@link Values}. */
    record Literal(DataType type, @Nullable Object value) implements Expression {
        public Literal {
            if (value instanceof Number number) {
                if (type.isInteger()) {
                    value = number.longValue();
                } else if (type.layout() == Layout.FLOAT64) {
                    value = number.doubleValue();
                } else if (number instanceof BigDecimal decimal) {
                    value = decimal.setScale(type.scale(), RoundingMode.UNNECESSARY);
                }
            }
        }

        /** An INTEGER where the value fits one, and otherwise a BIGINT. */
        public static Literal of(long value) {
            return new Literal(value == (int) value ? DataType.INTEGER : DataType.BIGINT, value);
        }

        public static Literal of(String value) {
            return new Literal(DataType.VARCHAR, value);
        }

        /** The narrowest DECIMAL that holds the value, or a DOUBLE if none does. */
        public static Literal of(BigDecimal value) {
            int scale = Math.max(0, value.scale());
            long digits = Math.max(0, (long) value.precision() - value.scale()) + scale;
            if (digits <= DataType.MAX_DECIMAL_DIGITS) {
                return new Literal(DataType.decimal(Math.max(1, (int) digits), scale), value);
            }
            if (Double.isInfinite(value.doubleValue())) {
                throw new SiltException(ErrorCode.OUT_OF_RANGE, value + " is out of range for DOUBLE");
            }
            return new Literal(DataType.DOUBLE, value.doubleValue());
        }

        public static Literal read(DataType type, ValueVector vector, int row) {
            return new Literal(type, Values.read(type, vector, row));
        }

        public boolean isNull() {
            return value == null;
        }

        /** A vector of this one value. */
        public ValueVector toVector() {
            return Values.single(type, value);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Literal literal
                    && type.equals(literal.type)
                    && Objects.deepEquals(value, literal.value);
        }

        @Override
        public int hashCode() {
            return 31 * type.hashCode()
                    + (value instanceof byte[] bytes ? Arrays.hashCode(bytes) : Objects.hashCode(value));
        }
    }

    /**
     * A quoted string or a NULL that takes its type from its context, and is a VARCHAR without one.
     *
     * @param listener is told that type, where it stands for a parameter whose type is being inferred
     */
    record Untyped(@Nullable String text, @Nullable Consumer<DataType> listener) implements Expression {
        public Untyped(@Nullable String text) {
            this(text, null);
        }

        /** Its text, for use as a value of the type. */
        public @Nullable String textAs(DataType type) {
            if (listener != null) {
                listener.accept(type);
            }
            return text;
        }

        @Override
        public DataType type() {
            return DataType.VARCHAR;
        }
    }

    /** In a subquery, a value of the outer row. The planner replaces it when it turns the subquery into a join. */
    record Parameter(int index, DataType type) implements Expression {}

    record Cast(Expression operand, DataType type, CastMode mode) implements Expression {}

    record Call(ScalarFunction function, List<Expression> arguments, DataType type) implements Expression {
        public Call {
            arguments = List.copyOf(arguments);
        }
    }

    /** Compares two values with the same layout and scale. */
    record Comparison(Comparator comparator, Expression left, Expression right) implements Logical {}

    /** An operand that may fail never sees a row that an earlier one made false. */
    record And(List<Expression> operands) implements Logical {
        public And {
            operands = List.copyOf(operands);
        }
    }

    /** An operand that may fail never sees a row that an earlier one made true. */
    record Or(List<Expression> operands) implements Logical {
        public Or {
            operands = List.copyOf(operands);
        }
    }

    record Not(Expression operand) implements Logical {}

    record When(Expression condition, Expression result) {}

    /** A searched CASE. Every result has the type of {@code otherwise}. */
    record Case(List<When> branches, Expression otherwise) implements Expression {
        public Case {
            branches = List.copyOf(branches);
        }

        @Override
        public DataType type() {
            return otherwise.type();
        }
    }

    record Coalesce(List<Expression> operands) implements Expression {
        public Coalesce {
            operands = List.copyOf(operands);
        }

        @Override
        public DataType type() {
            return operands.getFirst().type();
        }
    }

    record InList(Expression operand, List<Expression> items) implements Logical {
        public InList {
            items = List.copyOf(items);
        }
    }

    record IsNull(Expression operand) implements Logical {}

    record IsDistinct(Expression left, Expression right) implements Logical {}
}
