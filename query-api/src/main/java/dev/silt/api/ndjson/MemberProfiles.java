package dev.silt.api.ndjson;

import com.fasterxml.jackson.core.JsonToken;
import dev.silt.api.input.Destination;
import dev.silt.api.spelling.ColumnProfile;
import dev.silt.api.spelling.ValueKind;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.text.TextBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** Learns which members a file's records have, and what their values look like. */
final class MemberProfiles implements JsonRecords.Visitor {
    private final Destination destination;
    private final Map<String, ColumnProfile> byFirstSpelling = new LinkedHashMap<>();
    private final Map<String, ColumnProfile> byFoldedName = new HashMap<>();

    MemberProfiles(Destination destination) {
        this.destination = destination;
    }

    /** In the order in which the names first appear. */
    Map<String, ColumnProfile> profiles() {
        return byFirstSpelling;
    }

    @Override
    public void member(String name, JsonToken token, TextBuffer value, long line) {
        ColumnProfile profile = byFirstSpelling.get(name);
        if (profile == null) {
            profile = byFoldedName.computeIfAbsent(Names.fold(name), _ -> newProfile(name));
        }
        switch (token) {
            case VALUE_NULL -> {}
            case VALUE_STRING -> profile.addString(value.data(), 0, value.length(), line);
            case START_OBJECT, START_ARRAY -> profile.add(ValueKind.NESTED, value.data(), 0, value.length(), line);
            default -> profile.addField(value.data(), 0, value.length(), line);
        }
    }

    @Override
    public void betweenRecords() {
        destination.checkCancelled();
    }

    private ColumnProfile newProfile(String name) {
        if (name.isEmpty()) {
            throw new SiltException(ErrorCode.INVALID_VALUE, "a member has an empty name: give it one");
        } else if (byFirstSpelling.size() == TableSchema.MAX_COLUMNS) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the records have more names than the %d columns of a table: nest them in one member"
                            .formatted(TableSchema.MAX_COLUMNS));
        }
        ColumnProfile profile = new ColumnProfile();
        byFirstSpelling.put(name, profile);
        return profile;
    }
}
