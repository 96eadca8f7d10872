package dev.silt.sql.statement;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.sql.parse.ScriptStatement;
import dev.silt.sql.parse.Statement;
import dev.silt.sql.spi.Identity;
import dev.silt.sql.spi.Role;
import java.util.List;
import java.util.Set;

/** Which role each statement needs. The switch has no default, so that a new statement must be given one. */
public final class Privileges {
    /** It holds whole records, with fields that no table keeps. */
    private static final String DEAD_LETTERS = "system.dead_letters";

    private record Need(Role role, String action) {}

    private Privileges() {}

    static void require(Identity identity, Statement statement) {
        Need need = need(statement);
        identity.require(need.role, need.action);
    }

    public static void requireOnlyReads(List<ScriptStatement> script) {
        for (ScriptStatement scripted : script) {
            Need need = need(scripted.statement());
            if (need.role != Role.READ) {
                throw new SiltException(
                        ErrorCode.FORBIDDEN,
                        "only statements that read may run this way, which rules out %s".formatted(need.action));
            }
        }
    }

    /** The tables are given by their folded names, with those that views read. */
    static void requireReadable(Identity identity, Set<String> tables) {
        if (tables.contains(DEAD_LETTERS)) {
            identity.require(Role.ADMIN, DEAD_LETTERS);
        }
    }

    private static Need need(Statement statement) {
        return switch (statement) {
            case Statement.Query _,
                    Statement.Describe _,
                    Statement.ShowSetting _,
                    Statement.ChangeSettings _,
                    Statement.Release _,
                    Statement.Begin _,
                    Statement.EndTransaction _,
                    Statement.Unneeded _ -> new Need(Role.READ, "reading");
            case Statement.Explain explain -> need(explain.statement());
            case Statement.Planned _ -> new Need(Role.WRITE, "changing rows");
            case Statement.Definition _ -> new Need(Role.WRITE, "changing tables and views");
            case Statement.CreateSource _, Statement.AlterSource _ -> new Need(Role.ADMIN, "changing sources");
            case Statement.Checkpoint _ -> new Need(Role.ADMIN, "CHECKPOINT");
        };
    }
}
