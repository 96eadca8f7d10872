/** What every protocol does around a query: admitting it, measuring it and explaining its failure. */
@NullMarked
package dev.silt.api.serving;

import org.jspecify.annotations.NullMarked;
