package dev.silt.engine.function;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.And;
import dev.silt.engine.expression.Expression.IsNull;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.expression.Expression.Not;
import dev.silt.engine.expression.Expression.Or;
import dev.silt.engine.expression.Expression.Untyped;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a small part of PostgreSQL's expression syntax. Binary operators all bind alike, from the left. */
public final class TestSql {
    private static final Pattern TOKEN = Pattern.compile("'(?:[^']|'')*'|[0-9.]+|\\w+|::|[(),]|[^\\w\\s(),']+");

    private final Deque<String> tokens = new ArrayDeque<>();
    private final UnaryOperator<Expression> constants;
    private final Map<String, Expression> names;

    private TestSql(String sql, Map<String, Expression> names, UnaryOperator<Expression> constants) {
        this.names = names;
        this.constants = constants;
        for (Matcher matcher = TOKEN.matcher(sql); matcher.find(); ) {
            tokens.add(matcher.group());
        }
    }

    public static Expression parse(String sql, Map<String, Expression> names) {
        return new TestSql(sql, names, constant -> constant).expression();
    }

    /** Passes each typed constant through {@code constants}, before any operator or cast can fold it. */
    static Expression parse(String sql, UnaryOperator<Expression> constants) {
        return new TestSql(sql, Map.of(), constants).expression();
    }

    private Expression expression() {
        Expression left = operand();
        while (!tokens.isEmpty() && !List.of(")", ",").contains(tokens.peek())) {
            String operator = tokens.remove();
            List<Expression> sides = List.of(left, operand());
            left = switch (operator) {
                case "and" -> new And(sides);
                case "or" -> new Or(sides);
                default -> FunctionCatalog.call(operator, sides);
            };
        }
        return left;
    }

    private Expression operand() {
        if (accept("-")) {
            return FunctionCatalog.call("-", List.of(operand()));
        }
        Expression value = primary(tokens.remove());
        while (accept("::")) {
            value = Coercion.cast(value instanceof Literal ? constants.apply(value) : value, type(), CastMode.EXPLICIT);
        }
        return value instanceof Literal ? constants.apply(value) : value;
    }

    private Expression primary(String token) {
        if (token.startsWith("'")) {
            return new Untyped(token.substring(1, token.length() - 1).replace("''", "'"));
        }
        if (Character.isDigit(token.charAt(0))) {
            return token.contains(".") ? Literal.of(new BigDecimal(token)) : Literal.of(Long.parseLong(token));
        }
        return switch (token) {
            case "null" -> new Untyped(null);
            case "true" -> Expression.TRUE;
            case "false" -> Expression.FALSE;
            case "(" -> list().getFirst();
            default -> accept("(") ? call(token, list()) : names.get(token);
        };
    }

    private static Expression call(String name, List<Expression> arguments) {
        return switch (name) {
            case "not" -> new Not(arguments.getFirst());
            case "isnull" -> new IsNull(arguments.getFirst());
            case "in" -> Forms.in(arguments.getFirst(), arguments.subList(1, arguments.size()));
            case "if" -> Forms.caseWhen(arguments.subList(0, 1), arguments.subList(1, 2), arguments.get(2));
            default -> FunctionCatalog.call(name, arguments);
        };
    }

    private List<Expression> list() {
        List<Expression> items = new ArrayList<>();
        while (!accept(")")) {
            items.add(expression());
            accept(",");
        }
        return items;
    }

    private DataType type() {
        String name = tokens.remove();
        TypeKind kind = switch (name) {
            case "int2" -> TypeKind.SMALLINT;
            case "int4" -> TypeKind.INTEGER;
            case "int8" -> TypeKind.BIGINT;
            case "float4" -> TypeKind.REAL;
            case "float8" -> TypeKind.DOUBLE;
            case "numeric" -> TypeKind.DECIMAL;
            case "bool" -> TypeKind.BOOLEAN;
            case "text" -> TypeKind.VARCHAR;
            case "bytea" -> TypeKind.VARBINARY;
            case "jsonb" -> TypeKind.JSON;
            default -> TypeKind.valueOf(name.toUpperCase(Locale.ROOT));
        };
        if (!accept("(")) {
            return DataType.of(kind);
        }
        int precision = Integer.parseInt(tokens.remove());
        int scale = accept(",") ? Integer.parseInt(tokens.remove()) : 0;
        accept(")");
        return new DataType(kind, precision, scale);
    }

    private boolean accept(String token) {
        return token.equals(tokens.peek()) && tokens.remove() != null;
    }
}
