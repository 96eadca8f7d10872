package dev.silt.sql.parse;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Names;
import dev.silt.engine.type.DataType;
import dev.silt.sql.parse.Statement.Alteration;
import dev.silt.sql.parse.Statement.ColumnDefinition;
import dev.silt.sql.parse.Statement.SourceAction;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;

/** Parses CREATE, ALTER, DROP and TRUNCATE, after their first word. */
final class DefinitionParser {
    private final PhraseCursor cursor;
    private final QueryGrammar tokens;

    DefinitionParser(PhraseCursor cursor) {
        this.cursor = cursor;
        this.tokens = cursor.grammar;
    }

    Statement create() {
        boolean replace = tokens.accept("or", "replace");
        if (tokens.accept("view")) {
            return createView(replace);
        } else if (replace) {
            throw tokens.expected("VIEW");
        } else if (tokens.accept("table")) {
            return createTable();
        } else if (tokens.accept("source")) {
            return createSource();
        }
        throw unknownObject("CREATE");
    }

    Statement alter() {
        if (tokens.accept("table")) {
            boolean ifPresent = tokens.accept("if", "exists");
            return new Statement.AlterTable(cursor.tableName(), ifPresent, cursor.list(this::alteration));
        } else if (tokens.accept("source")) {
            return alterSource();
        }
        throw unknownObject("ALTER");
    }

    Statement drop() {
        boolean views = tokens.accept("view");
        if (views || tokens.accept("table")) {
            boolean ifPresent = tokens.accept("if", "exists");
            return new Statement.Drop(views, cursor.list(cursor::tableName), ifPresent, cascade());
        } else if (tokens.accept("source")) {
            boolean ifPresent = tokens.accept("if", "exists");
            return new Statement.AlterSource(cursor.name().getSimple(), ifPresent, SourceAction.DROP, "");
        }
        throw unknownObject("DROP");
    }

    Statement truncate() {
        tokens.accept("table");
        Statement truncate = new Statement.Truncate(cursor.list(cursor::tableName));
        cascade();
        return truncate;
    }

    private boolean cascade() {
        return !tokens.accept("restrict") && tokens.accept("cascade");
    }

    private SiltException unknownObject(String command) {
        String object = tokens.peek().word;
        String known = "index unique schema database sequence function procedure trigger type role user extension "
                + "materialized temp temporary unlogged view domain";
        if (!List.of(known.split(" ")).contains(object)) {
            return tokens.expected("TABLE, VIEW or SOURCE");
        }
        tokens.take();
        String hint = object.equals("index") ? "; cluster the table with ORDER BY instead" : "";
        return tokens.unsupported(command + " " + object.toUpperCase(Locale.ROOT) + hint);
    }

    private Statement createTable() {
        boolean ifAbsent = tokens.accept("if", "not", "exists");
        SqlIdentifier name = cursor.tableName();
        List<ColumnDefinition> columns = new ArrayList<>();
        List<String> columnNames = new ArrayList<>();
        List<String> primaryKey = new ArrayList<>();
        if (tokens.accept("(")) {
            do {
                tableElement(columns, columnNames, primaryKey);
            } while (tokens.accept(","));
            tokens.expect(")");
        }
        List<String> clustering = List.of();
        if (tokens.accept("order", "by")) {
            clustering = tokens.sees("(")
                    ? cursor.columnNames()
                    : cursor.list(() -> cursor.name().getSimple());
        }
        SqlNode query = null;
        boolean withData = true;
        if (columns.isEmpty()) {
            tokens.expect("as");
            query = cursor.query();
            withData = tokens.accept("with", "data") || !tokens.accept("with", "no", "data");
        } else if (!columnNames.isEmpty()) {
            throw ErrorPlaces.error(
                    name, ErrorCode.SYNTAX_ERROR, "column \"%s\" needs a type".formatted(columnNames.getFirst()));
        }
        return new Statement.CreateTable(name, ifAbsent, columns, columnNames, primaryKey, clustering, query, withData);
    }

    private void tableElement(List<ColumnDefinition> columns, List<String> columnNames, List<String> primaryKey) {
        skipConstraintName();
        refuseConstraint();
        if (tokens.accept("primary", "key")) {
            setKey(primaryKey, cursor.columnNames());
            return;
        }
        SqlIdentifier name = cursor.name();
        if (tokens.sees(",") || tokens.sees(")")) {
            columnNames.add(name.getSimple());
        } else {
            columns.add(column(name, primaryKey));
        }
    }

    private ColumnDefinition column(SqlIdentifier name, List<String> primaryKey) {
        DataType type = tokens.typeName().type();
        boolean notNull = false;
        SqlNode defaultValue = null;
        while (true) {
            skipConstraintName();
            refuseConstraint();
            if (tokens.accept("not", "null")) {
                notNull = true;
            } else if (tokens.accept("primary", "key")) {
                setKey(primaryKey, name.names);
            } else if (tokens.accept("default")) {
                defaultValue = cursor.parse(tokens::Other);
            } else if (tokens.accept("collate")) {
                tokens.requireByteOrder(cursor.tableName());
            } else if (!tokens.accept("null")) {
                return new ColumnDefinition(name, type, notNull, defaultValue);
            }
        }
    }

    private void setKey(List<String> primaryKey, List<String> columns) {
        if (!primaryKey.isEmpty()) {
            throw tokens.last().error(ErrorCode.INVALID_DEFINITION, "a table can have only one primary key");
        }
        primaryKey.addAll(columns);
    }

    private void skipConstraintName() {
        if (tokens.accept("constraint")) {
            cursor.name();
        }
    }

    /** Accepting a constraint without enforcing it would mislead. */
    private void refuseConstraint() {
        if (tokens.accept("unique")
                || tokens.accept("check")
                || tokens.accept("foreign")
                || tokens.accept("references")
                || tokens.accept("generated", "always")
                || tokens.accept("generated", "by")) {
            throw tokens.unsupported("UNIQUE, CHECK, FOREIGN KEY and GENERATED; a table has PRIMARY KEY and NOT NULL");
        }
    }

    private Statement createView(boolean replace) {
        boolean ifAbsent = tokens.accept("if", "not", "exists");
        SqlIdentifier name = cursor.tableName();
        List<String> columnNames = tokens.sees("(") ? cursor.columnNames() : List.of();
        tokens.expect("as");
        Lexeme first = tokens.peek();
        return new Statement.CreateView(name, replace, ifAbsent, columnNames, cursor.query(), cursor.textFrom(first));
    }

    private Alteration alteration() {
        if (tokens.accept("add")) {
            tokens.accept("column");
            boolean ifAbsent = tokens.accept("if", "not", "exists");
            skipConstraintName();
            refuseConstraint();
            List<String> key = new ArrayList<>();
            ColumnDefinition column = tokens.accept("primary") ? null : column(cursor.name(), key);
            if (column == null || !key.isEmpty()) {
                throw tokens.unsupported("adding a primary key; copy the rows into a new table");
            }
            return new Statement.AddColumn(column, ifAbsent);
        } else if (tokens.accept("drop")) {
            tokens.accept("column");
            boolean ifPresent = tokens.accept("if", "exists");
            Alteration drop = new Statement.DropColumn(cursor.name(), ifPresent);
            tokens.accept("restrict");
            return drop;
        } else if (tokens.accept("rename", "to")) {
            return new Statement.RenameTable(cursor.tableName());
        } else if (tokens.accept("rename")) {
            tokens.accept("column");
            SqlIdentifier column = cursor.name();
            tokens.expect("to");
            return new Statement.RenameColumn(column, cursor.name().getSimple());
        } else if (tokens.accept("alter")) {
            tokens.accept("column");
            return alterColumn(cursor.name());
        }
        throw tokens.expected("ADD, DROP, RENAME or ALTER");
    }

    private Alteration alterColumn(SqlIdentifier column) {
        if (tokens.accept("type") || tokens.accept("set", "data", "type")) {
            DataType type = tokens.typeName().type();
            return new Statement.ChangeType(column, type, tokens.accept("using") ? cursor.expression() : null);
        } else if (tokens.accept("set", "default")) {
            return new Statement.ChangeDefault(column, cursor.expression());
        } else if (tokens.accept("drop", "default")) {
            return new Statement.ChangeDefault(column, null);
        } else if (tokens.accept("set", "not", "null")) {
            return new Statement.ChangeNullable(column, false);
        } else if (tokens.accept("drop", "not", "null")) {
            return new Statement.ChangeNullable(column, true);
        }
        throw tokens.expected("TYPE, SET DEFAULT, DROP DEFAULT, SET NOT NULL or DROP NOT NULL");
    }

    private Statement createSource() {
        boolean ifAbsent = tokens.accept("if", "not", "exists");
        String name = cursor.name().getSimple();
        SqlIdentifier table = tokens.accept("into") ? cursor.tableName() : null;
        tokens.expect("with", "(");
        Map<String, String> options = new LinkedHashMap<>();
        do {
            SqlIdentifier option = cursor.tableName();
            String key = Names.fold(String.join(".", option.names));
            tokens.expect("=");
            if (options.put(key, cursor.value()) != null) {
                throw ErrorPlaces.error(option, ErrorCode.INVALID_OPTION, "option %s is given twice".formatted(key));
            }
        } while (tokens.accept(","));
        tokens.expect(")");
        return new Statement.CreateSource(name, ifAbsent, table, options);
    }

    private Statement alterSource() {
        boolean ifPresent = tokens.accept("if", "exists");
        String name = cursor.name().getSimple();
        if (tokens.accept("reset", "to")) {
            return new Statement.AlterSource(name, ifPresent, SourceAction.RESET, cursor.value());
        } else if (tokens.accept("retry", "dead", "letters")) {
            return new Statement.AlterSource(name, ifPresent, SourceAction.RETRY, "");
        } else if (tokens.accept("pause")) {
            return new Statement.AlterSource(name, ifPresent, SourceAction.PAUSE, "");
        } else if (tokens.accept("resume")) {
            return new Statement.AlterSource(name, ifPresent, SourceAction.RESUME, "");
        }
        throw tokens.expected("PAUSE, RESUME, RESET TO or RETRY DEAD LETTERS");
    }
}
