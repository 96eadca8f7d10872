package dev.silt.api.http;

import dev.silt.api.csv.CsvOptions;
import dev.silt.api.csv.CsvReader;
import dev.silt.api.format.JsonText;
import dev.silt.engine.database.BulkLoad;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.text.TextBuffer;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Objects;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/** {@code POST /v1/tables/{table}/import}: one file, in one transaction. */
final class ImportEndpoint {
    static final List<String> PARAMETERS = List.of("format", "delimiter", "header", "encoding", "decimal", "null");

    private final RunningRequests running;
    private final CsvReader reader;
    private final Counter importedRows;

    ImportEndpoint(RunningRequests running, CsvReader reader, MeterRegistry meters) {
        this.running = running;
        this.reader = reader;
        importedRows = Counter.builder("silt.import.rows")
                .description("Rows that successful imports read")
                .register(meters);
    }

    void answer(Exchange exchange, Backend backend, String table) throws IOException {
        long started = System.nanoTime();
        CsvOptions options = options(new Parameters(exchange.request(), PARAMETERS));
        if (Names.fold(table).startsWith("system.")) {
            throw new SiltException(ErrorCode.INVALID_REQUEST, "nothing can be imported into a system table");
        }
        Cancellation cancellation = new Cancellation();
        CsvReader.Summary summary;
        try (RunningRequests.Slot _ = running.admit(exchange, () -> cancellation.cancel("the server is stopping"));
                Transaction transaction = backend.database().begin()) {
            TableSchema schema = transaction.table(table).schema();
            BulkLoad load = transaction.load(table);
            summary = reader.read(exchange.body(), schema, options, batch -> {
                cancellation.check();
                load.add(batch);
            });
            load.finish();
            transaction.commit();
        }
        importedRows.increment((double) summary.rows());

        TextBuffer body = new TextBuffer().append("{\"rows\":").appendLong(summary.rows());
        body.append(",\"empty_rows\":").appendLong(summary.emptyRows());
        JsonText.string(String.valueOf(summary.delimiter()), body.append(",\"delimiter\":"));
        body.append(",\"header\":").append(String.valueOf(summary.header()));
        JsonText.elapsed(System.nanoTime() - started, body.append(",\"stats\":{"));
        body.append("}}\n");
        exchange.send(HttpStatus.OK_200, Responses.JSON, body.data(), body.length());
    }

    private static CsvOptions options(Parameters parameters) {
        String format = parameters.text("format");
        if (format != null && !format.equalsIgnoreCase("csv")) {
            throw new SiltException(
                    ErrorCode.UNSUPPORTED, "the format \"%s\" cannot be imported: use csv".formatted(format));
        }
        return new CsvOptions(
                delimiter(parameters),
                parameters.choice("header", "true", "false"),
                encoding(parameters),
                parameters.choice("decimal", "comma", "point"),
                Objects.requireNonNullElse(parameters.text("null"), ""));
    }

    private static @Nullable Character delimiter(Parameters parameters) {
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

    private static @Nullable Charset encoding(Parameters parameters) {
        String name = parameters.text("encoding");
        try {
            return name == null ? null : Charset.forName(name);
        } catch (IllegalArgumentException unknown) {
            throw parameters.invalid("encoding", "the name of one, such as utf-8 or windows-1252");
        }
    }
}
