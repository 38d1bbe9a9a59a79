package dev.txweave;

import org.jspecify.annotations.Nullable;

/** The root of txweave's exceptions. A message names the method, what happened to the data, and what to do. */
public abstract class TransactionException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    TransactionException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
