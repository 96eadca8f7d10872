package dev.silt.sql.optimize;

import dev.silt.engine.expression.Expression;
import dev.silt.sql.algebra.Calls;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.Equality;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Estimates the rows and the cost of joining two parts of a {@link JoinGraph}. Costs are in probes of a hash table. */
final class JoinCosts {
    private static final double BUILD_COST = 3;
    private static final double CACHED_BUILD_ROWS = 100_000;
    private static final double LEAST_ANTI_SHARE = 0.1;

    /** The share of an aggregate's groups up to which restricting it pays for the extra join. */
    private static final double RESTRICTION_LIMIT = 0.25;

    private final JoinGraph graph;
    private final Estimate columns;
    private final long[] classMembers;
    private final double[] linkShares;
    private final boolean[] linkHashes;
    private final long[] required;
    private final double[] matchShares;
    private final double[] aggregatedRows;

    /** For each member, its keys of several columns, as the classes that they fall in. */
    private final List<List<List<Integer>>> compoundKeys = new ArrayList<>();

    JoinCosts(JoinGraph graph, boolean restrictsAggregates) {
        this.graph = graph;
        columns = graph.columns();
        classMembers = graph.classes.stream()
                .mapToLong(each -> graph.membersOf(List.copyOf(each)))
                .toArray();
        linkShares = graph.links.stream()
                .mapToDouble(link -> share(link.condition()))
                .toArray();
        linkHashes = new boolean[linkShares.length];
        for (int link = 0; link < linkShares.length; link++) {
            linkHashes[link] = Equality.of(graph.links.get(link).condition()) != null;
        }
        required = new long[size()];
        matchShares = new double[size()];
        aggregatedRows = new double[size()];
        for (int index = 0; index < size(); index++) {
            JoinGraph.Member member = graph.members.get(index);
            List<Expression> conditions = Conditions.concat(member.conditions(), member.membership());
            required[index] = graph.membersOf(conditions) & ~(1L << index);
            matchShares[index] = matchShare(member, conditions);
            compoundKeys.add(compoundKeys(member));
            aggregatedRows[index] = restrictsAggregates && member.membership().isEmpty()
                    ? AggregateRestriction.inputRows(member.step())
                    : 0;
        }
    }

    int size() {
        return graph.members.size();
    }

    JoinTree leaf(int member) {
        return new JoinTree(
                1L << member,
                graph.members.get(member).step().rows(),
                BUILD_COST * aggregatedRows[member],
                List.of(),
                false);
    }

    /** The join, or null if it cannot run in this order, or would be a cross product where those are not wanted. */
    @Nullable
    JoinTree join(JoinTree left, JoinTree right, boolean allowsProduct) {
        if (isDependent(left)) {
            return null;
        } else if (isDependent(right)) {
            return (required[right.member()] & ~left.members()) == 0 ? dependentJoin(left, right) : null;
        }
        double share = classShare(left.members(), right.members());
        boolean hashes = crossesClass(left.members(), right.members());
        boolean linked = hashes;
        for (int link = 0; link < linkShares.length; link++) {
            if (appliesBetween(link, left, right)) {
                share *= linkShares[link];
                hashes |= linkHashes[link];
                linked = true;
            }
        }
        return linked || allowsProduct ? tree(left, right, left.rows() * right.rows() * share, hashes) : null;
    }

    private JoinTree dependentJoin(JoinTree left, JoinTree right) {
        JoinGraph.Member member = graph.members.get(right.member());
        double matches = right.rows() * matchShares[right.member()];
        double rows = left.rows()
                * switch (member.type()) {
                    case SEMI -> Math.min(1, matches);
                    case ANTI -> Math.max(LEAST_ANTI_SHARE, 1 - matches);
                    default -> Math.max(1, matches);
                };
        for (int link = 0; link < linkShares.length; link++) {
            rows *= appliesBetween(link, left, right) ? linkShares[link] : 1;
        }
        return tree(left, right, rows, true);
    }

    private JoinTree tree(JoinTree left, JoinTree right, double rows, boolean hashes) {
        double rightRows = right.rows();
        double rightCost = right.cost();
        double needed = right.isLeaf() && hashes && aggregatedRows[right.member()] > 0
                ? left.rows()
                        / Math.min(
                                graph.members
                                        .get(right.member())
                                        .step()
                                        .estimate()
                                        .unfilteredRows(),
                                aggregatedRows[right.member()])
                : 1;
        boolean restricts = needed < RESTRICTION_LIMIT;
        if (restricts) {
            rightRows *= needed;
            rightCost = rightCost * needed + aggregatedRows[right.member()] / 2 + 2 * BUILD_COST * left.rows();
        }
        double build = Math.min(left.rows(), rightRows);
        double probe = Math.max(left.rows(), rightRows);
        double work = hashes ? BUILD_COST * build + probe * (build > CACHED_BUILD_ROWS ? 2 : 1) : build * probe;
        double bounded = Math.clamp(rows, 1, Double.MAX_VALUE);
        return new JoinTree(
                left.members() | right.members(),
                bounded,
                left.cost() + rightCost + work + bounded,
                List.of(left, right),
                restricts);
    }

    private boolean isDependent(JoinTree tree) {
        return tree.isLeaf() && !graph.isInner(tree.member());
    }

    private boolean appliesBetween(int link, JoinTree left, JoinTree right) {
        return appliesBetween(graph, graph.links.get(link), left, right);
    }

    /** Whether this join is the first at which the link can be tested. */
    static boolean appliesBetween(JoinGraph graph, JoinGraph.Link link, JoinTree left, JoinTree right) {
        boolean testedOnRight =
                (link.members() & ~right.members()) == 0 && !(right.isLeaf() && !graph.isInner(right.member()));
        return (link.members() & ~(left.members() | right.members())) == 0
                && (link.members() & ~left.members()) != 0
                && !testedOnRight;
    }

    private boolean crossesClass(long left, long right) {
        for (long members : classMembers) {
            if ((members & left) != 0 && (members & right) != 0) {
                return true;
            }
        }
        return false;
    }

    /** The share of pairs that agree in every class that has columns on both sides. */
    private double classShare(long left, long right) {
        double[] domains = new double[classMembers.length];
        double product = 1;
        for (int index = 0; index < domains.length; index++) {
            if ((classMembers[index] & left) != 0 && (classMembers[index] & right) != 0) {
                domains[index] = Math.max(domain(index, left), domain(index, right));
                product *= domains[index];
            }
        }
        // The columns of a compound key are not independent: together they have as many values as their table has rows.
        double correction = Double.MAX_VALUE;
        for (long rest = left | right; rest != 0 && product > 1; rest &= rest - 1) {
            int member = Long.numberOfTrailingZeros(rest);
            for (List<Integer> key : compoundKeys.get(member)) {
                double combinations =
                        key.stream().mapToDouble(index -> domains[index]).reduce(1, (all, one) -> all * one);
                if (combinations > 0) {
                    double rows = graph.members.get(member).step().estimate().unfilteredRows();
                    correction = Math.min(correction, Math.max(1, combinations / rows));
                }
            }
        }
        return (correction == Double.MAX_VALUE ? 1 : correction) / product;
    }

    private double domain(int classIndex, long members) {
        double least = Double.MAX_VALUE;
        for (Expression.Input column : graph.classes.get(classIndex)) {
            if ((members >> graph.owner(column.index()) & 1) != 0) {
                least = Math.min(least, columns.column(column.index()).distinct());
            }
        }
        return least;
    }

    private List<List<Integer>> compoundKeys(JoinGraph.Member member) {
        return member.step().facts().keys().stream()
                .map(key -> Calls.remap(key.asList(), column -> classOf(member.offset() + column)))
                .filter(key -> key.size() > 1 && !key.contains(-1))
                .toList();
    }

    private int classOf(int column) {
        return IntStream.range(0, classMembers.length)
                .filter(index -> graph.classes.get(index).stream().anyMatch(each -> each.index() == column))
                .findFirst()
                .orElse(-1);
    }

    private double matchShare(JoinGraph.Member member, List<Expression> conditions) {
        double share = conditions.stream().mapToDouble(this::share).reduce(1, (all, one) -> all * one);
        boolean compound =
                conditions.stream().filter(each -> Equality.of(each) != null).count() > 1;
        return compound ? Math.max(share, 1 / member.step().estimate().unfilteredRows()) : share;
    }

    private double share(Expression condition) {
        Equality equality = Equality.of(condition);
        Selectivity selectivity = new Selectivity(columns);
        return equality == null ? selectivity.of(condition) : selectivity.equality(equality.left(), equality.right());
    }
}
