/** What a source is told to do and how far it has come, both stored as properties of the database. */
@NullMarked
package dev.silt.ingest.definition;

import org.jspecify.annotations.NullMarked;
