package dev.silt.sql.parse;

import dev.silt.engine.schema.Names;
import dev.silt.sql.parse.Statement.SettingChange;
import java.util.ArrayList;
import java.util.List;

/** Parses the statements that concern a session: its transactions and settings. Each method starts after the verb. */
final class SessionParser {
    private final PhraseCursor cursor;
    private final QueryGrammar tokens;

    SessionParser(PhraseCursor cursor) {
        this.cursor = cursor;
        tokens = cursor.grammar;
    }

    Statement begin(String command) {
        skipTransactionWord();
        return new Statement.Begin(command, modes(true));
    }

    Statement endTransaction(boolean commit) {
        skipTransactionWord();
        if (tokens.accept("to")) {
            throw tokens.unsupported("savepoints");
        }
        return new Statement.EndTransaction(commit);
    }

    Statement set() {
        if (tokens.accept("transaction")) {
            return new Statement.ChangeSettings("SET", modes(true));
        } else if (tokens.accept("session", "characteristics", "as", "transaction")) {
            return new Statement.ChangeSettings("SET", modes(false));
        }
        boolean local = !tokens.accept("session") && tokens.accept("local");
        boolean phrase = tokens.sees("time", "zone") || tokens.sees("names") || tokens.sees("schema");
        String name = settingName();
        if (!phrase && !tokens.accept("to")) {
            tokens.expect("=");
        }
        boolean restore = tokens.accept("default") || (phrase && tokens.accept("local"));
        String value = restore ? null : String.join(", ", cursor.list(cursor::value));
        return new Statement.ChangeSettings("SET", List.of(new SettingChange(name, value, local)));
    }

    Statement reset() {
        return new Statement.ChangeSettings("RESET", List.of(new SettingChange(settingName(), null, false)));
    }

    Statement discard() {
        tokens.expect("all");
        return new Statement.Release("DISCARD ALL", "", true, true);
    }

    Statement deallocate() {
        tokens.accept("prepare");
        if (tokens.accept("all")) {
            return new Statement.Release("DEALLOCATE ALL", "", false, false);
        }
        boolean quoted = tokens.peek().word.isEmpty();
        String name = cursor.name().getSimple();
        return new Statement.Release("DEALLOCATE", quoted ? name : Names.fold(name), false, false);
    }

    Statement close() {
        tokens.expect("all");
        return new Statement.Release("CLOSE CURSOR ALL", null, true, false);
    }

    String settingName() {
        if (tokens.accept("time", "zone")) {
            return "timezone";
        } else if (tokens.accept("transaction", "isolation", "level")) {
            return "transaction_isolation";
        } else if (tokens.accept("names")) {
            return "client_encoding";
        } else if (tokens.accept("schema")) {
            return "search_path";
        }
        return tokens.accept("all") ? "all" : Names.fold(String.join(".", cursor.tableName().names));
    }

    /** For the present transaction, or else for all later ones. */
    private List<SettingChange> modes(boolean local) {
        List<SettingChange> modes = new ArrayList<>();
        String readOnly = local ? "transaction_read_only" : "default_transaction_read_only";
        while (true) {
            if (tokens.accept("isolation", "level", "serializable")) {
                throw tokens.unsupported("SERIALIZABLE; transactions run under snapshot isolation (REPEATABLE READ)");
            } else if (tokens.accept("read", "only")) {
                modes.add(new SettingChange(readOnly, "on", local));
            } else if (tokens.accept("read", "write")) {
                modes.add(new SettingChange(readOnly, "off", local));
            } else if (!tokens.accept(",")
                    && !tokens.accept("deferrable")
                    && !tokens.accept("not", "deferrable")
                    && !tokens.accept("isolation", "level", "repeatable", "read")
                    && !tokens.accept("isolation", "level", "read", "committed")
                    && !tokens.accept("isolation", "level", "read", "uncommitted")) {
                return modes;
            }
        }
    }

    private void skipTransactionWord() {
        if (!tokens.accept("transaction")) {
            tokens.accept("work");
        }
    }
}
