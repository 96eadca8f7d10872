package dev.silt.api.http;

import dev.silt.api.format.JsonText;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.TextBuffer;
import java.util.Objects;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.eclipse.jetty.util.Callback;

/** Turns failures into statuses and coded JSON. */
final class Responses {
    static final String JSON = "application/json";

    private Responses() {}

    static void error(Exchange exchange, SiltException failure) {
        error(exchange, statusOf(failure.code()), failure);
    }

    static void error(Exchange exchange, int status, SiltException failure) {
        if (exchange.hasSentBytes()) {
            exchange.abort(failure);
        } else {
            exchange.discardBody(() -> write(exchange, status, failure));
        }
    }

    /** Answers a request that Jetty itself refused, such as one with a malformed header. */
    static boolean handleProtocolError(Request request, Response response, Callback callback) {
        int status = response.getStatus();
        Object message = Objects.requireNonNullElse(
                request.getAttribute(ErrorHandler.ERROR_MESSAGE), HttpStatus.getMessage(status));
        ErrorCode code = switch (status) {
            case HttpStatus.INTERNAL_SERVER_ERROR_500 -> ErrorCode.INTERNAL_ERROR;
            case HttpStatus.SERVICE_UNAVAILABLE_503 -> ErrorCode.UNAVAILABLE;
            default -> ErrorCode.INVALID_REQUEST;
        };
        write(
                new Exchange(request, response, callback, HttpLimits.DEFAULT),
                status,
                new SiltException(code, message.toString()));
        return true;
    }

    private static void write(Exchange exchange, int status, SiltException failure) {
        if (status == HttpStatus.SERVICE_UNAVAILABLE_503) {
            exchange.setHeader(HttpHeader.RETRY_AFTER, "1");
        } else if (status == HttpStatus.UNAUTHORIZED_401) {
            // Basic is accepted but not offered: a browser would keep it, and send it unasked.
            exchange.setHeader(HttpHeader.WWW_AUTHENTICATE, "Bearer realm=\"silt\"");
        }
        TextBuffer body = new TextBuffer().append('{');
        JsonText.error(failure, body);
        body.append("}\n");
        exchange.send(status, JSON, body.data(), body.length());
    }

    private static int statusOf(ErrorCode code) {
        return switch (code.category()) {
            case REQUEST ->
                switch (code) {
                    case UNAUTHENTICATED -> HttpStatus.UNAUTHORIZED_401;
                    case FORBIDDEN -> HttpStatus.FORBIDDEN_403;
                    case NOT_FOUND -> HttpStatus.NOT_FOUND_404;
                    default -> HttpStatus.BAD_REQUEST_400;
                };
            case CONFLICT -> HttpStatus.CONFLICT_409;
            case TIMEOUT -> HttpStatus.GATEWAY_TIMEOUT_504;
            case UNAVAILABLE -> HttpStatus.SERVICE_UNAVAILABLE_503;
            case INTERNAL -> HttpStatus.INTERNAL_SERVER_ERROR_500;
        };
    }
}
