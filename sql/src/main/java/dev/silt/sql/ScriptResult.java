package dev.silt.sql;

/**
 * What a script did.
 *
 * @param command the last statement's kind as PostgreSQL tags it, such as {@code SELECT} or {@code CREATE TABLE}
 * @param rowsReturned by the last statement
 * @param rowsScanned by all statements
 * @param rowsChanged by all statements
 */
public record ScriptResult(String command, long rowsReturned, long rowsScanned, long rowsChanged) {}
