package dev.silt.sql.parse;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Names;
import dev.silt.engine.type.TypeKind;
import dev.silt.sql.parse.Term.Form;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.calcite.sql.JoinConditionType;
import org.apache.calcite.sql.JoinType;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.validate.SqlConformance;
import org.apache.calcite.sql.validate.SqlConformanceEnum;
import org.jspecify.annotations.Nullable;

/** The actions of the generated grammar, and the token cursor that it shares with the parsers of other statements. */
abstract class GrammarSupport implements QueryGrammarConstants {
    /** Where an expression stands, as Calcite's productions pass it on. */
    enum ExprContext {
        ACCEPT_ALL,
        ACCEPT_CURSOR,
        ACCEPT_NONCURSOR,
        ACCEPT_NON_QUERY,
        ACCEPT_QUERY,
        ACCEPT_QUERY_OR_JOIN,
        ACCEPT_SUB_QUERY
    }

    private static final Set<String> INTERVAL_UNITS = Set.of("year", "month", "day", "hour", "minute", "second");

    /** Read by Calcite's productions. */
    final SqlConformance conformance = SqlConformanceEnum.LENIENT;

    private int depth;

    abstract Token next(int distance);

    abstract Token getNextToken();

    final Lexeme peek() {
        return (Lexeme) next(1);
    }

    final Lexeme last() {
        return (Lexeme) next(0);
    }

    final Lexeme take() {
        return (Lexeme) getNextToken();
    }

    /** Whether these words or symbols come next. */
    final boolean sees(String... words) {
        for (int index = 0; index < words.length; index++) {
            if (!((Lexeme) next(index + 1)).word.equals(words[index])) {
                return false;
            }
        }
        return true;
    }

    /** Takes these words or symbols if they come next. */
    final boolean accept(String... words) {
        boolean present = sees(words);
        for (int index = 0; present && index < words.length; index++) {
            take();
        }
        return present;
    }

    final void expect(String... words) {
        for (String word : words) {
            if (!accept(word)) {
                throw expected(word.toUpperCase(Locale.ROOT));
            }
        }
    }

    final SiltException expected(String what) {
        return syntaxError("; expected " + what);
    }

    final SiltException syntaxError(String hint) {
        Lexeme token = peek();
        String shown = token.image.length() > 40 ? token.image.substring(0, 40) + "…" : token.image;
        String place = token.kind == EOF ? "at the end of the text" : "at or near \"%s\"".formatted(shown);
        return token.error(ErrorCode.SYNTAX_ERROR, "syntax error " + place + hint);
    }

    final SiltException unsupported(String feature) {
        return last().error(ErrorCode.UNSUPPORTED, "not supported: " + feature);
    }

    final void enter() {
        if (++depth > SyntaxLimits.MAX_NESTING) {
            throw SyntaxLimits.nestedTooDeeply(peek());
        }
    }

    final void leave() {
        depth--;
    }

    final TypeName typeName() {
        TypeName type = elementTypeName();
        if (accept("[")) {
            throw unsupported("array types; use JSON");
        }
        return type;
    }

    /** Reads the type of a cast. */
    final SqlNode castOf(SqlNode value, Token place) {
        accept("pg_catalog", ".");
        if (TypeName.OBJECT_NAMES.contains(peek().word)) {
            return function(place, take().word, value);
        }
        TypeName type = elementTypeName();
        return new Cast(value, type, accept("[", "]"), position(place));
    }

    private TypeName elementTypeName() {
        if (peek().word.isEmpty() && !peek().isName()) {
            throw expected("a type");
        }
        accept("pg_catalog", ".");
        return typeNameFrom(take());
    }

    private TypeName typeNameFrom(Lexeme first) {
        String name = Names.fold(first.image);
        if (name.equals("double")) {
            accept("precision");
        } else if (name.equals("character") || name.equals("char")) {
            accept("varying");
        }
        List<Integer> modifiers = new ArrayList<>();
        if (accept("(")) {
            do {
                if (peek().kind != NUMBER || !peek().image.matches("\\d{1,9}")) {
                    throw expected("a whole number");
                }
                modifiers.add(Integer.valueOf(take().image));
            } while (accept(","));
            expect(")");
        }
        if (accept("with", "time", "zone")) {
            if (!name.equals("timestamp")) {
                throw unsupported("TIME WITH TIME ZONE; use TIMESTAMPTZ");
            }
            name = "timestamptz";
        }
        accept("without", "time", "zone");
        if (name.endsWith("serial")) {
            throw unsupported("SERIAL; a table without a primary key needs no key column");
        }
        try {
            return TypeName.of(name, modifiers);
        } catch (SiltException e) {
            throw e.at(first.beginLine, first.beginColumn);
        }
    }

    /** The rest of {@code DATE '2024-01-31'} or {@code INTERVAL '3' DAY}, after the first word. */
    final SqlNode typedLiteral() {
        Lexeme first = last();
        TypeName type = typeNameFrom(first);
        String text = take().image;
        if (type.type().kind() == TypeKind.INTERVAL && INTERVAL_UNITS.contains(peek().word)) {
            String unit = take().word;
            if (accept("to")) {
                unit = take().word;
            }
            if (accept("(")) {
                take();
                expect(")");
            }
            text = text.strip().matches("[+-]?[\\d.]+") ? text + " " + unit : text;
        }
        return new Cast(term(first, Form.STRING, text), type, false, position(first));
    }

    final void requireByteOrder(SqlIdentifier collation) {
        if (!Set.of("c", "posix", "default", "ucs_basic").contains(Names.fold(collation.names.getLast()))) {
            throw unsupported("collations other than \"C\"");
        }
    }

    final SqlNode term(Form form, String name) {
        return term(last(), form, name);
    }

    static SqlNode term(Token token, Form form, String name, SqlNode... operands) {
        return new Term(form, name, List.of(operands), position(token));
    }

    static SqlNode function(Token token, String name, @Nullable SqlNode... arguments) {
        List<SqlNode> present = Stream.of(arguments).filter(Objects::nonNull).toList();
        return new FunctionCall(
                new SqlIdentifier(name, position(token)), present, false, SqlNodeList.EMPTY, false, null, null);
    }

    static SqlParserPos position(Token token) {
        return new SqlParserPos(token.beginLine, token.beginColumn);
    }

    static List<SqlNode> with(@Nullable List<SqlNode> list, SqlNode node) {
        List<SqlNode> extended = list == null ? new ArrayList<>() : list;
        extended.add(node);
        return extended;
    }

    static SqlNode chain(Form form, List<SqlNode> operands) {
        return new Term(form, form.name(), operands, operands.getFirst().getParserPosition());
    }

    static SqlNode negated(boolean negate, SqlNode node) {
        return negate ? new Term(Form.NOT, "not", List.of(node), node.getParserPosition()) : node;
    }

    /** A row IS NULL if all of its fields are, and IS NOT NULL if none is. */
    static SqlNode nullTest(Token token, boolean negate, SqlNode value) {
        if (value instanceof Term row && row.form() == Form.ROW) {
            return chain(
                    Form.AND,
                    row.getOperandList().stream()
                            .map(field -> nullTest(token, negate, field))
                            .toList());
        }
        return negated(negate, term(token, Form.IS_NULL, "is null", value));
    }

    /** A minus before a number is part of it, so that the least BIGINT can be written. */
    static SqlNode prefixed(Token operator, SqlNode operand) {
        if (operator.image.equals("-")
                && operand instanceof Term number
                && number.form() == Form.NUMBER
                && !number.name().startsWith("-")) {
            return term(operator, Form.NUMBER, "-" + number.name());
        }
        return term(operator, Form.OPERATOR, operator.image, operand);
    }

    static SqlNode between(Token token, boolean symmetric, SqlNode value, SqlNode low, SqlNode high) {
        SqlNode inside = chain(
                Form.AND,
                List.of(term(token, Form.OPERATOR, ">=", value, low), term(token, Form.OPERATOR, "<=", value, high)));
        return symmetric ? chain(Form.OR, List.of(inside, between(token, false, value, high, low))) : inside;
    }

    final String likeOperator(Token token, boolean negate) {
        if (token.kind == TO || token.kind == SIMILAR) {
            throw unsupported("SIMILAR TO with ANY or ALL");
        }
        return (negate ? "!" : "") + (token.kind == ILIKE ? "~~*" : "~~");
    }

    static SqlNode like(Token token, SqlNode value, SqlNode pattern, @Nullable SqlNode escape) {
        if (token.kind == SIMILAR) {
            return function(token, "similar_to", value, pattern, escape);
        }
        SqlNode escaped = escape == null ? pattern : function(token, "like_escape", pattern, escape);
        return term(token, Form.OPERATOR, token.kind == ILIKE ? "~~*" : "~~", value, escaped);
    }

    static SqlNode unwrap(SqlNode node) {
        if (node instanceof Term list && list.form() == Form.LIST) {
            List<SqlNode> items = list.getOperandList();
            return items.size() == 1 ? items.getFirst() : new Term(Form.ROW, "row", items, node.getParserPosition());
        }
        return node;
    }

    static SqlNode requireQuery(SqlNode node) {
        if (!node.isA(SqlKind.QUERY)) {
            throw ErrorPlaces.error(node, ErrorCode.SYNTAX_ERROR, "syntax error: expected a query");
        }
        return node;
    }

    static SqlNode commaJoin(SqlNode left, SqlNode right) {
        SqlParserPos position = right.getParserPosition();
        return new SqlJoin(
                position,
                left,
                SqlLiteral.createBoolean(false, position),
                JoinType.COMMA.symbol(position),
                right,
                JoinConditionType.NONE.symbol(position),
                null);
    }

    static SqlNode aliased(SqlNode table, SqlIdentifier alias, SqlNodeList columns) {
        List<SqlNode> operands = new ArrayList<>(List.of(table, alias));
        operands.addAll(columns);
        return SqlStdOperatorTable.AS.createCall(table.getParserPosition(), operands);
    }
}
