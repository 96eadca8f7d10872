package dev.silt.api.http;

import dev.silt.api.csv.CsvReader;
import dev.silt.api.format.JsonText;
import dev.silt.api.importer.ImportRequest;
import dev.silt.api.importer.ImportResult;
import dev.silt.api.importer.Importer;
import dev.silt.api.input.ImportFormat;
import dev.silt.api.input.ImportOptions;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.schema.Column;
import dev.silt.engine.text.TextBuffer;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/** {@code POST /v1/tables/{table}/import}: one file, in one transaction. */
final class ImportEndpoint {
    static final List<String> PARAMETERS =
            List.of("format", "delimiter", "header", "encoding", "decimal", "dates", "null", "key");

    private final RunningRequests running;
    private final Importer importer;
    private final Counter importedRows;

    ImportEndpoint(RunningRequests running, Importer importer, MeterRegistry meters) {
        this.running = running;
        this.importer = importer;
        importedRows = Counter.builder("silt.import.rows")
                .description("Rows that successful imports read")
                .register(meters);
    }

    void answer(Exchange exchange, Backend backend, String table) throws IOException {
        long started = System.nanoTime();
        UrlParameters parameters = new UrlParameters(exchange.request(), PARAMETERS);
        ImportOptions options = options(parameters);
        String key = parameters.text("key");
        List<String> primaryKey = key == null
                ? List.of()
                : Arrays.stream(key.split(",", -1)).map(String::strip).toList();
        Cancellation cancellation = new Cancellation();
        ImportResult result;
        try (RunningRequests.Slot slot =
                running.admit(exchange, () -> cancellation.cancel("the client has gone, or the server is stopping"))) {
            result = importer.run(
                    backend.database(),
                    new ImportRequest(
                            table, primaryKey, options, exchange.body(), cancellation, slot::watchConnection));
        }
        importedRows.increment((double) result.rows());

        TextBuffer body = describe(result);
        JsonText.elapsed(System.nanoTime() - started, body.append(",\"stats\":{"));
        body.append("}}\n");
        exchange.send(HttpStatus.OK_200, Responses.JSON, body.data(), body.length());
    }

    private static TextBuffer describe(ImportResult result) {
        TextBuffer body = new TextBuffer().append("{\"rows\":").appendLong(result.rows());
        CsvReader.Summary csv = result.reading().csv();
        if (csv != null) {
            body.append(",\"empty_rows\":").appendLong(csv.emptyRows());
            JsonText.string(String.valueOf(csv.delimiter()), body.append(",\"delimiter\":"));
            body.append(",\"header\":").append(String.valueOf(csv.header()));
        }
        JsonText.string(result.reading().format().publicName(), body.append(",\"format\":"));
        body.append(",\"created_columns\":[");
        for (int i = 0; i < result.createdColumns().size(); i++) {
            Column column = result.createdColumns().get(i);
            JsonText.column(column.name(), column.type(), body.append(i == 0 ? "" : ","));
        }
        body.append("],\"notes\":[");
        for (int i = 0; i < result.notes().size(); i++) {
            JsonText.string(result.notes().get(i), body.append(i == 0 ? "" : ","));
        }
        return body.append(']');
    }

    private static ImportOptions options(UrlParameters parameters) {
        String format = parameters.text("format");
        return new ImportOptions(
                format == null ? null : ImportFormat.named(format),
                delimiter(parameters),
                parameters.choice("header", "true", "false"),
                encoding(parameters),
                parameters.choice("decimal", "comma", "point"),
                parameters.choice("dates", "dmy", "mdy"),
                Objects.requireNonNullElse(parameters.text("null"), ""));
    }

    private static @Nullable Character delimiter(UrlParameters parameters) {
        String text = parameters.text("delimiter");
        if (text == null) {
            return null;
        }
        if (text.equalsIgnoreCase("tab") || text.equals("\\t")) {
            return '\t';
        }
        if (!text.matches("[\\p{ASCII}&&[^\"\r\n]]")) {
            throw parameters.invalid("delimiter", "tab, or one ASCII character other than a quote or a line break");
        }
        return text.charAt(0);
    }

    private static @Nullable Charset encoding(UrlParameters parameters) {
        String name = parameters.text("encoding");
        try {
            return name == null ? null : Charset.forName(name);
        } catch (IllegalArgumentException unknown) {
            throw parameters.invalid("encoding", "the name of one, such as utf-8 or windows-1252");
        }
    }
}
