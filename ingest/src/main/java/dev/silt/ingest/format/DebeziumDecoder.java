package dev.silt.ingest.format;

import dev.silt.ingest.format.ChangeCounts.Kind;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.json.MemberNames;
import dev.silt.ingest.row.TableWriter;
import dev.silt.ingest.shape.Field;
import org.jspecify.annotations.Nullable;

/** Debezium's envelope. The new row is read where it stands, before the operation is known, so it is read once. */
final class DebeziumDecoder extends RecordDecoder {
    private enum Member {
        BEFORE,
        AFTER,
        OPERATION,
        CLOCK,
        /** Shows a schema change or a transaction's boundary. */
        NOTICE,
        OTHER
    }

    private final MemberNames<Member> names = new MemberNames<>(DebeziumDecoder::member);
    private @Nullable Field envelopeShape;
    private @Nullable Field rowShape;

    DebeziumDecoder(Setup setup) {
        super(setup);
    }

    @Override
    void decode(ChangeCounts counts) {
        JsonReader json = parts.openValue();
        if (json == null) {
            tombstone();
            return;
        }
        Field shape = rowShape();
        TableWriter writer = null;
        int before = -1;
        int after = -1;
        int operation = 0;
        boolean notice = false;
        boolean onlyClock = true;
        MemberNames.Successors<Member> place = names.start();
        for (boolean more = json.beginObject(); more; more = json.nextMember()) {
            MemberNames.Name<Member> name = names.read(json, place);
            place = name;
            Member member = name.meaning();
            onlyClock &= member == Member.CLOCK;
            notice |= member == Member.NOTICE;
            if (member == Member.AFTER && json.peek() != 'n') {
                if (writer != null) {
                    throw malformed("the event has \"after\" twice");
                }
                after = json.position();
                writer = tables.open(topicTable(), shape, json);
                changes.read(writer, shape, json);
            } else if (member == Member.OPERATION) {
                json.readText();
                operation = json.textLength() == 1 ? json.text()[json.textStart()] : '?';
            } else {
                before = member == Member.BEFORE && json.peek() != 'n' ? json.position() : before;
                json.skipUnread();
            }
        }
        parts.closeValue();
        if (operation == 'c' || operation == 'r' || operation == 'u') {
            if (writer == null) {
                throw malformed("the event's \"op\" is '%c', but it has no \"after\"".formatted(operation));
            }
            counts.add(write(writer, shape, json, operation, before, after), 1);
            return;
        }
        if (writer != null) {
            changes.cancel(writer);
        }
        if (operation == 'd') {
            delete(shape, json, before);
            counts.add(Kind.DELETE, 1);
        } else if (operation == 't') {
            tables.truncate(topicTable());
            counts.add(Kind.TRUNCATE, 1);
        } else if (operation != 0 && operation != 'm') {
            throw malformed("the event's \"op\" is none of c, r, u, d, t and m");
        } else if (operation == 0 && (writer != null || !(notice || (onlyClock && place != names.start())))) {
            throw malformed(
                    "the record has no \"op\", so it is no Debezium event; flattened events need format = 'json'");
        }
    }

    private Kind write(
            TableWriter writer, @Nullable Field shape, JsonReader json, int operation, int before, int after) {
        if (!changes.hasWholeKey(writer, shape)) {
            completeKey(writer);
        }
        if (operation == 'u') {
            changes.update(writer, shape, json, after, before);
            return Kind.UPDATE;
        }
        String move = RecordParts.endsMove(parts.record()) ? parts.move() : null;
        if (move != null) {
            changes.insertMoved(writer, shape, json, after, move);
        } else {
            changes.upsert(writer, shape);
        }
        return operation == 'c' ? Kind.INSERT : Kind.SNAPSHOT;
    }

    private void delete(@Nullable Field shape, JsonReader json, int before) {
        TableWriter writer = tables.open(topicTable(), shape, null);
        writer.requireKey("a delete");
        if (before >= 0) {
            json.seek(before);
        }
        if (before < 0 || !changes.readDeleted(writer, shape, json)) {
            completeKey(writer);
        }
        String move = RecordParts.beginsMove(parts.record()) ? parts.move() : null;
        if (move != null) {
            changes.deleteMoving(writer, move);
        } else {
            changes.delete(writer);
        }
    }

    private void tombstone() {
        TableWriter writer = tables.find(topicTable());
        if (writer != null && !writer.schema().isKeyless() && parts.record().key() != null) {
            deleteByRecordKey(writer);
        }
    }

    @SuppressWarnings("ReferenceEquality") // Shapes are cached, and comparing their contents would cost far more.
    private @Nullable Field rowShape() {
        Field envelope = parts.valueShape();
        if (envelope != envelopeShape) {
            envelopeShape = envelope;
            rowShape = envelope == null ? null : envelope.child("after");
        }
        return rowShape;
    }

    private static Member member(String name) {
        return switch (name) {
            case "before" -> Member.BEFORE;
            case "after" -> Member.AFTER;
            case "op" -> Member.OPERATION;
            case "ts_ms", "ts_us", "ts_ns" -> Member.CLOCK;
            case "ddl", "tableChanges", "data_collections" -> Member.NOTICE;
            default -> Member.OTHER;
        };
    }
}
