package dev.silt.api.csv;

import dev.silt.api.input.ColumnNames;
import dev.silt.api.input.Destination;
import dev.silt.api.input.ImportOptions;
import dev.silt.api.input.Upload;
import dev.silt.api.spelling.ColumnProfile;
import dev.silt.api.spelling.FileProfile;
import dev.silt.api.spelling.Spelling;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Streams a CSV file into a table. For a new table it reads the file twice, so that every value has a say in the types. */
public final class CsvReader {
    /** A chunk and its vectors stay in a core's own cache. */
    private static final int CHUNK_BYTES = 256 << 10;

    private static final int CHUNKS_PER_THREAD = 8;

    /** How the file was read. Empty rows are skipped. */
    public record Summary(long emptyRows, char delimiter, boolean header) {}

    private final ChunkPipeline pipeline;

    /** One import holds at most {@code maxWindowBytes} of its file at once. */
    public CsvReader(Executor parsers, int threads, long maxWindowBytes) {
        this(new ChunkPipeline(
                parsers, CHUNK_BYTES, Math.min(maxWindowBytes, (long) CHUNK_BYTES * CHUNKS_PER_THREAD * threads)));
    }

    CsvReader(ChunkPipeline pipeline) {
        this.pipeline = pipeline;
    }

    public Summary read(Upload upload, ImportOptions options, Destination destination) throws IOException {
        TableSchema existing = destination.existing();
        Mapping mapping = existing == null
                ? createTable(upload, options, destination)
                : new DialectDetector(existing, options).detect(upload);
        Dialect dialect = mapping.dialect();
        if (mapping.titleRows() > 0) {
            destination.note("skipped what stands above the header, which ends on line " + dialect.preambleLines());
        }
        AtomicLong emptyRows = new AtomicLong();
        pipeline.run(
                upload.stream(dialect.preambleBytes()),
                dialect,
                () -> new ChunkParser(mapping.schema(), dialect, mapping.fields(), options.nullText()),
                (parser, _) -> {
                    destination.add(parser.batch());
                    emptyRows.addAndGet(parser.emptyRows());
                });
        return new Summary(emptyRows.get(), (char) dialect.delimiter(), dialect.header());
    }

    private Mapping createTable(Upload upload, ImportOptions options, Destination destination) throws IOException {
        HeaderDetector.Found found = new HeaderDetector(options).detect(upload);
        Dialect dialect = found.dialect();
        upload.keep();
        List<ColumnProfile> profiles = profile(upload, dialect, options, destination);

        // A field with neither a name nor a value is padding. Without a header, only the last one can be.
        int[] kept = IntStream.range(0, dialect.width())
                .filter(field -> !found.names().get(field).isEmpty()
                        || !profiles.get(field).isEmpty()
                        || (!dialect.header() && field < dialect.width() - 1))
                .toArray();
        List<String> names = ColumnNames.distinct(
                IntStream.of(kept).mapToObj(found.names()::get).toList());
        FileProfile file = FileProfile.ofWholeFile(profiles, options);
        List<Column> columns = new ArrayList<>();
        for (int slot = 0; slot < kept.length; slot++) {
            ColumnProfile profile = profiles.get(kept[slot]);
            columns.add(profile.column(names.get(slot), file.spelling(profile), destination::note));
        }
        TableSchema schema = destination.create(columns);

        // Between commas, "1,2" is as likely a list as a number. Read with a point, it makes the parser ask.
        boolean doubtsCommas = dialect.delimiter() == ',' && options.decimalComma() == null;
        List<FieldTarget> fields = new ArrayList<>();
        for (int slot = 0; slot < kept.length; slot++) {
            Spelling spelling = file.spelling(profiles.get(kept[slot]));
            if (doubtsCommas && spelling.decimalComma()) {
                spelling = new Spelling(false, false, spelling.dayFirst());
            }
            fields.add(new FieldTarget(kept[slot], schema.columns().get(slot), spelling));
        }
        return new Mapping(schema, dialect, fields, found.titleRows());
    }

    private List<ColumnProfile> profile(Upload upload, Dialect dialect, ImportOptions options, Destination destination)
            throws IOException {
        List<ColumnProfile> profiles =
                Stream.generate(ColumnProfile::new).limit(dialect.width()).toList();
        AtomicLong totalsLine = new AtomicLong();
        pipeline.run(
                upload.stream(dialect.preambleBytes()),
                dialect,
                () -> new ChunkProfiler(dialect, options.nullText()),
                (profiler, linesBefore) -> {
                    destination.checkCancelled();
                    if (profiler.lastLine() > 0) {
                        totalsLine.set(profiler.endsWithTotals() ? linesBefore + profiler.lastLine() : 0);
                    }
                    for (int field = 0; field < dialect.width(); field++) {
                        profiles.get(field).merge(profiler.profile(field), linesBefore);
                    }
                });
        if (profiles.stream().allMatch(ColumnProfile::isEmpty)) {
            throw Destination.noValues();
        }
        if (totalsLine.get() > 0 && dialect.width() > 1) {
            throw new SiltException(
                            ErrorCode.INVALID_VALUE,
                            "the last row seems to hold totals, which would count twice: remove it, or create the table first")
                    .at(Math.clamp(totalsLine.get(), 1, Integer.MAX_VALUE), 1);
        }
        return profiles;
    }
}
