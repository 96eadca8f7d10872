package dev.silt.api.postgres;

import static java.util.Objects.requireNonNull;

import dev.silt.api.serving.Failures;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.sql.Parsed;
import dev.silt.sql.Session;
import dev.silt.sql.spi.TransactionState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Answers the messages of a client that has logged in: simple queries, and the steps of extended ones. */
final class Conversation implements AutoCloseable {
    private static final int MAX_STATEMENTS = 4096;
    private static final int MAX_PORTALS = 32;

    private final Wire wire;
    private final Inbox inbox;
    private final Replies replies;
    private final Statements statements;
    private final Session session;
    private final Registry<Prepared> prepared = new Registry<>(
            "prepared statement", MAX_STATEMENTS, SqlState.UNKNOWN_STATEMENT, SqlState.DUPLICATE_STATEMENT, _ -> {});
    private final Registry<Portal> portals =
            new Registry<>("portal", MAX_PORTALS, SqlState.UNKNOWN_PORTAL, SqlState.DUPLICATE_PORTAL, Portal::close);
    private final Map<String, String> reported = new HashMap<>();

    /** The text that the present message concerns, in which an error is placed. */
    private String script = "";

    /** After an error in an extended query, all messages up to Sync are dropped. */
    private boolean skipping;

    Conversation(Wire wire, Replies replies, Statements statements) {
        this.wire = wire;
        this.replies = replies;
        this.statements = statements;
        session = statements.session;
        inbox = new Inbox(wire, session);
    }

    /** Returns when the client says goodbye. */
    void run() {
        ready();
        for (Message message = inbox.take(); message.type() != 'X'; message = inbox.take()) {
            char type = message.type();
            if (skipping && type != 'S') {
                continue;
            }
            boolean endsRequest = type == 'Q' || type == 'S' || type == 'F';
            long started = System.nanoTime();
            skipping = false;
            script = "";
            try {
                answer(message);
            } catch (RuntimeException | VirtualMachineError thrown) {
                fail(thrown, System.nanoTime() - started);
                skipping = !endsRequest;
            }
            if (endsRequest) {
                ready();
            }
        }
    }

    @Override
    public void close() {
        portals.clear();
    }

    private void answer(Message message) {
        switch (message.type()) {
            case 'Q' -> query(message);
            case 'P' -> parse(message);
            case 'B' -> bind(message);
            case 'D' -> describe(message);
            case 'E' -> execute(message);
            case 'C' -> close(message);
            case 'H' -> replies.flush();
            case 'S' -> endImplicitTransaction();
            case 'F' -> throw new SiltException(ErrorCode.UNSUPPORTED, "not supported: function calls outside SQL");
            // What a client sends for a COPY before it learns that we refused it.
            case 'd', 'c', 'f' -> {}
            default ->
                throw ProtocolException.fatal(
                        SqlState.PROTOCOL_VIOLATION, "there is no message of type %d".formatted((int) message.type()));
        }
    }

    private void query(Message message) {
        script = message.string();
        message.end();
        prepared.remove("");
        portals.remove("");
        List<Parsed> all = statements.parse(script);
        String tag = "";
        for (int index = 0; index < all.size(); index++) {
            boolean last = index == all.size() - 1;
            Portal portal = new Portal(
                    new Prepared(script, all.get(index), List.of()), List.of(), Formats.TEXT, statements, replies);
            if (all.get(index).returnsRows()) {
                portal.describe(true);
            }
            tag = requireNonNull(run(portal, 0, last));
            if (!last) {
                complete(tag);
            }
        }
        // The last tag tells the client that all is committed.
        endImplicitTransaction();
        complete(tag);
    }

    private void parse(Message message) {
        String name = message.string();
        script = message.string();
        List<@Nullable ParameterType> declared = new ArrayList<>();
        for (int left = message.count(); left > 0; left--) {
            declared.add(ParameterType.declared(message.int32()));
        }
        message.end();
        if (name.isEmpty()) {
            prepared.remove(name);
        }
        // An unnamed statement that runs at once shows its mistakes then.
        boolean check = !name.isEmpty() || inbox.peek().type() != 'B';
        prepared.add(name, Prepared.of(script, declared, check, statements), message.size());
        replies.begin('1').end();
    }

    private void bind(Message message) {
        String name = message.string();
        Prepared statement = prepared.get(message.string());
        Formats formats = Formats.read(message);
        int count = message.count();
        if (count != statement.parameters.size()) {
            throw ProtocolException.violation(
                    "Bind has %d parameters, but the statement takes %d".formatted(count, statement.parameters.size()));
        }
        formats.requireCount(count, "parameters");
        List<Expression.Literal> values = new ArrayList<>(count);
        for (ParameterType type : statement.parameters) {
            try {
                values.add(type.read(message.value(), formats.isBinary(values.size()), session.timeZone()));
            } catch (SiltException failure) {
                throw failure.in("parameter $" + (values.size() + 1));
            }
        }
        Portal portal = new Portal(statement, values, Formats.read(message), statements, replies);
        message.end();
        portals.add(name, portal, message.size());
        replies.begin('2').end();
    }

    private void describe(Message message) {
        boolean statement = namesStatement(message);
        String name = message.string();
        message.end();
        if (statement) {
            script = prepared.get(name).script;
            prepared.get(name).describe(statements, replies);
        } else {
            Portal portal = portals.get(name);
            script = portal.prepared.script;
            Message next = inbox.peek();
            portal.describe(next.type() == 'E' && next.string().equals(name));
        }
    }

    private void execute(Message message) {
        Portal portal = portals.get(message.string());
        int limit = message.int32();
        message.end();
        script = portal.prepared.script;
        boolean alone = session.transactionState() == TransactionState.IDLE
                && inbox.peek().type() == 'S';
        String tag = run(portal, limit, alone);
        if (tag == null) {
            replies.begin('s').end();
        } else {
            complete(tag);
        }
    }

    private void close(Message message) {
        Registry<?> registry = namesStatement(message) ? prepared : portals;
        registry.remove(message.string());
        message.end();
        replies.begin('3').end();
    }

    /** A statement that stands alone needs no implicit transaction, and so can run again after a conflict. */
    private @Nullable String run(Portal portal, int limit, boolean last) {
        Parsed statement = portal.prepared.statement;
        if (statement.equals(Parsed.EMPTY)) {
            return "";
        } else if (statement.closesPortals()) {
            portals.clear();
        }
        if (!last) {
            session.beginImplicit();
        }
        String tag = portal.execute(limit);
        String released = statement.releasedStatement();
        if (released != null && released.isEmpty()) {
            prepared.clear();
        } else if (released != null) {
            prepared.get(released);
            prepared.remove(released);
        }
        return tag;
    }

    private void complete(String tag) {
        (tag.isEmpty() ? replies.begin('I') : replies.begin('C').string(tag)).end();
    }

    private void endImplicitTransaction() {
        if (session.transactionState() != TransactionState.OPEN) {
            portals.clear();
            session.commitImplicit();
        }
    }

    private void ready() {
        statements.endRequest();
        session.settings().reported().forEach((name, value) -> {
            if (!value.equals(reported.put(name, value))) {
                replies.begin('S').string(name).string(value).end();
            }
        });
        char status = switch (session.transactionState()) {
            case IDLE, IMPLICIT -> 'I';
            case OPEN -> 'T';
            case FAILED -> 'E';
        };
        replies.begin('Z').character(status).end();
        replies.flush();
    }

    private void fail(Throwable thrown, long nanos) {
        SiltException failure = thrown instanceof ProtocolException refused
                ? new SiltException(ErrorCode.INVALID_REQUEST, refused.getMessage())
                : Failures.explain(thrown);
        statements.failed(failure.code(), nanos);
        if (thrown instanceof ProtocolException refused && refused.isFatal()) {
            throw refused;
        } else if (failure.code() == ErrorCode.UNAUTHENTICATED) {
            throw failure;
        }
        wire.requireOpen();
        String sqlState =
                thrown instanceof ProtocolException refused ? refused.sqlState() : SqlState.of(failure.code(), session);
        // Portals read the transaction, so they end first.
        portals.clear();
        session.fail();
        replies.error(false, sqlState, failure.getMessage(), offset(failure.position()));
    }

    private int offset(SiltException.@Nullable Position position) {
        if (position == null) {
            return 0;
        }
        int lineStart = 0;
        for (int line = 1; line < position.line(); line++) {
            lineStart = script.indexOf('\n', lineStart) + 1;
        }
        return script.codePointCount(0, Math.min(script.length(), lineStart + position.column() - 1)) + 1;
    }

    private static boolean namesStatement(Message message) {
        char kind = message.character();
        if (kind != 'S' && kind != 'P') {
            throw ProtocolException.violation("Describe and Close take a statement or a portal");
        }
        return kind == 'S';
    }
}
