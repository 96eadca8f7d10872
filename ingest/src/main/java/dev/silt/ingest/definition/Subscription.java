package dev.silt.ingest.definition;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.silt.engine.function.Regex;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** The topics and partitions that a source reads. */
public final class Subscription {
    private static final Pattern TOPIC_NAME = Pattern.compile("[a-zA-Z0-9._-]{1,249}");
    private static final Pattern RANGE = Pattern.compile("\\s*\\d{1,6}\\s*(-\\s*\\d{1,6}\\s*)?");

    private final String topics;
    private final @Nullable Pattern pattern;
    private final @Nullable String transactionTopic;
    private final @Nullable BitSet partitions;

    Subscription(OptionValues options) {
        String topic = topicName(options, "topic");
        String expression = options.text("topic_pattern");
        if (topic != null && expression == null) {
            topics = topic;
            pattern = null;
        } else if (topic == null && expression != null) {
            topics = expression;
            pattern = compile(expression);
        } else {
            throw OptionValues.invalid("a source needs either topic or topic_pattern");
        }
        transactionTopic = topicName(options, "transaction_topic");
        String share = options.text("partitions");
        partitions = share == null ? null : parsePartitions(share);
        if (transactionTopic != null && partitions != null) {
            throw OptionValues.invalid("transaction_topic needs every partition, so it cannot go with partitions");
        }
    }

    /** The topic or the pattern, as the user wrote it. */
    public String topics() {
        return topics;
    }

    public boolean isPattern() {
        return pattern != null;
    }

    /** The chosen partitions, or null for all. */
    public @Nullable BitSet share() {
        return partitions == null ? null : (BitSet) partitions.clone();
    }

    public @Nullable String transactionTopic() {
        return transactionTopic;
    }

    public boolean carriesRows(String topic) {
        if (topic.equals(transactionTopic)) {
            return false;
        }
        // Kafka's internal topics and Debezium's heartbeats start with two underscores.
        return pattern == null ? topic.equals(topics) : !topic.startsWith("__") && pattern.matches(topic);
    }

    public boolean includes(String topic) {
        return topic.equals(transactionTopic) || carriesRows(topic);
    }

    public boolean includesPartition(int partition) {
        return partitions == null || partitions.get(partition);
    }

    private static @Nullable String topicName(OptionValues options, String option) {
        String name = options.text(option);
        if (name != null && !TOPIC_NAME.matches(name)) {
            throw OptionValues.invalid(
                    "%s '%s' is no topic's name, which holds only letters, digits, '.', '_' and '-'; a regular expression goes in topic_pattern"
                            .formatted(option, name));
        }
        return name;
    }

    private static Pattern compile(String expression) {
        Regex.requireSmall(expression);
        try {
            return Pattern.compile(expression);
        } catch (PatternSyntaxException e) {
            throw OptionValues.invalid("topic_pattern is not a regular expression: " + e.getMessage());
        }
    }

    private static BitSet parsePartitions(String share) {
        BitSet chosen = new BitSet();
        for (String range : share.split(",", -1)) {
            String[] ends = range.split("-", -1);
            int first = RANGE.matches(range) ? Integer.parseInt(ends[0].strip()) : -1;
            int last = first < 0 ? -1 : Integer.parseInt(ends[ends.length - 1].strip());
            if (first < 0 || last < first) {
                throw OptionValues.invalid("partitions cannot be '%s': write '0-3' or '0,2'".formatted(share));
            }
            chosen.set(first, last + 1);
        }
        return chosen;
    }
}
