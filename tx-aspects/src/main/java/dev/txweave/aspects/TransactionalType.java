package dev.txweave.aspects;

/**
 * The weaver makes this the parent of the types whose transactional methods it cannot find otherwise, such as a generic
 * class, or an annotated interface that has no methods. It is public only because woven code refers to it: implementing
 * it makes nothing transactional.
 */
public interface TransactionalType {}
