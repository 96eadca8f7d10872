package dev.silt.sql.statement;

import dev.silt.sql.parse.Statement;
import dev.silt.sql.spi.Identity;
import dev.silt.sql.spi.Role;
import java.util.Set;

/** Which role each statement needs. The switch has no default, so that a new statement must be given one. */
final class Privileges {
    /** It holds whole records, with fields that no table keeps. */
    private static final String DEAD_LETTERS = "system.dead_letters";

    private Privileges() {}

    static void require(Identity identity, Statement statement) {
        switch (statement) {
            case Statement.Query _,
                    Statement.Describe _,
                    Statement.ShowSetting _,
                    Statement.ChangeSettings _,
                    Statement.Release _,
                    Statement.Begin _,
                    Statement.EndTransaction _,
                    Statement.Unneeded _ -> identity.require(Role.READ, "reading");
            case Statement.Explain explain -> require(identity, explain.statement());
            case Statement.Planned _ -> identity.require(Role.WRITE, "changing rows");
            case Statement.Definition _ -> identity.require(Role.WRITE, "changing tables and views");
            case Statement.CreateSource _, Statement.AlterSource _ -> identity.require(Role.ADMIN, "changing sources");
            case Statement.Checkpoint _ -> identity.require(Role.ADMIN, "CHECKPOINT");
        }
    }

    /** The tables are given by their folded names, with those that views read. */
    static void requireReadable(Identity identity, Set<String> tables) {
        if (tables.contains(DEAD_LETTERS)) {
            identity.require(Role.ADMIN, DEAD_LETTERS);
        }
    }
}
