/** PostgreSQL's catalog tables, computed from a statement's snapshot when a client reads them. */
@NullMarked
package dev.silt.sql.metadata;

import org.jspecify.annotations.NullMarked;
