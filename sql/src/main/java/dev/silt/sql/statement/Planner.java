package dev.silt.sql.statement;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.silt.engine.database.ReadView;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.sql.bind.BindContext;
import dev.silt.sql.bind.BoundQuery;
import dev.silt.sql.bind.ChangeBinder;
import dev.silt.sql.bind.QueryBinder;
import dev.silt.sql.catalog.StatementCatalog;
import dev.silt.sql.catalog.View;
import dev.silt.sql.optimize.Optimizer;
import dev.silt.sql.optimize.Rewrite;
import dev.silt.sql.parse.Statement;
import dev.silt.sql.spi.ResultColumn;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Binds and optimizes statements, and keeps the plans for as long as they stay right and apt. */
public final class Planner {
    private static final long CACHED_CHARACTERS = 2_000_000;
    private static final int MAX_CACHED_LENGTH = 20_000;
    private static final int ENTRY_OVERHEAD = 1000;

    /** The change in a table's size, as a factor, from which another join order may be better. */
    private static final double REPLANNING_GROWTH = 1.5;

    private static final int SMALL_TABLE_ROWS = 100;

    private record Key(String text, List<Expression> parameters, Set<Rewrite> disabled) {}

    /** A plan must not hold the table itself, which would keep its pending changes in memory. */
    private record TableState(TableSchema schema, long rows) {}

    private record Cached(Plan plan, Map<String, TableState> tables, Map<String, String> views) {}

    private final Cache<Key, Cached> cache = CacheBuilder.newBuilder()
            .maximumWeight(CACHED_CHARACTERS)
            .<Key, Cached>weigher((key, _) -> ENTRY_OVERHEAD + key.text().length() + length(key.parameters()))
            .build();

    /** Plans a statement. Without its text, the plan is neither looked up nor kept. */
    Plan plan(Statement.Planned statement, @Nullable String text, ReadView view, Run run) {
        Set<Rewrite> disabled = run.settings.disabledRewrites();
        Key key = text == null
                        || text.length() + length(run.parameters) > MAX_CACHED_LENGTH
                        || disabled.contains(Rewrite.PLAN_CACHE)
                ? null
                : new Key(text, run.parameters, disabled);
        Cached cached = key == null ? null : cache.getIfPresent(key);
        if (cached != null && isCurrent(cached, view)) {
            Privileges.requireReadable(run.identity, cached.tables().keySet());
            return cached.plan();
        }
        StatementCatalog catalog = run.catalog(view);
        PlanningClock clock = new PlanningClock();
        Cancellation planning = clock.limiting(run.cancellation);
        BindContext context = new BindContext(catalog, run.parameters, run.settings::get, planning, rel -> {
            Privileges.requireReadable(run.identity, catalog.tablesRead().keySet());
            PlanNode root = new Optimizer(view::table, disabled, planning).optimize(rel);
            return clock.stoppedFor(() -> evaluate(root, view, run));
        });
        Optimizer optimizer = new Optimizer(view::table, disabled, planning);
        Plan plan = switch (statement) {
            case Statement.Query query -> {
                BoundQuery bound = new QueryBinder(context).bind(query.query());
                yield new Plan(optimizer.optimize(bound.rel()), bound.resultColumns(), null);
            }
            case Statement.Insert insert -> plan(ChangeBinder.bind(context, insert), optimizer);
            case Statement.Update update -> plan(ChangeBinder.bind(context, update), optimizer);
            case Statement.Delete delete -> plan(ChangeBinder.bind(context, delete), optimizer);
        };
        Privileges.requireReadable(run.identity, catalog.tablesRead().keySet());
        if (key != null && !context.isSingleUse()) {
            Map<String, TableState> tables = new HashMap<>();
            catalog.tablesRead()
                    .forEach((name, table) -> tables.put(name, new TableState(table.schema(), table.rowCount())));
            cache.put(key, new Cached(plan, tables, Map.copyOf(catalog.viewsRead())));
        }
        return plan;
    }

    /** Binds a statement and runs none of it. Only a query has columns. */
    static List<ResultColumn> describe(Statement.Planned statement, ReadView view, Run run) {
        StatementCatalog catalog = run.catalog(view);
        BindContext context = BindContext.describing(
                catalog, run.parameters, run.settings::get, new PlanningClock().limiting(run.cancellation));
        List<ResultColumn> columns = List.of();
        switch (statement) {
            case Statement.Query query ->
                columns = new QueryBinder(context).bind(query.query()).resultColumns();
            case Statement.Insert insert -> ChangeBinder.bind(context, insert);
            case Statement.Update update -> ChangeBinder.bind(context, update);
            case Statement.Delete delete -> ChangeBinder.bind(context, delete);
        }
        Privileges.requireReadable(run.identity, catalog.tablesRead().keySet());
        return columns;
    }

    private static Expression evaluate(PlanNode root, ReadView view, Run run) {
        List<Expression> values = new ArrayList<>();
        run.execute(new Plan(root, List.of(), null), view, false, batch -> {
            for (int index = 0; index < batch.selection().count(); index++) {
                values.add(Expression.Literal.read(
                        root.types().getFirst(),
                        batch.column(0),
                        batch.selection().rows()[index]));
            }
        });
        return values.getFirst();
    }

    private static Plan plan(ChangeBinder.Bound bound, Optimizer optimizer) {
        return new Plan(optimizer.optimize(bound.rel()), List.of(), bound.change());
    }

    private static boolean isCurrent(Cached cached, ReadView view) {
        for (Map.Entry<String, TableState> entry : cached.tables().entrySet()) {
            Table table = view.findTable(entry.getKey());
            if (table == null || !table.schema().equals(entry.getValue().schema())) {
                return false;
            }
            double growth = (double) (table.rowCount() + SMALL_TABLE_ROWS)
                    / (entry.getValue().rows() + SMALL_TABLE_ROWS);
            if (Math.max(growth, 1 / growth) > REPLANNING_GROWTH) {
                return false;
            }
        }
        return cached.views().isEmpty()
                || view.properties(View.NAMESPACE)
                        .entrySet()
                        .containsAll(cached.views().entrySet());
    }

    private static int length(List<Expression> parameters) {
        return parameters.stream()
                .mapToInt(parameter -> switch (parameter) {
                    case Expression.Untyped(String text, var _) when text != null -> text.length();
                    case Expression.Literal(DataType _, byte[] bytes) -> bytes.length;
                    default -> Long.BYTES;
                })
                .sum();
    }
}
