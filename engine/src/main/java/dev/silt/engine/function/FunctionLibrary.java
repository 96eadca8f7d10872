package dev.silt.engine.function;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.Call;
import dev.silt.engine.kernel.Kernel;
import dev.silt.engine.kernel.RowFunction;
import dev.silt.engine.kernel.RowKernels;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.type.DataType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The definitions behind {@link FunctionCatalog}. Wherever names are asked for, aliases may follow after spaces. */
final class FunctionLibrary {
    /** Types a call that no fixed signature describes. */
    interface Rule {
        /** Null if the rule does not apply to these arguments. */
        @Nullable
        Expression bind(List<Expression> arguments);
    }

    record Overload(List<DataType> parameters, Rule rule) {}

    private final Map<String, List<Rule>> rules = new HashMap<>();
    private final Map<String, List<Overload>> overloads = new HashMap<>();
    private final Set<String> volatileNames = new HashSet<>();

    void add(
            String names,
            List<DataType> parameters,
            DataType result,
            RowFunction body,
            ScalarFunction.Trait... traits) {
        addKernel(names, parameters, result, RowKernels.of(body), traits);
    }

    /** Adds an overload for each length of the parameter list from {@code required} on. */
    void addOptional(
            String names,
            int required,
            List<DataType> parameters,
            DataType result,
            RowFunction body,
            ScalarFunction.Trait... traits) {
        for (int count = required; count <= parameters.size(); count++) {
            add(names, parameters.subList(0, count), result, body, traits);
        }
    }

    void addKernel(
            String names,
            List<DataType> parameters,
            DataType result,
            Kernel.Factory factory,
            ScalarFunction.Trait... traits) {
        ScalarFunction function = new ScalarFunction(split(names).getFirst(), factory, traits);
        define(names, parameters, arguments -> new Call(function, arguments, result));
        if (function.has(ScalarFunction.Trait.VOLATILE)) {
            volatileNames.addAll(split(names));
        }
    }

    /** Adds an overload in terms of other expressions. The rule sees arguments of the parameters' types. */
    void define(String names, List<DataType> parameters, Rule rule) {
        for (String name : split(names)) {
            overloads.computeIfAbsent(name, _ -> new ArrayList<>()).add(new Overload(parameters, rule));
        }
    }

    /** Adds a function of any number of arguments of any types. */
    void variadic(String names, DataType result, Kernel.Factory factory, ScalarFunction.Trait... traits) {
        ScalarFunction function = new ScalarFunction(split(names).getFirst(), factory, traits);
        rule(
                names,
                arguments -> new Call(
                        function, arguments.stream().map(Coercion::resolve).toList(), result));
    }

    /** Adds a rule, which is tried before the overloads. */
    void rule(String names, Rule rule) {
        for (String name : split(names)) {
            rules.computeIfAbsent(name, _ -> new ArrayList<>()).add(rule);
        }
    }

    List<Rule> rules(String name) {
        return rules.getOrDefault(name, List.of());
    }

    List<Overload> overloads(String name) {
        return overloads.getOrDefault(name, List.of());
    }

    SortedSet<String> names() {
        SortedSet<String> names = new TreeSet<>(rules.keySet());
        names.addAll(overloads.keySet());
        return names;
    }

    boolean isVolatile(String name) {
        return volatileNames.contains(name);
    }

    static Expression call(String name, Expression... arguments) {
        return FunctionCatalog.call(name, List.of(arguments));
    }

    static SiltException invalid(String message) {
        return new SiltException(ErrorCode.INVALID_VALUE, message);
    }

    private static List<String> split(String names) {
        return List.of(names.split(" ", -1));
    }
}
