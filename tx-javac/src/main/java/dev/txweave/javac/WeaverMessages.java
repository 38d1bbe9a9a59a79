package dev.txweave.javac;

import java.io.File;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.Diagnostic.Kind;
import org.aspectj.bridge.IMessage;
import org.aspectj.bridge.IMessageHandler;
import org.aspectj.bridge.ISourceLocation;

/** Turns the weaver's messages into javac's. */
final class WeaverMessages implements IMessageHandler {
    private static final String OURS = "txweave: ";
    private static final String ADVICE = "dev.txweave.aspects.BoundaryAdvice";
    private static final Pattern UNORDERED = Pattern.compile(
            "at this shadow \\S+?\\((.*)\\) no precedence .* from aspect (\\S+) and aspect (\\S+) \\[Xlint.*");

    private final Messages messages;
    private final Options options;

    WeaverMessages(Messages messages, Options options) {
        this.messages = messages;
        this.options = options;
    }

    @Override
    public boolean handleMessage(IMessage message) {
        if (isIgnoring(message.getKind())) {
            return true;
        }
        String text = message.getMessage();
        Matcher unordered = UNORDERED.matcher(text);
        if (unordered.matches()) {
            reportOrder(unordered, message);
        } else if (message.getThrown() != null) {
            // The text goes on with a listing of the whole class.
            String start = String.join(" ", text.lines().limit(2).toList());
            print(message, "the weaver failed with " + message.getThrown() + ": " + start);
        } else if (!text.startsWith(OURS)) {
            print(message, text);
        } else if (!message.isWarning() || isNews(message)) {
            print(message, text.substring(OURS.length()));
        }
        return true;
    }

    /** {@link SourceChecks} gives the warnings for Java, where they can be suppressed. */
    private boolean isNews(IMessage warning) {
        ISourceLocation place = warning.getSourceLocation();
        return (place == null || !place.getSourceFile().getName().endsWith(".java"))
                && (options.warnsOfForeignAnnotations() || !warning.getMessage().contains("does not honour"));
    }

    /** Of two aspects of txweave, at most one opens a scope. The order of two others is not txweave's concern. */
    private void reportOrder(Matcher unordered, IMessage message) {
        boolean firstIsOurs = isOurs(unordered.group(2));
        if (firstIsOurs != isOurs(unordered.group(3))) {
            String ours = unordered.group(firstIsOurs ? 2 : 3);
            print(
                    message,
                    unordered.group(1) + " is also advised by " + unordered.group(firstIsOurs ? 3 : 2)
                            + ", and nothing says whether that runs inside the transaction. Order it against "
                            + (ours.equals(ADVICE) ? Weaver.ANNOTATION_ASPECT + " and any name rules" : ours)
                            + " with @DeclarePrecedence, on an aspect"
                            + " that is woven.");
        }
    }

    private static boolean isOurs(String aspect) {
        return aspect.equals(ADVICE) || aspect.equals(Weaver.SPRING_ASPECT);
    }

    private void print(IMessage message, String text) {
        Kind kind = message.isWarning() ? Kind.WARNING : Kind.ERROR;
        ISourceLocation place = message.getSourceLocation();
        if (place == null || place.getSourceFile() == null) {
            messages.print(kind, text);
        } else {
            messages.print(
                    kind, text, place.getSourceFile().getPath().replace(File.separatorChar, '/'), place.getLine());
        }
    }

    @Override
    public boolean isIgnoring(IMessage.Kind kind) {
        return IMessage.Kind.COMPARATOR.compare(kind, IMessage.WARNING) < 0;
    }

    @Override
    public void dontIgnore(IMessage.Kind kind) {}

    @Override
    public void ignore(IMessage.Kind kind) {}
}
