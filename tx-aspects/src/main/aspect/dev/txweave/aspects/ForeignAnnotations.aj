package dev.txweave.aspects;

/**
 * Warns of annotations that look like txweave's, which an IDE imports as readily. It adds no code, and is apart from
 * {@link Diagnostics} so that a build in which another framework honours them can leave it out.
 */
final aspect ForeignAnnotations {

    // A class file has lines only for code, so a constructor stands in for its class.
    declare warning:
        execution(@(org.springframework.transaction.annotation.Transactional || javax.transaction.Transactional)
            !synthetic * *(..))
        || execution(!synthetic
            (@(org.springframework.transaction.annotation.Transactional || javax.transaction.Transactional) *).new(..))
        || staticinitialization(is(InterfaceType)
            && (@(org.springframework.transaction.annotation.Transactional || javax.transaction.Transactional) *)):
        "txweave: {joinpoint.signature.declaringType} has Spring's or javax's @Transactional, which txweave does not honour. Import dev.txweave.Transactional.";

    declare warning: execution(@(org.springframework.transaction.event.TransactionalEventListener) !synthetic * *(..)):
        "txweave: {joinpoint.signature.declaringType} has Spring's @TransactionalEventListener, which txweave does not honour. Import dev.txweave.TransactionalEventListener.";
}
