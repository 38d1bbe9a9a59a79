package dev.txweave.jpa;

import dev.txweave.jpa.internal.Proxies.Call;
import jakarta.persistence.Parameter;
import jakarta.persistence.Tuple;
import jakarta.persistence.TupleElement;
import jakarta.persistence.criteria.Selection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hibernate.query.CommonQueryContract;
import org.hibernate.query.TupleTransformer;
import org.hibernate.query.criteria.JpaCriteriaQuery;
import org.hibernate.query.spi.DomainQueryExecutionContext;
import org.hibernate.query.spi.MutableQueryOptions;
import org.hibernate.query.spi.QueryParameterBinding;
import org.hibernate.query.spi.QueryParameterBindings;
import org.hibernate.query.spi.SqmQuery;
import org.hibernate.query.sqm.tree.select.SqmQueryPart;
import org.hibernate.sql.results.internal.TupleImpl;
import org.hibernate.sql.results.internal.TupleMetadata;
import org.jspecify.annotations.Nullable;

/** How to make a query again in another session. It keeps criteria and lists as they were when they were given. */
final class QueryRecipe {
    private interface Step {
        @Nullable
        Object on(Object query) throws Throwable;
    }

    private Call creation;
    private boolean made;
    private @Nullable Call unrepeatable;

    /** The latest step for each setting, so that a query that is run in a loop does not grow. */
    private final Map<Object, Step> steps = new LinkedHashMap<>();

    QueryRecipe(Call creation) {
        this.creation = creation;
    }

    Object make(Object session) throws Throwable {
        if (unrepeatable != null) {
            throw new IllegalStateException("A query that was set up with " + unrepeatable.name() + "() cannot move to"
                    + " another session. Create it where it runs, and anew for each run outside a transaction.");
        }
        Object query = Objects.requireNonNull(creation.on(session));
        for (Step step : steps.values()) {
            step.on(query);
        }
        if (!made) {
            made = true;
            keepCriteria(query);
        }
        return query;
    }

    /** The call returns a part of the real query, which the code goes on to edit unseen. */
    void becomeUnrepeatable(Call call) {
        unrepeatable = call;
    }

    /** Hibernate's query has its own copy, unless the factory is set up to share the caller's. */
    private void keepCriteria(Object query) {
        if (!(query instanceof SqmQuery<?> real)) {
            return;
        }
        Object given = creation.arguments[0];
        Object copy = real.getSqmStatement();
        if (copy == given || !creation.method.getParameterTypes()[0].isInstance(copy)) {
            return;
        }
        creation = creation.withArgument(0, copy);
        if (given instanceof JpaCriteriaQuery<?> criteria && criteria.getResultType() == Tuple.class) {
            TupleTransformer<Tuple> tuples = tuplesOf(criteria);
            remember("tuples", again -> {
                ((MutableQueryOptions) ((DomainQueryExecutionContext) again).getQueryOptions())
                        .setTupleTransformer(tuples);
                return again;
            });
        }
    }

    /** A tuple finds its elements by identity, and the code holds the originals, not the copy's. */
    private static TupleTransformer<Tuple> tuplesOf(JpaCriteriaQuery<?> criteria) {
        Selection<?> selection =
                ((SqmQueryPart<?>) criteria.getQueryPart()).getFirstQuerySpec().getSelection();
        List<Selection<?>> items =
                selection.isCompoundSelection() ? selection.getCompoundSelectionItems() : List.of(selection);
        TupleMetadata metadata = new TupleMetadata(
                items.toArray(new TupleElement<?>[0]),
                items.stream().map(Selection::getAlias).toArray(String[]::new));
        return (row, aliases) -> new TupleImpl(metadata, row.clone());
    }

    /** Makes a call that sets the query up, and remembers it. */
    Object apply(Call call, Object query) throws Throwable {
        call.on(query);
        if (!(query instanceof DomainQueryExecutionContext context)) {
            remember(keyOf(call), call::on);
        } else if (call.name().equals("setProperties")) {
            rememberNamedParameters(context.getQueryParameterBindings());
        } else {
            remember(keyOf(call), withListCopied(call, context.getQueryParameterBindings())::on);
        }
        return query;
    }

    private static Call withListCopied(Call call, QueryParameterBindings bindings) {
        if (!call.name().startsWith("setParameter")) {
            return call;
        }
        if (call.arguments[1] instanceof Object[] values && call.name().equals("setParameterList")) {
            return call.withArgument(1, values.clone());
        }
        return call.arguments[1] instanceof Collection<?> values && !isOneValue(values, bindings)
                ? call.withArgument(1, new ArrayList<>(values))
                : call;
    }

    /** A collection may also be one value, of a type that a copy would not have. */
    private static boolean isOneValue(Collection<?> values, QueryParameterBindings bindings) {
        List<Object> singles = new ArrayList<>();
        bindings.visitBindings((parameter, binding) -> {
            if (binding.isBound() && !binding.isMultiValued()) {
                singles.add(binding.getBindValue());
            }
        });
        return singles.stream().anyMatch(single -> single == values);
    }

    /** Hibernate has read them from a map or a bean, which the code is free to change. */
    private void rememberNamedParameters(QueryParameterBindings bindings) {
        bindings.visitBindings((parameter, binding) -> {
            String name = parameter.getName();
            if (name != null && binding.isBound()) {
                remember(List.of("setProperties", name), rebinding(name, binding));
            }
        });
    }

    private static Step rebinding(String name, QueryParameterBinding<?> binding) {
        if (binding.isMultiValued()) {
            List<Object> values = new ArrayList<>(binding.getBindValues());
            return query -> ((CommonQueryContract) query).setParameterList(name, values);
        }
        Object value = binding.getBindValue();
        return query -> ((CommonQueryContract) query).setParameter(name, value);
    }

    /** A setter replaces its last call for the same parameter or hint. Other calls, such as addScalar, add up. */
    private static Object keyOf(Call call) {
        if (!call.name().startsWith("set") && !call.name().startsWith("apply")) {
            return call;
        }
        Object first = call.arguments.length > 1 ? call.arguments[0] : null;
        boolean isNamed = first instanceof String || first instanceof Integer || first instanceof Parameter;
        return Arrays.asList(call.method, isNamed ? first : null);
    }

    private void remember(Object key, Step step) {
        steps.remove(key);
        steps.put(key, step);
    }
}
