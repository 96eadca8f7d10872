package dev.silt.sql.parse;

/** A statement of a script, with its text and the highest number of its parameters. */
public record ScriptStatement(Statement statement, String text, int parameterCount) {}
