/** Runs statements: plans and their cache, transactions, definitions, settings and system tables. */
@NullMarked
package dev.silt.sql.statement;

import org.jspecify.annotations.NullMarked;
