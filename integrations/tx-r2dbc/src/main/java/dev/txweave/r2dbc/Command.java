package dev.txweave.r2dbc;

import java.util.List;

/**
 * What the code has told a statement or a batch.
 *
 * @param returnsValues whether it asked for generated values
 * @param several whether the driver runs more than one statement for it
 */
record Command(List<String> texts, boolean hasFetchSize, boolean returnsValues, boolean several) {
    /** For a call that takes a turn, and has no SQL of the application's. */
    static final Command NONE = new Command(List.of(), false, false, false);

    boolean hasSeveralBindings() {
        return several && texts.size() == 1;
    }
}
