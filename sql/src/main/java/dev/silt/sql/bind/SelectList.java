package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.sql.parse.ErrorPlaces;
import dev.silt.sql.parse.FunctionCall;
import dev.silt.sql.parse.Term;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** The output columns of a SELECT, with each {@code *} expanded. */
record SelectList(List<Item> items) {
    /** An output column: a field from a {@code *}, or else the node's value. */
    record Item(String name, SqlNode node, Scope.@Nullable Field field) {
        Expression bind(ExpressionBinder binder) {
            if (field == null && isCatalogArray(node)) {
                return binder.finish(binder.arrayOrValue(node));
            }
            return field == null ? binder.bind(node) : binder.context.descend(node, () -> binder.finish(field.value()));
        }
    }

    static SelectList of(List<SqlNode> nodes, ExpressionBinder binder) {
        List<Item> items = new ArrayList<>();
        for (SqlNode node : nodes) {
            if (node instanceof SqlIdentifier star && star.isStar()) {
                String table = Scope.qualifier(star);
                List<Scope.Field> fields = binder.scope.columnsOf(table);
                if (fields.isEmpty()) {
                    throw table == null
                            ? Syntax.invalid(node, "SELECT * needs a FROM clause")
                            : ErrorPlaces.place(binder.unknownTable(table), node);
                }
                fields.forEach(field -> items.add(new Item(field.name(), node, field)));
            } else {
                SqlNode value =
                        node.getKind() == SqlKind.AS ? Syntax.operands(node).getFirst() : node;
                items.add(new Item(name(node, binder), value, null));
            }
        }
        if (items.size() > TableSchema.MAX_COLUMNS) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "a result can have at most %d columns".formatted(TableSchema.MAX_COLUMNS));
        }
        return new SelectList(items);
    }

    /** Whether it may give an array. These are the forms in which clients select the catalog's, which come as text. */
    private static boolean isCatalogArray(SqlNode node) {
        return node instanceof SqlIdentifier
                || Syntax.is(node, Term.Form.COLLECT)
                || (node instanceof FunctionCall call && call.name().equals(ArrayBinder.EXPAND));
    }

    /** A column keeps the case that it was declared with. */
    private static String name(SqlNode node, ExpressionBinder binder) {
        String written = Syntax.columnName(node);
        if (node instanceof SqlIdentifier column) {
            return binder.context.descend(node, () -> {
                Scope.Field field = binder.scope.find(Scope.qualifier(column), written);
                return field == null ? written : field.name();
            });
        }
        return written;
    }

    List<String> names() {
        return items.stream().map(Item::name).toList();
    }

    /** The item that a position or a bare name refers to, if the node is either. */
    @Nullable
    Item referencedBy(SqlNode node, String clause) {
        if (node instanceof Term term && term.form() == Term.Form.NUMBER) {
            int position = term.name().matches("\\d{1,9}") ? Integer.parseInt(term.name()) : 0;
            if (position < 1 || position > items.size()) {
                throw Syntax.invalid(node, "%s position %s is not in the select list".formatted(clause, term.name()));
            }
            return items.get(position - 1);
        } else if (!(node instanceof SqlIdentifier name) || !name.isSimple()) {
            return null;
        }
        String wanted = ((SqlIdentifier) node).getSimple();
        List<Item> matches =
                items.stream().filter(item -> Names.match(item.name(), wanted)).toList();
        if (matches.stream().anyMatch(item -> !sameColumn(item, matches.getFirst()))) {
            throw ErrorPlaces.error(node, ErrorCode.AMBIGUOUS_NAME, "%s \"%s\" is ambiguous".formatted(clause, wanted));
        }
        return matches.isEmpty() ? null : matches.getFirst();
    }

    private static boolean sameColumn(Item left, Item right) {
        return left.equals(right)
                || (!source(left).isEmpty()
                        && !source(right).isEmpty()
                        && (source(left).endsWith(source(right))
                                || source(right).endsWith(source(left))));
    }

    /** The column that an item merely repeats, as {@code .table.name} or {@code .name}; empty for anything else. */
    private static String source(Item item) {
        Scope.Field field = item.field();
        if (field != null) {
            return Names.fold("." + field.table() + "." + field.name());
        }
        return item.node() instanceof SqlIdentifier name ? Names.fold("." + String.join(".", name.names)) : "";
    }
}
