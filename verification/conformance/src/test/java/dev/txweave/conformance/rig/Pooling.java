package dev.txweave.conformance.rig;

/** What stands between the manager and the driver. */
public enum Pooling {
    HIKARI,
    HIKARI_WITHOUT_AUTO_COMMIT,
    NO_POOL
}
