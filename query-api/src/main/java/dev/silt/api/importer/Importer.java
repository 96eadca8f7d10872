package dev.silt.api.importer;

import dev.silt.api.csv.CsvReader;
import dev.silt.api.input.Upload;
import dev.silt.api.ndjson.NdjsonReader;
import dev.silt.api.parquet.ParquetReader;
import dev.silt.engine.database.Database;
import dev.silt.engine.database.Transaction;
import java.io.IOException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Imports files, each in one transaction. */
public final class Importer implements AutoCloseable {
    /** Each import holds at least its part of the memory, so further ones wait. */
    private static final int MAX_RUNNING = 4;
    /** A chunk of text grows in vectors, and the row group being written needs room as well. */
    private static final int BYTES_PER_BYTE_OF_TEXT = 8;

    private final ImportSettings settings;
    private final ImportMemory memory;
    private final long leastShareBytes;
    private final ExecutorService parsers;
    private final CsvReader csv;

    public Importer(ImportSettings settings) {
        this.settings = settings;
        memory = new ImportMemory(settings.memoryBytes());
        leastShareBytes = ((settings.memoryBytes() >> 20) / MAX_RUNNING) << 20;
        parsers = Executors.newFixedThreadPool(
                settings.threads(),
                Thread.ofPlatform().name("silt-import-", 0).daemon().factory());
        csv = new CsvReader(parsers, settings.threads(), leastShareBytes / BYTES_PER_BYTE_OF_TEXT);
    }

    /** An {@link IOException} means that the body is damaged or cut short. After any failure, nothing has changed. */
    public ImportResult run(Database database, ImportRequest request) throws IOException {
        try (ImportMemory.Share share = memory.share(request.cancellation())) {
            share.growTo(leastShareBytes);
            try (Transaction transaction = database.begin()) {
                TableDestination destination = new TableDestination(transaction, request, share);
                return destination.commit(read(request, destination));
            }
        }
    }

    @Override
    public void close() {
        parsers.close();
    }

    private ImportResult.Reading read(ImportRequest request, TableDestination destination) throws IOException {
        try (Upload upload =
                Upload.open(request.body(), request.options(), settings.folder(), request.whenReceived())) {
            CsvReader.Summary summary = null;
            switch (upload.format()) {
                case CSV -> summary = csv.read(upload, request.options(), destination);
                case NDJSON -> NdjsonReader.read(upload, request.options(), destination);
                case PARQUET -> ParquetReader.read(upload, settings.threads(), destination);
            }
            return new ImportResult.Reading(upload.format(), summary);
        }
    }
}
