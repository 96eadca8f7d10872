package dev.silt.sql;

import dev.silt.sql.parse.ParameterUse;
import dev.silt.sql.parse.ScriptStatement;
import dev.silt.sql.parse.Statement;
import java.lang.ref.SoftReference;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One statement of a script, for a client that runs them one by one. Its errors are placed in the whole script. A
 * client may keep it for long, and a syntax tree is far larger than its text, so the tree gives way when memory is short.
 */
public final class Parsed {
    /** Stands for a script without statements. */
    public static final Parsed EMPTY = all("", List.of(new ScriptStatement(new Statement.Unneeded(""), "", 0)))
            .getFirst();

    private enum Kind {
        QUERY,
        /** EXPLAIN and DESCRIBE. */
        REPORT,
        SHOW,
        INSERT,
        UPDATE_OR_DELETE,
        CREATE_TABLE_AS,
        SOURCE,
        END_TRANSACTION,
        SESSION,
        OTHER
    }

    /** What the statements of a script share. */
    private static final class Script {
        final String text;
        SoftReference<List<ScriptStatement>> trees;

        Script(String text, List<ScriptStatement> trees) {
            this.text = text;
            this.trees = new SoftReference<>(trees);
        }
    }

    private final Script script;
    private final int index;
    private final Kind kind;
    private final int parameterCount;
    private final boolean selectsParameters;
    private final Statement.@Nullable Release release;

    private Parsed(Script script, int index, ScriptStatement scripted) {
        this.script = script;
        this.index = index;
        Statement statement = scripted.statement();
        kind = kindOf(statement);
        parameterCount = scripted.parameterCount();
        selectsParameters = parameterCount > 0
                && statement instanceof Statement.Query query
                && ParameterUse.reachesResult(query.query());
        release = statement instanceof Statement.Release releasing ? releasing : null;
    }

    static List<Parsed> all(String text, List<ScriptStatement> statements) {
        Script script = new Script(text, statements);
        return IntStream.range(0, statements.size())
                .mapToObj(index -> new Parsed(script, index, statements.get(index)))
                .toList();
    }

    /** The highest number of a parameter. */
    public int parameterCount() {
        return parameterCount;
    }

    /** If so, the precisions and scales of its decimals may depend on their values. */
    public boolean selectsParameters() {
        return selectsParameters;
    }

    public boolean returnsRows() {
        return kind == Kind.QUERY || kind == Kind.REPORT || kind == Kind.SHOW;
    }

    /** False for a statement that concerns only the session. */
    public boolean usesData() {
        return kind != Kind.SHOW && kind != Kind.END_TRANSACTION && kind != Kind.SESSION;
    }

    /** Such a statement must not wait for the sources, since it may be what lets them go on. */
    public boolean changesSources() {
        return kind == Kind.SOURCE;
    }

    /** Whether every unfinished query of the session must be stopped first. */
    public boolean closesPortals() {
        return kind == Kind.END_TRANSACTION || (release != null && release.portals());
    }

    /** The prepared statement that it drops, if any. The empty name stands for all. */
    public @Nullable String releasedStatement() {
        return release == null ? null : release.prepared();
    }

    /** PostgreSQL's command tag. */
    public String tag(ScriptResult result, long rowsSent) {
        return switch (kind) {
            case QUERY -> "SELECT " + rowsSent;
            case INSERT -> "INSERT 0 " + result.rowsChanged();
            case UPDATE_OR_DELETE -> result.command() + " " + result.rowsChanged();
            case CREATE_TABLE_AS -> "SELECT " + result.rowsChanged();
            default -> result.command();
        };
    }

    ScriptStatement tree(Function<String, List<ScriptStatement>> parser) {
        List<ScriptStatement> trees = script.trees.get();
        if (trees == null) {
            trees = parser.apply(script.text);
            script.trees = new SoftReference<>(trees);
        }
        return trees.get(index);
    }

    private static Kind kindOf(Statement statement) {
        return switch (statement) {
            case Statement.Query _ -> Kind.QUERY;
            case Statement.Explain _, Statement.Describe _ -> Kind.REPORT;
            case Statement.ShowSetting _ -> Kind.SHOW;
            case Statement.Insert _ -> Kind.INSERT;
            case Statement.Planned _ -> Kind.UPDATE_OR_DELETE;
            case Statement.CreateTable create when create.query() != null -> Kind.CREATE_TABLE_AS;
            case Statement.CreateSource _, Statement.AlterSource _ -> Kind.SOURCE;
            case Statement.EndTransaction _ -> Kind.END_TRANSACTION;
            case Statement.Begin _, Statement.ChangeSettings _, Statement.Release _, Statement.Unneeded _ ->
                Kind.SESSION;
            default -> Kind.OTHER;
        };
    }
}
