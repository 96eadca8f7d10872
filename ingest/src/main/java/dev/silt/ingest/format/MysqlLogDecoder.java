package dev.silt.ingest.format;

import dev.silt.engine.schema.Names;
import dev.silt.ingest.format.ChangeCounts.Kind;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.json.MemberNames;
import dev.silt.ingest.row.TableWriter;
import dev.silt.ingest.shape.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What Maxwell and Canal share: an event names its table, and has rows in "data" and earlier values in "old". */
@SuppressWarnings("EnumOrdinal") // An EnumMap would box each position of every record.
abstract sealed class MysqlLogDecoder extends RecordDecoder permits MaxwellDecoder, CanalDecoder {
    enum Member {
        TABLE,
        TYPE,
        DATA,
        OLD,
        KEY_NAMES,
        MYSQL_TYPES,
        IS_DDL,
        OTHER
    }

    private final MemberNames<Member> names = new MemberNames<>(MysqlLogDecoder::member);
    private final int[] positions = new int[Member.values().length];
    private JsonReader event = new JsonReader();

    MysqlLogDecoder(Setup setup) {
        super(setup);
    }

    @Override
    final void decode(ChangeCounts counts) {
        JsonReader json = parts.openValue();
        if (json == null) {
            tombstone(counts);
            return;
        }
        event = json;
        Arrays.fill(positions, -1);
        MemberNames.Successors<Member> place = names.start();
        for (boolean more = json.beginObject(); more; more = json.nextMember()) {
            MemberNames.Name<Member> name = names.read(json, place);
            place = name;
            positions[name.meaning().ordinal()] = json.peek() == 'n' ? -1 : json.position();
            json.skipValue();
        }
        parts.closeValue();
        String type = text(Member.TYPE);
        if (type == null) {
            throw malformed("the record has no \"type\", so it is no event of "
                    + source.decoding().format().publicName());
        }
        String table = tableFor(text(Member.TABLE));
        if (table != null) {
            decode(table, Names.fold(type), json, counts);
        }
    }

    abstract void decode(String table, String type, JsonReader json, ChangeCounts counts);

    abstract void tombstone(ChangeCounts counts);

    @Override
    List<String> keyNames() {
        List<String> columns = new ArrayList<>();
        int resume = event.position();
        if (position(Member.KEY_NAMES) >= 0) {
            event.seek(position(Member.KEY_NAMES));
            for (boolean more = event.beginArray(); more; more = event.nextElement()) {
                event.readString();
                columns.add(event.textAsString());
            }
        }
        event.seek(resume);
        return columns;
    }

    /** The table here for a table at the source, or null if the source leaves that out. */
    final @Nullable String tableFor(@Nullable String named) {
        String wanted = source.decoding().sourceTable();
        if (wanted != null && (named == null || !Names.match(wanted, named))) {
            return null;
        }
        return source.table() != null || named == null ? topicTable() : named;
    }

    /** Where a member's value stands, or -1 if it is missing or null. */
    final int position(Member member) {
        return positions[member.ordinal()];
    }

    final int requireData() {
        if (position(Member.DATA) < 0) {
            throw malformed("the event has no \"data\"");
        }
        return position(Member.DATA);
    }

    final @Nullable String text(Member member) {
        if (position(member) < 0) {
            return null;
        }
        event.seek(position(member));
        event.readText();
        return event.textAsString();
    }

    /** Applies the row at {@code row}, whose earlier values stand at {@code old} unless that is negative. */
    final void change(Kind kind, String table, @Nullable Field shape, int row, int old) {
        event.seek(row);
        TableWriter writer = tables.open(table, shape, event);
        if (kind == Kind.DELETE) {
            changes.readDeleted(writer, shape, event);
            changes.delete(writer);
            return;
        }
        changes.read(writer, shape, event);
        if (kind != Kind.UPDATE) {
            changes.upsert(writer, shape);
            return;
        }
        if (old >= 0) {
            // Maxwell can leave nulls out, so a column that has only an earlier value is now null.
            event.seek(old);
            changes.nullOmitted(writer, event);
        }
        changes.update(writer, shape, event, row, old);
    }

    private static Member member(String name) {
        return switch (name) {
            case "table" -> Member.TABLE;
            case "type" -> Member.TYPE;
            case "data" -> Member.DATA;
            case "old" -> Member.OLD;
            case "pkNames", "primary_key_columns" -> Member.KEY_NAMES;
            case "mysqlType" -> Member.MYSQL_TYPES;
            case "isDdl" -> Member.IS_DDL;
            default -> Member.OTHER;
        };
    }
}
