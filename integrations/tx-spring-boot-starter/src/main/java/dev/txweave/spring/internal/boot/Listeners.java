package dev.txweave.spring.internal.boot;

import dev.txweave.TransactionListener;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionReport;
import dev.txweave.micrometer.MicrometerTransactions;
import io.micrometer.observation.ObservationRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;

/**
 * The context's {@link TransactionListener} beans, and one for Micrometer if there is a registry. They hear of
 * transactions once the context is refreshed: asking for them earlier could close a ring of dependencies.
 */
final class Listeners {
    private final ListableBeanFactory beans;
    private @Nullable List<Late> all;

    Listeners(ListableBeanFactory beans) {
        this.beans = beans;
    }

    List<TransactionListener> all() {
        return List.copyOf(find());
    }

    void connect() {
        find().forEach(Late::connect);
    }

    private synchronized List<Late> find() {
        if (all == null) {
            all = new ArrayList<>();
            if (namesOf(ObservationRegistry.class).length > 0) {
                all.add(new Late(() -> MicrometerTransactions.listener(
                        beans.getBeanProvider(ObservationRegistry.class).getIfUnique(() -> ObservationRegistry.NOOP))));
            }
            for (String name : namesOf(TransactionListener.class)) {
                all.add(new Late(() -> beans.getBean(name, TransactionListener.class)));
            }
        }
        return all;
    }

    private String[] namesOf(Class<?> type) {
        return BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, type, true, false);
    }

    private static final class Late implements TransactionListener {
        private final Supplier<TransactionListener> source;

        /** The transactions that began before there was a listener, which is not to hear of their end. */
        private final Set<TransactionReport> missed = ConcurrentHashMap.newKeySet();

        private volatile @Nullable TransactionListener listener;

        Late(Supplier<TransactionListener> source) {
            this.source = source;
        }

        void connect() {
            listener = source.get();
        }

        @Override
        public void onBegin(TransactionReport report) {
            TransactionListener connected = listener;
            if (connected == null) {
                missed.add(report);
            } else {
                connected.onBegin(report);
            }
        }

        @Override
        public void onEnd(TransactionReport report, TransactionOutcome outcome) {
            TransactionListener connected = listener;
            if ((missed.isEmpty() || !missed.remove(report)) && connected != null) {
                connected.onEnd(report, outcome);
            }
        }
    }
}
