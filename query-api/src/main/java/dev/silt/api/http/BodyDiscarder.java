package dev.silt.api.http;

import java.time.Duration;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.io.IdleTimeout;
import org.eclipse.jetty.server.Request;

/**
 * Reads a refused body on for a while: many clients look at the response only after sending all, and would see just a
 * reset. It holds no thread while it waits, since a client without a token must not be able to take one.
 */
final class BodyDiscarder implements Runnable {
    private final Request request;
    private final EndPoint endPoint;
    private final long usualIdleMillis;
    private final long deadline;
    private final Runnable then;

    private BodyDiscarder(Exchange exchange, Duration patience, Runnable then) {
        request = exchange.request();
        endPoint = exchange.endPoint();
        usualIdleMillis = endPoint.getIdleTimeout();
        deadline = System.nanoTime() + patience.toNanos();
        this.then = then;
    }

    static void discard(Exchange exchange, Duration patience, Runnable then) {
        BodyDiscarder discarder = new BodyDiscarder(exchange, patience, then);
        // Nothing may have been sent for long, while a query ran.
        if (discarder.endPoint instanceof IdleTimeout timer) {
            timer.notIdle();
        }
        discarder.endPoint.setIdleTimeout(patience.toMillis());
        discarder.run();
    }

    @Override
    public void run() {
        while (deadline - System.nanoTime() > 0) {
            Content.Chunk chunk = request.read();
            if (chunk == null) {
                request.demand(this);
                return;
            }
            chunk.release();
            if (chunk.isLast() || Content.Chunk.isFailure(chunk)) {
                break;
            }
        }
        endPoint.setIdleTimeout(usualIdleMillis);
        then.run();
    }
}
