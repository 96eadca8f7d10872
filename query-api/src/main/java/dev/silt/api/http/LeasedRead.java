package dev.silt.api.http;

import dev.silt.api.lease.Lease;
import dev.silt.api.lease.Leases;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.sql.Session;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Ties a request to {@code /v1/sql} to the lease that its parameters name. */
final class LeasedRead implements AutoCloseable {
    private static final Pattern RANGE = Pattern.compile("(\\d{1,9})(?:-(\\d{1,9}))?");
    /**
     * An engine may leave one side of a join unread for long, and shows that it is alive by renewing. The connection
     * keeps this timeout, since the end of a result still waits in its buffers after the request is over.
     */
    private static final Duration SILENCE = Duration.ofHours(1);

    private final Lease.Reader reader;

    private LeasedRead(Lease lease, Exchange exchange, Session session) {
        reader = lease.read(() -> {
            session.cancel();
            // Cancelling alone would not end a write to a client that has stopped reading.
            exchange.endPoint().close();
        });
    }

    /** Null if the request names no lease. Call it once the body has been read. */
    static @Nullable LeasedRead begin(Leases leases, UrlParameters parameters, Exchange exchange, Session session) {
        String id = parameters.text("lease");
        String table = parameters.text("table");
        String groups = parameters.text("row_groups");
        if ((table == null) != (groups == null) || (id == null && table != null)) {
            throw new SiltException(ErrorCode.INVALID_OPTION, "table and row_groups need each other, and a lease");
        }
        if (id == null) {
            return null;
        }
        Matcher range = RANGE.matcher(groups == null ? "0" : groups);
        if (!range.matches()) {
            throw parameters.invalid("row_groups", "a number or a range, such as 4-7");
        }
        int first = Integer.parseInt(range.group(1));
        int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));

        LeasedRead read = new LeasedRead(leases.find(id), exchange, session);
        try {
            session.readOnlyAt(table == null ? read.reader.view() : read.reader.view(table, first, last));
            exchange.endPoint().setIdleTimeout(SILENCE.toMillis());
            return read;
        } catch (RuntimeException | Error failure) {
            read.close();
            throw failure;
        }
    }

    @Override
    public void close() {
        reader.close();
    }
}
