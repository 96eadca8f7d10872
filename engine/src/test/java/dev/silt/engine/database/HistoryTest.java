package dev.silt.engine.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.silt.engine.catalog.Commit;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class HistoryTest {
    @Test
    void aCutKeepsLaterCommitsAndRefusesToPassOverEarlierOnes() {
        History first = new History(0);
        History second = first.append(commit("a"));
        History third = second.append(commit("b"));
        third.append(commit("c")).append(commit("d"));

        first.cutBefore(third);

        assertThat(commitsAfter(third)).containsExactly(commit("c"), commit("d"));
        assertThatIllegalStateException().isThrownBy(() -> commitsAfter(first));
        assertThatIllegalStateException().isThrownBy(() -> commitsAfter(second));
    }

    private static List<Commit> commitsAfter(History history) {
        List<Commit> commits = new ArrayList<>();
        history.forEach(commits::add);
        return commits;
    }

    private static Commit commit(String key) {
        return new Commit(List.of(), List.of(new Commit.Property("test", key, "value")));
    }
}
