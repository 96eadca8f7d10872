package dev.silt.sql.parse;

/** A statement of a script, with its text. */
public record ScriptStatement(Statement statement, String text) {}
