package dev.silt.ingest.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.json.JsonTrees;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Recognises the markers that Debezium sends for a large PostgreSQL value that an update left as it was. */
public final class UnavailableValues {
    private final byte[][] spellings;

    /** By second byte, which rules out nearly every real value at once. */
    private final boolean[] mayFollowOpening = new boolean[256];

    public UnavailableValues(String marker) {
        byte[] bytes = marker.getBytes(UTF_8);
        String base64 = Base64.getEncoder().encodeToString(bytes);
        String hexadecimal = HexFormat.of().formatHex(bytes);
        Map<String, String> hstore = Map.of(marker, marker);
        spellings = Stream.of(
                        marker,
                        base64,
                        Base64.getUrlEncoder().encodeToString(bytes),
                        hexadecimal,
                        List.of(marker),
                        List.of(base64),
                        List.of(hexadecimal),
                        IntStream.range(0, bytes.length)
                                .mapToObj(i -> (int) bytes[i])
                                .toList(),
                        List.of(UUID.nameUUIDFromBytes(bytes).toString()),
                        hstore,
                        JsonTrees.write(hstore))
                .map(JsonTrees::write)
                .distinct()
                .map(spelling -> spelling.getBytes(UTF_8))
                .toArray(byte[][]::new);
        for (byte[] spelling : spellings) {
            mayFollowOpening[spelling[1] & 0xFF] = true;
        }
        mayFollowOpening[' '] = true;
    }

    /** Passes over the next value if it is a marker. The reader must stand at the value's first byte. */
    public boolean trySkip(JsonReader json) {
        int second = json.position() + 1;
        return second < json.end() && mayFollowOpening[json.data()[second] & 0xFF] && trySpellings(json);
    }

    private boolean trySpellings(JsonReader json) {
        int start = json.position();
        for (byte[] spelling : spellings) {
            if (json.data()[start + 1] == spelling[1] && json.tryBytes(spelling)) {
                return true;
            }
        }
        if (json.peek() == '"') {
            return false;
        }
        // An array or a map that was printed with spaces.
        json.readRaw();
        if (json.textLength() <= 1024) {
            byte[] compact = JsonTrees.parse(json.copyText()).toString().getBytes(UTF_8);
            for (byte[] spelling : spellings) {
                if (Arrays.equals(compact, spelling)) {
                    return true;
                }
            }
        }
        json.seek(start);
        return false;
    }
}
