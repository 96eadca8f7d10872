package dev.silt.sql.optimize;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.plan.JoinKey;
import dev.silt.engine.plan.JoinType;
import dev.silt.sql.algebra.Algebra;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * What is certain about a step's rows. Unlike estimates, these may decide answers.
 *
 * @param keys sets of columns in which no two rows agree, counting NULLs as equal
 */
record Facts(ImmutableBitSet notNull, List<ImmutableBitSet> keys, List<Dependency> dependencies) {
    /** Rows that agree in some columns agree in others. */
    record Dependency(ImmutableBitSet from, ImmutableBitSet to) {}

    static final Facts NONE = new Facts(ImmutableBitSet.of(), List.of(), List.of());

    static Facts keyed(ImmutableBitSet notNull, ImmutableBitSet key, int width) {
        return new Facts(notNull, List.of(key), List.of(new Dependency(key, ImmutableBitSet.range(width))));
    }

    /** All columns that these determine, with themselves. */
    ImmutableBitSet closure(ImmutableBitSet columns) {
        ImmutableBitSet closure = columns;
        for (int size = -1; size != closure.cardinality(); ) {
            size = closure.cardinality();
            for (Dependency dependency : dependencies) {
                closure = closure.contains(dependency.from()) ? closure.union(dependency.to()) : closure;
            }
        }
        return closure;
    }

    boolean isUnique(ImmutableBitSet columns) {
        return keys.stream().anyMatch(columns::contains);
    }

    Facts project(List<Expression> expressions) {
        Map<Integer, Integer> positions = new HashMap<>();
        ImmutableBitSet.Builder present = ImmutableBitSet.builder();
        for (int index = 0; index < expressions.size(); index++) {
            if (expressions.get(index) instanceof Expression.Input input) {
                positions.putIfAbsent(input.index(), index);
                if (notNull.get(input.index())) {
                    present.set(index);
                }
            }
        }
        Predicate<ImmutableBitSet> survives = columns -> positions.keySet().containsAll(columns.asList());
        List<Dependency> kept = new ArrayList<>();
        for (ImmutableBitSet from : dependencies.stream()
                .map(Dependency::from)
                .distinct()
                .filter(survives)
                .toList()) {
            ImmutableBitSet closure = closure(from);
            List<Integer> to = Algebra.range(expressions.size()).stream()
                    .filter(index ->
                            expressions.get(index) instanceof Expression.Input input && closure.get(input.index()))
                    .toList();
            kept.add(new Dependency(from.permute(positions), ImmutableBitSet.of(to)));
        }
        return new Facts(
                present.build(),
                keys.stream()
                        .filter(survives)
                        .map(key -> key.permute(positions))
                        .toList(),
                kept);
    }

    Facts join(JoinType type, Facts right, int width, List<JoinKey> joinKeys) {
        if (type == JoinType.FULL) {
            return NONE;
        } else if (!type.hasRightColumns()) {
            return this;
        }
        boolean inner = type == JoinType.INNER;
        List<Dependency> all = new ArrayList<>(dependencies);
        for (Dependency dependency : right.dependencies) {
            // The NULLs that an outer join adds must not be mistaken for a row's own.
            if (inner || (!dependency.from().isEmpty() && right.notNull.contains(dependency.from()))) {
                all.add(new Dependency(
                        dependency.from().shift(width), dependency.to().shift(width)));
            }
        }
        List<ImmutableBitSet> unique = new ArrayList<>();
        if (type == JoinType.SINGLE
                || right.isUnique(
                        ImmutableBitSet.of(joinKeys.stream().map(JoinKey::right).toList()))) {
            unique.addAll(keys);
        }
        if (!inner) {
            return new Facts(notNull, unique, all);
        }
        if (isUnique(ImmutableBitSet.of(joinKeys.stream().map(JoinKey::left).toList()))) {
            right.keys.forEach(key -> unique.add(key.shift(width)));
        }
        for (JoinKey key : joinKeys) {
            all.add(new Dependency(ImmutableBitSet.of(key.left()), ImmutableBitSet.of(key.right() + width)));
            all.add(new Dependency(ImmutableBitSet.of(key.right() + width), ImmutableBitSet.of(key.left())));
        }
        return new Facts(notNull.union(right.notNull.shift(width)), unique, all);
    }
}
