package dev.silt.api.input;

import static dev.silt.api.input.RecordedTable.DETECT;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

class UploadTest {
    @Test
    void tellsTheFormatFromTheContent() throws IOException {
        for (String json : new String[] {"{\"a\":1}", "\n [\n {\n \"a\":1}]", "[]\n", "// note\n{\"a\":1}"}) {
            assertThat(formatOf(json)).as(json).isEqualTo(ImportFormat.NDJSON);
        }
        for (String csv : new String[] {"PAR1,PAR2\n1,2\n", "[id],[name]\n", "{0a1b},x\n", "\"{\"\"a\"\":1}\"\n"}) {
            assertThat(formatOf(csv)).as(csv).isEqualTo(ImportFormat.CSV);
        }
        assertThat(formatOf("PAR1\u0015\u0004")).isEqualTo(ImportFormat.PARQUET);
        assertThatThrownBy(() -> formatOf("PK\u0003\u0004")).hasMessageContaining("workbook");
        assertThatThrownBy(() -> formatOf(" \n")).hasMessageContaining("empty");
    }

    @Test
    void readsEveryMemberOfAGzipFile() throws IOException {
        byte[] member = gzip("a\n".getBytes(ISO_8859_1));
        try (Upload upload = RecordedTable.upload(repeat(member, 3), DETECT)) {
            assertThat(upload.stream(0)).hasContent("a\na\na\n");
        }
    }

    @Test
    void refusesAFileThatGrowsWithoutMeasure() throws IOException {
        byte[] member = gzip("x".repeat(4 << 20).getBytes(ISO_8859_1));
        try (Upload upload = RecordedTable.upload(repeat(member, 70), DETECT)) {
            assertThatThrownBy(() -> upload.stream(0).transferTo(OutputStream.nullOutputStream()))
                    .hasMessageContaining("times its compressed size");
        }
    }

    private static ImportFormat formatOf(String file) throws IOException {
        try (Upload upload = RecordedTable.upload(file.getBytes(ISO_8859_1), DETECT)) {
            return upload.format();
        }
    }

    private static byte[] gzip(byte[] content) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream gzip = new GZIPOutputStream(packed)) {
            gzip.write(content);
        }
        return packed.toByteArray();
    }

    private static byte[] repeat(byte[] bytes, int times) {
        return new String(bytes, ISO_8859_1).repeat(times).getBytes(ISO_8859_1);
    }
}
