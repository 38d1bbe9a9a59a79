package dev.txweave.jdbc.internal;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The module's logger, made when it is first needed. */
final class Log {
    static final Logger LOG = LoggerFactory.getLogger("dev.txweave.jdbc");

    private Log() {}
}
