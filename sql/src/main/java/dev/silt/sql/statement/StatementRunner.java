package dev.silt.sql.statement;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.database.ReadView;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.execution.QueryProfile;
import dev.silt.engine.plan.PlanText;
import dev.silt.engine.type.DataType;
import dev.silt.sql.bind.Change;
import dev.silt.sql.catalog.TableNames;
import dev.silt.sql.parse.ErrorPlaces;
import dev.silt.sql.parse.ScriptStatement;
import dev.silt.sql.parse.Statement;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.ResultConsumer;
import dev.silt.sql.spi.SourceCommands;
import dev.silt.sql.spi.SystemTable;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.sql.SqlIdentifier;
import org.jspecify.annotations.Nullable;

/** Runs the statements of one script. */
public final class StatementRunner {
    private static final List<ResultColumn> PLAN = CatalogTables.columns(DataType.VARCHAR, "QUERY PLAN");

    private final Run run;
    private final Transactions transactions;

    public StatementRunner(Run run, Transactions transactions) {
        this.run = run;
        this.transactions = transactions;
    }

    /** Returns the statement's kind as PostgreSQL tags it. */
    public String run(ScriptStatement scripted, ResultConsumer consumer) {
        admit(scripted.statement());
        run.rowsReturned = 0;
        return switch (scripted.statement()) {
            case Statement.Query query -> {
                transactions.read(view -> query(run.plan(query, scripted.text(), view), view, consumer));
                yield "SELECT";
            }
            case Statement.Explain explain -> answer("EXPLAIN", explain(explain), consumer);
            case Statement.ShowSetting show -> answer("SHOW", setting(show.name()), consumer);
            case Statement.Describe describe -> {
                transactions.read(
                        view -> run.send(new CatalogTables(run.catalog(view)).describe(describe.table()), consumer));
                yield "SHOW";
            }
            default -> {
                String command = command(scripted);
                consumer.columns(List.of());
                yield command;
            }
        };
    }

    /** The columns of a statement's result, without running it. Binding also tells untyped parameters their types. */
    public List<ResultColumn> describe(Statement statement) {
        admit(statement);
        return switch (statement) {
            case Statement.Planned planned -> {
                List<ResultColumn> columns = new ArrayList<>();
                transactions.read(view -> columns.addAll(Planner.describe(planned, view, run)));
                yield columns;
            }
            case Statement.Explain explain -> {
                describe(explain.statement());
                yield PLAN;
            }
            case Statement.CreateTable create
            when create.query() != null -> {
                describe(new Statement.Query(requireNonNull(create.query())));
                yield List.of();
            }
            case Statement.ShowSetting show -> setting(show.name()).columns();
            case Statement.Describe _ -> CatalogTables.DESCRIPTION;
            default -> List.of();
        };
    }

    private void admit(Statement statement) {
        run.cancellation.check();
        Privileges.require(run.identity, statement);
        transactions.requireOnlyReadingIfFixed(statement);
        if (!(statement instanceof Statement.EndTransaction)) {
            run.now = transactions.admit();
        }
    }

    private void set(List<Statement.SettingChange> changes) {
        changes.forEach(change -> run.settings.set(change.name(), change.value(), change.local()));
    }

    private void query(Plan plan, ReadView view, ResultConsumer consumer) {
        consumer.columns(plan.columns());
        run.execute(plan, view, false, batch -> run.send(batch, consumer));
    }

    private String answer(String command, SystemTable result, ResultConsumer consumer) {
        run.send(result, consumer);
        return command;
    }

    private String command(ScriptStatement scripted) {
        return switch (scripted.statement()) {
            case Statement.Planned change ->
                change(change, scripted.text(), false).command();
            case Statement.Definition definition -> define(definition);
            case Statement.CreateSource create -> createSource(create);
            case Statement.AlterSource alter -> alterSource(alter);
            case Statement.Checkpoint checkpoint -> checkpoint(checkpoint.table());
            case Statement.Begin begin -> {
                transactions.begin();
                set(begin.modes());
                yield begin.command();
            }
            case Statement.EndTransaction end -> {
                boolean committed = end.commit() && transactions.commit();
                transactions.rollBack();
                yield committed ? "COMMIT" : "ROLLBACK";
            }
            case Statement.ChangeSettings set -> {
                set(set.changes());
                yield set.command();
            }
            case Statement.Release release -> {
                if (release.settings()) {
                    run.settings.set("all", null, false);
                }
                yield release.command();
            }
            case Statement.Unneeded unneeded -> unneeded.command();
            default -> throw new IllegalArgumentException("this statement has a result: " + scripted.text());
        };
    }

    private record Changed(String command, long rows, QueryProfile profile) {}

    private Changed change(Statement.Planned statement, @Nullable String text, boolean profile) {
        Changed changed = transactions.write(run.cancellation, transaction -> {
            Plan plan = run.plan(statement, text, transaction);
            Change change = requireNonNull(plan.change());
            ChangeWriter writer = new ChangeWriter(transaction, change);
            QueryProfile result = writer.write(run, plan, profile);
            return new Changed(change.command(), writer.finish(), result);
        });
        run.rowsChanged += changed.rows();
        return changed;
    }

    private SystemTable explain(Statement.Explain explain) {
        List<String> lines = new ArrayList<>();
        if (explain.analyze() && !(explain.statement() instanceof Statement.Query)) {
            lines.addAll(change(explain.statement(), null, true).profile().explain());
        } else {
            transactions.read(view -> {
                Plan plan = run.plan(explain.statement(), null, view);
                lines.addAll(
                        explain.analyze()
                                ? run.execute(plan, view, true, _ -> {}).explain()
                                : PlanText.explain(plan.root()));
            });
        }
        return new SystemTable(
                "plan", PLAN, () -> lines.stream().map(CatalogTables::row).toList());
    }

    private SystemTable setting(String name) {
        if (name.equals("all")) {
            return new SystemTable(
                    name,
                    CatalogTables.columns(DataType.VARCHAR, "name", "setting"),
                    () -> run.settings.all().entrySet().stream()
                            .map(entry -> CatalogTables.row(entry.getKey(), entry.getValue()))
                            .toList());
        }
        String value = run.settings.get(name);
        return new SystemTable(
                name,
                CatalogTables.columns(DataType.VARCHAR, SessionSettings.spelling(name)),
                () -> List.of(CatalogTables.row(value)));
    }

    private String define(Statement.Definition definition) {
        if (definition instanceof Statement.CreateTable create && create.query() != null) {
            run.rowsChanged += transactions.write(
                    run.cancellation, transaction -> new Definitions(run, transaction).createTable(create));
        } else {
            transactions.writeAlone(transaction -> {
                Definitions definitions = new Definitions(run, transaction);
                switch (definition) {
                    case Statement.CreateTable create -> definitions.createTable(create);
                    case Statement.CreateView create -> definitions.createView(create);
                    case Statement.Drop drop -> definitions.drop(drop);
                    case Statement.Truncate truncate -> definitions.truncate(truncate);
                    case Statement.AlterTable alter -> new TableAlteration(run, transaction).apply(alter);
                }
            });
        }
        return switch (definition) {
            case Statement.CreateTable _ -> "CREATE TABLE";
            case Statement.CreateView _ -> "CREATE VIEW";
            case Statement.Drop drop -> drop.views() ? "DROP VIEW" : "DROP TABLE";
            case Statement.Truncate _ -> "TRUNCATE TABLE";
            case Statement.AlterTable _ -> "ALTER TABLE";
        };
    }

    private String checkpoint(@Nullable SqlIdentifier table) {
        String name = null;
        if (table != null) {
            try (Snapshot snapshot = run.services.database().snapshot()) {
                name = run.catalog(snapshot).table(table).schema().name();
            }
        }
        run.services.checkpoints().checkpoint(name);
        return "CHECKPOINT";
    }

    private String createSource(Statement.CreateSource create) {
        transactions.requireNone("CREATE SOURCE");
        SourceCommands sources = run.services.sources();
        SqlIdentifier table = create.table();
        if (!create.ifAbsent() || !sources.exists(create.name())) {
            if (table != null) {
                try (Snapshot snapshot = run.services.database().snapshot()) {
                    if (run.catalog(snapshot).findView(TableNames.ofUser(table)) != null) {
                        throw ErrorPlaces.error(table, ErrorCode.INVALID_QUERY, "a source feeds a table, not a view");
                    }
                }
            }
            sources.create(create.name(), table == null ? null : TableNames.ofUser(table), create.options());
        }
        return "CREATE SOURCE";
    }

    private String alterSource(Statement.AlterSource alter) {
        String command = alter.action() == Statement.SourceAction.DROP ? "DROP SOURCE" : "ALTER SOURCE";
        transactions.requireNone(command);
        SourceCommands sources = run.services.sources();
        if (!alter.ifPresent() || sources.exists(alter.name())) {
            switch (alter.action()) {
                case PAUSE -> sources.pause(alter.name());
                case RESUME -> sources.resume(alter.name());
                case RESET -> sources.reset(alter.name(), alter.position());
                case RETRY -> run.rowsChanged += sources.retryDeadLetters(alter.name());
                case DROP -> sources.drop(alter.name());
            }
        }
        return command;
    }
}
