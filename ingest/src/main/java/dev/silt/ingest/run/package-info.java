/** A running source: one thread fetches, orders and decodes, while another commits. */
@NullMarked
package dev.silt.ingest.run;

import org.jspecify.annotations.NullMarked;
