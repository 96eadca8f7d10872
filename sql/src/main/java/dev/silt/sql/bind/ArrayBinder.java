package dev.silt.sql.bind;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.function.Forms;
import dev.silt.engine.function.FunctionCatalog;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.plan.SeriesNode;
import dev.silt.engine.plan.ValuesNode;
import dev.silt.engine.schema.Names;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.catalog.ArrayText;
import dev.silt.sql.catalog.PostgresType;
import dev.silt.sql.catalog.TableNames;
import dev.silt.sql.parse.ErrorPlaces;
import dev.silt.sql.parse.FunctionCall;
import dev.silt.sql.parse.Term;
import dev.silt.sql.parse.TypeName;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BinaryOperator;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** Binds the uses of arrays that clients of PostgreSQL need: each takes an array apart. See {@link ArrayText}. */
final class ArrayBinder {
    static final String EXPAND = "information_schema._pg_expandarray";

    private static final DataType TEXTS = ArrayText.of(TypeKind.VARCHAR);
    private static final Expression ONE = new Literal(DataType.BIGINT, 1);

    private final ExpressionBinder binder;

    ArrayBinder(ExpressionBinder binder) {
        this.binder = binder;
    }

    static SiltException notAValue(SqlNode node) {
        return Syntax.unsupported(node, "an array as a value; arrays stand in ANY, ALL, unnest and subscripts");
    }

    /** Null if the function is not one of arrays. */
    @Nullable
    Expression call(FunctionCall call) {
        List<SqlNode> operands = call.getOperandList();
        int count = switch (call.name()) {
            case "cardinality", "parse_ident", "current_schemas", EXPAND -> 1;
            case "array_length", "array_lower", "array_upper", "array_to_string", "string_to_array" -> 2;
            default -> 0;
        };
        if (count == 0) {
            return null;
        }
        RowCalls.requireArguments(call, count, count);
        SqlNode first = operands.getFirst();
        return switch (call.name()) {
            case "cardinality" -> RowCalls.call(ArrayFunctions.CARDINALITY, DataType.INTEGER, array(first));
            case "parse_ident" -> RowCalls.call(ArrayFunctions.PARSE_IDENT, TEXTS, text(first));
            case "current_schemas" -> currentSchemas(first);
            case EXPAND -> expand(call, array(first));
            case "array_to_string" ->
                RowCalls.call(ArrayFunctions.TO_STRING, DataType.VARCHAR, array(first), text(operands.getLast()));
            case "string_to_array" -> {
                // PostgreSQL splits at a NULL between all characters.
                if (!(ConstantFolder.fold(text(operands.getLast())) instanceof Literal separator)
                        || binder.context.isSurelyNull(separator)) {
                    throw Syntax.unsupported(call, "string_to_array with a separator that is NULL or not constant");
                }
                yield RowCalls.call(ArrayFunctions.FROM_STRING, TEXTS, text(first), separator);
            }
            default -> bound(call.name(), array(first), binder.partial(operands.getLast()));
        };
    }

    Expression subscript(SqlNode array, SqlNode index) {
        Expression value = array(array);
        Expression position = Coercion.cast(binder.partial(index), DataType.BIGINT, CastMode.ASSIGNMENT);
        return element(value, value.type().equals(ArrayText.VECTOR) ? operator("+", position, ONE) : position);
    }

    Expression field(SqlNode record, String name) {
        Expression pair = binder.arrayOrValue(record);
        int index = List.of("x", "n").indexOf(Names.fold(name));
        if (!pair.type().equals(ArrayText.PAIR) || index < 0) {
            throw Syntax.unsupported(record, "a field of a value; use -> on JSON");
        }
        return element(pair, new Literal(DataType.BIGINT, index + 1));
    }

    Expression cast(SqlNode node, DataType type) {
        Expression source = array(node, ArrayText.element(type));
        if (source.type().equals(ArrayText.VECTOR) && ArrayText.element(type) == TypeKind.SMALLINT) {
            return source;
        } else if (source instanceof Literal constant) {
            return constant.isNull()
                    ? new Literal(type, null)
                    : literal(node, constants(constant), ArrayText.element(type));
        } else if (!source.type().equals(type)) {
            throw Syntax.unsupported(node, "a cast between arrays that are not constant");
        }
        return source;
    }

    /** {@code value op ANY (array)}, or ALL. */
    Expression quantified(Term term, BinaryOperator<Expression> compare) {
        boolean any = term.form() == Term.Form.ANY;
        SqlNode source = term.getOperandList().getLast();
        Expression value =
                binder.guards.pinned(binder.comparable(term.getOperandList().getFirst()));
        Expression array = array(source, value.type().kind());
        List<Expression> tests = new ArrayList<>();
        if (array instanceof Literal constant) {
            if (constant.isNull()) {
                return Coercion.condition(compare.apply(value, typed(null, ArrayText.element(array.type()))));
            }
            List<Expression> items = constants(constant);
            if (term.name().equals(any ? "=" : "<>")) {
                return any ? Forms.in(value, items) : new Expression.Not(Forms.in(value, items));
            }
            items.forEach(item -> tests.add(Coercion.condition(compare.apply(value, item))));
        } else {
            for (int index = 1; index <= longest(); index++) {
                Expression position = new Literal(DataType.BIGINT, index);
                Expression test = Coercion.condition(compare.apply(value, element(array, position)));
                Expression present = holds(source, array, position);
                tests.add(
                        any
                                ? Expressions.and(List.of(present, test))
                                : Expressions.or(List.of(new Expression.Not(present), test)));
            }
        }
        return any ? Expressions.or(tests) : Expressions.and(tests);
    }

    /** The rows of {@code unnest}, for a binder without columns. */
    RelNode unnest(SqlNode node) {
        Expression array = array(node);
        if (!(array instanceof Literal constant)) {
            Expression position = joinPositions(node, array);
            return Algebra.project(binder.rel(), List.of(element(array, position)));
        }
        List<Expression> items = Coercion.unify(constant.isNull() ? List.of() : constants(constant));
        DataType type = (items.isEmpty() ? typed(null, ArrayText.element(array.type())) : items.getFirst()).type();
        return binder.context.algebra.leaf(new ValuesNode(
                List.of(type),
                items.stream().map(item -> List.of(ConstantFolder.fold(item))).toList()));
    }

    private Expression array(SqlNode node) {
        return array(node, null);
    }

    /** A quoted literal or a parameter holds elements of the expected kind, or else text. */
    private Expression array(SqlNode node, @Nullable TypeKind expected) {
        if (Syntax.is(node, Term.Form.LIST)) {
            List<Expression> items = binder.partials(Syntax.operands(node));
            boolean untyped = items.stream().allMatch(Expression.Untyped.class::isInstance);
            return literal(
                    node,
                    items,
                    untyped && expected != null
                            ? expected
                            : Coercion.commonTypeOf(items).kind());
        } else if (node instanceof Term term
                && term.form() == Term.Form.OPERATOR
                && term.name().equals("||")) {
            Expression left = array(term.getOperandList().getFirst(), expected);
            Expression right = array(term.getOperandList().getLast(), ArrayText.element(left.type()));
            if (!left.type().equals(right.type()) || left.type().equals(ArrayText.VECTOR)) {
                throw Syntax.unsupported(node, "|| of arrays of different types");
            }
            return RowCalls.call(ArrayFunctions.CONCATENATE, left.type(), left, right);
        }
        Expression value = binder.arrayOrValue(node);
        if (value instanceof Expression.Untyped untyped) {
            DataType type = expected == null ? TEXTS : ArrayText.of(expected);
            return new Literal(type, untyped.textAs(type));
        } else if (!ArrayText.isArray(value.type()) || value.type().equals(ArrayText.PAIR)) {
            throw ErrorPlaces.error(
                    node,
                    ErrorCode.TYPE_MISMATCH,
                    "expected an array but found %s; on JSON, use ->".formatted(value.type()));
        }
        return value;
    }

    private Expression text(SqlNode node) {
        return RowCalls.as(DataType.VARCHAR, binder.partial(node));
    }

    private Expression currentSchemas(SqlNode withImplicit) {
        if (!(ConstantFolder.fold(Coercion.condition(binder.partial(withImplicit))) instanceof Literal flag)) {
            throw Syntax.unsupported(withImplicit, "current_schemas of a value that is not constant");
        }
        List<String> schemas = List.of(TableNames.POSTGRES_SCHEMA, TableNames.USER_SCHEMA);
        return new Literal(
                TEXTS,
                flag.isNull() ? null : ArrayText.print(flag.equals(Expression.TRUE) ? schemas : schemas.subList(1, 2)));
    }

    /** An empty array has no dimension, and no array has a second. */
    private static Expression bound(String function, Expression array, Expression dimension) {
        Expression length = RowCalls.call(ArrayFunctions.CARDINALITY, DataType.INTEGER, array);
        int lowest = array.type().equals(ArrayText.VECTOR) ? 0 : 1;
        Expression value = switch (function) {
            case "array_lower" -> Literal.of(lowest);
            case "array_upper" -> operator("+", length, Literal.of(lowest - 1));
            default -> length;
        };
        Expression exists =
                Expressions.and(List.of(operator("=", dimension, Literal.of(1)), operator(">", length, Literal.of(0))));
        return ConstantFolder.fold(Forms.caseWhen(List.of(exists), List.of(value), null));
    }

    /** Each mention in a select list means the same row, so the positions are joined once. */
    private Expression expand(FunctionCall call, Expression array) {
        if (ArrayText.element(array.type()) != TypeKind.SMALLINT
                || (!binder.expanded.isEmpty() && !binder.expanded.containsKey(array))) {
            throw Syntax.unsupported(call, "_pg_expandarray of anything but one list of column numbers");
        }
        Expression position = binder.expanded.computeIfAbsent(array, _ -> joinPositions(call, array));
        return RowCalls.call(ArrayFunctions.PAIR, ArrayText.PAIR, element(array, position), position);
    }

    private Expression joinPositions(SqlNode node, Expression array) {
        RelNode series = binder.context.algebra.leaf(
                new SeriesNode(ONE, new Literal(DataType.BIGINT, longest()), ONE, longest()));
        binder.extend(Algebra.join(JoinType.INNER, binder.rel(), series, List.of()));
        Expression position = binder.lift(Algebra.lastColumn(binder.rel()));
        binder.extend(Algebra.filter(binder.rel(), List.of(binder.finish(holds(node, array, position)))));
        return position;
    }

    private Expression holds(SqlNode node, Expression array, Expression position) {
        if (!(array instanceof Expression.Input || array instanceof Expression.Parameter)) {
            throw Syntax.unsupported(node, "expanding an array that is neither constant nor a catalog's column");
        }
        Expression limit = new Literal(DataType.BIGINT, longest());
        return operator("<=", position, RowCalls.call(ArrayFunctions.BOUNDED_LENGTH, DataType.BIGINT, array, limit));
    }

    /** The catalog's only arrays that have elements list the columns of keys. */
    private int longest() {
        return binder.context
                .relations()
                .all()
                .mapToInt(entry -> entry.key().size())
                .reduce(1, Math::max);
    }

    private static Expression element(Expression array, Expression position) {
        TypeKind kind = ArrayText.element(array.type());
        if (kind == TypeKind.DECIMAL) {
            throw new SiltException(ErrorCode.UNSUPPORTED, "not supported: a subscript of an array of decimals");
        }
        Expression text = RowCalls.call(ArrayFunctions.ELEMENT, DataType.VARCHAR, array, position);
        return Coercion.cast(text, DataType.of(kind), CastMode.EXPLICIT);
    }

    private static List<Expression> constants(Literal array) {
        List<Expression> items = new ArrayList<>();
        for (String text : ArrayFunctions.elements((String) requireNonNull(array.value()), array.type())) {
            items.add(typed(text, ArrayText.element(array.type())));
        }
        return items;
    }

    private static Expression typed(@Nullable String text, TypeKind kind) {
        return Coercion.adopt(
                new Expression.Untyped(text),
                kind == TypeKind.DECIMAL ? PostgresType.NUMERIC.type() : DataType.of(kind));
    }

    private static Literal literal(SqlNode node, List<Expression> items, TypeKind kind) {
        List<@Nullable String> texts = new ArrayList<>();
        for (Expression item : items) {
            if (!(ConstantFolder.fold(convert(item, kind)) instanceof Literal value)) {
                throw Syntax.unsupported(node, "here, an array whose elements are not plain constants of its type");
            }
            ValueFormatter formatter = new ValueFormatter(value.type(), ValueFormatter.Style.POSTGRES);
            texts.add(value.isNull() ? null : formatter.toString(value.toVector(), 0));
        }
        return new Literal(ArrayText.of(kind), ArrayText.print(texts));
    }

    private static Expression convert(Expression item, TypeKind kind) {
        return kind == TypeKind.DECIMAL
                ? ExpressionBinder.cast(item, TypeName.ANY_DECIMAL)
                : Coercion.cast(item, DataType.of(kind), CastMode.EXPLICIT);
    }

    private static Expression operator(String symbol, Expression left, Expression right) {
        return FunctionCatalog.call(symbol, List.of(left, right));
    }
}
