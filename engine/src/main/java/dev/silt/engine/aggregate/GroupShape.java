package dev.silt.engine.aggregate;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.type.DataType;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;

/**
 * The keys and calls of one grouping, with the calls sorted into feeds. Feed 0 takes the input's rows. Each further feed
 * takes the distinct combinations of the keys and some columns, for the DISTINCT calls on those.
 */
final class GroupShape {
    final QueryContext query;
    final List<DataType> inputTypes;
    final List<Integer> keys;
    final List<DataType> keyTypes;
    /** The keys, then the calls. */
    final List<DataType> outputTypes;

    final List<List<AggregateCall>> feeds = new ArrayList<>();
    final List<List<Integer>> distinctColumns = new ArrayList<>();
    final int[] feedOfCall;
    final int[] positionInFeed;

    GroupShape(QueryContext query, List<DataType> inputTypes, List<Integer> keys, List<AggregateCall> calls) {
        this.query = query;
        this.inputTypes = inputTypes;
        this.keys = keys;
        keyTypes = keys.stream().map(inputTypes::get).toList();
        outputTypes = new ArrayList<>(keyTypes);
        feedOfCall = new int[calls.size()];
        positionInFeed = new int[calls.size()];
        feeds.add(new ArrayList<>());
        distinctColumns.add(List.of());
        for (int index = 0; index < calls.size(); index++) {
            AggregateCall call = calls.get(index);
            List<Integer> columns = distinctColumnsOf(call);
            if (!distinctColumns.contains(columns)) {
                distinctColumns.add(columns);
                feeds.add(new ArrayList<>());
            }
            feedOfCall[index] = distinctColumns.indexOf(columns);
            positionInFeed[index] = feeds.get(feedOfCall[index]).size();
            feeds.get(feedOfCall[index]).add(call);
            outputTypes.add(call.type(inputTypes));
        }
    }

    static List<Integer> distinctColumnsOf(AggregateCall call) {
        boolean distinct = switch (call.function()) {
            case APPROX_COUNT_DISTINCT -> true;
            case MIN, MAX, ANY_VALUE, BOOL_AND, BOOL_OR, BIT_AND, BIT_OR, ARG_MIN, ARG_MAX -> false;
            default -> call.distinct();
        };
        if (!distinct) {
            return List.of();
        }
        if (call.function() == AggregateFunction.STRING_AGG
                && !call.arguments().containsAll(StateKind.of(call).columns())) {
            throw new SiltException(
                    ErrorCode.INVALID_QUERY, "an aggregate with DISTINCT can be ordered only by its arguments");
        }
        TreeSet<Integer> columns = new TreeSet<>(call.arguments());
        if (call.filter() != AggregateCall.NO_FILTER) {
            columns.add(call.filter());
        }
        return List.copyOf(columns);
    }

    boolean keepsRows() {
        return feeds.stream().flatMap(List::stream).anyMatch(Accumulators::keepsRows);
    }
}
