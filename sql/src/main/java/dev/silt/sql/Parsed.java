package dev.silt.sql;

import dev.silt.sql.parse.ParameterUse;
import dev.silt.sql.parse.ScriptStatement;
import dev.silt.sql.parse.Statement;
import org.jspecify.annotations.Nullable;

/** One statement of a script, for a client that runs them one by one. Its errors are placed in the whole script. */
public final class Parsed {
    /** Stands for a script without statements. */
    public static final Parsed EMPTY = new Parsed(new ScriptStatement(new Statement.Unneeded(""), "", 0));

    final ScriptStatement scripted;

    Parsed(ScriptStatement scripted) {
        this.scripted = scripted;
    }

    /** The highest number of a parameter. */
    public int parameterCount() {
        return scripted.parameterCount();
    }

    public boolean returnsRows() {
        return switch (scripted.statement()) {
            case Statement.Query _, Statement.Explain _, Statement.ShowSetting _, Statement.Describe _ -> true;
            default -> false;
        };
    }

    /** False for a statement that concerns only the session. */
    public boolean usesData() {
        return switch (scripted.statement()) {
            case Statement.Begin _,
                    Statement.EndTransaction _,
                    Statement.ChangeSettings _,
                    Statement.ShowSetting _,
                    Statement.Release _,
                    Statement.Unneeded _ -> false;
            default -> true;
        };
    }

    /** Such a statement must not wait for the sources, since it may be what lets them go on. */
    public boolean changesSources() {
        return scripted.statement() instanceof Statement.CreateSource
                || scripted.statement() instanceof Statement.AlterSource;
    }

    /** If so, the precisions and scales of its decimals may depend on their values. */
    public boolean selectsParameters() {
        return parameterCount() > 0
                && scripted.statement() instanceof Statement.Query query
                && ParameterUse.reachesResult(query.query());
    }

    /** Whether every unfinished query of the session must be stopped first. */
    public boolean closesPortals() {
        return scripted.statement() instanceof Statement.EndTransaction
                || (scripted.statement() instanceof Statement.Release release && release.portals());
    }

    /** The prepared statement that it drops, if any. The empty name stands for all. */
    public @Nullable String releasedStatement() {
        return scripted.statement() instanceof Statement.Release release ? release.prepared() : null;
    }

    /** PostgreSQL's command tag. */
    public String tag(ScriptResult result, long rowsSent) {
        return switch (scripted.statement()) {
            case Statement.Query _ -> "SELECT " + rowsSent;
            case Statement.Insert _ -> "INSERT 0 " + result.rowsChanged();
            case Statement.Planned _ -> result.command() + " " + result.rowsChanged();
            case Statement.CreateTable create when create.query() != null -> "SELECT " + result.rowsChanged();
            default -> result.command();
        };
    }
}
