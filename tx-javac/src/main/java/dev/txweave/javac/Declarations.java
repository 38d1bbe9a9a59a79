package dev.txweave.javac;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;

/** Which methods an annotation reaches, by javac's model of the code. No class of the project is loaded. */
final class Declarations {
    static final String OURS = "dev.txweave.Transactional";
    static final String JAKARTA = "jakarta.transaction.Transactional";
    static final Set<String> HONOURED = Set.of(OURS, JAKARTA);

    private final Elements elements;
    private final Map<TypeElement, Set<TypeElement>> hierarchies = new HashMap<>();

    Declarations(Elements elements) {
        this.elements = elements;
    }

    static String nameOf(AnnotationMirror annotation) {
        return typeOf(annotation).getQualifiedName().toString();
    }

    private static TypeElement typeOf(AnnotationMirror annotation) {
        return (TypeElement) annotation.getAnnotationType().asElement();
    }

    /** How many composed annotations lie between the place and one of those named, or -1 if it has none of them. */
    static int depthOf(Set<String> names, Element place) {
        Set<Element> seen = new HashSet<>();
        List<? extends Element> level = List.of(place);
        for (int depth = 0; !level.isEmpty(); depth++) {
            List<TypeElement> next = level.stream()
                    .flatMap(element -> element.getAnnotationMirrors().stream())
                    .map(Declarations::typeOf)
                    .filter(type -> !isPlatform(type) && seen.add(type))
                    .toList();
            if (next.stream()
                    .anyMatch(type -> names.contains(type.getQualifiedName().toString()))) {
                return depth;
            }
            level = next;
        }
        return -1;
    }

    static boolean isAnnotated(Element place) {
        return depthOf(HONOURED, place) >= 0;
    }

    static boolean isPlatform(TypeElement type) {
        return type.getQualifiedName().toString().startsWith("java.");
    }

    boolean isTransactional(ExecutableElement method) {
        return isAnnotatedAsAMethod(method)
                || (isCoveredByItsType(method)
                        && hierarchyOf(ownerOf(method)).stream().anyMatch(Declarations::isAnnotated));
    }

    /** On the method itself, or on one that it overrides. */
    boolean isAnnotatedAsAMethod(ExecutableElement method) {
        TypeElement owner = ownerOf(method);
        return isAnnotated(method)
                || hierarchyOf(owner).stream()
                        .filter(type -> !type.equals(owner) && !isPlatform(type))
                        .flatMap(type -> methodsOf(type).stream())
                        .anyMatch(other -> other.getSimpleName().equals(method.getSimpleName())
                                && elements.overrides(method, other, owner)
                                && isAnnotated(other));
    }

    static boolean isCoveredByItsType(ExecutableElement method) {
        return !method.getModifiers().contains(Modifier.PRIVATE)
                && !method.getModifiers().contains(Modifier.STATIC)
                && !isNeverTransactional(method)
                && !Set.of("clone()", "finalize()").contains(signatureOf(method));
    }

    static boolean isNeverTransactional(ExecutableElement method) {
        return Set.of("equals(java.lang.Object)", "hashCode()", "toString()").contains(signatureOf(method));
    }

    /** Without the type annotations that a parameter's type would print. */
    private static String signatureOf(ExecutableElement method) {
        return method.getParameters().stream()
                .map(parameter -> parameter.asType() instanceof DeclaredType declared
                        ? declared.asElement().toString()
                        : parameter.asType().toString())
                .collect(Collectors.joining(",", method.getSimpleName() + "(", ")"));
    }

    /** The type, and then all its supertypes. */
    Set<TypeElement> hierarchyOf(TypeElement type) {
        Set<TypeElement> known = hierarchies.get(type);
        if (known == null) {
            known = new LinkedHashSet<>(List.of(type));
            hierarchies.put(type, known);
            addSupertypes(type.getSuperclass(), known);
            for (TypeMirror implemented : type.getInterfaces()) {
                addSupertypes(implemented, known);
            }
        }
        return known;
    }

    private void addSupertypes(TypeMirror supertype, Set<TypeElement> to) {
        if (supertype instanceof DeclaredType declared && declared.asElement() instanceof TypeElement element) {
            to.addAll(List.copyOf(hierarchyOf(element)));
        }
    }

    boolean isSubtype(TypeElement type, Set<String> ofAny) {
        return hierarchyOf(type).stream()
                .anyMatch(
                        supertype -> ofAny.contains(supertype.getQualifiedName().toString()));
    }

    static List<ExecutableElement> methodsOf(TypeElement type) {
        return ElementFilter.methodsIn(type.getEnclosedElements());
    }

    static TypeElement ownerOf(ExecutableElement method) {
        return (TypeElement) enclosing(method);
    }

    static Element enclosing(Element member) {
        return Objects.requireNonNull(member.getEnclosingElement());
    }
}
