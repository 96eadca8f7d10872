package dev.silt.server.command;

/** A mistake in the flags, the variables or the configuration file. The process exits with 2. */
final class UsageException extends RuntimeException {
    UsageException(String message) {
        super(message);
    }
}
