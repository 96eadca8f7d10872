package dev.silt.ingest.run;

import dev.silt.engine.database.Database;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.ingest.avro.SchemaRegistry;
import dev.silt.ingest.definition.DecodingOptions;
import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.kafka.KafkaClients;
import dev.silt.ingest.kafka.TopicDirectory;
import io.micrometer.core.instrument.MeterRegistry;
import org.jspecify.annotations.Nullable;

/** What all sources of a database share. */
public record SourceServices(
        Database database,
        KafkaClients clients,
        TopicDirectory directory,
        @Nullable SchemaRegistry registry,
        Allowance allowance,
        MeterRegistry meters) {
    /** The registry if the source's encoding needs one, and otherwise null. */
    public @Nullable SchemaRegistry registryFor(SourceDefinition source) {
        if (source.decoding().encoding() != DecodingOptions.Encoding.AVRO) {
            return null;
        }
        if (registry == null) {
            throw new SiltException(
                    ErrorCode.INVALID_OPTION,
                    "encoding = 'avro' needs a schema registry: start the server with --schema-registry");
        }
        return registry;
    }
}
