package dev.silt.sql.statement;

import dev.silt.engine.plan.PlanNode;
import dev.silt.sql.bind.Change;
import dev.silt.sql.spi.ResultColumn;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A statement that is ready to run.
 *
 * @param change for an INSERT, UPDATE or DELETE, what to do with the rows
 * @param columns for a query, its result
 */
record Plan(
        PlanNode root, List<ResultColumn> columns, @Nullable Change change) {}
