import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Writes each public aspect as the Java class that a user sees, because javadoc cannot read an aspect. The outline has
 * the documented public and protected members. AspectJ's own ajdoc has no doclint, and puts the time into its pages.
 */
final class OutlineAspects {
    private static final String COMMENT =
            "(?<comment>/\\*\\*(?:[^*]|\\*(?!/))*+\\*/)\\s*(?:@\\w+(?:\\([^)]*\\))?\\s+)*";
    private static final Pattern PUBLIC_ASPECT = Pattern.compile("(?m)^(public [a-z ]*)aspect (\\w+)([^{]*)\\{");
    private static final Pattern MEMBER = Pattern.compile(COMMENT + "(?<signature>(?:public|protected) [^{;:=]*)");

    private OutlineAspects() {}

    /** Takes the folder of the aspects and the folder to write to. */
    public static void main(String[] args) throws IOException {
        Path from = Path.of(args[0]);
        try (Stream<Path> files = Files.walk(from)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                String source = Files.readString(file);
                Matcher aspect = PUBLIC_ASPECT.matcher(source);
                if (aspect.find()) {
                    Path folder = Path.of(args[1]).resolve(from.relativize(file.getParent()));
                    Files.createDirectories(folder);
                    Files.writeString(folder.resolve(aspect.group(2) + ".java"), outline(source, aspect));
                }
            }
        }
    }

    private static String outline(String source, Matcher aspect) {
        String name = aspect.group(2);
        StringBuilder members = new StringBuilder();
        boolean hasConstructor = false;
        for (Matcher member = MEMBER.matcher(source.substring(aspect.end())); member.find(); ) {
            // Java code implements an abstract pointcut as a method with no result.
            String signature = member.group("signature").replace("pointcut ", "void ");
            hasConstructor |= signature.contains(" " + name + "(");
            members.append(member.group("comment")).append('\n').append(signature);
            members.append(signature.contains("abstract ") ? ";\n" : "{}\n");
        }
        if (!hasConstructor) {
            members.append(name).append("() {}\n");
        }
        String header = aspect.group(1) + "class " + name + aspect.group(3);
        return source.substring(0, aspect.start()) + header + "{\n" + members + "}\n";
    }
}
