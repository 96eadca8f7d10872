package dev.silt.engine.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression.Call;
import dev.silt.engine.expression.Expression.Input;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.expression.Expression.Parameter;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.function.Forms;
import dev.silt.engine.function.TestSql;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.kernel.RowKernels;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EvaluationTest {
    private static final EvaluationContext CONTEXT = EvaluationContext.defaults();
    private static final Map<String, Expression> NAMES = Map.of(
            "n", new Input(0, DataType.INTEGER),
            "s", new Input(1, DataType.VARCHAR),
            "day", new Input(2, DataType.DATE),
            "at", new Input(3, DataType.TIMESTAMP),
            "p", new Parameter(0, DataType.BIGINT));

    private final ValueVector numbers = Values.vectorOf(DataType.INTEGER, 0, 2, null, 5);
    private final BytesVector texts = (BytesVector) Values.vectorOf(DataType.VARCHAR, "x", "2", "3", "5");
    private final Batch batch = Batch.of(4, numbers, texts);

    @Test
    void branchesNotTakenRaiseNothing() {
        assertThat(evaluate("if(n = 0, -1, 10 / n)")).containsExactly(-1L, 5L, null, 2L);
        assertThat(evaluate("if(n > 9, 1 / 0, 7)")).containsExactly(7L, 7L, 7L, 7L);
        assertThat(evaluate("coalesce(n, s::int4)")).containsExactly(0L, 2L, 3L, 5L);
        assertThat(evaluate("(n = 0) or (10 / n > 2)")).containsExactly(true, true, null, false);
        assertThat(evaluate("(n <> 0) and (10 / n > 2)")).containsExactly(false, true, null, false);
        assertThat(filter("(n <> 0) and (10 / n > 2)")).containsExactly(1);
        assertFails("if(n > 4, 1 / 0, 7)", ErrorCode.DIVISION_BY_ZERO);
    }

    @Test
    void aBranchDoesNotLendItsPartialResult() {
        assertThat(evaluate("if(n > 2, n * n, 0) + (n * n)")).containsExactly(0L, 4L, null, 50L);
    }

    @Test
    void aBadDictionaryEntryFailsOnlyIfARowHoldsIt() {
        texts.strings().markDictionary();
        assertThat(evaluate("if(n = 0, 0, s::int4)")).containsExactly(0L, 2L, 3L, 5L);
        assertThat(filter("(n > 0) and (s::int4 > 2)")).containsExactly(3);
        assertFails("s::int4", ErrorCode.INVALID_VALUE);
    }

    @Test
    void eachDictionaryEntryAndSharedExpressionIsComputedOnce() {
        int[] calls = {0};
        ScalarFunction counted = new ScalarFunction("counted", RowKernels.of(row -> {
            calls[0]++;
            row.setFrom(0);
        }));
        Expression call = new Call(counted, List.of(NAMES.get("s")), DataType.VARCHAR);
        Evaluator evaluator = new Evaluator(List.of(call, call), CONTEXT);
        evaluator.evaluate(batch::column, batch.selection());
        assertThat(calls[0]).isEqualTo(4);
        texts.strings().markDictionary();
        for (int i = 0; i < 10; i++) {
            BytesVector result = (BytesVector) evaluator.evaluate(batch::column, batch.selection())[1];
            assertThat(result.strings().isDictionary()).isTrue();
            assertThat(result.getString(3)).isEqualTo("5");
        }
        assertThat(calls[0]).isEqualTo(8);
    }

    @Test
    void aDictionaryEntryMayGiveNull() {
        texts.strings().markDictionary();
        ScalarFunction nullForX = new ScalarFunction("null_for_x", (_, _, _) -> (arguments, selection, result) -> {
            for (int row : RandomBatches.rows(selection)) {
                ((Int64Vector) result).values()[row] = 1;
                result.setNull(
                        row,
                        arguments[0].isNull(row)
                                || ((BytesVector) arguments[0]).getString(row).equals("x"));
            }
        });
        Expression call = new Call(nullForX, List.of(NAMES.get("s")), DataType.BIGINT);
        ValueVector result = new Evaluator(List.of(call), CONTEXT).evaluate(batch::column, batch.selection())[0];
        assertThat(IntStream.range(0, 4).mapToObj(result::isNull)).containsExactly(true, false, false, false);
    }

    @Test
    void aDictionaryMayBeLargerThanABatch() {
        BytesVector entries = (BytesVector) Values.vectorOf(
                DataType.VARCHAR,
                IntStream.range(0, 4096).mapToObj(Integer::toString).toArray());
        entries.strings().markDictionary();
        BytesVector column = new BytesVector(0);
        column.gather(entries, IntStream.range(0, 2048).map(row -> 2 * row + 1).toArray(), 2048);
        column.setNull(7, true);
        Batch wide = Batch.of(2048, numbers, column);
        Expression value = parse("coalesce(s, '-1')::int4");
        Int64Vector result =
                (Int64Vector) new Evaluator(List.of(value), CONTEXT).evaluate(wide::column, wide.selection())[0];
        assertThat(List.of(result.get(0), result.get(7), result.get(2047))).containsExactly(1L, -1L, 4095L);
        new Filter(parse("isnull(s) or (s ~~ '409_')"), CONTEXT).apply(wide::column, wide.selection());
        assertThat(RandomBatches.rows(wide.selection())).containsExactly(7, 2045, 2046, 2047);
    }

    @Test
    void aFilterAsksForAColumnOnlyWhenRowsNeedIt() {
        List<Integer> selectedWhenAsked = new ArrayList<>();
        ColumnSource source = index -> {
            if (index == 1) {
                selectedWhenAsked.add(batch.selection().count());
            }
            return batch.column(index);
        };
        new Filter(parse("(s <> '2') and (n > 0)"), CONTEXT).apply(source, batch.selection());
        assertThat(selectedWhenAsked).containsOnly(2);
        assertThat(RandomBatches.rows(batch.selection())).containsExactly(3);
    }

    @Test
    void longListsAreSets() {
        List<Expression> items = IntStream.range(0, 10_000)
                .<Expression>mapToObj(i -> Literal.of(5 + 1000L * i))
                .toList();
        new Filter(Forms.in(NAMES.get("n"), items), CONTEXT).apply(batch::column, batch.selection());
        assertThat(RandomBatches.rows(batch.selection())).containsExactly(3);
        assertThat(folded("(n = 1) or (n = 2) or (3 = n)")).isEqualTo("(#0 IN (1, 2, 3))");
    }

    @Test
    void hugeValuesAreRefused() {
        assertFails("repeat(s, 2000000000)", ErrorCode.LIMIT_EXCEEDED);
        assertFails("lpad(s, 9223372036854775807, 'é')", ErrorCode.LIMIT_EXCEEDED);
        assertFails("replace(repeat(s, 100000), s, repeat('y', 100000))", ErrorCode.LIMIT_EXCEEDED);
        assertFails("s ~ '((a{1000}){1000}){1000}'", ErrorCode.LIMIT_EXCEEDED);
        assertFails("s ~~ 'a\\'", ErrorCode.INVALID_VALUE);
    }

    @Test
    void assignmentRoundsNumbersButNeverCutsText() {
        DataType two = new DataType(TypeKind.VARCHAR, 2, 0);
        assertThat(assign("2.345", DataType.decimal(5, 2))).isEqualTo(new BigDecimal("2.35"));
        assertThat(assign("'éa   '", two)).isEqualTo("éa");
        assertThatThrownBy(() -> assign("'abc'", two)).hasMessageContaining("too long for VARCHAR(2)");
        assertThatThrownBy(() -> assign("'1'::text", DataType.INTEGER)).hasMessageContaining("add a cast");
    }

    @Test
    void castsMoveToTheConstant() {
        assertThat(folded("day <= ('1998-12-01'::date - '90 days'::interval)")).isEqualTo("(#2 <= DATE '1998-09-02')");
        assertThat(folded("2.5 > n")).isEqualTo("(#0 <= 2)");
        assertThat(folded("at::date < '2024-01-05'")).isEqualTo("(#3 < TIMESTAMP '2024-01-05 00:00:00')");
        Expression zoned = parse("at >= '2024-01-05 00:00Z'::timestamptz");
        assertThat(Expressions.print(ConstantFolder.fold(zoned, CONTEXT.withZone(ZoneOffset.ofHours(2)))))
                .isEqualTo("(#3 >= TIMESTAMP '2024-01-05 02:00:00')");
    }

    @Test
    void aCachedExpressionKeepsWhatDependsOnTheStatement() {
        Expression cached = ConstantFolder.fold(parse("'tomorrow'::date + 3"));
        EvaluationContext west = new EvaluationContext(ZoneOffset.ofHours(-5), 0, Set.of());
        assertThat(Evaluator.constant(cached, west).value()).isEqualTo(LocalDate.of(1970, 1, 4));
        assertThatThrownBy(() -> Evaluator.constant(parse("p + 1"), west)).hasMessageContaining("outer query");
    }

    @Test
    void volatileCallsAreNeitherFoldedNorShared() {
        assertThat(evaluate("random() - random()")).doesNotHaveDuplicates();
        assertThat(evaluate("s || gen_random_uuid()")).doesNotHaveDuplicates();
    }

    @Test
    void rangesDecidePrefixesAndLists() {
        ValueRange words = ValueRange.of(Values.vectorOf(DataType.VARCHAR, "bar", "baz"), 0, 2);
        assertThat(RangePredicate.of(parse("s ~~ 'ba%'"), CONTEXT).mustMatch(words))
                .isTrue();
        assertThat(RangePredicate.of(parse("s ~~ 'bb%x'"), CONTEXT).mayMatch(words))
                .isFalse();
        assertThat(RangePredicate.of(parse("in(s, 'a', 'c')"), CONTEXT).mayMatch(words))
                .isFalse();
        assertThat(RangePredicate.of(parse("in(s, 'a', 'bat')"), CONTEXT).mayMatch(words))
                .isTrue();
    }

    private static Expression parse(String sql) {
        return TestSql.parse(sql, NAMES);
    }

    private static String folded(String sql) {
        return Expressions.print(ConstantFolder.fold(parse(sql)));
    }

    private static Object assign(String sql, DataType type) {
        return Evaluator.constant(Coercion.cast(parse(sql), type, CastMode.ASSIGNMENT), CONTEXT)
                .value();
    }

    private List<Object> evaluate(String sql) {
        Expression expression = parse(sql);
        batch.selection().selectAll(4);
        ValueVector result = new Evaluator(List.of(expression), CONTEXT).evaluate(batch::column, batch.selection())[0];
        return IntStream.range(0, 4)
                .mapToObj(row -> Values.read(expression.type(), result, row))
                .toList();
    }

    private List<Integer> filter(String sql) {
        batch.selection().selectAll(4);
        new Filter(parse(sql), CONTEXT).apply(batch::column, batch.selection());
        return RandomBatches.rows(batch.selection());
    }

    private void assertFails(String sql, ErrorCode code) {
        assertThatThrownBy(() -> evaluate(sql))
                .isInstanceOfSatisfying(
                        SiltException.class,
                        failure -> assertThat(failure.code()).isEqualTo(code));
    }
}
