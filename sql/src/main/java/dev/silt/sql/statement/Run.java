package dev.silt.sql.statement;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.database.ReadView;
import dev.silt.engine.execution.QueryOptions;
import dev.silt.engine.execution.QueryProfile;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import dev.silt.sql.catalog.StatementCatalog;
import dev.silt.sql.parse.Statement;
import dev.silt.sql.spi.Identity;
import dev.silt.sql.spi.ResultConsumer;
import dev.silt.sql.spi.SystemTable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One script while it runs: its parameters, its deadline and its counts. */
public final class Run {
    final Services services;
    final Identity identity;
    final SessionSettings settings;
    final List<Expression> parameters = new ArrayList<>();
    final Cancellation cancellation;

    /** What {@code now()} gives: the start of the statement, or of its transaction. */
    Instant now = Instant.now();

    long rowsScanned;
    long rowsChanged;
    long rowsReturned;

    public Run(
            Services services,
            Identity identity,
            SessionSettings settings,
            List<? extends @Nullable Object> values,
            Cancellation cancellation) {
        this.services = services;
        this.identity = identity;
        this.settings = settings;
        this.cancellation = cancellation;
        for (Object value : values) {
            parameters.add(Parameters.literal(value));
        }
    }

    /** Gives the statement NULL parameters. Each without a type takes the first that its place asks for. */
    public void inferParameters(List<@Nullable DataType> declared) {
        for (DataType type : declared) {
            int index = parameters.size();
            parameters.add(
                    type != null
                            ? new Expression.Literal(type, null)
                            : new Expression.Untyped(null, wanted -> settle(index, wanted)));
        }
    }

    /** Text, where nothing has asked for another type. */
    public List<DataType> parameterTypes() {
        return parameters.stream().map(Expression::type).toList();
    }

    private void settle(int index, DataType type) {
        if (parameters.get(index) instanceof Expression.Untyped) {
            parameters.set(index, new Expression.Literal(type, null));
        }
    }

    public Cancellation cancellation() {
        return cancellation;
    }

    public long rowsScanned() {
        return rowsScanned;
    }

    public long rowsChanged() {
        return rowsChanged;
    }

    /** By the last statement. */
    public long rowsReturned() {
        return rowsReturned;
    }

    StatementCatalog catalog(ReadView view) {
        return CatalogTables.catalog(view, services.systemTables(), settings);
    }

    Plan plan(Statement.Planned statement, @Nullable String text, ReadView view) {
        return services.planner().plan(statement, text, view, this);
    }

    EvaluationContext evaluation() {
        return new EvaluationContext(settings.zone(), Values.toMicros(now), Set.of());
    }

    QueryProfile execute(Plan plan, ReadView view, boolean profile, Consumer<Batch> consumer) {
        QueryOptions options = QueryOptions.defaults()
                .withZone(settings.zone())
                .withNowMicros(Values.toMicros(now))
                .withCancellation(cancellation)
                .withDisabled(settings.disabledTechniques())
                .withProfiling(profile)
                .withExternalRows(name -> batches(requireNonNull(catalog(view).findSystemTable(name))));
        QueryProfile result = services.executor().execute(plan.root(), view, options, consumer);
        rowsScanned += result.rowsScanned();
        return result;
    }

    /** Sends rows that were computed without a plan. */
    void send(SystemTable result, ResultConsumer consumer) {
        consumer.columns(result.columns());
        batches(result).forEach(batch -> send(batch, consumer));
    }

    void send(Batch batch, ResultConsumer consumer) {
        rowsReturned += batch.selection().count();
        consumer.rows(batch);
    }

    private List<Batch> batches(SystemTable table) {
        List<List<@Nullable Object>> rows = table.rows().apply(identity);
        List<Batch> batches = new ArrayList<>();
        for (int start = 0; start < rows.size(); start += Batch.CAPACITY) {
            List<List<@Nullable Object>> chunk = rows.subList(start, Math.min(rows.size(), start + Batch.CAPACITY));
            ValueVector[] vectors = new ValueVector[table.columns().size()];
            for (int column = 0; column < vectors.length; column++) {
                DataType type = table.columns().get(column).type();
                vectors[column] = ValueVector.create(type.layout(), chunk.size());
                for (List<@Nullable Object> row : chunk) {
                    Values.append(type, vectors[column], row.get(column));
                }
            }
            batches.add(Batch.of(chunk.size(), vectors));
        }
        return batches;
    }
}
