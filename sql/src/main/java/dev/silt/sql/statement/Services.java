package dev.silt.sql.statement;

import dev.silt.engine.database.Database;
import dev.silt.engine.execution.QueryExecutor;
import dev.silt.sql.spi.CheckpointCommand;
import dev.silt.sql.spi.SourceCommands;
import dev.silt.sql.spi.SystemTable;
import java.util.List;

/** What all sessions share. */
public record Services(
        Database database,
        QueryExecutor executor,
        CheckpointCommand checkpoints,
        SourceCommands sources,
        List<SystemTable> systemTables,
        Planner planner,
        ScriptMemory scriptMemory) {}
