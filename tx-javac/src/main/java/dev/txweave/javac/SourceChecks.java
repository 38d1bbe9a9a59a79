package dev.txweave.javac;

import static dev.txweave.javac.Declarations.enclosing;
import static dev.txweave.javac.Declarations.isAnnotated;
import static dev.txweave.javac.Declarations.methodsOf;
import static dev.txweave.javac.Declarations.ownerOf;

import com.sun.source.tree.AnnotationTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MemberReferenceTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ModifiersTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.ModuleElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.IntersectionType;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import javax.tools.Diagnostic.Kind;
import org.jspecify.annotations.Nullable;

/** What javac can tell and the weaver cannot: attributes, methods with no body, overrides and lambdas. */
final class SourceChecks extends TreePathScanner<@Nullable Void, @Nullable Void> {
    private static final int DEEPEST_COMPOSITION = 4;
    private static final Map<String, String> FOREIGN = Map.of(
            "org.springframework.transaction.annotation.Transactional", Declarations.OURS,
            "javax.transaction.Transactional", Declarations.OURS,
            "org.springframework.transaction.event.TransactionalEventListener",
                    "dev.txweave.TransactionalEventListener");
    private static final Set<String> STREAMS = Set.of(
            "org.reactivestreams.Publisher", "java.util.concurrent.Flow.Publisher", "kotlinx.coroutines.flow.Flow");

    /** A reactive manager takes these, so they are warned of at run time, when the manager is known. */
    private static final Set<String> DEFERRED = Set.of(
            "reactor.core.publisher.Mono",
            "reactor.core.publisher.Flux",
            "org.reactivestreams.Publisher",
            "kotlinx.coroutines.flow.Flow");

    private static final Set<String> REPOSITORY = Set.of("org.springframework.data.repository.Repository");

    private final Trees trees;
    private final Elements elements;
    private final Declarations declarations;
    private final Options options;
    private final Messages messages;
    private final List<Unwoven> needingAProxy = new ArrayList<>();
    private final TransactionalMethods transactional;
    private final Set<@Nullable ModuleElement> checkedForAspects = new HashSet<>();

    /** An implementation of an interface, by its internal name, that no weaving reaches. */
    private record Unwoven(String implemented, String text, TreePath place) {}

    SourceChecks(ProcessingEnvironment javac, Options options, Messages messages, TransactionalMethods transactional) {
        trees = Trees.instance(javac);
        elements = javac.getElementUtils();
        declarations = new Declarations(elements);
        this.options = options;
        this.messages = messages;
        this.transactional = transactional;
    }

    @Override
    public @Nullable Void visitClass(ClassTree tree, @Nullable Void unused) {
        if (trees.getElement(getCurrentPath()) instanceof TypeElement type) {
            messages.noteType(nameOf(type), getCurrentPath());
            checkAnnotations(type, tree.getModifiers());
            if (type.getKind().isClass()) {
                checkInheritedImplementations(type);
            } else {
                checkRepository(type, type);
            }
        }
        return super.visitClass(tree, null);
    }

    @Override
    public @Nullable Void visitMethod(MethodTree tree, @Nullable Void unused) {
        messages.noteLinesOf(getCurrentPath());
        if (trees.getElement(getCurrentPath()) instanceof ExecutableElement method) {
            checkAnnotations(method, tree.getModifiers());
            if (method.getKind() == ElementKind.CONSTRUCTOR) {
                checkIsNotAnnotated(method, "A constructor");
            } else if (declarations.isTransactional(method)) {
                checkTransactional(method);
            }
        }
        return super.visitMethod(tree, null);
    }

    @Override
    public @Nullable Void visitVariable(VariableTree tree, @Nullable Void unused) {
        Element field = tree.getModifiers().getAnnotations().isEmpty() ? null : trees.getElement(getCurrentPath());
        if (field != null && field.getKind().isField() && enclosing(field).getKind() != ElementKind.RECORD) {
            checkIsNotAnnotated(field, "A field");
        }
        return super.visitVariable(tree, null);
    }

    @Override
    public @Nullable Void visitLambdaExpression(LambdaExpressionTree tree, @Nullable Void unused) {
        checkLambda(trees.getTypeMirror(getCurrentPath()));
        return super.visitLambdaExpression(tree, null);
    }

    @Override
    public @Nullable Void visitMemberReference(MemberReferenceTree tree, @Nullable Void unused) {
        checkLambda(trees.getTypeMirror(getCurrentPath()));
        return super.visitMemberReference(tree, null);
    }

    private void checkAnnotations(Element place, ModifiersTree modifiers) {
        for (AnnotationMirror annotation : place.getAnnotationMirrors()) {
            TreePath path = pathOf(annotation, modifiers);
            for (String fault : Attributes.faultsIn(annotation, declarations)) {
                messages.print(Kind.ERROR, nameOf(place) + " has an invalid @Transactional: " + fault, path);
            }
        }
        if (Declarations.depthOf(Declarations.HONOURED, place) > DEEPEST_COMPOSITION
                && place.getKind() != ElementKind.ANNOTATION_TYPE) {
            error(nameOf(place) + " has an annotation that is composed more than four levels deep. Use fewer levels.");
        }
        if (options.warnsOfForeignAnnotations() && !place.getAnnotationMirrors().isEmpty()) {
            FOREIGN.forEach((foreign, ours) -> {
                if (Declarations.depthOf(Set.of(foreign), place) >= 0
                        && !(foreign.startsWith("org.springframework.") && canSee(place, Weaver.SPRING_ASPECT))) {
                    warn(nameOf(place) + " has @" + foreign + ", which txweave does not honour. Import " + ours
                            + ". If another framework honours it, pass -A" + Options.FOREIGN + "=ignore.");
                }
            });
        }
    }

    private TreePath pathOf(AnnotationMirror annotation, ModifiersTree modifiers) {
        for (AnnotationTree written : modifiers.getAnnotations()) {
            TreePath path = new TreePath(getCurrentPath(), written);
            Element type = trees.getElement(new TreePath(path, written.getAnnotationType()));
            if (annotation.getAnnotationType().asElement().equals(type)) {
                return path;
            }
        }
        return getCurrentPath();
    }

    /** Only a composed annotation can stand there. */
    private void checkIsNotAnnotated(Element place, String kind) {
        if (isAnnotated(place)) {
            error(kind + " cannot be @Transactional. Annotate a method that does the work.");
        }
    }

    private void checkTransactional(ExecutableElement method) {
        TypeElement owner = ownerOf(method);
        if (method.getModifiers().contains(Modifier.NATIVE)) {
            error(nameOf(owner) + " has a native method that is @Transactional, and there is no body to weave. Make "
                    + method.getSimpleName() + " private, and annotate a method that calls it.");
        } else if (owner.getKind() == ElementKind.ANNOTATION_TYPE) {
            if (isAnnotated(method)) {
                error("An annotation's element cannot be @Transactional. Annotate the annotation itself.");
            }
        } else if (method.getModifiers().contains(Modifier.ABSTRACT)) {
            checkRepository(owner, method);
        } else {
            checkAspectsAreThere(method);
            if (!Declarations.isNeverTransactional(method) && !isSuppressed()) {
                transactional.add(nameOf(owner), method.getSimpleName().toString(), getCurrentPath());
            }
        }
        if (method.getReturnType() instanceof DeclaredType result
                && !DEFERRED.contains(result.asElement().toString())
                && declarations.isSubtype((TypeElement) result.asElement(), STREAMS)) {
            warn(nameOf(method) + " returns a reactive stream, whose work runs after the transaction has ended."
                    + " Annotate the blocking method that does the work.");
        }
    }

    private void checkAspectsAreThere(ExecutableElement method) {
        if (checkedForAspects.add(elements.getModuleOf(method)) && !canSee(method, Weaver.ANNOTATION_ASPECT)) {
            error(nameOf(method) + " cannot be woven without tx-aspects. Depend on it, and in a named module require"
                    + " dev.txweave.aspects.");
        }
    }

    private boolean canSee(Element from, String typeName) {
        ModuleElement module = elements.getModuleOf(from);
        return (module == null ? elements.getTypeElement(typeName) : elements.getTypeElement(module, typeName)) != null;
    }

    /** Spring Data honours Jakarta's annotation itself. */
    private void checkRepository(TypeElement type, Element place) {
        if (type.getKind().isInterface()
                && Declarations.depthOf(Set.of(Declarations.OURS), place) >= 0
                && declarations.isSubtype(type, REPOSITORY)) {
            needsAProxy(
                    type,
                    nameOf(place) + " is @Transactional, but Spring Data implements it at run time, where nothing is"
                            + " woven. Annotate the method that calls it");
        }
    }

    private void checkLambda(@Nullable TypeMirror target) {
        if (target instanceof IntersectionType several) {
            several.getBounds().forEach(this::checkLambda);
        } else if (target instanceof DeclaredType declared
                && declared.asElement() instanceof TypeElement type
                && !Declarations.isPlatform(type)
                && ElementFilter.methodsIn(elements.getAllMembers(type)).stream()
                        .anyMatch(method -> method.getModifiers().contains(Modifier.ABSTRACT)
                                && Declarations.isCoveredByItsType(method)
                                && (isAnnotated(type) || declarations.isTransactional(method)))) {
            needsAProxy(
                    type,
                    "the transactional " + nameOf(type) + " is implemented with a lambda or method reference, which"
                            + " cannot be woven. Write a class");
        }
    }

    private void checkInheritedImplementations(TypeElement type) {
        for (TypeElement implemented : declarations.hierarchyOf(type)) {
            if (!implemented.getKind().isInterface() || Declarations.isPlatform(implemented)) {
                continue;
            }
            for (ExecutableElement declared : methodsOf(implemented)) {
                ExecutableElement body = declarations.isTransactional(declared) ? bodyOf(declared, type) : null;
                if (body != null && isOutOfReach(body, declared)) {
                    needsAProxy(
                            implemented,
                            nameOf(type) + " implements the transactional " + nameOf(declared) + " with a method"
                                    + " inherited from " + nameOf(ownerOf(body)) + ", which the annotation does not"
                                    + " reach. Override the method");
                }
            }
        }
    }

    /** The nearest class wins, and the hierarchy lists classes from the nearest on. */
    private @Nullable ExecutableElement bodyOf(ExecutableElement declared, TypeElement type) {
        return declarations.hierarchyOf(type).stream()
                .filter(supertype -> supertype.getKind().isClass())
                .flatMap(supertype -> methodsOf(supertype).stream())
                .filter(method -> elements.overrides(method, declared, type))
                .findFirst()
                .orElse(null);
    }

    /** An annotation on the body that would have won anyway is no loss. */
    private boolean isOutOfReach(ExecutableElement body, ExecutableElement declared) {
        return !body.getModifiers().contains(Modifier.ABSTRACT)
                && !declarations.hierarchyOf(ownerOf(body)).contains(ownerOf(declared))
                && !(declarations.isAnnotatedAsAMethod(declared)
                        ? declarations.isAnnotatedAsAMethod(body)
                        : declarations.isTransactional(body));
    }

    private void needsAProxy(TypeElement implemented, String text) {
        if (!isSuppressed()) {
            String name = elements.getBinaryName(implemented).toString().replace('.', '/');
            needingAProxy.add(new Unwoven(name, text, getCurrentPath()));
        }
    }

    /** As for {@code Weaving.verify}, any class that names the interface and may make a proxy settles it. */
    void reportWhatNeedsAProxy(List<OutputFolder> folders) {
        for (Unwoven found : needingAProxy) {
            if (folders.stream()
                    .noneMatch(folder ->
                            folder.hasClassThatMentions("dev/txweave/weaving/Weaving", "proxy", found.implemented))) {
                messages.print(
                        Kind.ERROR,
                        found.text + ", or wrap it with Weaving.proxy. If it is wrapped elsewhere, or needs no"
                                + " transaction, add @SuppressWarnings(\"txweave\").",
                        found.place);
            }
        }
    }

    private void error(String text) {
        messages.print(Kind.ERROR, text, getCurrentPath());
    }

    private void warn(String text) {
        if (!isSuppressed()) {
            messages.print(Kind.WARNING, text, getCurrentPath());
        }
    }

    private boolean isSuppressed() {
        for (TreePath path = getCurrentPath(); path != null; path = path.getParentPath()) {
            boolean isDeclaration = path.getLeaf() instanceof ClassTree
                    || path.getLeaf() instanceof MethodTree
                    || path.getLeaf() instanceof VariableTree;
            Element element = isDeclaration ? trees.getElement(path) : null;
            if (element != null && element.getAnnotationMirrors().stream().anyMatch(Attributes::suppressesOurs)) {
                return true;
            }
        }
        return false;
    }

    private String nameOf(Element element) {
        return element instanceof TypeElement type
                ? elements.getBinaryName(type).toString()
                : nameOf(enclosing(element)) + "." + element.getSimpleName();
    }
}
