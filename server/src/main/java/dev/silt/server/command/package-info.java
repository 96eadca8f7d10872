/** The command line: one class per command, and where their settings come from. */
@NullMarked
package dev.silt.server.command;

import org.jspecify.annotations.NullMarked;
