package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.function.Forms;
import dev.silt.engine.function.FunctionCatalog;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.schema.Names;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.LeafRel;
import dev.silt.sql.catalog.ArrayText;
import dev.silt.sql.catalog.Relations;
import dev.silt.sql.parse.Cast;
import dev.silt.sql.parse.ErrorPlaces;
import dev.silt.sql.parse.FunctionCall;
import dev.silt.sql.parse.Suggestions;
import dev.silt.sql.parse.Term;
import dev.silt.sql.parse.TypeName;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.fun.SqlCase;
import org.jspecify.annotations.Nullable;

/**
 * Binds expressions over a relation, and joins their subqueries to it. The relation only ever gains columns at its end,
 * so expressions that were bound earlier stay valid.
 *
 * <p>After grouping, names still stand for the columns before it. An expression is then first bound over those columns
 * followed by the grouped relation's, and {@link #finish} replaces its grouped parts.
 */
final class ExpressionBinder {
    final BindContext context;
    final Environment environment;
    final Scope scope;
    final Guards guards = new Guards(this);

    /** The array that the select list expands, if any, with the position of its element. */
    final Map<Expression, Expression> expanded = new HashMap<>();

    /** The results of aggregates and windows, by the syntax that asked for them. */
    private final IdentityHashMap<SqlNode, Expression> computed = new IdentityHashMap<>();

    private final Map<Expression, Expression> groupKeys = new HashMap<>();
    private final Map<Expression, SqlIdentifier> mentions = new HashMap<>();
    private final Set<SqlNode> exactCalls = new HashSet<>();
    private final IdentityHashMap<SqlNode, Expression> caseOperands = new IdentityHashMap<>();
    private int ungroupedWidth;
    private RelNode rel;

    ExpressionBinder(BindContext context, Environment environment, ScopedRows relation) {
        this.context = context;
        this.environment = environment;
        this.scope = relation.scope();
        this.rel = relation.rel();
    }

    /** A value that can refer to no column of its own query, such as a LIMIT. Its subqueries run at once. */
    static Expression constant(BindContext context, Environment environment, SqlNode node) {
        if (!Syntax.find(List.of(node), SeriesBinder::isCall).isEmpty()) {
            throw Syntax.invalid(node, "generate_series cannot stand where a single value is needed");
        }
        ExpressionBinder binder =
                withoutColumns(context, Syntax.hasSubquery(node) ? environment.withoutOuter() : environment);
        Expression value = binder.bind(node);
        return binder.rel instanceof LeafRel ? value : context.evaluate(Algebra.project(binder.rel, List.of(value)));
    }

    static ExpressionBinder withoutColumns(BindContext context, Environment environment) {
        return new ExpressionBinder(context, environment, new ScopedRows(context.algebra.singleRow(), Scope.EMPTY));
    }

    RelNode rel() {
        return rel;
    }

    /** Goes on with a relation that starts with the present one's columns. */
    void extend(RelNode extended) {
        rel = extended;
    }

    /** Goes on with the groups. {@code keys} maps values before grouping to their columns after it. */
    void group(RelNode grouped, Map<Expression, Expression> keys) {
        ungroupedWidth = Algebra.width(rel);
        groupKeys.putAll(keys);
        caseOperands.clear();
        rel = grouped;
    }

    void define(SqlNode node, Expression column) {
        computed.put(node, lift(column));
    }

    void noteExact(SqlNode call) {
        exactCalls.add(call);
    }

    /** Whether an aggregate call took integers or decimals. */
    boolean isExact(SqlNode call) {
        return exactCalls.contains(call);
    }

    /** The expression, which may still be an untyped literal. */
    Expression bind(SqlNode node) {
        return finish(partial(node));
    }

    Expression value(SqlNode node) {
        return Coercion.resolve(bind(node));
    }

    Expression condition(SqlNode node) {
        if (!Syntax.find(List.of(node), SeriesBinder::isCall).isEmpty()) {
            throw Syntax.invalid(node, "generate_series cannot stand in a condition");
        }
        return context.descend(node, () -> Coercion.condition(bind(node)));
    }

    /** Keeps the rows that meet the condition. Conjuncts without subqueries come first, and so see no joins. */
    void filter(@Nullable SqlNode condition) {
        if (condition == null) {
            return;
        }
        List<SqlNode> conjuncts = Syntax.find(List.of(condition), node -> !Syntax.is(node, Term.Form.AND));
        List<Expression> plain = conjuncts.stream()
                .filter(node -> !Syntax.hasSubquery(node))
                .map(this::condition)
                .toList();
        rel = Algebra.filter(rel, plain);
        for (SqlNode conjunct : conjuncts) {
            if (Syntax.hasSubquery(conjunct) && !new SubqueryBinder(this).filter(conjunct, false)) {
                Expression bound = condition(conjunct);
                rel = Algebra.filter(rel, List.of(bound));
            }
        }
    }

    /** A part of an expression, to be given to {@link #finish} as a whole. */
    Expression partial(SqlNode node) {
        Expression value = arrayOrValue(node);
        if (ArrayText.isArray(value.type()) && !environment.rowless()) {
            throw ArrayBinder.notAValue(node);
        }
        return value;
    }

    /** As {@link #partial}, but an object's name is its OID. */
    Expression comparable(SqlNode node) {
        return ObjectNames.isCast(node)
                ? context.descend(node, () -> new ObjectNames(this, (FunctionCall) node).oid())
                : partial(node);
    }

    /** As {@link #partial}, where an array may stand. */
    Expression arrayOrValue(SqlNode node) {
        Expression known = computed.isEmpty() ? null : computed.get(node);
        return known != null ? known : context.descend(node, () -> context.measured(dispatch(node)));
    }

    List<Expression> partials(List<SqlNode> nodes) {
        List<Expression> bound = new ArrayList<>(nodes.size());
        for (SqlNode node : nodes) {
            bound.add(partial(node));
        }
        return bound;
    }

    /** An expression over the present relation, as a part. */
    Expression lift(Expression expression) {
        return Conditions.shift(expression, ungroupedWidth);
    }

    Expression finish(Expression part) {
        if (ungroupedWidth == 0) {
            return part;
        }
        Expression key = groupKeys.get(part);
        if (key != null && (Conditions.readsColumns(part) || Expressions.isVolatile(part))) {
            return key;
        } else if (!(part instanceof Expression.Input input)) {
            return Expressions.mapChildren(part, this::finish);
        } else if (input.index() >= ungroupedWidth) {
            return Conditions.shift(input, -ungroupedWidth);
        }
        String name = scope.fields().stream()
                .filter(field -> Conditions.contains(field.value(), part::equals))
                .map(Scope.Field::name)
                .findFirst()
                .orElse("?column?");
        SiltException error = new SiltException(
                ErrorCode.INVALID_QUERY,
                "column \"%s\" must appear in GROUP BY or be used in an aggregate function".formatted(name));
        SqlIdentifier mention = mentions.get(part);
        throw mention == null ? error : ErrorPlaces.place(error, mention);
    }

    @Nullable
    Expression find(SqlIdentifier name) {
        String table = Scope.qualifier(name);
        Scope.Field field = scope.find(table, name.names.getLast());
        if (field != null) {
            mentions.put(field.value(), name);
            return field.value();
        }
        Correlation outer = environment.outer();
        return outer == null || (table != null && !scope.columnsOf(table).isEmpty()) ? null : outer.find(name);
    }

    List<Scope.Field> visibleFields() {
        Correlation outer = environment.outer();
        return Conditions.concat(scope.fields(), outer == null ? List.of() : outer.visibleFields());
    }

    private Expression dispatch(SqlNode node) {
        return switch (node) {
            case SqlIdentifier name -> column(name);
            case Term term -> new TermBinder(this).bind(term);
            case Cast cast -> cast(cast);
            case FunctionCall call -> new FunctionBinder(this).bind(call);
            case SqlCase choice -> choice(choice);
            case SqlLiteral _ -> new Expression.Untyped(null);
            case SqlCall query when Syntax.isQuery(query) -> new SubqueryBinder(this).scalar(query);
            case SqlCall test
            when test.getKind() == SqlKind.EQUALS ->
                FunctionCatalog.call("=", List.of(once(test.operand(0)), partial(test.operand(1))));
            default -> throw ErrorPlaces.error(node, ErrorCode.SYNTAX_ERROR, "syntax error: expected a single value");
        };
    }

    /** The operand of a CASE, which every WHEN must see with the same value. */
    private Expression once(SqlNode node) {
        Expression value = caseOperands.get(node);
        if (value == null) {
            value = guards.pinned(partial(node));
            caseOperands.put(node, value);
        }
        return value;
    }

    private Expression column(SqlIdentifier name) {
        if (name.isStar()) {
            throw Syntax.invalid(name, "* stands only in a select list, or alone in count(*)");
        }
        Expression found = find(name);
        if (found != null) {
            return found;
        }
        if (name.isSimple() && Names.match(name.getSimple(), "user")) {
            // Not a reserved word here, so that a column may have this name.
            return Expression.Literal.of(Relations.OWNER);
        }
        String table = Scope.qualifier(name);
        Scope visible = new Scope(visibleFields());
        if (table != null && visible.columnsOf(table).isEmpty()) {
            throw unknownTable(table);
        }
        List<String> candidates =
                visible.columnsOf(table).stream().map(Scope.Field::name).toList();
        throw new SiltException(
                ErrorCode.UNKNOWN_COLUMN,
                "there is no column \"%s\"%s"
                        .formatted(
                                String.join(".", name.names), Suggestions.nearest(name.names.getLast(), candidates)));
    }

    SiltException unknownTable(String table) {
        List<String> tables =
                visibleFields().stream().map(Scope.Field::table).distinct().toList();
        return new SiltException(
                ErrorCode.UNKNOWN_TABLE,
                "there is no table \"%s\" in FROM%s".formatted(table, Suggestions.nearest(table, tables)));
    }

    private Expression choice(SqlCase choice) {
        SqlNode otherwise = choice.getElseOperand();
        List<Expression> conditions = new ArrayList<>();
        List<Expression> results = new ArrayList<>();
        boolean guardsSubquery = Syntax.hasSubquery(choice);
        int depth = guards.depth();
        for (SqlNode when : choice.getWhenOperands()) {
            Expression test = Coercion.condition(partial(when));
            Expression condition = guardsSubquery ? guards.pinned(test) : test;
            guards.add(condition);
            results.add(partial(choice.getThenOperands().get(conditions.size())));
            conditions.add(condition);
            guards.cutTo(guards.depth() - 1);
            guards.add(Guards.notTrue(condition));
        }
        Expression last = otherwise == null ? null : partial(otherwise);
        guards.cutTo(depth);
        return Forms.caseWhen(conditions, results, last);
    }

    private Expression cast(Cast cast) {
        DataType type = cast.type().type();
        if (cast.isToArray()) {
            if (type.precision() != DataType.UNSPECIFIED && !cast.type().unconstrained()) {
                throw Syntax.unsupported(cast, "an array of a type with a length or a precision");
            }
            return new ArrayBinder(this).cast(cast.value(), ArrayText.of(type.kind()));
        }
        // An array's text is what PostgreSQL casts it to.
        return cast(
                type.kind() == TypeKind.VARCHAR ? arrayOrValue(cast.value()) : comparable(cast.value()), cast.type());
    }

    static Expression cast(Expression value, TypeName target) {
        if (target.unconstrained()) {
            DataType type = value.type();
            if (type.kind() == TypeKind.DECIMAL) {
                return value;
            } else if (type.isInteger()) {
                return Coercion.cast(value, DataType.decimal(type.integerDigits(), 0), CastMode.EXPLICIT);
            } else if (value instanceof Expression.Untyped(String text, var _)
                    && text != null
                    && text.strip().matches("[+-]?\\d{1,19}(\\.\\d{0,19})?")) {
                return Expression.Literal.of(new BigDecimal(text.strip()));
            }
        }
        return Coercion.cast(value, target.type(), CastMode.EXPLICIT);
    }
}
