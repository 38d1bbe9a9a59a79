package dev.txweave.conformance.rig;

/** What stands between the manager and the driver. The {@link Pairing} picks the pool. */
public enum Pooling {
    POOL,
    POOL_WITHOUT_AUTO_COMMIT,
    NO_POOL
}
