package com.example.orders;

import com.github.kagkarlsson.scheduler.ScheduledExecutionsFilter;
import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.SchedulerClient;
import com.github.kagkarlsson.scheduler.task.helper.OneTimeTask;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;
import dev.txweave.Propagation;
import dev.txweave.Transactional;
import dev.txweave.jpa.JpaTransactionManager;
import jakarta.persistence.EntityManager;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import javax.sql.DataSource;

/** Work that must follow a commit even if the process dies: a task that is stored in the order's own transaction. */
public final class Shipping {
    private final EntityManager entityManager;
    private final OneTimeTask<Long> task;
    private final SchedulerClient client;
    private final Scheduler scheduler;

    public Shipping(JpaTransactionManager manager, DataSource pool) {
        createTaskTable(pool);
        entityManager = manager.entityManager();
        // docs:begin durable-set-up
        task = Tasks.oneTime("ship", Long.class).execute((instance, context) -> ship(instance.getData()));
        client = SchedulerClient.Builder.create(manager.dataSource(), task).build(); // joins your transactions
        scheduler = Scheduler.create(pool, task) // its own threads write outside any scope
                .commitWhenAutocommitDisabled(true)
                .pollingInterval(Duration.ofMillis(200))
                .build();
        // docs:end
    }

    // docs:begin durable-request
    @Transactional(propagation = Propagation.MANDATORY)
    public void request(long orderId) {
        client.scheduleIfNotExists(task.instance("order-" + orderId, orderId), Instant.now());
    }
    // docs:end

    /** A crash can make it run twice, which does no harm. */
    @Transactional
    private void ship(long orderId) {
        entityManager.find(PurchaseOrder.class, orderId).ship();
    }

    public void start() {
        scheduler.start();
    }

    /** Waits until every stored task has run, and stops. A task that keeps failing stays stored, hence the limit. */
    public void finish(Duration limit) throws InterruptedException {
        Instant deadline = Instant.now().plus(limit);
        try {
            while (!client.getScheduledExecutionsForTask(task.getName(), Long.class, ScheduledExecutionsFilter.all())
                    .isEmpty()) {
                if (Instant.now().isAfter(deadline)) {
                    throw new IllegalStateException("Some orders were not shipped within " + limit);
                }
                Thread.sleep(50);
            }
        } finally {
            scheduler.stop();
        }
    }

    private static void createTaskTable(DataSource pool) {
        try (Connection connection = pool.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("""
                    create table if not exists scheduled_tasks (
                      task_name varchar(100), task_instance varchar(100), task_data blob,
                      execution_time timestamp with time zone not null, version bigint not null,
                      picked boolean not null, picked_by varchar(100), last_heartbeat timestamp with time zone,
                      last_success timestamp with time zone, last_failure timestamp with time zone,
                      consecutive_failures int, primary key (task_name, task_instance))""");
        } catch (SQLException failure) {
            throw new IllegalStateException("The table of tasks could not be made", failure);
        }
    }
}
