package dev.silt.server.command;

import java.io.InputStream;
import java.io.PrintStream;
import java.util.Map;

/**
 * What a command sees of its process.
 *
 * @param interactive whether a person is at both ends
 */
record Console(
        InputStream in, PrintStream out, PrintStream err, Map<String, String> environment, boolean interactive) {}
