package dev.txweave.spring;

/**
 * The weaver makes this the parent of the types whose transactional methods it cannot find otherwise, such as a generic
 * class. It is public only because woven code refers to it: implementing it makes nothing transactional.
 */
public interface SpringTransactionalType {}
