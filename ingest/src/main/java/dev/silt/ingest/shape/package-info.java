/** What events say about their own fields, whether as a Connect schema, an Avro schema or MySQL's type names. */
@NullMarked
package dev.silt.ingest.shape;

import org.jspecify.annotations.NullMarked;
