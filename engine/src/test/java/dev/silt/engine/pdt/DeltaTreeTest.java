package dev.silt.engine.pdt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.ByteSource;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class DeltaTreeTest {
    @Test
    void propagatedStacksEqualASortedMapAndOldVersionsStayIntact() throws IOException {
        for (int seed = 0; seed < 150; seed++) {
            Random random = new Random(seed);
            int keys = seed % 25 == 0 ? 9000 : 4 + random.nextInt(300);
            NavigableMap<Long, Map<Integer, Long>> stored = image(random, keys);
            NavigableMap<Long, Map<Integer, Long>> model = stored;
            DeltaTree tree = DeltaTree.empty(Layer.SORT_COLUMNS);
            List<DeltaTree> versions = new ArrayList<>();
            List<List<Map<Integer, Long>>> expected = new ArrayList<>();
            for (int step = 0; step < 10; step++) {
                // Two layers are folded into each other first, as a transaction's statements are.
                Layer lower = Layer.random(random, model, keys, 1 + random.nextInt(keys / 2));
                model = lower.byKey(model);
                Layer upper = Layer.random(random, model, keys, 1 + random.nextInt(keys / 2));
                model = upper.byKey(model);
                tree = Propagate.into(tree, Propagate.into(lower.tree(), upper.tree()));
                tree = random.nextInt(4) == 0 ? writtenAndRead(tree) : tree;
                versions.add(tree);
                expected.add(List.copyOf(model.values()));
            }
            for (int step = 0; step < versions.size(); step++) {
                assertThat(Layer.byPosition(versions.get(step), stored))
                        .as("seed %d, step %d", seed, step)
                        .isEqualTo(expected.get(step));
            }
        }
    }

    @Test
    void serializeConflictsExactlyWhenTheModelDoes() {
        int conflicts = 0;
        int rounds = 4000;
        for (int seed = 0; seed < rounds; seed++) {
            Random random = new Random(seed);
            int keys = seed % 100 == 0 ? 5000 : 6 + random.nextInt(25);
            NavigableMap<Long, Map<Integer, Long>> stored = image(random, keys);
            Layer first = Layer.random(random, stored, keys, 1 + random.nextInt(keys / 4));
            Layer second = Layer.random(random, stored, keys, 1 + random.nextInt(3));
            DeltaTree rebased = Serialize.after(first.tree(), second.tree());

            assertThat(rebased == null).as("seed %d", seed).isEqualTo(conflict(first, second));
            if (rebased == null) {
                conflicts++;
            } else {
                assertThat(Layer.byPosition(Propagate.into(first.tree(), rebased), stored))
                        .as("seed %d", seed)
                        .isEqualTo(List.copyOf(second.byKey(first.byKey(stored)).values()));
            }
        }
        assertThat(conflicts).isBetween(rounds / 10, rounds * 9 / 10);
    }

    @Test
    void seeksMapKeysAndPositionsBothWays() {
        Random random = new Random(7);
        int keys = 12_000;
        NavigableMap<Long, Map<Integer, Long>> stored = image(random, keys);
        Layer layer = Layer.random(random, stored, keys, 6000);
        List<Long> below = new ArrayList<>(stored.keySet());
        List<Long> above = new ArrayList<>(layer.byKey(stored).keySet());
        for (long key = 0; key < keys; key++) {
            Int64Vector probe = new Int64Vector(1);
            probe.append(key);
            Layer.Change change = layer.changes().get(key);
            int sid = lowerBound(below, key);
            int rid = lowerBound(above, key);

            DeltaCursor bySid = layer.tree().cursor();
            assertThat(bySid.seekKeyBySid(sid, new ValueVector[] {probe}, 0))
                    .isEqualTo(change != null && change.kind() == EntryKind.INSERT);
            assertThat(sid + bySid.delta()).isEqualTo(rid);
            if (rid < above.size() && above.get(rid) == key) {
                DeltaCursor byRid = layer.tree().cursor();
                assertThat(byRid.seekRowByRid(rid)).isEqualTo(change != null);
                assertThat(rid - byRid.delta()).isEqualTo(sid);
            }
        }
    }

    @Test
    void changingOneRowOverAndOverTakesBoundedMemory() {
        Random random = new Random(1);
        NavigableMap<Long, Map<Integer, Long>> model = new TreeMap<>();
        DeltaTree tree = DeltaTree.empty(Layer.SORT_COLUMNS);
        for (int step = 0; step < 20_000; step++) {
            Layer layer = Layer.random(random, model, 20, 1);
            model = layer.byKey(model);
            tree = Propagate.into(tree, layer.tree());
        }
        assertThat(tree.retainedBytes()).isLessThan(64 << 10);
    }

    private static int lowerBound(List<Long> keys, long key) {
        int found = Collections.binarySearch(keys, key);
        return found >= 0 ? found : -found - 1;
    }

    private static boolean conflict(Layer first, Layer second) {
        return second.changes().entrySet().stream().anyMatch(entry -> {
            Layer.Change earlier = first.changes().get(entry.getKey());
            Layer.Change later = entry.getValue();
            return earlier != null
                    && !(earlier.kind() == EntryKind.MODIFY
                            && later.kind() == EntryKind.MODIFY
                            && Collections.disjoint(
                                    earlier.values().keySet(), later.values().keySet()));
        });
    }

    private static NavigableMap<Long, Map<Integer, Long>> image(Random random, int keys) {
        NavigableMap<Long, Map<Integer, Long>> image = new TreeMap<>();
        int density = random.nextInt(5);
        for (long key = 0; key < keys; key++) {
            if (random.nextInt(4) < density) {
                image.put(key, Map.of(1, key, 2, 0L, 3, 0L));
            }
        }
        return image;
    }

    private static DeltaTree writtenAndRead(DeltaTree tree) throws IOException {
        ByteSink bytes = new ByteSink();
        DeltaFormat.write(bytes, tree);
        return DeltaFormat.read(new ByteSource(bytes.array(), bytes.size()));
    }
}
