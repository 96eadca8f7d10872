package dev.silt.ingest.definition;

import org.apache.kafka.common.Uuid;

/**
 * How far a partition has been applied.
 *
 * @param topicId tells a topic from a later one of the same name, whose offsets mean something else
 */
public record Position(Uuid topicId, long nextOffset) {}
