package dev.txweave.mybatis;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ibatis.cache.Cache;
import org.apache.ibatis.cache.decorators.BlockingCache;
import org.apache.ibatis.logging.LogFactory;
import org.apache.ibatis.mapping.MappedStatement;
import org.jspecify.annotations.Nullable;

/**
 * What one session will do to the second-level caches if its work commits.
 *
 * <p>A thread can have several sessions at once: those of suspended transactions, of undone scopes, and of a
 * transaction whose callbacks are running. They know of each other, so that none waits for another's lock in a blocking
 * cache, reads what another has outdated, or publishes over another's write.
 */
final class PendingResults {
    /** A query in a cache or, with no key, all of that cache. */
    private record Entry(Cache cache, @Nullable Object key) {}

    private record Claim(Entry entry, Thread thread) {}

    /** Not thread-local, since a container can end a transaction on another thread. */
    private static final Map<Claim, PendingResults> CLAIMS = new ConcurrentHashMap<>();

    private static final AtomicLong CLOCK = new AtomicLong();
    private static final Map<String, Long> LAST_CLEARED = new ConcurrentHashMap<>();

    private final long began = CLOCK.get();
    private final Map<Cache, Map<Object, Object>> results = new HashMap<>();
    private final Map<Cache, Claim> outdated = new HashMap<>();

    /** A blocking cache locks a key at a miss, until that key is put or removed. */
    private final Map<Entry, Claim> misses = new HashMap<>();

    private boolean inDoubt;

    /** Returns null if the database must be asked. */
    @Nullable
    Object lookUp(Cache cache, Object key) {
        Entry entry = new Entry(cache, key);
        if (misses.containsKey(entry) || isOutdatedByAnother(cache)) {
            return null;
        }
        Claim claim = new Claim(entry, Thread.currentThread());
        PendingResults holder = CLAIMS.get(claim);
        if (holder != null) {
            holder.unlock(entry);
        }
        Object cached = cache.getObject(key);
        if (cached == null) {
            misses.put(entry, claim);
            CLAIMS.put(claim, this);
            if (inDoubt) {
                unlock(entry);
            }
        }
        return outdated.containsKey(cache) ? null : cached;
    }

    void add(Cache cache, Object key, Object result) {
        if (!inDoubt && !isOutdatedByAnother(cache)) {
            results.computeIfAbsent(cache, unused -> new HashMap<>()).put(key, result);
        }
    }

    void noteRunOf(MappedStatement statement) {
        Cache cache = statement.getCache();
        if (cache != null && statement.isFlushCacheRequired()) {
            results.remove(cache);
            CLAIMS.putIfAbsent(outdated.computeIfAbsent(cache, PendingResults::claimOnAllOf), this);
        }
    }

    /** From now on, what the session reads may differ from what is committed, so nobody need wait for it. */
    void doubt() {
        inDoubt = true;
        dropResults();
    }

    boolean isInDoubt() {
        return inDoubt;
    }

    synchronized void publish() {
        results.keySet().removeIf(cache -> LAST_CLEARED.getOrDefault(cache.getId(), 0L) > began);
        clearOutdated();
        results.forEach((cache, byKey) -> byKey.forEach((key, result) -> {
            // A put releases the key's lock, whoever has it.
            if (forgetMiss(new Entry(cache, key)) || !(cache instanceof BlockingCache)) {
                cache.putObject(key, result);
            }
        }));
    }

    void clearOutdated() {
        for (Cache cache : outdated.keySet()) {
            LAST_CLEARED.merge(cache.getId(), CLOCK.incrementAndGet(), Math::max);
            cache.clear();
        }
    }

    synchronized void close() {
        outdated.values().forEach(claim -> CLAIMS.remove(claim, this));
        outdated.clear();
        dropResults();
    }

    private void dropResults() {
        results.clear();
        List.copyOf(misses.keySet()).forEach(this::unlock);
    }

    private synchronized void unlock(Entry entry) {
        try {
            if (forgetMiss(entry)) {
                entry.cache().removeObject(entry.key());
            }
        } catch (RuntimeException failure) {
            // MyBatis too goes on, since a cache with no locks need not support removal.
            LogFactory.getLog(PendingResults.class)
                    .warn("The cache " + entry.cache().getId() + " did not release a key: " + failure);
        }
    }

    private boolean forgetMiss(Entry entry) {
        Claim claim = misses.remove(entry);
        if (claim != null) {
            CLAIMS.remove(claim, this);
        }
        return claim != null;
    }

    private boolean isOutdatedByAnother(Cache cache) {
        return !equals(CLAIMS.getOrDefault(claimOnAllOf(cache), this));
    }

    private static Claim claimOnAllOf(Cache cache) {
        return new Claim(new Entry(cache, null), Thread.currentThread());
    }
}
