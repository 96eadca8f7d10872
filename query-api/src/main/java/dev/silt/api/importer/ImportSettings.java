package dev.silt.api.importer;

import java.nio.file.Path;

/**
 * What a node gives its imports.
 *
 * @param threads that parse
 * @param memoryBytes for all imports together
 * @param folder for the files that must be read twice, or from their end
 */
public record ImportSettings(int threads, long memoryBytes, Path folder) {}
