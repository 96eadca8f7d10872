package dev.silt.ingest;

import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.json.JsonTrees;
import dev.silt.ingest.run.Progress;
import dev.silt.ingest.run.Source;
import dev.silt.ingest.run.SourceState;
import org.jspecify.annotations.Nullable;

/**
 * A row of {@code system.sources}.
 *
 * @param table null if each topic feeds the table named after it
 * @param topics the topic or the pattern
 * @param state {@code running}, {@code waiting}, {@code paused} or {@code stopped}
 * @param waitingFor what holds a waiting source up
 * @param lastError why a stopped source stopped
 * @param lag offsets between what is visible and the ends of the partitions; null while unknown
 * @param records all that the source has committed since it was created
 * @param options as JSON
 */
public record SourceStatus(
        String name,
        @Nullable String table,
        String topics,
        String format,
        String state,
        @Nullable String waitingFor,
        @Nullable String lastError,
        @Nullable Long lag,
        long records,
        String options) {
    static SourceStatus of(Source source) {
        SourceDefinition definition = source.definition();
        Progress progress = source.progress();
        String error = progress.error();
        String waitingFor = source.waitingFor();
        SourceState state = SourceState.of(error, progress.isPaused(), waitingFor);
        return new SourceStatus(
                definition.name(),
                definition.table(),
                definition.subscription().topics(),
                definition.decoding().format().publicName(),
                state.publicName(),
                state == SourceState.WAITING ? waitingFor : null,
                error,
                source.lag(),
                progress.records(),
                JsonTrees.write(definition.options()));
    }
}
