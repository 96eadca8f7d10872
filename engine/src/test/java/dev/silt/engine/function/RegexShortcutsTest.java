package dev.silt.engine.function;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.Input;
import dev.silt.engine.expression.Expression.Untyped;
import dev.silt.engine.expression.Filter;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Values;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RegexShortcutsTest {
    private final Random random = new Random(2);

    @Test
    void constantExpressionsMatchAsTheJdkDoes() {
        List<String> atoms =
                List.of("a", "b", "a", "b", "%", "_", ".", "\\.", "\\\\", "\\d", "[ab]", "(ab)", "(a|1)", "é", "😀");
        List<String> letters = List.of("a", "b", "a", "b", "A", "%", "_", ".", "\\", "1", "é", "😀");
        for (int round = 0; round < 1500; round++) {
            StringBuilder regex = new StringBuilder(pick(List.of("", "", "^")));
            for (int i = random.nextInt(4); i > 0; i--) {
                regex.append(pick(atoms)).append(pick(List.of("", "", "", "", "", "*", "+", "?", "{0,2}", "*?")));
            }
            regex.append(pick(List.of("", "", "", "$", "|b")));
            boolean ignoreCase = random.nextInt(3) == 0;
            List<String> texts = Stream.generate(() -> Stream.generate(() -> pick(letters))
                            .limit(random.nextInt(6))
                            .collect(Collectors.joining()))
                    .limit(60)
                    .toList();
            Batch batch = Batch.of(texts.size(), Values.vectorOf(DataType.VARCHAR, texts.toArray()));
            Expression match = FunctionCatalog.call(
                    ignoreCase ? "~*" : "~", List.of(new Input(0, DataType.VARCHAR), new Untyped(regex.toString())));
            new Filter(match, EvaluationContext.defaults()).apply(batch::column, batch.selection());
            assertThat(Arrays.stream(
                                    batch.selection().rows(),
                                    0,
                                    batch.selection().count())
                            .mapToObj(texts::get))
                    .as("%s", regex)
                    .isEqualTo(texts.stream()
                            .filter(Pattern.compile((ignoreCase ? "(?i)" : "") + regex)
                                    .asPredicate())
                            .toList());
        }
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
