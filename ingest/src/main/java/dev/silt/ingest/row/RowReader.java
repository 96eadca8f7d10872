package dev.silt.ingest.row;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.ValueVector;
import dev.silt.ingest.definition.DecodingOptions;
import dev.silt.ingest.definition.DecodingOptions.Format;
import dev.silt.ingest.definition.DecodingOptions.UnknownFields;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.json.MemberNames;
import dev.silt.ingest.shape.Field;
import dev.silt.ingest.shape.TypeRules;
import dev.silt.ingest.value.UnavailableValues;
import dev.silt.ingest.value.ValueReader;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Reads objects of one shape into the open row of a batch, and remembers what the last one held. */
final class RowReader {
    static final String DELETED_FLAG = "__deleted";

    /** Which columns to read. Outside a whole row, a null counts as no value. */
    enum Scope {
        ROW,
        KEY_AND_SEQUENCE,
        KEY
    }

    private sealed interface Member {}

    private enum Other implements Member {
        IGNORED,
        UNKNOWN,
        DELETED
    }

    private record Target(int slot, Column column, ValueReader reader, boolean inKey, boolean mayBeMarker)
            implements Member {}

    private final TableSchema schema;
    private final @Nullable Field shape;
    private final Scope scope;
    private final DecodingOptions options;
    private final UnavailableValues markers;
    private final MemberNames<Member> names = new MemberNames<>(this::resolve);
    private final BitSet unavailable = new BitSet();

    private int keyValues;
    private int keyEnd;
    private boolean deleted;
    private boolean unknownFields;
    private @Nullable Column nullButRequired;

    RowReader(TableSchema schema, @Nullable Field shape, Scope scope, DecodingOptions options) {
        this.schema = schema;
        this.shape = shape;
        this.scope = scope;
        this.options = options;
        markers = new UnavailableValues(options.unavailableValue());
    }

    static boolean readFlag(JsonReader json) {
        json.readText();
        String flag =
                json.textIs("false") ? "false" : Names.fold(json.textAsString().strip());
        return switch (flag) {
            case "true", "1" -> true;
            case "false", "0", "null" -> false;
            default -> throw new SiltException(ErrorCode.INVALID_VALUE, DELETED_FLAG + " must be true or false");
        };
    }

    static SiltException inColumn(Column column, SiltException cause) {
        return cause.in("column \"%s\"".formatted(column.name()));
    }

    void read(JsonReader json, ChangeBatch batch) {
        keyValues = 0;
        deleted = false;
        unknownFields = false;
        nullButRequired = null;
        unavailable.clear();
        MemberNames.Successors<Member> place = names.start();
        for (boolean more = json.beginObject(); more; more = json.nextMember()) {
            MemberNames.Name<Member> name = names.read(json, place);
            place = name;
            if (name.meaning() instanceof Target target) {
                readValue(json, target, batch.vector(target.slot), batch.size());
            } else if (name.meaning() == Other.DELETED) {
                deleted = readFlag(json);
            } else {
                unknownFields |= name.meaning() == Other.UNKNOWN && json.peek() != 'n';
                json.skipValue();
            }
        }
    }

    boolean hasWholeKey() {
        return keyValues == schema.primaryKey().size();
    }

    /** Where the last value of the key ended. */
    int keyEnd() {
        return keyEnd;
    }

    boolean isFlaggedDeleted() {
        return deleted;
    }

    boolean hasUnknownFields() {
        return unknownFields;
    }

    /** A NOT NULL column that was null. That is no fault in a row that turns out to be a delete. */
    @Nullable
    Column nullButRequired() {
        return nullButRequired;
    }

    /** The slots that held a marker in place of their value. */
    BitSet unavailable() {
        return unavailable;
    }

    private void readValue(JsonReader json, Target target, ValueVector vector, int row) {
        try {
            if (vector.size() != row) {
                throw new SiltException(
                        ErrorCode.INVALID_VALUE, "the row gives it twice; names match without regard to case");
            }
            if (json.tryNull()) {
                if (scope == Scope.ROW) {
                    vector.appendNull();
                    nullButRequired = target.column.nullable() ? nullButRequired : target.column;
                }
            } else if (target.mayBeMarker && markers.trySkip(json)) {
                unavailable.set(target.slot);
            } else {
                target.reader.read(json, vector);
                if (target.inKey) {
                    keyValues++;
                    keyEnd = json.position();
                }
            }
        } catch (SiltException e) {
            throw inColumn(target.column, e);
        }
    }

    private Member resolve(String name) {
        if (options.format() == Format.JSON && Names.match(name, DELETED_FLAG)) {
            return Other.DELETED;
        }
        Column column = schema.findColumn(name);
        if (column == null) {
            boolean wanted = scope == Scope.ROW && options.unknownFields() == UnknownFields.ADD;
            return wanted && SchemaEvolution.isMirrored(name, options) ? Other.UNKNOWN : Other.IGNORED;
        }
        boolean inKey = schema.primaryKey().contains(column.id());
        boolean isSequence = options.sequenceColumn() != null && Names.match(name, options.sequenceColumn());
        if (scope != Scope.ROW && !inKey && !(isSequence && scope == Scope.KEY_AND_SEQUENCE)) {
            return Other.IGNORED;
        }
        Field field = shape == null ? null : shape.child(name);
        if (field != null && !TypeRules.accepts(column.type(), field)) {
            throw new SiltException(
                    ErrorCode.TYPE_MISMATCH,
                    "column \"%s\" of table \"%s\" is %s, but the source now sends %s: change it with ALTER TABLE … ALTER COLUMN … TYPE %s, then ALTER SOURCE … RETRY DEAD LETTERS"
                            .formatted(column.name(), schema.name(), column.type(), field.type(), field.type()));
        }
        return new Target(
                Column.slotOf(schema.columns(), column.id()),
                column,
                field == null
                        ? ValueReader.undeclared(column.type(), options)
                        : new ValueReader(field, column.type(), options),
                inKey,
                column.type().layout() == Layout.BYTES && !options.format().isMysqlLog());
    }
}
