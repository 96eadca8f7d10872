package dev.silt.api.ndjson;

import dev.silt.api.input.ColumnNames;
import dev.silt.api.input.Destination;
import dev.silt.api.input.ImportOptions;
import dev.silt.api.input.Upload;
import dev.silt.api.spelling.ColumnProfile;
import dev.silt.api.spelling.FileProfile;
import dev.silt.api.spelling.Spelling;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.type.Layout;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Streams JSON records into a table. For a new table it reads the file twice, so that every value has a say. */
public final class NdjsonReader {
    private NdjsonReader() {}

    public static void read(Upload upload, ImportOptions options, Destination destination) throws IOException {
        TableSchema schema = destination.existing();
        MemberProfiles members = new MemberProfiles(destination);
        if (schema == null) {
            upload.keep();
            JsonRecords.walk(upload.stream(0), members);
            schema = createTable(members.profiles(), destination);
        } else {
            try {
                JsonRecords.walk(new ByteArrayInputStream(upload.head()), members);
            } catch (SiltException _) {
                // The sample is cut short, or has a mistake that the load will report.
            }
        }

        ColumnNames names = new ColumnNames(schema);
        Map<Integer, ColumnProfile> profilesById = new HashMap<>();
        members.profiles().forEach((name, profile) -> {
            Column column = names.find(name);
            if (column != null && column.type().layout() != Layout.BYTES) {
                profilesById.put(column.id(), profile);
            }
        });
        FileProfile file = FileProfile.ofSample(List.copyOf(profilesById.values()), options);
        RecordLoader loader = new RecordLoader(
                schema,
                column -> file.spelling(profilesById.getOrDefault(column.id(), new ColumnProfile())),
                destination);
        JsonRecords.walk(upload.stream(0), loader);
        loader.flush();
    }

    private static TableSchema createTable(Map<String, ColumnProfile> profiles, Destination destination) {
        if (profiles.values().stream().allMatch(ColumnProfile::isEmpty)) {
            throw Destination.noValues();
        }
        return destination.create(profiles.entrySet().stream()
                .map(member -> member.getValue().column(member.getKey(), Spelling.PLAIN, destination::note))
                .toList());
    }
}
