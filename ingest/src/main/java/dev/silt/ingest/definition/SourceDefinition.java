package dev.silt.ingest.definition;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A checked {@code CREATE SOURCE}.
 *
 * @param table null if each topic feeds the table named after it
 * @param options as the user gave them, which is how they are stored
 */
public record SourceDefinition(
        String name,
        @Nullable String table,
        Map<String, String> options,
        Subscription subscription,
        DecodingOptions decoding,
        StartPoint start,
        OnError onError) {
    public enum OnError {
        DEAD_LETTER,
        STOP
    }

    public static SourceDefinition parse(String name, @Nullable String table, Map<String, String> options) {
        OptionValues values = new OptionValues(options);
        String start = values.text("start");
        SourceDefinition definition = new SourceDefinition(
                name,
                table,
                values.all(),
                new Subscription(values),
                DecodingOptions.from(values),
                start == null ? StartPoint.Edge.EARLIEST : StartPoint.parse(start),
                values.choice("on_error", OnError.DEAD_LETTER));
        values.refuseUnknown();
        if (definition.subscription.transactionTopic() != null
                && definition.decoding.format() != DecodingOptions.Format.DEBEZIUM) {
            throw OptionValues.invalid("transaction_topic needs format = 'debezium'");
        }
        return definition;
    }

    /** The table that a topic's records go to, unless they name their own. */
    public String tableFor(String topic) {
        return table != null ? table : topic.substring(topic.lastIndexOf('.') + 1);
    }
}
