package dev.txweave.aspects;

/**
 * The weaver makes this the parent of an annotated interface that has no methods, to find its implementations by. It is
 * public only because woven code refers to it: implementing it makes nothing transactional.
 */
public interface TransactionalType {}
