package dev.silt.sql.parse;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Names;
import dev.silt.sql.parse.Statement.Assignment;
import dev.silt.sql.parse.Statement.OnConflict;
import dev.silt.sql.parse.Statement.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** Parses scripts. Queries and expressions go to the generated grammar; the frames of statements are read here. */
public final class ScriptParser {
    private static final List<String> COMMANDS = List.of(
            "SELECT",
            "WITH",
            "VALUES",
            "INSERT",
            "UPDATE",
            "DELETE",
            "CREATE",
            "ALTER",
            "DROP",
            "TRUNCATE",
            "BEGIN",
            "COMMIT",
            "ROLLBACK",
            "EXPLAIN",
            "CHECKPOINT",
            "SHOW",
            "DESCRIBE",
            "SET",
            "RESET");
    private static final Set<String> UNSUPPORTED = Set.of(("merge copy grant revoke savepoint release prepare execute "
                    + "declare fetch call do comment lock listen notify refresh reindex cluster")
            .split(" "));

    private final PhraseCursor cursor;
    private final QueryGrammar tokens;
    private final DefinitionParser definitions;
    private final SessionParser session;

    private ScriptParser(String text) {
        cursor = new PhraseCursor(text);
        tokens = cursor.grammar;
        definitions = new DefinitionParser(cursor);
        session = new SessionParser(cursor);
    }

    /** Parses the whole script before any of it runs, so that a syntax error changes nothing. */
    public static List<ScriptStatement> parse(String script) {
        return new ScriptParser(script).script();
    }

    public static SqlNode parseQuery(String text) {
        return new PhraseCursor(text).query();
    }

    private List<ScriptStatement> script() {
        List<ScriptStatement> statements = new ArrayList<>();
        while (tokens.peek().kind != QueryGrammarConstants.EOF) {
            if (!tokens.accept(";")) {
                Lexeme first = tokens.peek();
                Statement statement = statement();
                if (tokens.accept("returning") || tokens.accept("for") || tokens.accept("tablesample")) {
                    throw tokens.unsupported(tokens.last().word.toUpperCase(Locale.ROOT) + " clauses");
                } else if (!cursor.atEndOfStatement()) {
                    throw tokens.syntaxError("");
                }
                statements.add(new ScriptStatement(statement, cursor.textFrom(first), parameterCount(first)));
            }
        }
        return statements;
    }

    private int parameterCount(Lexeme first) {
        int highest = 0;
        for (Lexeme token = first; token.start < tokens.last().end; token = (Lexeme) token.next) {
            if (token.kind == QueryGrammarConstants.PARAMETER) {
                int number = token.image.length() > 9 ? -1 : Integer.parseInt(token.image.replace("_", ""));
                highest = Math.max(highest, number);
            }
        }
        return highest;
    }

    private Statement statement() {
        Lexeme first = tokens.peek();
        if (first.word.equals("with") && withPrecedesChange()) {
            List<SqlNode> with = cursor.parse(tokens::WithList);
            return tokens.accept("insert")
                    ? insert(with)
                    : tokens.take().word.equals("update") ? update(with) : delete(with);
        } else if (Set.of("select", "with", "values", "table", "(").contains(first.word)) {
            return new Statement.Query(cursor.query());
        } else if (UNSUPPORTED.contains(first.word)) {
            throw first.error(ErrorCode.UNSUPPORTED, "not supported: " + first.word.toUpperCase(Locale.ROOT));
        }
        SiltException unknown = tokens.syntaxError(Suggestions.nearest(first.image, COMMANDS));
        return switch (tokens.take().word) {
            case "insert" -> insert(List.of());
            case "update" -> update(List.of());
            case "delete" -> delete(List.of());
            case "create" -> definitions.create();
            case "alter" -> definitions.alter();
            case "drop" -> definitions.drop();
            case "truncate" -> definitions.truncate();
            case "explain" -> explain();
            case "checkpoint" -> new Statement.Checkpoint(cursor.atEndOfStatement() ? null : cursor.tableName());
            case "begin" -> session.begin("BEGIN");
            case "start" -> session.begin("START TRANSACTION");
            case "commit", "end" -> session.endTransaction(true);
            case "rollback", "abort" -> session.endTransaction(false);
            case "set" -> session.set();
            case "reset" -> session.reset();
            case "discard" -> session.discard();
            case "deallocate" -> session.deallocate();
            case "close" -> session.close();
            case "unlisten" -> unneeded(first.word);
            case "show" -> show();
            case "describe", "desc" -> new Statement.Describe(cursor.tableName());
            case "analyze", "vacuum" -> unneeded(first.word);
            default -> throw unknown;
        };
    }

    private boolean withPrecedesChange() {
        int depth = 0;
        for (Lexeme token = tokens.peek(); token.kind != QueryGrammarConstants.EOF; token = (Lexeme) token.next) {
            depth += token.word.equals("(") ? 1 : token.word.equals(")") ? -1 : 0;
            String next = ((Lexeme) token.next).word;
            if (depth == 0 && token.word.equals(")") && !next.equals(",") && !next.equals("as")) {
                return Set.of("insert", "update", "delete").contains(next);
            }
        }
        return false;
    }

    private Statement insert(List<SqlNode> with) {
        tokens.expect("into");
        SqlIdentifier table = cursor.tableName();
        Target target =
                new Target(table, tokens.accept("as") ? cursor.name().getSimple() : table.names.getLast(), with);
        boolean listsColumns = tokens.sees("(")
                && !tokens.sees("(", "select")
                && !tokens.sees("(", "with")
                && !tokens.sees("(", "(")
                && !tokens.sees("(", "values", "(");
        List<SqlIdentifier> columns = listsColumns ? cursor.parenthesized(cursor::name) : List.of();
        SqlNode query = tokens.accept("default", "values") ? null : cursor.query();
        return new Statement.Insert(target, columns, query, tokens.accept("on", "conflict") ? onConflict() : null);
    }

    private OnConflict onConflict() {
        List<SqlIdentifier> key = tokens.sees("(") ? cursor.parenthesized(cursor::name) : List.of();
        if (tokens.accept("on", "constraint")) {
            throw tokens.unsupported("ON CONSTRAINT; name the columns of the primary key");
        }
        tokens.expect("do");
        if (tokens.accept("nothing")) {
            return new OnConflict(key, List.of(), null);
        }
        tokens.expect("update");
        return new OnConflict(key, assignments(), where());
    }

    private Statement update(List<SqlNode> with) {
        return new Statement.Update(target(with), assignments(), tablesAfter("from"), where());
    }

    private Statement delete(List<SqlNode> with) {
        tokens.expect("from");
        return new Statement.Delete(target(with), tablesAfter("using"), where());
    }

    private Target target(List<SqlNode> with) {
        tokens.accept("only");
        SqlIdentifier table = cursor.tableName();
        boolean aliased = tokens.accept("as") || (tokens.peek().isName() && !tokens.sees("set"));
        return new Target(table, aliased ? cursor.name().getSimple() : table.names.getLast(), with);
    }

    private List<Assignment> assignments() {
        tokens.expect("set");
        return cursor.list(this::assignment).stream().flatMap(List::stream).toList();
    }

    private List<Assignment> assignment() {
        boolean several = tokens.sees("(");
        List<SqlIdentifier> columns = several ? cursor.parenthesized(cursor::name) : List.of(cursor.name());
        tokens.expect("=");
        List<SqlNode> values = several ? cursor.parenthesized(cursor::expression) : List.of(cursor.expression());
        if (values.size() != columns.size()) {
            throw ErrorPlaces.error(columns.getFirst(), ErrorCode.SYNTAX_ERROR, "each column needs exactly one value");
        }
        return IntStream.range(0, values.size())
                .mapToObj(index -> new Assignment(columns.get(index), values.get(index)))
                .toList();
    }

    private @Nullable SqlNode tablesAfter(String keyword) {
        return tokens.accept(keyword) ? cursor.parse(tokens::FromClause) : null;
    }

    private @Nullable SqlNode where() {
        return tokens.accept("where") ? cursor.expression() : null;
    }

    private Statement explain() {
        boolean analyze = tokens.accept("analyze");
        tokens.accept("verbose");
        if (tokens.sees("(") && tokens.next(2).kind == QueryGrammarConstants.IDENTIFIER) {
            analyze = cursor.parenthesized(this::explainOption).contains(true);
        }
        Lexeme first = tokens.peek();
        if (!first.word.equals("explain") && statement() instanceof Statement.Planned planned) {
            return new Statement.Explain(planned, analyze);
        }
        throw first.error(ErrorCode.UNSUPPORTED, "EXPLAIN takes a query, an INSERT, an UPDATE or a DELETE");
    }

    /** Whether the option turns ANALYZE on. The others only ask for detail that is always shown. */
    private boolean explainOption() {
        String name = tokens.take().word;
        String value = tokens.sees(",") || tokens.sees(")") ? "on" : Names.fold(cursor.value());
        if (name.equals("format") && !value.equals("text")) {
            throw tokens.unsupported("EXPLAIN in formats other than TEXT");
        }
        return name.equals("analyze") && Set.of("on", "true", "1").contains(value);
    }

    private Statement show() {
        if (tokens.accept("columns", "from")) {
            return new Statement.Describe(cursor.tableName());
        } else if (tokens.accept("tables")) {
            return new Statement.Query(
                    parseQuery(
                            "SELECT table_name AS name FROM information_schema.tables WHERE table_schema = 'public' ORDER BY 1"));
        } else if (tokens.accept("sources")) {
            return new Statement.Query(parseQuery("SELECT * FROM system.sources ORDER BY 1"));
        }
        return new Statement.ShowSetting(session.settingName());
    }

    private Statement unneeded(String command) {
        while (!cursor.atEndOfStatement()) {
            tokens.take();
        }
        return new Statement.Unneeded(command.toUpperCase(Locale.ROOT));
    }
}
