package dev.inlay.internal.admin;

import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.command.Info;
import dev.inlay.internal.command.Info.Section;
import dev.inlay.internal.command.InfoSource;
import dev.inlay.internal.config.AdminSettings;
import dev.inlay.internal.keyspace.Channels;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.operation.Errors;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Wires this package into a store. Used under the store's lock. */
public final class Administration implements InfoSource {
    /** The release that the build is working towards. A test holds it to the pom's. */
    static final String INLAY_VERSION = "0.1.0";

    private static final int RUN_ID_BYTES = 20;
    private static final Set<String> ABOUT_ONE_STORE =
            Set.of("memory|stats", "memory|doctor", "memory|malloc-stats", "memory|purge");

    private final Keyspace keyspace;
    private final AdminSettings settings;
    private final MemoryReport memory;
    private final DebugTable debug = new DebugTable();
    private @Nullable ActivityReport activity;
    private @Nullable String runId;
    private boolean isHub;

    /** The store must still be empty. */
    public Administration(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.settings = keyspace.heap().settings().admin;
        this.memory = new MemoryReport(keyspace);
    }

    /** For the store that answers keyless commands on behalf of partitions: its own figures would mislead. */
    public void standForPartitions() {
        isHub = true;
    }

    public DebugTable debug() {
        return debug;
    }

    public void addTo(CommandTable table) {
        activity = new ActivityReport(table, settings, keyspace.clock().nowMillis());
        new CommandCommands(table).add();
        new LatencyCommands(table).add();
        memory.addTo(table);
        debug.addTo(table);
        DebugCommands.addTo(debug);
        InspectCommand.addTo(table);
        RewriteCommand.addTo(table);
        AbsentFeatures.addTo(table);
        AclCommands.addTo(table);
        table.addInfoSource(this);
        if (isHub) {
            table.addScreen((client, command, words) -> requireNotAboutOneStore(command));
        }
    }

    /** Upkeep's part. */
    public void sample() {
        memory.samplePeakBytes();
        if (activity != null) {
            activity.sample(keyspace.clock().nowMillis());
        }
    }

    @Override
    public void addInfo(Info info) {
        addServer(info.section(Section.SERVER));
        info.section(Section.MODULES);
        if (info.wants(Section.CPU)) {
            ProcessFigures.addCpu(info.section(Section.CPU));
        }
        if (info.wants(Section.MEMORY)) {
            addMemory(info.section(Section.MEMORY));
        }
        Channels channels = keyspace.channels();
        info.section(Section.STATS)
                .put("pubsub_channels", channels.names(Channels.Kind.CHANNEL).size())
                .put("pubsub_patterns", channels.names(Channels.Kind.PATTERN).size())
                .put("pubsubshard_channels", channels.names(Channels.Kind.SHARD).size())
                .put("latest_fork_usec", 0)
                .put("total_forks", 0);
        if (activity != null) {
            activity.addInfo(info);
        }
    }

    @Override
    public void resetStats() {
        memory.resetPeak();
        if (activity != null) {
            activity.reset();
        }
    }

    static String randomHex(int byteCount) {
        byte[] bytes = new byte[byteCount];
        new SecureRandom().nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    private void addServer(Info.Fields fields) {
        if (runId == null) {
            runId = randomHex(RUN_ID_BYTES);
        }
        fields.put("inlay_version", INLAY_VERSION)
                .put("java_version", System.getProperty("java.version"))
                .put("run_id", runId)
                .put(
                        "config_file",
                        settings.configFile == null
                                ? ""
                                : settings.configFile.toAbsolutePath().toString());
    }

    private void addMemory(Info.Fields fields) {
        ProcessFigures.residentBytes().ifPresent(bytes -> fields.putBytes("used_memory_rss", bytes));
        ProcessFigures.systemBytes().ifPresent(bytes -> fields.putBytes("total_system_memory", bytes));
        fields.put("number_of_functions", 0).put("number_of_libraries", 0);
        if (!isHub) {
            memory.addInfo(fields);
        }
    }

    private static void requireNotAboutOneStore(Command command) {
        if (ABOUT_ONE_STORE.contains(command.name())) {
            throw Errors.of("'" + command.name() + "' is not available in a partitioned store");
        }
    }
}
