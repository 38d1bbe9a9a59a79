package dev.txweave.verification.mutation;

import java.io.File;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.pitest.mutationtest.build.MutationGrouperFactory;
import org.pitest.mutationtest.commandline.OptionsParser;
import org.pitest.mutationtest.commandline.PluginFilter;
import org.pitest.mutationtest.config.PluginServices;
import org.pitest.mutationtest.config.ReportOptions;
import org.pitest.mutationtest.config.SettingsFactory;
import org.pitest.mutationtest.tooling.EntryPoint;

/** Runs PIT group by group. Its arguments are the checkout's folder and the names of the groups, joined by commas. */
public final class MutationRun {

    private MutationRun() {}

    public static void main(String[] arguments) throws Exception {
        PluginServices plugins = PluginServices.makeForContextLoader();
        for (String name : arguments[1].split(",")) {
            Group group = Group.valueOf(name.toUpperCase(Locale.ROOT));
            ReportOptions options = new OptionsParser(new PluginFilter(plugins))
                    .parse(options(arguments[0], group, "pit-reports/" + name))
                    .getOptions();
            SettingsFactory settings = new SettingsFactory(options, plugins) {
                @Override
                public MutationGrouperFactory getMutationGrouper() {
                    return new Batches();
                }
            };
            Exception failure = new EntryPoint()
                    .execute(new File("."), options, settings, Map.of())
                    .getError()
                    .orElse(null);
            if (failure != null) {
                throw failure;
            }
        }
    }

    private static String[] options(String root, Group group, String reports) {
        List<String> jvm = List.of(
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Xmx1g",
                "-Djava.io.tmpdir=" + new File("").getAbsolutePath(),
                "-Dslf4j.provider=" + group.logging(),
                "-Drig.onePooling=true",
                "-Drig.prefix=txweave_pit_",
                "-DCoordinatorEnvironmentBean.transactionStatusManagerEnable=false");
        String chosen = System.getProperty("mutation.classes", "");
        return new String[] {
            "--mutableCodePaths=" + root + "/tx-core/target/classes," + root + "/tx-jdbc/target/classes",
            "--sourceDirs=" + root + "/tx-core/src/main/java," + root + "/tx-jdbc/src/main/java",
            "--targetClasses=" + (chosen.isEmpty() ? group.classes : chosen),
            "--excludedClasses=" + Group.GENERATED + "," + Group.UNCHANGEABLE + "," + group.except,
            "--avoidCallsTo=org.slf4j",
            "--targetTests=" + group.tests,
            "--excludedTestClasses=" + Group.SLOW_TESTS,
            "--timeoutConst=" + group.graceMillis(),
            "--jvmArgs=" + String.join(",", jvm),
            "--reportDir=" + reports,
            "--outputFormats=HTML,XML",
            "--verbosity=NO_SPINNER"
        };
    }
}
