/** PostgreSQL's wire protocol, version 3.0, with a thread for each connection. */
@NullMarked
package dev.silt.api.postgres;

import org.jspecify.annotations.NullMarked;
