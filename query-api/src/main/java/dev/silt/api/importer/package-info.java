/** Runs one import: picks the reader, creates a missing table, and commits all or nothing. */
@NullMarked
package dev.silt.api.importer;

import org.jspecify.annotations.NullMarked;
