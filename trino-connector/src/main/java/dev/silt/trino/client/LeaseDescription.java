package dev.silt.trino.client;

import java.util.List;

/** A node's answer to the creation of a lease. */
public record LeaseDescription(String id, List<String> tables) {}
