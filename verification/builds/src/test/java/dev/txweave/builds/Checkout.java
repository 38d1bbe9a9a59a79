package dev.txweave.builds;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.NodeList;

/** The repository that is being built, seen from this module. */
final class Checkout {
    static final Path ROOT = Path.of("../..").toAbsolutePath().normalize();
    static final Path TARGET = Path.of("target").toAbsolutePath();
    static final String VERSION = System.getProperty("txweave.version");

    private Checkout() {}

    /** The modules that ship a jar: those of the root and of integrations. Each folder has its artifact's name. */
    static List<String> shippedModules(Path root) {
        return Stream.of(root.resolve("pom.xml"), root.resolve("integrations/pom.xml"))
                .flatMap(pom -> select(pom, "/project/modules/module").stream())
                .filter(module -> !module.equals("tx-bom"))
                .toList();
    }

    static List<String> select(Path xml, String xpath) {
        try {
            DocumentBuilderFactory parsers = DocumentBuilderFactory.newInstance();
            parsers.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
            NodeList nodes = (NodeList) XPathFactory.newInstance()
                    .newXPath()
                    .evaluate(xpath, parsers.newDocumentBuilder().parse(xml.toFile()), XPathConstants.NODESET);
            return IntStream.range(0, nodes.getLength())
                    .mapToObj(index -> nodes.item(index).getTextContent())
                    .toList();
        } catch (Exception unreadable) {
            throw new AssertionError(xml + " cannot be read", unreadable);
        }
    }
}
