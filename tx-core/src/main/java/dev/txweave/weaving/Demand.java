package dev.txweave.weaving;

import java.lang.annotation.Annotation;

/** What an annotation of any framework asks for, as far as a statement with no transaction is concerned. */
enum Demand {
    TRANSACTION,
    READ_ONLY_TRANSACTION,
    /** SUPPORTS: the caller decides. */
    EITHER,
    NO_TRANSACTION;

    static Demand of(Declaration declaration) {
        Annotation settings;
        try {
            settings = Aliases.applied(declaration);
        } catch (IllegalArgumentException badAlias) {
            settings = declaration.settings();
        }
        String name = settings.annotationType().getName();
        return name.equals(ForeignAnnotation.JAVAX) || name.equals(JakartaSettings.ANNOTATION)
                ? of(JakartaSettings.attribute(settings, "value").toString(), false)
                : of(JakartaSettings.attribute(settings, "propagation").toString(), (Boolean)
                        JakartaSettings.attribute(settings, "readOnly"));
    }

    /** Takes any text that holds the propagation's name, or none for the default. */
    static Demand of(String propagation, boolean readOnly) {
        if (propagation.contains("NOT_SUPPORTED") || propagation.contains("NEVER")) {
            return NO_TRANSACTION;
        }
        if (propagation.contains("SUPPORTS")) {
            return EITHER;
        }
        return readOnly ? READ_ONLY_TRANSACTION : TRANSACTION;
    }

    boolean wantsTransaction() {
        return this == TRANSACTION || this == READ_ONLY_TRANSACTION;
    }
}
