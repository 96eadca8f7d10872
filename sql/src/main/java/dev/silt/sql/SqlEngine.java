package dev.silt.sql;

import dev.silt.engine.database.Database;
import dev.silt.engine.database.DatabaseOptions;
import dev.silt.engine.execution.QueryExecutor;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.spi.CheckpointCommand;
import dev.silt.sql.spi.Identity;
import dev.silt.sql.spi.SourceCommands;
import dev.silt.sql.spi.SystemTable;
import dev.silt.sql.statement.Planner;
import dev.silt.sql.statement.QueryLog;
import dev.silt.sql.statement.ScriptMemory;
import dev.silt.sql.statement.Services;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.function.BooleanSupplier;

/** Runs SQL on a database. It is thread-safe, and each client gets a {@link Session}. */
public final class SqlEngine {
    private final QueryLog log = new QueryLog();
    private final Services services;

    /** {@code systemTables} are added to those that describe tables and queries. */
    public SqlEngine(
            Database database,
            QueryExecutor executor,
            CheckpointCommand checkpoints,
            SourceCommands sources,
            List<SystemTable> systemTables) {
        List<SystemTable> all = Conditions.concat(systemTables, List.of(log.table()));
        services = new Services(
                database,
                executor,
                checkpoints,
                sources,
                all,
                new Planner(),
                new ScriptMemory(Runtime.getRuntime().maxMemory() / 5));
    }

    /** A session that may do everything. */
    public Session openSession() {
        return openSession(Identity.OWNER);
    }

    /** A client's session, in which each statement is checked against its role. */
    public Session openSession(Identity identity) {
        return new Session(services, log, identity);
    }

    /**
     * Runs varied queries on a database of its own, so that the JIT has compiled the planner and the operators before a
     * user's first query. It takes some seconds: call it in the background.
     *
     * @param scratch a folder for that database, which the caller deletes
     * @param stop asked between statements
     */
    public void warmUp(Path scratch, BooleanSupplier stop) {
        try (Database database =
                        Database.open(scratch.resolve(UUID.randomUUID().toString()), DatabaseOptions.defaults());
                Session session = new SqlEngine(database, services.executor(), _ -> {}, services.sources(), List.of())
                        .openSession()) {
            WarmUp.run(session, stop);
        }
    }
}
