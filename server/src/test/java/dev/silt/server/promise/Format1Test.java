package dev.silt.server.promise;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.backup.Restore;
import dev.silt.engine.codec.Codec;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.io.LocalFileSystem;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.schema.Column;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.table.Table;
import dev.silt.engine.vector.Values;
import dev.silt.ingest.definition.SourceStore;
import dev.silt.server.kafka.LoopbackPorts;
import dev.silt.server.node.Http;
import dev.silt.server.node.Node;
import dev.silt.server.node.NodeSettings;
import dev.silt.server.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A data folder of format 1 opens whole. If this fails, mend the code or add a migration: the folder stays as it is. */
class Format1Test {
    private static final String FOLDER = "server/src/test/data/format-1";

    @TempDir
    Path folder;

    private Node node;
    private Http http;

    @BeforeEach
    void openACopy() throws IOException {
        for (String file : Project.files(FOLDER, "")) {
            Path copy = folder.resolve(Path.of(FOLDER).relativize(Path.of(file)));
            Files.createDirectories(copy.getParent());
            Files.copy(Project.ROOT.resolve(file), copy);
        }
        start();
    }

    @AfterEach
    void stop() {
        node.close();
    }

    @Test
    void everyRowIsThereBeforeAndAfterItIsWrittenAgain() throws Exception {
        assertContents();

        http.rows("CHECKPOINT");
        node.close();
        start();

        assertContents();
    }

    @Test
    void aBackupOfItRestores(@TempDir Path empty) throws Exception {
        node.close();
        folder = empty;
        Restore.run(new LocalFileSystem(false), Project.ROOT.resolve(FOLDER + "-backup.zip"), folder);
        start();

        assertContents();
    }

    @Test
    void keysAndDefaultsStillHold() throws Exception {
        Http.assertRefused(
                http.post("/v1/sql", "INSERT INTO \"Visits/2024\" VALUES (2, 'weir')"), 400, "duplicate_key");
        assertThat(http.rows("INSERT INTO kinds (id) VALUES (2); SELECT added FROM kinds WHERE id = 2"))
                .isEqualTo("[[7]]");
        assertThat(http.rows("INSERT INTO notes VALUES ('new'); SELECT count(*) FROM notes"))
                .isEqualTo("[[5]]");
    }

    @Test
    void theFolderHasEveryCodecAndEveryKindOfFile() {
        try (Snapshot snapshot = node.database().snapshot()) {
            assertThat(snapshot.tables().stream().flatMap(Format1Test::codecs).distinct())
                    .containsExactlyInAnyOrder(
                            Codec.CONSTANT,
                            Codec.RLE,
                            Codec.FOR,
                            Codec.PFOR,
                            Codec.PFOR_DELTA,
                            Codec.DICTIONARY,
                            Codec.PLAIN,
                            Codec.SYMBOLS,
                            Codec.LZ4);
            RowGroup rewrittenInPart = snapshot.table("numbers").rows().groups().getFirst();
            assertThat(rewrittenInPart.files()).hasSize(2);
            assertThat(rewrittenInPart.blockCount()).isEqualTo(2);
        }
        assertThat(Project.files(FOLDER, ".delta")).isNotEmpty();
        assertThat(node.database().maintenance().logBytes()).isGreaterThan(1000);
    }

    private void start() {
        node = Node.start(
                NodeSettings.local(folder, "127.0.0.1:" + LoopbackPorts.free()).withAutoCheckpoint(false));
        http = new Http(node.uri());
    }

    private void assertContents() throws Exception {
        assertRows(
                "kinds",
                LongStream.range(0, 120)
                        .filter(id -> id % 10 != 4 && (id % 10 != 2 || id >= 110))
                        .mapToObj(Format1Test::lastOfKinds));
        assertRows("numbers", LongStream.range(0, 17_000).mapToObj(id -> Format1Rows.numbers(id, 1)));
        assertRows("texts", LongStream.range(0, 400).mapToObj(Format1Rows::texts));
        assertThat(rows("Visits/2024")).hasToString("[[1, abbey], [2, mill], [4, mill]]");
        assertThat(rows("notes")).hasToString("[[twice], [twice], [null], [last]]");
        assertThat(rows("late")).hasToString("[[1]]");
        assertThat(http.rows("SELECT name, visits FROM busy_places ORDER BY 1"))
                .isEqualTo("[[\"abbey\",1],[\"mill\",2]]");
        assertThat(http.rows("SELECT name, added FROM kinds WHERE id = 0")).isEqualTo("[[\"Zoë 雪 -500000\",7]]");
        Http.assertRefused(http.post("/v1/sql", "SELECT * FROM gone"), 400, "unknown_table");
        assertSources();
    }

    private void assertSources() throws Exception {
        assertThat(rows("stock")).hasToString("[[1, 5, 1], [4, 8, 2]]");
        assertThat(rows("orders")).hasToString("[[1, paid]]");
        assertThat(http.rows("SELECT name, state = 'paused' FROM system.sources ORDER BY 1"))
                .isEqualTo("[[\"shop\",true],[\"stock_feed\",false]]");
        assertThat(
                        http.rows(
                                "SELECT source, topic, kafka_partition, kafka_offset, state, raw_key, convert_from(raw_value, 'UTF8') FROM system.dead_letters"))
                .isEqualTo("""
                        [["stock_feed","stock",1,3,"open",null,"{\\"id\\":3,\\"quantity\\":\\"many\\",\\"revision\\":1}"]]""");
        assertThat(offsets("stock_feed")).containsExactly("stock-0 1", "stock-1 4");
        assertThat(offsets("shop")).containsExactly("shop.public.orders-0 3", "shop.transaction-0 2");
        assertThat(rows("system.$deleted_sequences")).hasToString("[[8, 2/1;, 9]]");
        assertThat(rows("system.$applied_transactions")).hasToString("[[shop, 0, 0, 71]]");
        assertThat(rows("system.$moved_values")).hasToString("[[9, {\"id\":2}{\"id\":3}, 2, 6d6f76696e67]]");
    }

    private static List<Object> lastOfKinds(long id) {
        List<Object> row = Format1Rows.kinds(id, id % 10 == 3 || id >= 110 ? 2 : id % 10 == 1 || id >= 100 ? 1 : 0);
        row.add(id % 10 == 5 ? 8L : 7L);
        return row;
    }

    private void assertRows(String table, Stream<List<Object>> expected) {
        assertThat(rows(table)).isEqualTo(expected.map(Format1Test::comparable).toList());
    }

    /** In the order in which they are stored. */
    private List<List<Object>> rows(String name) {
        List<List<Object>> rows = new ArrayList<>();
        try (Snapshot snapshot = node.database().snapshot()) {
            Table table = snapshot.table(name);
            List<Column> columns = table.schema().columns();
            new TableScan(table, new ScanRequest(columns, List.of(), true)).forEachDense((vectors, count) -> {
                for (int row = 0; row < count; row++) {
                    List<Object> values = new ArrayList<>();
                    for (int slot = 0; slot < vectors.length; slot++) {
                        values.add(Values.read(columns.get(slot).type(), vectors[slot], row));
                    }
                    rows.add(comparable(values));
                }
            });
        }
        return rows;
    }

    private List<String> offsets(String source) {
        try (Snapshot snapshot = node.database().snapshot()) {
            return new SourceStore(source)
                    .positions(snapshot).entrySet().stream()
                            .map(partition -> partition.getKey() + " "
                                    + partition.getValue().nextOffset())
                            .sorted()
                            .toList();
        }
    }

    private static List<Object> comparable(List<Object> row) {
        return row.stream()
                .map(value -> value instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : value)
                .toList();
    }

    private static Stream<Codec> codecs(Table table) {
        return table.rows().groups().stream()
                .flatMap(group -> table.schema().columns().stream().map(column -> group.chunk(column.id())))
                .filter(Objects::nonNull)
                .flatMap(chunk -> chunk.blocks().stream())
                .map(block -> block.get().codec());
    }
}
